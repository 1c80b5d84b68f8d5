package persist

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/stored"
)

var writeFormat = flag.Bool("write-format", false, "write the files of a new format version to testdata")

const (
	formatOne      = "testdata/format1.wend"
	formatOneSaved = "testdata/format1-saved.wend" // from inside a transaction, so with retired handles
	formatOneFacts = "testdata/format1.txt"
)

// useEveryFeature makes every sort of write. Its names start with a prefix, so that it can run twice.
func useEveryFeature(g *graph.Graph, prefix string) error {
	text := func(s string) graph.Value { return graph.String(prefix + s) }
	ada := must(g.AddNode(graph.NodeSpec{ID: text("ada"), Labels: []string{"person", prefix + "author"}, Type: "human", Data: text("data")}))
	bo := must(g.AddNode(graph.NodeSpec{Labels: []string{"person"}, Props: []graph.Pair{{Key: graph.String("name"), Value: text("Bo")}}}))
	all, gone, left := must(g.AddNode(graph.NodeSpec{})), must(g.AddNode(graph.NodeSpec{})), must(g.AddNode(graph.NodeSpec{}))
	for i, v := range everyValue {
		must(0, all.Put(graph.Int32(int32(i)), v))
	}
	knows, likes := must(g.Connect(ada, "knows", bo)), must(g.Connect(ada, "likes", bo))
	wide := must(g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{ada, left, bo, bo}, Inverted: true, Data: graph.Float64(0.5)}))
	first := must(ada.AddProp(graph.PropSpec{Key: graph.String("city"), Value: text("Paris")}))
	second := must(ada.AddProp(graph.PropSpec{Key: graph.String("city"), Value: text("London"), Type: "home", ID: graph.Int64(77)}))
	numbered, dropped := must(g.AddLabel(graph.List(text("label")))), must(g.AddLabel(text("dropped")))
	return errors.Join(
		errOf(wide.AddProp(graph.PropSpec{Value: text("marker")})), second.Set("since", 1815), second.Set("until", 1852), first.Delete(),
		errOf(second.Remove(graph.String("until"))), knows.Set("weight", 1), knows.SetType("met"), likes.Attach(all),
		numbered.Attach(bo), dropped.Attach(bo), dropped.Detach(bo), dropped.Delete(), numbered.SetType("tag"), bo.SetAlias(prefix+"bo"),
		layers[0].Set(knows.Element, graph.Float32(2)), layers[1].Set(numbered.Element, text("red")),
		errOf(g.Connect(gone, "", gone)), gone.Delete(), left.Withdraw(),
		g.CreateIndex(text("key")), g.CreateIndex(text("other")), g.DropIndex(text("other")),
	)
}

// makeHistory commits what the files of format 1 hold, and calls checkpoint where their snapshot ends.
func makeHistory(t *testing.T, store *graph.Store, checkpoint func() error) {
	update := func(write func(*graph.Graph) error) { require.NoError(t, store.Update(t.Context(), write)) }
	update(func(g *graph.Graph) error {
		return errors.Join(g.CreateIndex(graph.String("weight")), useEveryFeature(g, ""))
	})
	update(func(g *graph.Graph) error { return slices.Collect(g.Edges())[0].Delete() })
	update(func(g *graph.Graph) error { // the newest edge gets the oldest handle
		ada, _ := g.Node(graph.String("ada"))
		return must(g.Connect(ada, "self", ada)).Set("weight", 1)
	})
	require.NoError(t, checkpoint())
	update(func(g *graph.Graph) error { return useEveryFeature(g, "log ") })
	update(func(g *graph.Graph) error { return errOf(g.AddNode(graph.NodeSpec{ID: everyValue[36]})) })
}

func standaloneHistory() *graph.Graph {
	g := graph.New()
	must(0, useEveryFeature(g, ""))
	return g
}

