package agdb

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type named struct {
	ID   ID
	Name string `agdb:"name"`
}

func listOf(ids ...QueryID) QueryIDs { return QueryIDs{List: ids} }

var (
	one, two, nodeA, nodeB = ByID(1), ByID(2), ByAlias("a"), ByAlias("b")
	fromA, fromOne         = QueryIDs{Search: &SearchQuery{Origin: nodeA}}, QueryIDs{Search: &SearchQuery{Origin: one}}
	k1, k2                 = []KeyValue{KV("k", 1)}, []KeyValue{KV("k", 2)}
	mixed                  = []KeyValue{KV("k", "v"), KV(1, 10)}
	eachOwn, allAlike      = QueryValues{Multi: [][]KeyValue{k1, k2}}, QueryValues{Single: mixed}
	twoKeys                = []Value{toValue("k1"), toValue("k2")}
)

// requireTwins takes what a builder made and the query that it should be, in turn.
func requireTwins(t *testing.T, queries ...Query) {
	for i := 0; i < len(queries); i += 2 {
		built, err := json.Marshal(queries[i])
		require.NoError(t, err)
		want, err := json.Marshal(queries[i+1])
		require.NoError(t, err)
		assert.Equal(t, string(want), string(built), "pair %d", i/2+1)
	}
}

