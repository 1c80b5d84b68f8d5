package agdb_test

import (
	"math/big"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/persist/exchange"
)

func TestStoredValuesConvertAlikeEverywhere(t *testing.T) {
	const when, id = "2024-02-29T12:00:00.5+01:00", "0b0e9a52-7c1f-4c58-9d55-3f0c6a1b2c3d"
	instant, _ := time.Parse(time.RFC3339, when)
	yes, no, text := graph.Bool(true), graph.Bool(false), graph.String
	cases := []struct { // in agdb's order
		stored []graph.Value
		want   string
	}{
		{[]graph.Value{graph.List(yes, no)}, `{"Bytes":[1,0]}`},
		{[]graph.Value{yes, yes}, `{"Bytes":[1,1]}`},
		{[]graph.Value{graph.Int8(-8)}, `{"I64":-8}`},
		{[]graph.Value{graph.Int32(1)}, `{"I64":1}`},
		{[]graph.Value{graph.BigInt(big.NewInt(7))}, `{"I64":7}`},
		{[]graph.Value{no}, `{"U64":0}`},
		{[]graph.Value{yes}, `{"U64":1}`},
		{[]graph.Value{graph.BigInt(new(big.Int).Lsh(big.NewInt(1), 63))}, `{"U64":9223372036854775808}`},
		{[]graph.Value{graph.Float32(0.1)}, `{"F64":0.10000000149011612}`},
		{[]graph.Value{graph.Float32(1)}, `{"F64":1.0}`},
		{[]graph.Value{graph.UUID(uuid.MustParse(id))}, `{"String":"` + id + `"}`},
		{[]graph.Value{graph.Decimal(apd.New(110, -2))}, `{"String":"1.10"}`},
		{[]graph.Value{graph.BigInt(new(big.Int).Lsh(big.NewInt(1), 64))}, `{"String":"18446744073709551616"}`},
		{[]graph.Value{graph.Time(instant)}, `{"String":"` + when + `"}`},
		{[]graph.Value{graph.Set(graph.Int32(1), graph.Int64(1))}, `{"String":"[1, 1]"}`},
		{[]graph.Value{graph.List(graph.Int32(1), text("a"))}, `{"String":"[1, a]"}`},
		{[]graph.Value{graph.Map(graph.Pair{Key: text("a"), Value: yes})}, `{"String":"{a=true}"}`},
		{[]graph.Value{graph.Vector(graph.KindInt32)}, `{"VecI64":[]}`},
		{[]graph.Value{graph.List(graph.Int32(1), graph.Int64(2))}, `{"VecI64":[1,2]}`},
		{[]graph.Value{graph.Set(graph.Int32(2), graph.Int32(1))}, `{"VecI64":[2,1]}`},
		{[]graph.Value{graph.Float32(1), graph.Float64(2)}, `{"VecF64":[1.0,2.0]}`},
		{[]graph.Value{graph.List()}, `{"VecString":[]}`},
		{[]graph.Value{graph.List(graph.Time(instant))}, `{"VecString":["` + when + `"]}`},
		{[]graph.Value{text("a"), text("b")}, `{"VecString":["a","b"]}`},
	}
	store := wend.OpenMemory()
	require.NoError(t, store.Update(t.Context(), func(tx *wend.Tx) error {
		for _, c := range cases {
			node, _ := tx.Graph().AddNode(graph.NodeSpec{})
			for _, v := range c.stored {
				_, err := node.AddProp(graph.PropSpec{Key: text("k"), Value: v})
				require.NoError(t, err)
			}
		}
		return tx.Graph().CreateIndex(text("k"))
	}))
	db := agdb.New(store)
	all := run(t, db, agdb.Select().Search().Elements().Query())
	assert.Equal(t, all.IDs(), run(t, db, agdb.Search().Elements().OrderBy(agdb.Asc("k")).Query()).IDs())
	assert.Equal(t, asJSON(t, all), asJSON(t, run(t, db, agdb.Select().Values("k").Search().Elements().Query())))
	for i, e := range all.Elements {
		require.Len(t, e.Values, 1)
		v, only := e.Values[0].Value, []agdb.ID{e.ID}
		assert.Equal(t, cases[i].want, asJSON(t, v))
		assert.Equal(t, only, run(t, db, agdb.Search().Elements().Where().Key("k").Value(v).Query()).IDs(), "condition on %s", v)
		assert.Equal(t, only, run(t, db, agdb.Search().Index("k").Value(v).Query()).IDs(), "index search for %s", v)
	}
}

