package agdb_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
)

func run(t *testing.T, db *agdb.DB, q agdb.Query) agdb.Result {
	t.Helper()
	result, err := db.ExecMut(t.Context(), q)
	require.NoError(t, err)
	return result
}

// chain returns a database with the nodes 1 to n, each joined to the next.
func chain(t *testing.T, n int, limits wend.Limits) (*wend.DB, *agdb.DB) {
	store := wend.OpenMemory(wend.WithLimits(limits))
	require.NoError(t, store.Update(t.Context(), func(tx *wend.Tx) (err error) {
		nodes := make([]graph.Node, n)
		for i := 0; i < n && err == nil; i++ {
			nodes[i], err = tx.Graph().AddNode(graph.NodeSpec{})
		}
		for i := 1; i < n && err == nil; i++ {
			_, err = tx.Graph().Connect(nodes[i-1], "", nodes[i])
		}
		return err
	}))
	return store, agdb.New(store)
}

func TestErrorsNameTheirCause(t *testing.T) {
	_, db := chain(t, 2, wend.Limits{})
	run(t, db, agdb.Insert().Index("k").Query())
	for _, c := range []struct {
		query agdb.Query
		is    error
		text  string
	}{
		{agdb.Select().IDs(9).Query(), agdb.ErrNotFound, "id '9' not found"},
		{agdb.Select().IDs(int64(math.MinInt64)).Query(), agdb.ErrNotFound, "id '-9223372036854775808' not found"},
		{agdb.Search().From("z").Query(), agdb.ErrNotFound, "alias 'z' not found"},
		{agdb.Select().Values("k").IDs(1).Query(), agdb.ErrNotFound, "key 'k' not found on id '1'"},
		{agdb.Search().Index(1.5).Value(1).Query(), agdb.ErrNotFound, "index '1.5' not found"},
		{agdb.Insert().Index("k").Query(), agdb.ErrExists, "index 'k' already exists"},
		{agdb.Insert().Aliases("e").IDs(-3).Query(), agdb.ErrInvalid, "id '-3' is an edge, and only a node can have an alias"},
		{agdb.Insert().Nodes().Aliases("").Query(), agdb.ErrInvalid, "an alias cannot be empty"},
		{agdb.Insert().ValuesUniform().IDs("").Query(), agdb.ErrInvalid, "an alias cannot be empty"},
		{agdb.Select().IDs(1.5).Query(), agdb.ErrInvalid, "an id is an integer or an alias, and this float64 is neither"},
		{agdb.Insert().ValuesUniform(agdb.KV("k", nil)).IDs(1).Query(), agdb.ErrInvalid, "key 'k': nil is not an agdb value"},
		{agdb.Insert().Index([]any{1, "a"}).Query(), agdb.ErrInvalid, "a Go []interface {} is none of agdb's nine types"},
		{agdb.Search().From(1).Where().Distance(-1).Query(), agdb.ErrInvalid, "Distance is compared by size with a count, not by Equal with '-1'"},
		{agdb.SearchQuery{Algorithm: 9}, agdb.ErrInvalid, "9 is not an algorithm"},
		{nil, agdb.ErrInvalid, "the query is nil"},
	} {
		_, err := db.ExecMut(t.Context(), c.query)
		assert.ErrorIs(t, err, c.is)
		assert.EqualError(t, err, c.text)
	}
}