func TestInsertBuilders(t *testing.T) {
	nodesFrom := func(id QueryID) QueryIDs {
		return QueryIDs{Search: &SearchQuery{Origin: id, Conditions: []Condition{{Kind: ConditionNode}}}}
	}
	searched := Insert().Edges().From(Search().From("a").Where().Node().Query()).To(Search().From("b").Where().Node().Query())
	ab, oneTwo := []string{"a", "b"}, listOf(one, two)
	ada, bo := []KeyValue{KV("name", "Ada")}, []KeyValue{KV("name", "Bo")}
	requireTwins(t,
		Insert().Aliases("a").IDs(1).Query(), InsertAliasesQuery{listOf(one), []string{"a"}},
		Insert().Aliases("a").IDs("b").Query(), InsertAliasesQuery{listOf(nodeB), []string{"a"}},
		Insert().Aliases("a", "b").IDs([]int{1, 2}).Query(), InsertAliasesQuery{oneTwo, ab},

		Insert().Edges().From(1).To(2).Query(), InsertEdgesQuery{From: listOf(one), To: listOf(two)},
		Insert().Edges().From("a").To("b").Query(), InsertEdgesQuery{From: listOf(nodeA), To: listOf(nodeB)},
		Insert().Edges().From("a").To(1, 2).Query(), InsertEdgesQuery{From: listOf(nodeA), To: oneTwo},
		Insert().Edges().From(1, 2).To(2, 3).Query(), InsertEdgesQuery{From: oneTwo, To: listOf(two, ByID(3))},
		Insert().Edges().From(1, 2).To(2, 3).Each().Query(), InsertEdgesQuery{From: oneTwo, To: listOf(two, ByID(3)), Each: true},
		Insert().Edges().From("a").To(1, 2).Values(k1, k2).Query(), InsertEdgesQuery{From: listOf(nodeA), To: oneTwo, Values: eachOwn},
		Insert().Edges().From("a").To(1, 2).ValuesUniform(KV("k", "v"), KV(1, 10)).Query(), InsertEdgesQuery{From: listOf(nodeA), To: oneTwo, Values: allAlike},
		searched.Query(), InsertEdgesQuery{From: nodesFrom(nodeA), To: nodesFrom(nodeB)},
		searched.Values([][]KeyValue{k1, k2}).Query(), InsertEdgesQuery{From: nodesFrom(nodeA), To: nodesFrom(nodeB), Values: eachOwn},
		searched.ValuesUniform(mixed).Query(), InsertEdgesQuery{From: nodesFrom(nodeA), To: nodesFrom(nodeB), Values: allAlike},
		Insert().Edges().IDs(-3).From(1).To(2).Query(), InsertEdgesQuery{IDs: listOf(ByID(-3)), From: listOf(one), To: listOf(two)},
		Insert().Edges().IDs(-3, -4).From(1).To(2).Query(), InsertEdgesQuery{IDs: listOf(ByID(-3), ByID(-4)), From: listOf(one), To: listOf(two)},
		Insert().Edges().IDs(Search().From(1).Where().Edge().Query()).From(1).To(2).Query(),
		InsertEdgesQuery{IDs: QueryIDs{Search: &SearchQuery{Origin: one, Conditions: []Condition{{Kind: ConditionEdge}}}}, From: listOf(one), To: listOf(two)},
		Insert().Edges().From(Result{Elements: []Element{{ID: 1}, {ID: 2}}}).To(Element{ID: 1}).Query(), InsertEdgesQuery{From: oneTwo, To: listOf(one)},

		Insert().Index("key").Query(), InsertIndexQuery{toValue("key")},

		Insert().Nodes().Count(2).Query(), InsertNodesQuery{Count: 2},
		Insert().Nodes().Count(2).ValuesUniform(mixed).Query(), InsertNodesQuery{Count: 2, Values: allAlike},
		Insert().Nodes().Aliases("a", "b").Query(), InsertNodesQuery{Aliases: ab},
		Insert().Nodes().Aliases("a", "b").Values(k1, k2).Query(), InsertNodesQuery{Aliases: ab, Values: eachOwn},
		Insert().Nodes().Aliases("a", "b").ValuesUniform(mixed).Query(), InsertNodesQuery{Aliases: ab, Values: allAlike},
		Insert().Nodes().Values(k1, k2).Query(), InsertNodesQuery{Values: eachOwn},
		Insert().Nodes().IDs(1).Count(1).Query(), InsertNodesQuery{IDs: listOf(one), Count: 1},
		Insert().Nodes().IDs(1, 2).Count(1).Query(), InsertNodesQuery{IDs: oneTwo, Count: 1},
		Insert().Nodes().IDs("a").Count(1).Query(), InsertNodesQuery{IDs: listOf(nodeA), Count: 1},
		Insert().Nodes().IDs("a").Aliases("a").Query(), InsertNodesQuery{IDs: listOf(nodeA), Aliases: ab[:1]},
		Insert().Nodes().IDs(ab).Count(1).Query(), InsertNodesQuery{IDs: listOf(nodeA, nodeB), Count: 1},
		Insert().Nodes().IDs(1, 2).Values(mixed[:1], mixed[1:]).Query(), InsertNodesQuery{IDs: oneTwo, Values: QueryValues{Multi: [][]KeyValue{mixed[:1], mixed[1:]}}},
		Insert().Nodes().IDs(1, 2).ValuesUniform(mixed).Query(), InsertNodesQuery{IDs: oneTwo, Values: allAlike},
		Insert().Nodes().IDs(Search().From(1).Query()).Count(1).Query(), InsertNodesQuery{IDs: fromOne, Count: 1},

		Insert().Element(&named{1, "Ada"}).Query(), InsertValuesQuery{listOf(one), QueryValues{Multi: [][]KeyValue{ada}}},
		Insert().Elements([]named{{1, "Ada"}, {0, "Bo"}}).Query(), InsertValuesQuery{listOf(one, ByID(0)), QueryValues{Multi: [][]KeyValue{ada, bo}}},
		Insert().Values(k1, k2).IDs(1, 2).Query(), InsertValuesQuery{oneTwo, eachOwn},
		Insert().Values(k1, k2).IDs(Search().From("a").Query()).Query(), InsertValuesQuery{fromA, eachOwn},
		Insert().Values(k1, k2).Search().From("a").Query(), InsertValuesQuery{fromA, eachOwn},
		Insert().ValuesUniform(mixed).IDs(1, 2).Query(), InsertValuesQuery{oneTwo, allAlike},
		Insert().ValuesUniform(mixed).IDs(Search().From("a").Query()).Query(), InsertValuesQuery{fromA, allAlike},
		Insert().ValuesUniform(mixed).Search().From("a").Query(), InsertValuesQuery{fromA, allAlike},
	)
}