// The files in testdata never change: every later release has to read them.
func TestFormatOne(t *testing.T) {
	if *writeFormat {
		require.NoFileExists(t, formatOne)
		db := mustOpen(t, formatOne, Options{})
		makeHistory(t, db.Store(), db.Checkpoint)
		require.NoError(t, errors.Join(db.Close(), SaveFile(formatOneSaved, standaloneHistory()),
			os.WriteFile(formatOneFacts, []byte(describe(db.Store().Current())), 0o666)))
	}
	copies := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(copies, "testdata"), os.DirFS("testdata")))
	db := mustOpen(t, filepath.Join(copies, formatOne), Options{MustExist: true})
	require.NoError(t, db.Check())
	assert.Equal(t, string(must(os.ReadFile(formatOneFacts))), describe(db.Store().Current()))
	assert.EqualValues(t, 5, db.Info().Transaction)

	twin := graph.NewStore(graph.StoreOptions{})
	makeHistory(t, twin, func() error { return nil })
	for _, store := range []*graph.Store{db.Store(), twin} {
		require.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error { return useEveryFeature(g, "later ") }))
	}
	assert.Equal(t, describe(twin.Current()), describe(db.Store().Current()))

	loaded := must(Load(bytes.NewReader(must(os.ReadFile(formatOneSaved)))))
	original := standaloneHistory()
	require.NoError(t, errors.Join(useEveryFeature(loaded, "later "), useEveryFeature(original, "later ")))
	assert.Equal(t, describe(original), describe(loaded))
}

// What follows reads the files as docs/format.md says, with a plain msgpack decoder and none of this package.

func integer(x any) int64 {
	v := reflect.ValueOf(x)
	if v.CanUint() {
		return int64(v.Uint())
	}
	return v.Int()
}

// documentedFrames returns a file's header and its other payloads.
func documentedFrames(t *testing.T, path, magic string) (head []any, payloads [][]any) {
	data := must(os.ReadFile(path))
	source, crc := bytes.NewReader(data), crc32.MakeTable(crc32.Castagnoli)
	d := msgpack.NewDecoder(source)
	require.Equal(t, magic, must(d.DecodeInterface()))
	var number int64
	var sum uint32
	for source.Len() > 0 {
		raw := data[len(data)-source.Len():]
		frame := must(d.DecodeSlice())
		payload := frame[3].([]byte)
		number, sum = number+1, crc32.Update(sum, crc, payload)
		require.Equal(t, []any{uint64(number), sum, crc32.Checksum(slices.Concat(raw[:16], raw[20:25]), crc)}, frame[:3])
		var items []any
		if len(payload) > 0 {
			require.NoError(t, msgpack.Unmarshal(payload, &items))
		}
		if head != nil {
			payloads = append(payloads, items)
			continue
		}
		head = items
		if magic == "wend log" {
			number, sum = integer(head[2]), uint32(integer(head[3]))
		}
	}
	return head, payloads
}

func documentedNumbers(column any, rows int) (numbers []any) {
	parts := column.([]any)
	rest := parts[2].([]byte)
	width := len(rest) / rows
	for i := range rows {
		var extra [8]byte
		copy(extra[:], rest[i*width:(i+1)*width])
		numbers = append(numbers, integer(parts[0])+integer(parts[1])*int64(i)+int64(binary.LittleEndian.Uint64(extra[:])))
	}
	return numbers
}

func documentedValues(column any, rows int) (values []any) {
	parts := column.([]any)
	switch integer(parts[0]) {
	case 0:
		return parts[1:]
	case 11:
		var texts []string
		rest := parts[2].([]byte)
		for _, length := range documentedNumbers(parts[3], int(integer(parts[1]))) {
			texts, rest = append(texts, string(rest[:integer(length)])), rest[integer(length):]
		}
		for _, choice := range documentedNumbers(parts[4], rows) {
			values = append(values, texts[integer(choice)])
		}
		return values
	}
	return documentedNumbers(parts[1], rows)
}

// numberColumns is from the table of sections.
var numberColumns = map[string]int{
	"counter": 0, "types": 0, "label-lists": 2, "shapes": 1, "elements": 3, "free-handles": 1, "retired-handles": 1, "free-slots": 1,
	"ends": 3, "wide-edges": 3, "link-order": 3, "ids": 1, "props": 1, "listed-props": 2, "meta-props": 2, "facets": 1, "indexes": 0,
}