func TestFaultsOfAgdbAreNotCopied(t *testing.T) {
	_, db := chain(t, 3, wend.Limits{}) // 1 -4-> 2 -5-> 3
	run(t, db, agdb.Insert().Edges().From(1).To(3).Query())
	assert.Empty(t, run(t, db, agdb.Search().From(1).OrderBy(agdb.Asc("k")).Offset(math.MaxUint64).Limit(math.MaxUint64).Query()).Elements)
	assert.Equal(t, []agdb.ID{3}, run(t, db, agdb.Search().From(1).To(3).Offset(2).Limit(9).Query()).IDs())
	assert.Equal(t, []agdb.ID{-6, 3}, run(t, db, agdb.Search().From(-6).Query()).IDs())
	assert.Equal(t, []agdb.ID{-5, 2, -4, 1}, run(t, db, agdb.Search().DepthFirst().To(-5).Query()).IDs())
	assert.Equal(t, []agdb.ID{-6}, run(t, db, agdb.Search().From(1).To(3).Where().Edge().And().Distance(agdb.NotEqual(2)).Query()).IDs())

	twice := run(t, db, agdb.Insert().Nodes().Count(1).ValuesUniform(agdb.KV("k", 1), agdb.KV("k", 2)).Query())
	assert.JSONEq(t, `[{"key":{"String":"k"},"value":{"I64":2}}]`, asJSON(t, run(t, db, agdb.Select().IDs(twice).Query()).Elements[0].Values))

	assert.EqualValues(t, 2, run(t, db, agdb.Insert().Aliases("b", "c").Search().From(2).Where().Node().Query()).Result)
	assert.Equal(t, []agdb.ID{2, 3}, run(t, db, agdb.Select().Aliases().Query()).IDs())
}

func asJSON(t *testing.T, x any) string {
	text, err := json.Marshal(x)
	require.NoError(t, err)
	return string(text)
}

func TestAFailedQueryLeavesItsTransactionAsItWas(t *testing.T) {
	_, db := chain(t, 2, wend.Limits{})
	run(t, db, agdb.Insert().Aliases("a").IDs(1).Query())
	state := func() string {
		return asJSON(t, run(t, db, agdb.Select().Search().Elements().Query())) + asJSON(t, run(t, db, agdb.Select().Aliases().Query()))
	}
	before, v := state(), agdb.KV("k", 1)
	var kept *agdb.TxMut
	require.NoError(t, db.TransactionMut(t.Context(), func(tx *agdb.TxMut) error {
		kept = tx
		for _, q := range []agdb.Query{
			agdb.Insert().ValuesUniform(v).IDs(1, 0, 99).Query(),
			agdb.Insert().ValuesUniform(v).IDs("new", "").Query(),
			agdb.Insert().Aliases("b", "c").IDs(1, "a").Query(),
			agdb.Insert().Aliases("b", "").IDs(1, 2).Query(),
			agdb.Insert().Aliases("b", "c").IDs(1, -3).Query(),
			agdb.Insert().Nodes().Aliases("b", "").Query(),
			agdb.Insert().Edges().From(1, 2).To(2, -3).Query(),
		} {
			_, err := tx.ExecMut(t.Context(), q)
			assert.Error(t, err)
		}
		return nil
	}))
	assert.Equal(t, before, state())
	_, err := kept.Exec(t.Context(), agdb.Select().IDs(1).Query())
	assert.ErrorIs(t, err, wend.ErrTxDone)

	assert.Equal(t, []agdb.ID{4}, run(t, db, agdb.Insert().ValuesUniform(v).IDs(0, 4).Query()).IDs(), "an id may be of a node that the query creates")
}

func TestTransactions(t *testing.T) {
	_, db := chain(t, 1, wend.Limits{Created: 100})
	count := agdb.Search().Elements().Query()
	refused := errors.New("refused")
	require.ErrorIs(t, db.TransactionMut(t.Context(), func(tx *agdb.TxMut) error {
		_, err := tx.ExecMut(t.Context(), agdb.Insert().Nodes().Count(2).Query())
		seen, _ := tx.Exec(t.Context(), count)
		assert.EqualValues(t, 3, seen.Result)
		return errors.Join(err, refused)
	}), refused)

	require.ErrorIs(t, db.TransactionMut(t.Context(), func(tx *agdb.TxMut) error {
		_, err := tx.ExecMut(t.Context(), agdb.Insert().ValuesUniform().IDs(make([]int, 1000)).Query())
		assert.ErrorIs(t, err, agdb.ErrLimit)
		return nil
	}), agdb.ErrLimit, "a query that was stopped half way must not be committed")

	require.NoError(t, db.Transaction(func(tx *agdb.Tx) error {
		run(t, db, agdb.Insert().Nodes().Count(1).Query())
		seen, err := tx.Exec(t.Context(), count)
		assert.EqualValues(t, 1, seen.Result)
		return err
	}))
}