func TestRemoveBuilders(t *testing.T) {
	requireTwins(t,
		Remove().Aliases("a").Query(), RemoveAliasesQuery{[]string{"a"}},
		Remove().Aliases("a", "b").Query(), RemoveAliasesQuery{[]string{"a", "b"}},
		Remove().IDs(1).Query(), RemoveQuery{listOf(one)},
		Remove().IDs("a").Query(), RemoveQuery{listOf(nodeA)},
		Remove().IDs(1, 2).Query(), RemoveQuery{listOf(one, two)},
		Remove().IDs("a", "b").Query(), RemoveQuery{listOf(nodeA, nodeB)},
		Remove().IDs(Search().From("a").Query()).Query(), RemoveQuery{fromA},
		Remove().Search().From("a").Query(), RemoveQuery{fromA},
		Remove().Index("key").Query(), RemoveIndexQuery{toValue("key")},
		Remove().Values("k1", "k2").IDs(1, 2).Query(), RemoveValuesQuery{twoKeys, listOf(one, two)},
		Remove().Values([]string{"k1", "k2"}).IDs(Search().From("a").Query()).Query(), RemoveValuesQuery{twoKeys, fromA},
		Remove().Values(twoKeys).Search().From("a").Query(), RemoveValuesQuery{twoKeys, fromA},
	)
}

func TestSelectBuilders(t *testing.T) {
	oneTwo, name, search := listOf(one, two), []Value{toValue("name")}, Search().From(1).Query()
	requireTwins(t,
		Select().Aliases().IDs(1, 2).Query(), SelectAliasesQuery{oneTwo},
		Select().Aliases().IDs(search).Query(), SelectAliasesQuery{fromOne},
		Select().Aliases().Search().From(1).Query(), SelectAliasesQuery{fromOne},
		Select().Aliases().Query(), SelectAllAliasesQuery{},
		Select().EdgeCount().IDs(1, 2).Query(), SelectEdgeCountQuery{oneTwo, true, true},
		Select().EdgeCountFrom().IDs(1, 2).Query(), SelectEdgeCountQuery{oneTwo, true, false},
		Select().EdgeCountTo().IDs(1, 2).Query(), SelectEdgeCountQuery{oneTwo, false, true},
		Select().EdgeCount().IDs(Search().From("a").Query()).Query(), SelectEdgeCountQuery{fromA, true, true},
		Select().EdgeCount().Search().From("a").Query(), SelectEdgeCountQuery{fromA, true, true},
		Select().Indexes().Query(), SelectIndexesQuery{},
		Select().Keys().IDs("a").Query(), SelectKeysQuery{listOf(nodeA)},
		Select().Keys().IDs(1, 2).Query(), SelectKeysQuery{oneTwo},
		Select().Keys().IDs(search).Query(), SelectKeysQuery{fromOne},
		Select().Keys().Search().From(1).Query(), SelectKeysQuery{fromOne},
		Select().KeyCount().IDs("a").Query(), SelectKeyCountQuery{listOf(nodeA)},
		Select().KeyCount().IDs(1, 2).Query(), SelectKeyCountQuery{oneTwo},
		Select().KeyCount().IDs(search).Query(), SelectKeyCountQuery{fromOne},
		Select().KeyCount().Search().From(1).Query(), SelectKeyCountQuery{fromOne},
		Select().NodeCount().Query(), SelectNodeCountQuery{},
		Select().IDs("a").Query(), SelectValuesQuery{nil, listOf(nodeA)},
		Select().IDs(1, 2).Query(), SelectValuesQuery{nil, oneTwo},
		Select().IDs(search).Query(), SelectValuesQuery{nil, fromOne},
		Select().Search().From(1).Query(), SelectValuesQuery{nil, fromOne},
		Select().Values("k1", "k2").IDs("a").Query(), SelectValuesQuery{twoKeys, listOf(nodeA)},
		Select().Values("k1", "k2").IDs(1, 2).Query(), SelectValuesQuery{twoKeys, oneTwo},
		Select().Values("k1", "k2").IDs(search).Query(), SelectValuesQuery{twoKeys, fromOne},
		Select().Values("k1", "k2").Search().From(1).Query(), SelectValuesQuery{twoKeys, fromOne},
		Select().Elements(named{}).IDs(1).Query(), SelectValuesQuery{name, listOf(one)},
		Select().Elements(&named{}).IDs(Search().From("a").Query()).Query(), SelectValuesQuery{name, fromA},
		Select().Values(KeysOf[named]()).Search().From("a").Query(), SelectValuesQuery{name, fromA},
		Select().Elements(named{}).Search().From("a").Query(), SelectValuesQuery{name, fromA},
	)
}

