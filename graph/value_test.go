package graph_test

import (
	"math"
	"math/big"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

func decimal(s string) graph.Value {
	d, _, err := apd.NewFromString(s)
	return graph.Decimal(must(d, err))
}

func pair(key, value any) graph.Pair { return graph.Pair{Key: val(key), Value: val(value)} }

var india = time.FixedZone("IST", 5*3600+1800)

// describedValues makes, afresh on each call, values that all differ.
func describedValues() map[string][]graph.Value {
	return map[string][]graph.Value{
		"null": {{}, val("null")}, "true": {val(true)}, "false": {val(false)},
		"1":   {graph.Int8(1), graph.Int16(1), graph.Int32(1), graph.Int64(1), graph.Uint64(1), val(big.NewInt(1)), decimal("1"), val("1")},
		"1.0": {graph.Float32(1), val(1.0), decimal("1.0")}, "-128": {graph.Int8(-128)}, "0.1": {graph.Float32(0.1), val(0.1)},
		"0.0": {val(0.0)}, "-0.0": {val(math.Copysign(0, -1))}, "NaN": {val(math.NaN())}, "-Infinity": {val(math.Inf(-1))},
		"Infinity": {val(math.Inf(1))}, "1.0E7": {val(1e7)}, "1.5E-4": {val(0.00015)}, "18446744073709551615": {graph.Uint64(math.MaxUint64)},
		"": {val(""), graph.Bytes(nil)}, "aGk=": {val([]byte("hi"))}, "id": {graph.Token("T.id"), val("id")},
		"1970-01-01T05:30:01.000000002+05:30":  {val(time.Unix(1, 2).In(india))},
		"0001-01-01T00:00:00Z":                 {val(time.Time{})},
		"01000000-0000-0000-0000-000000000000": {val(uuid.UUID{1})},
		"[]":                                   {graph.List(), graph.Set(), val([]int{}), val([]string{})},
		"[1, a]":                               {graph.List(val(1), val("a")), graph.Set(val(1), val("a"), val(1))},
		"[a, 1]":                               {graph.List(val("a"), val(1))},
		"{b=3, a=2}":                           {graph.Map(pair("b", 1), pair("a", 2), pair("b", 3)), graph.Tree(pair("b", 3), pair("a", 2))},
		"{b=2, a=3}":                           {graph.Map(pair("b", 2), pair("a", 3))},
		"a=1":                                  {graph.Entry(val("a"), val(1))},
		"path[1]":                              {graph.Path{Objects: []graph.Value{val(1)}}.Value()},
	}
}

func TestValuesAreDescribedAndToldApart(t *testing.T) {
	twins := describedValues()
	for text, values := range describedValues() {
		for i, v := range values {
			assert.Equal(t, text, v.String())
			assert.Equal(t, v.Hash(), twins[text][i].Hash(), text)
			for otherText, others := range twins {
				for j, other := range others {
					assert.Equal(t, text == otherText && i == j, v.Equal(other), "%s %s and %s %s", v.Kind(), v, other.Kind(), other)
				}
			}
		}
	}
}

func TestEqualValuesOfDifferentMaking(t *testing.T) {
	var forward, backward []graph.Pair
	for i := range 40 {
		forward, backward = append(forward, pair(i, -i)), append(backward, pair(39-i, i-39))
	}
	for _, both := range [][2]graph.Value{
		{val(math.NaN()), val(math.Float64frombits(0xfff8000000000005))},
		{val(time.Unix(9, 0).UTC()), val(time.Unix(9, 0).In(time.FixedZone("", 7)))},
		{val([]int{1}), graph.List(val(1))},
		{graph.Set(val(1), val(2)), graph.Set(val(2), val(1))},
		{graph.Map(forward...), graph.Map(append(backward, forward...)...)},
	} {
		assert.True(t, both[0].Equal(both[1]), both)
		assert.Equal(t, both[0].Hash(), both[1].Hash(), both)
	}
}

func TestNumbersOfOneValueHashAlike(t *testing.T) {
	for _, v := range []graph.Value{graph.Int8(3), graph.Uint64(3), graph.Float32(3), val(3.0), val(big.NewInt(3)), decimal("3.00")} {
		assert.Equal(t, val(3).Hash(), v.Hash(), v.Kind())
	}
	assert.Equal(t, val(0).Hash(), val(math.Copysign(0, -1)).Hash())
	assert.NotEqual(t, val(3).Hash(), val(4).Hash())
}

func TestScalarsDoNotAllocate(t *testing.T) {
	now, text := time.Now(), string(make([]byte, 100))
	node := must(graph.New().AddNode(graph.NodeSpec{Props: []graph.Pair{pair("k", text)}}))
	var kept [9]graph.Value
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		kept = [...]graph.Value{
			graph.Bool(true), graph.Int64(1 << 40), graph.Uint64(1 << 40), graph.Float64(0.5), graph.String(text),
			graph.Time(now), graph.Time(now.In(india)), node.Value(), node.Get("k"),
		}
		for _, v := range kept {
			if v.Hash(); !v.Equal(v) {
				t.Error(v)
			}
		}
	}))
}

