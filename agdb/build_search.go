package agdb

import (
	"reflect"
	"slices"
)

// The builders are values: a partial chain can be kept and continued in several ways. Each offers only
// the calls that can come next. Q is the query that the chain ends in.

// Search begins a [SearchQuery].
func Search() SearchBuilder[SearchQuery] {
	return searchFor(func(q SearchQuery) SearchQuery { return q })
}

func searchFor[Q Query](finish func(SearchQuery) Q) (b SearchBuilder[Q]) {
	b.finish = finish
	return b
}

// A Builder has all that its query needs.
type Builder[Q Query] struct{ query Q }

// Query returns the query.
func (b Builder[Q]) Query() Q { return b.query }

// A draft is a search in the making.
type draft[Q Query] struct {
	search SearchQuery
	finish func(SearchQuery) Q
}

// A SearchBuilder begins a search.
type SearchBuilder[Q Query] struct{ SearchEndBuilder[Q] }

// BreadthFirst searches level by level, which is the default.
func (b SearchBuilder[Q]) BreadthFirst() SearchEndBuilder[Q] { return b.SearchEndBuilder }

// DepthFirst follows each edge to the end before it takes the next.
func (b SearchBuilder[Q]) DepthFirst() SearchEndBuilder[Q] {
	b.search.Algorithm = AlgorithmDepthFirst
	return b.SearchEndBuilder
}

// Elements visits every node and edge.
func (b SearchBuilder[Q]) Elements() (next SearchOrderBuilder[Q]) {
	b.search.Algorithm = AlgorithmElements
	next.draft = b.draft
	return next
}

// Index looks a value up in the index of a key.
func (b SearchBuilder[Q]) Index(key any) SearchIndexBuilder[Q] {
	return SearchIndexBuilder[Q]{toValue(key), b.finish}
}

// A SearchIndexBuilder needs the value to look up.
type SearchIndexBuilder[Q Query] struct {
	key    Value
	finish func(SearchQuery) Q
}

// Value sets the value to look up.
func (b SearchIndexBuilder[Q]) Value(value any) Builder[Q] {
	wanted := Condition{Kind: ConditionKeyValue, Key: b.key, Comparison: Equal(value)}
	return Builder[Q]{b.finish(SearchQuery{Algorithm: AlgorithmIndex, Conditions: []Condition{wanted}})}
}

// A SearchEndBuilder needs the element to start at: an integer, an alias, a [QueryID] or an [Element].
type SearchEndBuilder[Q Query] struct{ draft[Q] }

// From starts at an element and follows outgoing edges.
func (b SearchEndBuilder[Q]) From(id any) (next SearchFromBuilder[Q]) {
	b.search.Origin = toID(id)
	next.draft = b.draft
	return next
}

// To starts at an element and follows incoming edges.
func (b SearchEndBuilder[Q]) To(id any) (next SearchOrderBuilder[Q]) {
	b.search.Destination = toID(id)
	next.draft = b.draft
	return next
}

// A SearchFromBuilder has an origin.
type SearchFromBuilder[Q Query] struct{ SearchOrderBuilder[Q] }

// To makes the search one for the cheapest path to a node.
func (b SearchFromBuilder[Q]) To(id any) SearchOrderBuilder[Q] {
	return SearchEndBuilder[Q]{b.draft}.To(id)
}

// A SearchOrderBuilder can take an order, an offset, a limit and conditions, in that order.
type SearchOrderBuilder[Q Query] struct{ SearchOffsetBuilder[Q] }

// OrderBy sorts the matches, key by key. See [Asc] and [Desc].
func (b SearchOrderBuilder[Q]) OrderBy(keys ...KeyOrder) SearchOffsetBuilder[Q] {
	b.search.OrderBy = slices.Clone(keys)
	return b.SearchOffsetBuilder
}

// A SearchOffsetBuilder can take an offset, a limit and conditions.
type SearchOffsetBuilder[Q Query] struct{ SearchLimitBuilder[Q] }

// Offset skips the first n matches.
func (b SearchOffsetBuilder[Q]) Offset(n uint64) SearchLimitBuilder[Q] {
	b.search.Offset = n
	return b.SearchLimitBuilder
}

// A SearchLimitBuilder can take a limit and conditions.
type SearchLimitBuilder[Q Query] struct{ SearchWhereBuilder[Q] }

// Limit keeps n matches, or all if n is 0.
func (b SearchLimitBuilder[Q]) Limit(n uint64) SearchWhereBuilder[Q] {
	b.search.Limit = n
	return b.SearchWhereBuilder
}

// A SearchWhereBuilder can take conditions.
type SearchWhereBuilder[Q Query] struct{ draft[Q] }

// Query returns the query.
func (b SearchWhereBuilder[Q]) Query() Q { return b.finish(b.search) }

// Where begins the conditions.
func (b SearchWhereBuilder[Q]) Where() (next WhereBuilder[Q]) {
	next.draft = &b.draft
	return next
}

// A clause is one call in a chain of conditions. Chains that fork share the clauses before the fork.
type clause struct {
	before    *clause
	condition Condition // of kind ConditionWhere, it opens a list
	closes    bool
}

// A WhereBuilder needs a condition, and can take a modifier first.
type WhereBuilder[Q Query] struct{ ConditionBuilder[Q] }

func (b WhereBuilder[Q]) modified(m Modifier) ConditionBuilder[Q] {
	b.next.Modifier = m
	return b.ConditionBuilder
}

// Not matches what the next condition does not.
func (b WhereBuilder[Q]) Not() ConditionBuilder[Q] { return b.modified(ModifierNot) }