func TestSearchBuilders(t *testing.T) {
	k, from := toValue("k"), Search().From(1)
	byK := []KeyOrder{{k, true}}
	requireTwins(t,
		Search().From("a").Query(), SearchQuery{Origin: nodeA},
		Search().To(1).Query(), SearchQuery{Destination: one},
		Search().From("a").To("b").Query(), SearchQuery{Origin: nodeA, Destination: nodeB},
		Search().BreadthFirst().From("a").Query(), SearchQuery{Origin: nodeA},
		Search().DepthFirst().From("a").Query(), SearchQuery{Algorithm: AlgorithmDepthFirst, Origin: nodeA},
		Search().Elements().Query(), SearchQuery{Algorithm: AlgorithmElements},
		Search().Index("age").Value(20).Query(),
		SearchQuery{Algorithm: AlgorithmIndex, Conditions: []Condition{{Kind: ConditionKeyValue, Key: toValue("age"), Comparison: Equal(20)}}},
		from.OrderBy(Desc("age"), Asc("name")).Query(), SearchQuery{Origin: one, OrderBy: []KeyOrder{{toValue("age"), true}, {toValue("name"), false}}},
		from.Offset(10).Query(), SearchQuery{Origin: one, Offset: 10},
		from.Limit(5).Query(), SearchQuery{Origin: one, Limit: 5},
		from.OrderBy(Desc("k")).Offset(10).Query(), SearchQuery{Origin: one, OrderBy: byK, Offset: 10},
		from.OrderBy(Desc("k")).Limit(5).Query(), SearchQuery{Origin: one, OrderBy: byK, Limit: 5},
		from.OrderBy(Desc("k")).Offset(10).Limit(5).Query(), SearchQuery{Origin: one, OrderBy: byK, Offset: 10, Limit: 5},
		from.Offset(10).Limit(5).Query(), SearchQuery{Origin: one, Offset: 10, Limit: 5},
	)
}