func TestValuesAreCopiedInAndOut(t *testing.T) {
	bytes, items, n, d := []byte{1}, []graph.Value{val(1)}, big.NewInt(1), apd.New(1, 0)
	pairs, goMap := []graph.Pair{pair(1, 1)}, map[string][]int{"a": {1}}
	path := graph.Path{Objects: items, Marks: [][]string{{"m"}}}
	all := graph.List(val(bytes), graph.List(items...), graph.Set(items...), val(n), val(d), val(pairs), val(goMap), path.Value())
	before := all.String()

	bytes[0], items[0], pairs[0], goMap["a"][0], path.Marks[0][0] = 2, val(2), pair(2, 2), 2, "n"
	n.SetInt64(2)
	d.SetInt64(2)
	all.At(0).Bytes()[0], all.At(1).Any().([]any)[0] = 2, 2
	all.At(3).BigInt().SetInt64(2)
	all.At(4).Decimal().SetInt64(2)
	all.At(7).Path().Objects[0], all.At(7).Path().Marks[0][0] = val(2), "n"
	require.NoError(t, all.At(5).Decode(&pairs))
	pairs[0] = pair(2, 2)

	assert.Equal(t, before, all.String())
	assert.Equal(t, [][]string{{"m"}}, all.At(7).Path().Marks)
}

type (
	Audit   struct{ By string }
	Secret  struct{ Password string }
	Address struct{ City string }
	Level   int
	account struct {
		Audit
		Secret  `wend:"-"`
		Address `wend:"home"`
		*Level
		Name   string `wend:"name"`
		hidden int
	}
	selfMade struct{}
	ring     struct{ Next *ring }
)

func (selfMade) Value() graph.Value { return graph.String("made") }

func TestValueOf(t *testing.T) {
	for _, c := range []struct {
		in   any
		want graph.Value
	}{
		{uint8(1), graph.Uint64(1)}, {int16(-1), graph.Int16(-1)}, {time.Second, graph.Int64(1e9)}, {float32(1), graph.Float32(1)},
		{(*int)(nil), graph.Value{}}, {(*big.Int)(nil), graph.Value{}}, {new("a"), graph.String("a")}, {selfMade{}, graph.String("made")},
		{[]string(nil), graph.Vector(graph.KindString)}, {[2]any{1, nil}, graph.List(graph.Int64(1), graph.Value{})},
		{
			account{Audit{"me"}, Secret{"x"}, Address{"Oslo"}, new(Level(2)), "Ada", 1},
			graph.Map(pair("By", "me"), pair("home", map[string]string{"City": "Oslo"}), pair("Level", 2), pair("name", "Ada")),
		},
	} {
		assert.True(t, c.want.Equal(val(c.in)), "%#v gives %s", c.in, val(c.in))
	}
	assert.Equal(t, "{2=0, 10=0, a=0, b=0}", val(map[any]int{"b": 0, 10: 0, "a": 0, 2: 0}).String())
	assert.Equal(t, graph.KindNull, graph.Vector(graph.KindInt64, val("a")).ItemKind())
}

func TestValueOfRefuses(t *testing.T) {
	loop := new(ring)
	loop.Next = loop
	for message, in := range map[string]any{
		"a Go func() cannot":    []any{func() {}},
		"field C: ":             struct{ C chan int }{},
		"no exported fields":    struct{ a int }{},
		"or holds itself":       loop,
		"gives the key 1 twice": map[any]int{1: 1, int64(1): 2},
		"gives the key A twice": struct {
			A int
			B int `wend:"A"`
		}{},
	} {
		_, err := graph.ValueOf(in)
		require.ErrorIs(t, err, graph.ErrInvalid)
		assert.ErrorContains(t, err, message)
		assert.Less(t, len(err.Error()), 200)
	}
}

