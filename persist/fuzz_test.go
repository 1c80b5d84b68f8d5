package persist

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/disk/disktest"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// requireSound holds what came out of a doubtful file to all that any graph promises.
func requireSound(t *testing.T, g *graph.Graph) {
	require.NoError(t, g.Check())
	again, err := Load(bytes.NewReader(saved(g)))
	require.NoError(t, err)
	require.Equal(t, describe(g), describe(again))
	scribble(g, 1, 10)
	require.NoError(t, g.Check())
}

// loadChunks gives the chunks the right checksums, so that only their content can be refused.
func loadChunks(t *testing.T, chunks [][]byte) (loaded bool) {
	var file bytes.Buffer
	at := must(header{}.write(&file, snapshotMagic))
	g, err := Load(bytes.NewReader(frame(file.Bytes(), at, append(chunks, nil)...)))
	if err != nil {
		require.ErrorIs(t, err, ErrDamaged)
		return false
	}
	requireSound(t, g)
	return true
}

// encodeChunks leaves out the chunks for which edit returns false.
func encodeChunks(g *graph.Graph, edit func(*codec.Chunk) bool) (chunks [][]byte) {
	must(0, raw.Dump(g, func(c *codec.Chunk) error {
		if edit(c) && c.Rows() > 0 {
			e := codec.NewEncoder()
			e.Chunk(c)
			chunks = append(chunks, e.Bytes())
		}
		return nil
	}))
	return chunks
}

// spoil changes one thing in a chunk, in a way that the codec has no quarrel with.
func spoil(s scribbler, c *codec.Chunk) (keep bool) {
	row, from := s.IntN(c.Rows()), s.IntN(c.Rows())
	numbers, values := oneOf(s, c.Numbers), oneOf(s, c.Values)
	switch choice := s.IntN(12); {
	case choice == 0:
		return false
	case choice == 1:
		c.Name = oneOf(s, []graph.Value{s.key(), graph.String("~alias"), graph.String("~type"), graph.String("~data"), graph.String("~")})
	case choice == 2 && c.Table != stored.NoTable:
		c.Table = stored.Nodes + stored.Table(s.IntN(3))
	case choice == 3:
		for i, column := range c.Numbers {
			c.Numbers[i] = append(column, column[from])
		}
		for i, column := range c.Values {
			c.Values[i] = append(column, column[from])
		}
	case choice < 9 && numbers != nil:
		numbers[row] = oneOf(s, []uint32{0, numbers[from], numbers[row] + 1, numbers[row] - 1, math.MaxInt32 - 1, math.MaxUint32})
	case values != nil:
		values[row] = oneOf(s, []graph.Value{{}, values[from], s.value(), s.id()})
	}
	return true
}

func TestWrongContentWithRightChecksums(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range seeds(10) {
		s := scribbler{rand.New(rand.NewPCG(seed, 4)), scribbled(seed, 120)}
		for victim := range 4 * len(encodeChunks(s.g, func(*codec.Chunk) bool { return true })) {
			n := 0
			outcomes[loadChunks(t, encodeChunks(s.g, func(c *codec.Chunk) bool { n++; return n != victim/4+1 || spoil(s, c) }))]++
		}
	}
	require.Greater(t, outcomes[false], outcomes[true]/2)
	require.Positive(t, outcomes[true])
}

var chunkSeparator = []byte("\xc1\xc1cut") // msgpack never uses 0xc1

func FuzzSnapshotContent(f *testing.F) {
	for seed := range uint64(4) {
		f.Add(bytes.Join(encodeChunks(scribbled(seed, 5+int(seed)*30), func(*codec.Chunk) bool { return true }), chunkSeparator))
	}
	f.Fuzz(func(t *testing.T, data []byte) { loadChunks(t, bytes.Split(data, chunkSeparator)) })
}

func FuzzRecordContent(f *testing.F) {
	s := newSample(f)
	_, records, err := readLog(bytes.NewReader(s.files[logName]))
	require.NoError(f, err)
	start := records.at
	for seed := range uint64(8) {
		dir := s.with(logName, s.files[logName][:s.ends[0]])
		require.NoError(f, commitScribbles(f, must(openDir(dir, Options{}, noLimit)).Store(), seed, 8))
		f.Add(dir.Files()[logName][s.ends[0]+headSize:])
	}
	f.Fuzz(func(t *testing.T, record []byte) {
		openDoubtful(t, s.with(logName, frame(slices.Clone(s.files[logName][:s.ends[0]]), start, record)))
	})
}

func FuzzFiles(f *testing.F) {
	s := newSample(f)
	f.Add(s.files[dbName], s.files[logName])
	f.Add(saved(graph.New()), []byte(logMagic))
	f.Fuzz(func(t *testing.T, snapshot, log []byte) {
		openDoubtful(t, disktest.New(map[string][]byte{dbName: snapshot, logName: log}))
	})
}

func openDoubtful(t *testing.T, dir *disktest.Dir) {
	before := dir.Files()
	if db, err := openDir(dir, Options{}, noLimit); err != nil {
		require.Equal(t, before, dir.Files())
	} else {
		requireSound(t, db.Store().Current().Clone())
	}
}

func FuzzValue(f *testing.F) {
	for _, v := range everyValue {
		e := codec.NewEncoder()
		e.Value(v)
		f.Add(e.Bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, e := codec.NewDecoder(data), codec.NewEncoder()
		v := d.Value()
		if d.Finish() != nil {
			return
		}
		require.NoError(t, errOf(graph.New().AddNode(graph.NodeSpec{Data: v})))
		e.Value(v)
		d.Reset(e.Bytes())
		require.Equal(t, exact(v), exact(d.Value()))
		require.NoError(t, d.Finish())
	})
}
