package agdb

import (
	"reflect"
	"slices"

	"github.com/wendgraph/wend"
)

// IDs converts what the builders take as ids: any number of integers, aliases, [QueryID]s, [Element]s,
// slices of those and [Result]s, or else one [SearchQuery], [wend.Traversal] or [QueryIDs].
// Anything else makes the query fail when it runs.
func IDs(ids ...any) QueryIDs {
	if len(ids) == 1 {
		switch only := ids[0].(type) {
		case int:
			return QueryIDs{List: []QueryID{ByID(ID(only))}}
		case int64:
			return QueryIDs{List: []QueryID{ByID(ID(only))}}
		case ID:
			return QueryIDs{List: []QueryID{ByID(only)}}
		case QueryIDs:
			return only
		case SearchQuery:
			return QueryIDs{Search: new(only)}
		case wend.Traversal:
			return QueryIDs{Traversal: new(only)}
		}
	}
	return QueryIDs{List: toIDList(ids)}
}

// toKeys converts keys. A slice stands for several, unless it is a []byte. A key that is a vector is given as a Value.
func toKeys(keys []any) (converted []Value) {
	for _, key := range keys {
		if _, isBytes := key.([]byte); isBytes {
			key = toValue(key)
		}
		for item := range spread(key) {
			converted = append(converted, toValue(item))
		}
	}
	return converted
}

// An IDsBuilder needs the elements that its query works on.
type IDsBuilder[Q Query] struct{ finish func(QueryIDs) Q }

// IDs takes what the function [IDs] does.
func (b IDsBuilder[Q]) IDs(ids ...any) Builder[Q] { return Builder[Q]{b.finish(IDs(ids...))} }

// Search finds the elements by a search.
func (b IDsBuilder[Q]) Search() SearchBuilder[Q] {
	return searchFor(func(q SearchQuery) Q { return b.finish(QueryIDs{Search: &q}) })
}

// Remove begins a query that removes. Its IDs and Search make a [RemoveQuery].
func Remove() RemoveBuilder {
	return RemoveBuilder{IDsBuilder[RemoveQuery]{func(ids QueryIDs) RemoveQuery { return RemoveQuery{ids} }}}
}

// A RemoveBuilder needs to know what to remove.
type RemoveBuilder struct{ IDsBuilder[RemoveQuery] }

// Aliases removes aliases.
func (RemoveBuilder) Aliases(aliases ...string) Builder[RemoveAliasesQuery] {
	return Builder[RemoveAliasesQuery]{RemoveAliasesQuery{slices.Clone(aliases)}}
}

// Index removes the index of a key.
func (RemoveBuilder) Index(key any) Builder[RemoveIndexQuery] {
	return Builder[RemoveIndexQuery]{RemoveIndexQuery{toValue(key)}}
}

// Values removes the properties of keys. A slice stands for several.
func (RemoveBuilder) Values(keys ...any) IDsBuilder[RemoveValuesQuery] {
	converted := toKeys(keys)
	return IDsBuilder[RemoveValuesQuery]{func(ids QueryIDs) RemoveValuesQuery { return RemoveValuesQuery{converted, ids} }}
}

// Select begins a query that reads. Its IDs and Search make a [SelectValuesQuery] for all keys.
func Select() SelectBuilder {
	return SelectBuilder{IDsBuilder[SelectValuesQuery]{func(ids QueryIDs) SelectValuesQuery { return SelectValuesQuery{IDs: ids} }}}
}

// A SelectBuilder needs to know what to read.
type SelectBuilder struct{ IDsBuilder[SelectValuesQuery] }

// Values reads the properties of keys. A slice stands for several.
func (SelectBuilder) Values(keys ...any) IDsBuilder[SelectValuesQuery] {
	converted := toKeys(keys)
	return IDsBuilder[SelectValuesQuery]{func(ids QueryIDs) SelectValuesQuery { return SelectValuesQuery{converted, ids} }}
}

// Elements reads the properties that a type of yours needs. Give it any value of the type.
func (b SelectBuilder) Elements(of any) IDsBuilder[SelectValuesQuery] {
	return b.Values(keysToSelect(reflect.TypeOf(of)))
}

// Aliases reads the aliases of some nodes, or of all.
func (SelectBuilder) Aliases() SelectAliasesBuilder {
	return SelectAliasesBuilder{IDsBuilder[SelectAliasesQuery]{func(ids QueryIDs) SelectAliasesQuery { return SelectAliasesQuery{ids} }}}
}

// A SelectAliasesBuilder can take the nodes whose aliases to read.
type SelectAliasesBuilder struct{ IDsBuilder[SelectAliasesQuery] }

// Query returns the query for all aliases.
func (SelectAliasesBuilder) Query() SelectAllAliasesQuery { return SelectAllAliasesQuery{} }

func countEdges(from, to bool) IDsBuilder[SelectEdgeCountQuery] {
	return IDsBuilder[SelectEdgeCountQuery]{func(ids QueryIDs) SelectEdgeCountQuery { return SelectEdgeCountQuery{ids, from, to} }}
}

// EdgeCount counts the edges of each node. A loop counts twice.
func (SelectBuilder) EdgeCount() IDsBuilder[SelectEdgeCountQuery] { return countEdges(true, true) }

// EdgeCountFrom counts the outgoing edges of each node.
func (SelectBuilder) EdgeCountFrom() IDsBuilder[SelectEdgeCountQuery] { return countEdges(true, false) }

// EdgeCountTo counts the incoming edges of each node.
func (SelectBuilder) EdgeCountTo() IDsBuilder[SelectEdgeCountQuery] { return countEdges(false, true) }

// Indexes lists the indexes.
func (SelectBuilder) Indexes() Builder[SelectIndexesQuery] { return Builder[SelectIndexesQuery]{} }

// Keys reads the keys of each element.
func (SelectBuilder) Keys() IDsBuilder[SelectKeysQuery] {
	return IDsBuilder[SelectKeysQuery]{func(ids QueryIDs) SelectKeysQuery { return SelectKeysQuery{ids} }}
}

// KeyCount counts the keys of each element.
func (SelectBuilder) KeyCount() IDsBuilder[SelectKeyCountQuery] {
	return IDsBuilder[SelectKeyCountQuery]{func(ids QueryIDs) SelectKeyCountQuery { return SelectKeyCountQuery{ids} }}
}

// NodeCount counts the nodes of the graph.
func (SelectBuilder) NodeCount() Builder[SelectNodeCountQuery] {
	return Builder[SelectNodeCountQuery]{}
}