func TestNullsAndForeignKeysAreUnseen(t *testing.T) {
	store := wend.OpenMemory()
	require.NoError(t, store.Update(t.Context(), func(tx *wend.Tx) error {
		_, err := tx.Graph().AddNode(graph.NodeSpec{Props: []graph.Pair{{Key: graph.String("k")}, {Key: graph.Int32(1), Value: graph.Int64(1)}}})
		return err
	}))
	db := agdb.New(store)
	assert.Empty(t, run(t, db, agdb.Select().IDs(1).Query()).Elements[0].Values)
	assert.Equal(t, "0", run(t, db, agdb.Select().KeyCount().IDs(1).Query()).Elements[0].Values[0].Value.String())
	assert.Zero(t, run(t, db, agdb.Search().From(1).Where().Keys("k").Or().Keys(1).Query()).Result)
	assert.Zero(t, run(t, db, agdb.Remove().Values("k", 1).IDs(1).Query()).Result)
}

func TestGremlinAndAgdbAgreeOnLoadedData(t *testing.T) {
	store, ctx := wend.OpenMemory(), t.Context()
	files := []string{corpus.Path(t, "data", "air-routes")}
	require.NoError(t, store.Update(ctx, func(tx *wend.Tx) error {
		_, err := exchange.Import(ctx, tx.Graph(), files, exchange.Options{})
		return err
	}))
	db, g := agdb.New(store), store.G()
	run(t, db, agdb.Insert().Index("runways").Query())
	want := run(t, db, agdb.Select().Keys().IDs(g.V().Has("runways", 5)).Query()).IDs()
	require.NotEmpty(t, want)
	assert.ElementsMatch(t, want, run(t, db, agdb.Search().Index("runways").Value(5).Query()).IDs())
	assert.ElementsMatch(t, want, run(t, db, agdb.Search().Elements().Where().Key("runways").Value(5).Query()).IDs())

	austin := run(t, db, agdb.Select().IDs(g.V().Has("code", "AUS")).Query()).Elements[0]
	neighbours, err := wend.First[int](ctx, agdb.Search().From(austin).Where().Neighbor().Query().Traverse(g).Count())
	require.NoError(t, err)
	assert.Equal(t, 98, neighbours)
}

func TestTraversalsAndQueriesFeedEachOther(t *testing.T) {
	store, db := chain(t, 3, wend.Limits{})
	ctx := t.Context()
	run(t, db, agdb.Insert().ValuesUniform(agdb.KV("n", uint8(1))).IDs(wend.Anon.V().Out().Out()).Query())
	require.NoError(t, db.TransactionMut(ctx, func(tx *agdb.TxMut) error {
		added, err := tx.ExecMut(ctx, agdb.Insert().Edges().From(store.G().V().Has("n", 1)).To(1).Query())
		require.NoError(t, err)
		assert.Equal(t, []agdb.Element{{ID: -6, From: 3, To: 1}}, added.Elements)
		edge, err := wend.First[graph.Edge](ctx, agdb.Search().From(3).Where().Edge().Query().Traverse(tx.G()))
		assert.Equal(t, agdb.ID(-6), agdb.IDOf(edge.Element))
		return err
	}))

	_, err := db.Exec(ctx, agdb.Select().IDs(store.G().V().Count()).Query())
	assert.ErrorContains(t, err, "must end on nodes or edges")
	_, err = db.Exec(ctx, agdb.Select().IDs(store.G().Step("nothing")).Query())
	assert.ErrorContains(t, err, "unknown step nothing")
	assert.ErrorIs(t, agdb.Search().From("z").Query().Traverse(store.G()).Iterate(ctx), agdb.ErrNotFound)
	_, err = db.ExecMut(ctx, agdb.Remove().IDs(store.G().AddV("x")).Query())
	assert.ErrorContains(t, err, "must not write")
	_, err = agdb.Select().IDs(store.G().V()).Query().MarshalJSON()
	assert.ErrorContains(t, err, "no JSON form")
}

func TestWhatGremlinWritesAgdbReads(t *testing.T) {
	store, ctx := wend.OpenMemory(), t.Context()
	db := agdb.New(store)
	require.NoError(t, store.G().Parse("g.addV('person').property('age', 36).property('admin', true).as('a').addV().addE('knows').from('a')", nil).Iterate(ctx))
	assert.JSONEq(t, `{"result":2,"elements":[
		{"id":1,"from":null,"to":null,"values":[{"key":{"String":"age"},"value":{"I64":36}},{"key":{"String":"admin"},"value":{"U64":1}}]},
		{"id":-3,"from":1,"to":2,"values":[]}]}`, asJSON(t, run(t, db, agdb.Select().Search().From(1).Limit(2).Query())))

	require.NoError(t, agdb.Search().From(1).Where().Neighbor().Query().Traverse(store.G()).Drop().Iterate(ctx))
	assert.Equal(t, []agdb.ID{1}, run(t, db, agdb.Search().Elements().Query()).IDs())
}
