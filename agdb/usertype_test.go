package agdb_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
)

type address struct{ City string }

type audit struct{ Seen time.Time }

type level int8

type profile struct {
	audit
	ID      *agdb.ID
	Name    string  `agdb:"name"`
	Mail    string  `wend:"mail"`
	Scratch int     `agdb:"-"`
	Note    string  `agdb:",optional"`
	Home    address `agdb:",flatten"`
	Age     *uint32
	Level   level
	Admin   bool
	Flags   []bool
	Scores  []float32
	Photo   []byte
	Tags    []string
	Token   uuid.UUID
	Extra   agdb.Value
}

func TestStructsRoundTrip(t *testing.T) {
	db := agdb.New(wend.OpenMemory())
	ada := profile{
		audit: audit{time.Unix(86400, 0).UTC()}, Name: "Ada", Mail: "m", Home: address{"Oslo"}, Age: new(uint32(36)), Level: -1, Admin: true,
		Flags: []bool{true, false}, Scores: []float32{0.1}, Photo: []byte("ok"), Tags: []string{}, Token: uuid.UUID{1}, Extra: agdb.KV(0, 1.5).Value,
	}
	added := run(t, db, agdb.Insert().Element(ada).Query())
	result := run(t, db, agdb.Select().Elements(profile{}).IDs(added).Query())
	var stored []string
	for _, pair := range result.Elements[0].Values {
		stored = append(stored, pair.Key.String()+":"+pair.Value.Type().String())
	}
	assert.Equal(t, "Seen:String name:String mail:String City:String Age:U64 Level:I64 Admin:U64 Flags:Bytes Scores:VecF64 "+
		"Photo:Bytes Tags:VecString Token:String Extra:F64", strings.Join(stored, " "))

	back := profile{Note: "stale"}
	require.NoError(t, result.Decode(&back))
	ada.ID = new(agdb.ID(1))
	assert.Equal(t, ada, back)

	back.Name = "Bo"
	assert.Empty(t, run(t, db, agdb.Insert().Element(&back).Query()).Elements, "its id makes it an update")
	run(t, db, agdb.Insert().Nodes().Values(address{"Rome"}).Query())
	var all []*profile
	require.NoError(t, run(t, db, agdb.Select().Search().Elements().Where().Element(profile{}).Query()).Decode(&all))
	assert.Equal(t, []*profile{&back}, all)
}

// point stores its two fields under one key.
type point struct {
	alias string
	x, y  int
}

func (p *point) MarshalElement() (agdb.QueryID, []agdb.KeyValue, error) {
	if p.alias == "" {
		return agdb.QueryID{}, nil, errors.New("a point needs a name")
	}
	return agdb.ByAlias(p.alias), []agdb.KeyValue{agdb.KV("xy", []int{p.x, p.y})}, nil
}

func (p *point) UnmarshalElement(e agdb.Element) error {
	var xy [2]int
	v, _ := e.Get("xy")
	err := v.Decode(&xy)
	p.x, p.y = xy[0], xy[1]
	return err
}

func (point) ElementKeys() []agdb.Value { return []agdb.Value{agdb.KV("xy", 0).Key} }

func TestATypeConvertsItself(t *testing.T) {
	db := agdb.New(wend.OpenMemory())
	run(t, db, agdb.Insert().Elements(point{"p", 1, 2}, &point{"q", 3, 4}).Query())
	var points []point
	require.NoError(t, run(t, db, agdb.Select().Values(agdb.KeysOf[point]()).IDs("q", "p").Query()).Decode(&points))
	assert.Equal(t, []point{{"", 3, 4}, {"", 1, 2}}, points)
	_, err := db.ExecMut(t.Context(), agdb.Insert().Element(point{}).Query())
	assert.EqualError(t, err, "a point needs a name")
}

func TestTypesThatCannotBeStored(t *testing.T) {
	db := agdb.New(wend.OpenMemory())
	for want, element := range map[string]any{
		"nil is not an element": (*address)(nil),
		"not a int":             3,
		"not a agdb.KeyValue":   agdb.KV(1, 2),
		"key 'Home': a Go agdb_test.address is none": struct{ Home address }{},
		`"flat" is not an option`: struct {
			Home address `agdb:",flat"`
		}{},
		"another field has the key 'City'": struct {
			address
			Town string `agdb:"City"`
		}{},
	} {
		_, err := db.ExecMut(t.Context(), agdb.Insert().Nodes().Values(element).Query())
		assert.ErrorIs(t, err, agdb.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func TestDecodingNamesWhatIsWrong(t *testing.T) {
	var a address
	assert.ErrorIs(t, agdb.Result{}.Decode(&a), agdb.ErrNotFound)
	assert.ErrorIs(t, agdb.Result{}.Decode(a), agdb.ErrInvalid)
	assert.EqualError(t, agdb.Element{ID: 7}.Decode(&a), "key 'City' not found on id '7'")
	assert.EqualError(t, agdb.Element{ID: 7, Values: []agdb.KeyValue{agdb.KV("City", 1)}}.Decode(&a),
		"key 'City' of id '7': the I64 '1' cannot be read as string")
}

func decoded[T any](x any) any {
	var target T
	if err := agdb.KV(0, x).Value.Decode(&target); err != nil {
		return nil
	}
	return target
}

func TestConversionsLoseNothing(t *testing.T) {
	for i, c := range [][2]any{
		{decoded[int32](uint64(5)), int32(5)}, {decoded[int32](1 << 31), nil}, {decoded[uint](-1), nil},
		{decoded[int64](uint64(math.MaxUint64)), nil}, {decoded[int](2.0), 2}, {decoded[int](2.5), nil}, {decoded[int64](float64(1 << 63)), nil},
		{decoded[float64](1 << 53), float64(1 << 53)}, {decoded[float64](1<<53 + 1), nil}, {decoded[float64](uint64(math.MaxUint64)), nil},
		{decoded[float32](1e300), nil}, {decoded[int]("1"), nil}, {decoded[string]([]byte("a")), nil},
		{decoded[bool](-3), true}, {decoded[bool](uint(0)), false}, {decoded[bool](0.1), true},
		{decoded[bool]("true"), true}, {decoded[bool]("1"), true}, {decoded[bool]("yes"), false}, {decoded[bool]([]int{1}), nil},
		{decoded[[]bool]([]string{"1", "no"}), []bool{true, false}}, {decoded[[]bool]([]byte{2, 0}), []bool{true, false}}, {decoded[[]bool](1), nil},
		{decoded[[]int32]([]uint{1}), []int32{1}}, {decoded[[]uint8]([]int{256}), nil}, {decoded[any](int8(1)), int64(1)},
	} {
		assert.Equal(t, c[1], c[0], "case %d", i+1)
	}
}