// documentedRows returns a snapshot's rows as text, by section, table and name.
func documentedRows(t *testing.T, path string, seen map[string]bool) map[string][]string {
	_, chunks := documentedFrames(t, path, "wend snapshot")
	require.Nil(t, chunks[len(chunks)-1])
	sections := map[string][]string{}
	for _, c := range chunks[:len(chunks)-1] {
		section := c[0].(string)
		seen[section] = true
		rows := make([][]any, integer(c[3]))
		for i, column := range c[4 : len(c)-1] {
			read := documentedValues
			if i < numberColumns[section] {
				read = documentedNumbers
			}
			for row, cell := range read(column, len(rows)) {
				rows[row] = append(rows[row], cell)
			}
		}
		for _, row := range rows {
			key := fmt.Sprintf("%s %v %v", section, c[1], c[2])
			sections[key] = append(sections[key], fmt.Sprint(row))
		}
	}
	return sections
}

func TestTheFormatIsAsDocumented(t *testing.T) {
	seen := map[string]bool{}
	documentedRows(t, formatOneSaved, seen)
	rows := documentedRows(t, formatOne, seen)
	require.ElementsMatch(t, slices.Collect(maps.Keys(numberColumns)), slices.Collect(maps.Keys(seen)))
	require.Len(t, seen, int(stored.Declarations))
	manual := string(must(os.ReadFile("../docs/format.md")))
	for section := range seen {
		assert.Contains(t, manual, "| `"+section+"` |")
	}
	for key, want := range map[string][]string{
		"counter 0 <nil>":      {"[9]"},
		"types 0 <nil>":        {"[self]", "[likes]"},
		"label-lists 0 <nil>":  {"[1 1]", "[1 2]", "[2 1]", "[2 3]"},
		"elements 1 <nil>":     {"[1 1 0]", "[2 2 1]", "[3 0 2]", "[0 0 0]", "[0 0 0]"},
		"ids 1 <nil>":          {"[1 ada]", "[2 1]", "[3 2]"},
		"ends 0 <nil>":         {"[1 1 1]"},
		"wide-edges 0 <nil>":   {"[2 1 0]", "[2 2 0]", "[2 3 0]", "[3 1 1]", "[3 2 1]", "[3 2 1]"},
		"link-order 0 <nil>":   {"[0 1 2]", "[0 1 1]", "[1 1 3]", "[1 1 1]"},
		"props 1 name":         {"[2 Bo]"},
		"props 1 [4 16]":       {"[3 [7 true [48 0 0 0 0 0 0 0 0 0 0 0 0]]]"},
		"props 1 [4 23]":       {"[3 [10 false [150] -2 0]]"},
		"props 1 [4 35]":       {"[3 [13 -14166733 999999999 -16207]]"},
		"props 1 [4 40]":       {"[3 [15 5 1]]"},
		"listed-props 1 <nil>": {"[1 1 city London home 77]"},
		"meta-props 1 <nil>":   {"[1 0 since 1815]"},
		"facets 1 ~alias":      {"[2 bo]"},
		"facets 3 ~data":       {"[1 person]", "[2 author]", "[3 [15 0 label]]"},
		"indexes 0 <nil>":      {"[weight]", "[key]"},
	} {
		assert.Equal(t, want, rows[key], key)
	}

	snapshotHead, _ := documentedFrames(t, formatOne, "wend snapshot")
	logHead, records := documentedFrames(t, formatOne+"-log", "wend log")
	assert.Equal(t, snapshotHead, logHead)
	assert.Equal(t, "1 3 true", fmt.Sprint(logHead[0], logHead[2], logHead[4]))
	require.Len(t, records, 2)
	ops := map[int64]string{}
	for _, c := range slices.Backward(records[0]) {
		ops[integer(c.([]any)[0])] = fmt.Sprint(c)
	}
	assert.Equal(t, map[int64]string{
		1: "[1 [1 4] log ada]", 2: "[2 [1 4 city 0 <nil>] false]", 3: "[3 [1 4] 1]", 4: "[4 [1 5] 6]", 5: "[5 [2 5] [4 5 6] false]",
		6: "[6 [1 5] name log Bo]", 7: "[7 [1 4] city log Paris  <nil>]", 8: "[8 [1 4 city 1 <nil>] until]", 9: "[9 [1 4] ~type human]",
		10: "[10 log key]", 11: "[11 log other]",
	}, ops)
}