// Beyond goes past only the elements that the next condition matches. It rules none out itself.
func (b WhereBuilder[Q]) Beyond() ConditionBuilder[Q] { return b.modified(ModifierBeyond) }

// NotBeyond stops at the elements that the next condition matches. It rules none out itself.
func (b WhereBuilder[Q]) NotBeyond() ConditionBuilder[Q] { return b.modified(ModifierNotBeyond) }

// A ConditionBuilder needs a condition. A count is a [Comparison], or a bare number that stands for [Equal].
type ConditionBuilder[Q Query] struct {
	draft *draft[Q]
	last  *clause
	next  Condition
}

func (b ConditionBuilder[Q]) add(kind ConditionKind) LogicBuilder[Q] {
	b.next.Kind = kind
	return LogicBuilder[Q]{b.draft, &clause{before: b.last, condition: b.next}}
}

func (b ConditionBuilder[Q]) compare(kind ConditionKind, comparison any) LogicBuilder[Q] {
	var ok bool
	b.next.Comparison, ok = comparison.(Comparison)
	if !ok {
		b.next.Comparison = Equal(comparison)
	}
	return b.add(kind)
}

// Node matches nodes.
func (b ConditionBuilder[Q]) Node() LogicBuilder[Q] { return b.add(ConditionNode) }

// Edge matches edges.
func (b ConditionBuilder[Q]) Edge() LogicBuilder[Q] { return b.add(ConditionEdge) }

// Distance matches by the number of steps from the start, where edges and nodes are both steps.
// It stops the search where nothing further can match.
func (b ConditionBuilder[Q]) Distance(count any) LogicBuilder[Q] {
	return b.compare(ConditionDistance, count)
}

// Neighbor is a Distance of 2.
func (b ConditionBuilder[Q]) Neighbor() LogicBuilder[Q] { return b.Distance(2) }

// EdgeCount matches a node by the number of its edges. A loop counts twice.
func (b ConditionBuilder[Q]) EdgeCount(count any) LogicBuilder[Q] {
	return b.compare(ConditionEdgeCount, count)
}

// EdgeCountFrom matches a node by the number of its outgoing edges.
func (b ConditionBuilder[Q]) EdgeCountFrom(count any) LogicBuilder[Q] {
	return b.compare(ConditionEdgeCountFrom, count)
}

// EdgeCountTo matches a node by the number of its incoming edges.
func (b ConditionBuilder[Q]) EdgeCountTo(count any) LogicBuilder[Q] {
	return b.compare(ConditionEdgeCountTo, count)
}

// IDs matches the listed elements: integers, aliases, slices of them and results.
func (b ConditionBuilder[Q]) IDs(ids ...any) LogicBuilder[Q] {
	b.next.IDs = toIDList(ids)
	return b.add(ConditionIDs)
}

// Keys matches an element that has all the keys.
func (b ConditionBuilder[Q]) Keys(keys ...any) LogicBuilder[Q] {
	b.next.Keys = toKeys(keys)
	return b.add(ConditionKeys)
}

// Element matches an element that has every key that a type of yours requires. Give it any value of the type.
func (b ConditionBuilder[Q]) Element(of any) LogicBuilder[Q] {
	b.next.Keys, _ = keysOf(reflect.TypeOf(of))
	return b.add(ConditionKeys)
}

// Key begins a condition on the value of a key.
func (b ConditionBuilder[Q]) Key(key any) KeyBuilder[Q] {
	b.next.Key = toValue(key)
	return KeyBuilder[Q]{b}
}

// Where opens a bracket, which EndWhere or the end of the query closes.
func (b ConditionBuilder[Q]) Where() WhereBuilder[Q] { return b.add(ConditionWhere).And() }

// A KeyBuilder needs the test of a key's value.
type KeyBuilder[Q Query] struct{ condition ConditionBuilder[Q] }

// Value takes a [Comparison], or a bare value that stands for [Equal]. An element without the key never matches.
func (b KeyBuilder[Q]) Value(comparison any) LogicBuilder[Q] {
	return b.condition.compare(ConditionKeyValue, comparison)
}

// A LogicBuilder follows a condition.
type LogicBuilder[Q Query] struct {
	draft *draft[Q]
	last  *clause
}

func (b LogicBuilder[Q]) join(logic Logic) WhereBuilder[Q] {
	return WhereBuilder[Q]{ConditionBuilder[Q]{b.draft, b.last, Condition{Logic: logic}}}
}

// And needs both all that came before and the next condition to match.
func (b LogicBuilder[Q]) And() WhereBuilder[Q] { return b.join(LogicAnd) }

// Or needs either all that came before or the next condition to match.
func (b LogicBuilder[Q]) Or() WhereBuilder[Q] { return b.join(LogicOr) }

// EndWhere closes the innermost bracket, if one is open.
func (b LogicBuilder[Q]) EndWhere() LogicBuilder[Q] {
	return LogicBuilder[Q]{b.draft, &clause{before: b.last, closes: true}}
}

// Query returns the query.
func (b LogicBuilder[Q]) Query() Q {
	search := b.draft.search
	search.Conditions = b.last.assemble()
	return b.draft.finish(search)
}

func (c *clause) assemble() (conditions []Condition) {
	var clauses []*clause
	for ; c != nil; c = c.before {
		clauses = append(clauses, c)
	}
	open := []*[]Condition{&conditions}
	for _, c := range slices.Backward(clauses) {
		list := open[len(open)-1]
		if c.closes {
			open = open[:max(1, len(open)-1)]
			continue
		}
		*list = append(*list, c.condition)
		if c.condition.Kind == ConditionWhere {
			open = append(open, &(*list)[len(*list)-1].Where)
		}
	}
	return conditions
}