func TestReadersAndAWriterShareADatabase(t *testing.T) {
	_, db := chain(t, 50, wend.Limits{})
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			for limit := range uint64(50) {
				found, err := db.Exec(t.Context(), agdb.Search().From(1).Limit(limit+1).Where().Node().Query())
				assert.NoError(t, err)
				assert.Len(t, found.Elements, int(limit+1))
			}
		})
	}
	for range 50 {
		run(t, db, agdb.Insert().Edges().From(1).To(2).Query())
	}
	all.Wait()
}

func TestHubsAreWalkedNewestFirst(t *testing.T) {
	const spokes = 2000
	_, db := chain(t, 1, wend.Limits{})
	edges := run(t, db, agdb.Insert().Edges().From(1).To(run(t, db, agdb.Insert().Nodes().Count(spokes).Query())).Query()).IDs()
	run(t, db, agdb.Remove().IDs(edges[500:1100]).Query())
	var want []agdb.ID
	for i := spokes - 1; i >= 0; i-- {
		if i < 500 || i >= 1100 {
			want = append(want, edges[i])
		}
	}
	assert.Equal(t, want, run(t, db, agdb.Search().From(1).Where().Edge().Query()).IDs())
	assert.Equal(t, want, run(t, db, agdb.Search().DepthFirst().From(1).Where().Edge().Query()).IDs())
}

func TestSearchesFollowEveryEndOfAWideEdge(t *testing.T) {
	store := wend.OpenMemory()
	require.NoError(t, store.Update(t.Context(), func(tx *wend.Tx) error {
		g, nodes := tx.Graph(), make([]graph.Node, 4)
		for i := range nodes {
			nodes[i], _ = g.AddNode(graph.NodeSpec{})
		}
		_, first := g.AddEdge(graph.EdgeSpec{Nodes: nodes[:3]})                                                   // -5: 1 to 2 and 3
		_, second := g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{nodes[3], nodes[1], nodes[2]}, Inverted: true}) // -6: 2 and 3 to 4
		return errors.Join(first, second)
	}))
	db := agdb.New(store)
	assert.Equal(t, []agdb.ID{1, -5, 2, 3, -6, 4}, run(t, db, agdb.Search().From(1).Query()).IDs())
	assert.Equal(t, []agdb.ID{1, -5, 2, -6, 4, 3}, run(t, db, agdb.Search().DepthFirst().From(1).Query()).IDs())
	assert.Equal(t, []agdb.ID{4, -6, 2, 3, -5, 1}, run(t, db, agdb.Search().To(4).Query()).IDs())
	assert.Equal(t, []agdb.ID{1, -5, 2, -6, 4}, run(t, db, agdb.Search().From(1).To(4).Query()).IDs())
	assert.Equal(t, agdb.Element{ID: -6, From: 2, To: 4}, run(t, db, agdb.Select().IDs(-6).Query()).Elements[0])
	assert.Equal(t, "1", run(t, db, agdb.Select().EdgeCount().IDs(1).Query()).Elements[0].Values[0].Value.String())
}