func TestAny(t *testing.T) {
	for _, x := range []any{
		nil, true, int8(1), int16(1), int32(1), int64(1), uint64(1), float32(1), 1.5, "a", []byte{1}, big.NewInt(1), apd.New(1, 1),
		time.Unix(1, 2).UTC(), uuid.UUID{1}, []any{"a"}, map[string]any{"a": nil}, map[any]any{int64(1): "a", nil: "b"},
	} {
		assert.Equal(t, x, val(x).Any())
	}
	assert.IsType(t, []graph.Pair{}, graph.Map(pair([]int{1}, 1)).Any())
	assert.Len(t, graph.Map(pair(graph.Token("T.id"), 1), pair("id", 2)).Any(), 2)
}

func decodes[T any](t *testing.T, from any, want T) {
	t.Helper()
	var got T
	if assert.NoError(t, val(from).Decode(&got)) {
		assert.Equal(t, want, got)
	}
}

func refuses[T any](t *testing.T, from any, message string) {
	t.Helper()
	err := val(from).Decode(new(T))
	assert.ErrorIs(t, err, graph.ErrInvalid)
	assert.ErrorContains(t, err, message)
}

func TestDecodeNumbers(t *testing.T) {
	decodes(t, 200, uint8(200))
	decodes(t, 1e18, int64(1e18))
	decodes(t, decimal("12345678901234567.00"), 12345678901234567)
	decodes(t, decimal("-1E+3"), -1000)
	decodes(t, 1<<60, float64(1<<60))
	decodes(t, 0.1, float32(0.1))
	decodes(t, 7, big.NewInt(7))
	decodes(t, 1.5, apd.New(15, -1))
	refuses[int8](t, 200, "the int64 200 does not fit a Go int8")
	refuses[uint](t, -1, "uint")
	refuses[int](t, 1.5, "1.5")
	refuses[int](t, math.NaN(), "NaN")
	refuses[int64](t, 1e19, "1.0E19")
	refuses[int](t, decimal("1.00000000000000000001"), "decimal")
	refuses[float64](t, 1<<53+1, "float64")
	refuses[float32](t, 1e300, "float32")
	refuses[float64](t, decimal("1E+400"), "float64")
	refuses[string](t, 65, "string")
	refuses[int](t, "1", "string")
}

func TestDecodeCollections(t *testing.T) {
	whole := account{Audit: Audit{"me"}, Address: Address{"Oslo"}, Level: new(Level(2)), Name: "Ada"}
	decodes(t, whole, whole)
	decodes(t, map[string]any{"NAME": []string{"Ada"}, "password": "x"}, account{Name: "Ada"})
	decodes(t, map[string]any{"a": 1}, map[string][]int{"a": {1}})
	decodes(t, graph.Set(val(1), val(2)), [2]int{1, 2})
	decodes(t, []int{}, []string{})
	decodes(t, nil, (*int)(nil))
	decodes(t, pair(1, 2), pair(1, 2))
	decodes(t, uuid.UUID{1}, uuid.UUID{1})
	refuses[[]int](t, []any{1, "a"}, "item 1: ")
	refuses[[1]int](t, []int{1, 2}, "[1]int")
	refuses[account](t, map[string]int{"name": 1}, "field name: ")
	refuses[map[int]int](t, []graph.Pair{pair(1, 1), pair(1.0, 2)}, "two keys become 1")
	refuses[map[any]int](t, []graph.Pair{pair([]int{1}, 1)}, "cannot be the key")
	for _, target := range []any{nil, 1, (*string)(nil), (*any)(nil)} {
		assert.ErrorIs(t, val("a").Decode(target), graph.ErrInvalid)
	}
}

func TestDecodeElements(t *testing.T) {
	type person struct {
		ID    int
		Label string
		Name  string
		Pets  []string `wend:"pet"`
	}
	node := must(graph.New().AddNode(graph.NodeSpec{Labels: []string{"person"}, Props: []graph.Pair{pair("name", "Ada"), pair("pet", "cat")}}))
	decodes(t, node, person{1, "person", "Ada", []string{"cat"}})
	must(node.AddProp(graph.PropSpec{Key: val("pet"), Value: val("owl")}))
	decodes(t, node, person{1, "person", "Ada", []string{"cat", "owl"}})
	decodes(t, node, node)
	decodes(t, node, node.Element)
	refuses[graph.Edge](t, node, "the node v[1]")
}