func TestConditionBuilders(t *testing.T) {
	where := Search().From(1).Where() // every chain below forks from this one
	with := func(conditions ...Condition) Query { return SearchQuery{Origin: one, Conditions: conditions} }
	count := func(kind ConditionKind, op Op, n uint64) Condition {
		return Condition{Kind: kind, Comparison: Comparison{op, toValue(n)}}
	}
	key := func(op Op, v any) Condition {
		return Condition{Kind: ConditionKeyValue, Key: toValue("k"), Comparison: Comparison{op, toValue(v)}}
	}
	node, edge, oneTwo := Condition{Kind: ConditionNode}, Condition{Kind: ConditionEdge}, []QueryID{one, two}
	orEdgeAnd := func(c Condition) Condition {
		return Condition{Logic: LogicOr, Kind: ConditionWhere, Where: []Condition{edge, c}}
	}
	inBracket := where.Node().Or().Where().Edge().And().Key("k")
	requireTwins(t,
		where.Distance(LessThan(3)).Query(), with(count(ConditionDistance, OpLessThan, 3)),
		where.Edge().Query(), with(edge),
		where.EdgeCount(GreaterThan(2)).Query(), with(count(ConditionEdgeCount, OpGreaterThan, 2)),
		where.EdgeCountFrom(Equal(1)).Query(), with(count(ConditionEdgeCountFrom, OpEqual, 1)),
		where.EdgeCountTo(NotEqual(1)).Query(), with(count(ConditionEdgeCountTo, OpNotEqual, 1)),
		where.Node().Query(), with(node),
		where.Key("k").Value(Equal(1)).Query(), with(key(OpEqual, 1)),
		where.Keys("k1", "k2").Query(), with(Condition{Kind: ConditionKeys, Keys: twoKeys}),
		where.Not().Keys("k1", "k2").Query(), with(Condition{Modifier: ModifierNot, Kind: ConditionKeys, Keys: twoKeys}),
		where.IDs(1, 2).Query(), with(Condition{Kind: ConditionIDs, IDs: oneTwo}),
		where.Beyond().Keys("k1").Query(), with(Condition{Modifier: ModifierBeyond, Kind: ConditionKeys, Keys: twoKeys[:1]}),
		where.Not().IDs(1, 2).Query(), with(Condition{Modifier: ModifierNot, Kind: ConditionIDs, IDs: oneTwo}),
		where.NotBeyond().IDs("a").Query(), with(Condition{Modifier: ModifierNotBeyond, Kind: ConditionIDs, IDs: []QueryID{nodeA}}),
		where.Node().Or().Edge().Query(), with(node, Condition{Logic: LogicOr, Kind: ConditionEdge}),
		where.Node().And().Distance(GreaterThanOrEqual(3)).Query(), with(node, count(ConditionDistance, OpGreaterThanOrEqual, 3)),
		inBracket.Value(Equal(1)).EndWhere().Query(), with(node, orEdgeAnd(key(OpEqual, 1))),
		inBracket.Value(Contains(1)).EndWhere().Query(), with(node, orEdgeAnd(key(OpContains, 1))),
		inBracket.Value(Contains([]int{1, 2})).EndWhere().Query(), with(node, orEdgeAnd(key(OpContains, []int64{1, 2}))),

		inBracket.Value(StartsWith("a")).Query(), with(node, orEdgeAnd(key(OpStartsWith, "a"))),
		inBracket.Value(EndsWith("a")).EndWhere().EndWhere().And().Edge().Query(), with(node, orEdgeAnd(key(OpEndsWith, "a")), edge),
		where.Key("k").Value(LessThanOrEqual(1)).And().Key("k").Value(2).Query(), with(key(OpLessThanOrEqual, 1), key(OpEqual, 2)),
		where.Neighbor().Query(), with(count(ConditionDistance, OpEqual, 2)),
		where.Element(named{}).Query(), with(Condition{Kind: ConditionKeys, Keys: []Value{toValue("name")}}),
	)
}

func TestTheCompilerRejectsChainsThatMakeNoSense(t *testing.T) {
	where := Search().From(1).Where()
	for _, chain := range []struct {
		builder any
		lacks   string
	}{
		{Search(), "Query"}, {Search().To(1), "From"}, {Search().Index("k").Value(1), "Limit"}, {Search().From(1).Limit(1), "Offset"},
		{where, "Query"}, {where.Not(), "Beyond"}, {where.Node(), "Edge"}, {where.Key("k"), "And"}, {Select().Keys(), "Query"},
		{Insert().Edges().From(1), "Query"}, {Insert().Nodes(), "Query"}, {Insert().Nodes().Count(1), "Values"}, {Remove(), "Query"},
	} {
		_, has := reflect.TypeOf(chain.builder).MethodByName(chain.lacks)
		assert.False(t, has, "%T has %s", chain.builder, chain.lacks)
	}
	for _, q := range []Query{
		InsertAliasesQuery{}, InsertEdgesQuery{}, InsertIndexQuery{}, InsertNodesQuery{}, InsertValuesQuery{},
		RemoveQuery{}, RemoveAliasesQuery{}, RemoveIndexQuery{}, RemoveValuesQuery{},
	} {
		assert.NotImplements(t, (*ReadQuery)(nil), q)
	}
}