func TestLimits(t *testing.T) {
	_, db := chain(t, 10_000, wend.Limits{})
	deep := agdb.Search().From(1).Where()
	for range 200_000 {
		deep = deep.Where()
	}
	cyclic := []agdb.Condition{{Kind: agdb.ConditionWhere}}
	cyclic[0].Where = cyclic
	all := agdb.Search().Elements().Query()
	for want, q := range map[string]agdb.Query{
		"nested more than 1000 deep":  deep.Node().Query(),
		"conditions are nested":       agdb.SearchQuery{Conditions: cyclic},
		"creates 1000000000000 nodes": agdb.Insert().Nodes().Count(1e12).Query(),
		"creates 100000000 edges":     agdb.Insert().Edges().From(all).To(all).Each().Query(),
		"memory budget":               agdb.Insert().Nodes().Count(1e7).ValuesUniform(make([]agdb.KeyValue, 1000)).Query(),
	} {
		_, err := db.ExecMut(t.Context(), q)
		assert.ErrorIs(t, err, agdb.ErrLimit)
		assert.ErrorContains(t, err, want)
	}
	_, err := deep.Node().Query().MarshalJSON()
	assert.ErrorIs(t, err, agdb.ErrLimit)
}

// fruitless are searches that visit a whole chain of 10,000 nodes and give little or nothing.
var fruitless = map[string]agdb.SearchQuery{
	"breadth first": agdb.Search().From(1).Where().Keys("none").Query(),
	"depth first":   agdb.Search().DepthFirst().To(10_000).Where().Keys("none").Query(),
	"path":          agdb.Search().From(1).To(10_000).Where().Keys("none").Query(),
	"order":         agdb.Search().Elements().OrderBy(agdb.Asc("k")).Offset(1e6).Query(),
	"elements":      agdb.Search().Elements().Offset(19_990).Query(),
}

func TestEverySearchKeepsToTheMemoryBudget(t *testing.T) {
	_, db := chain(t, 10_000, wend.Limits{Memory: 50_000})
	for name, q := range fruitless {
		if _, err := db.Exec(t.Context(), q); name == "elements" {
			assert.NoError(t, err, "a scan holds nothing")
		} else {
			assert.ErrorIs(t, err, agdb.ErrLimit, name)
		}
	}
	_, err := db.Exec(t.Context(), agdb.Search().Elements().Limit(2000).Query())
	assert.ErrorIs(t, err, agdb.ErrLimit, "the result counts")

	page := agdb.Search().From(1).Limit(500).Query()
	run(t, db, page) // which also shows that a limit stops the search
	_, err = db.Run(t.Context(), agdb.Statement{Queries: []agdb.Query{page, page, page}})
	assert.ErrorIs(t, err, agdb.ErrLimit, "the results of a statement count together")
}

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	cancel func()
	left   int
}

func (c *countdown) Err() error {
	if c.left--; c.left == 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestEverySearchCanBeCancelled(t *testing.T) {
	_, db := chain(t, 10_000, wend.Limits{})
	for name, q := range fruitless {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := db.Exec(&countdown{ctx, cancel, 100}, q)
		assert.ErrorIs(t, err, context.Canceled, name)
	}
}

func TestALongChainIsSearchedDepthFirst(t *testing.T) {
	n := 1_000_000
	if testing.Short() {
		n = 20_000
	}
	_, db := chain(t, n, wend.Limits{})
	last := uint64(2*n - 2)
	assert.Equal(t, []agdb.ID{agdb.ID(n)}, run(t, db, agdb.Search().DepthFirst().From(1).Offset(last).Query()).IDs())
	assert.Equal(t, []agdb.ID{agdb.ID(n)}, run(t, db, agdb.Search().From(1).To(n).Offset(last).Query()).IDs())
}

func TestALargeResultHasTheSameIDsAsSmallOnes(t *testing.T) {
	_, db := chain(t, 5000, wend.Limits{})
	run(t, db, agdb.Remove().IDs(7, 4000, -5100).Query())
	run(t, db, agdb.Insert().Edges().From(9, 10, 11).To(2).Query()) // in slots that nodes had
	var pages []agdb.Element
	for offset := uint64(0); offset < 10_000; offset += 1000 {
		pages = append(pages, run(t, db, agdb.Search().Elements().Offset(offset).Limit(1000).Query()).Elements...)
	}
	assert.Equal(t, pages, run(t, db, agdb.Search().Elements().Query()).Elements)
}
