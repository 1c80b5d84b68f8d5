package agdb

import (
	"encoding/json"

	"github.com/wendgraph/wend"
)

// A Query is one of this package's query types, by value. [Insert], [Remove], [Select] and [Search] build them.
// Running a query does not change it.
type Query interface {
	json.Marshaler
	// outline returns the last pipe of the query's plan, and the ids that flow into it, if any do.
	outline() (action, QueryIDs)
	// check finds what is wrong with the query whatever the data.
	check(nesting int) error
	// apply is the work of the last pipe, once it has all its input.
	apply(j *job, found []ref) error
}

// A ReadQuery is a query that cannot write: a select or a search.
type ReadQuery interface {
	Query
	readOnly()
}

// QueryIDs are the elements that a query works on: the results of Search or Traversal if one is set, or else List.
type QueryIDs struct {
	List   []QueryID
	Search *SearchQuery
	// Traversal gives nodes and edges, and must not write. It runs on the query's version of the graph,
	// wherever it was begun. It has no JSON form.
	Traversal *wend.Traversal
}

func (ids QueryIDs) listed() bool { return ids.Search == nil && ids.Traversal == nil }

// unlisted is the source of a query that resolves listed ids by itself, one at a time.
func (ids QueryIDs) unlisted() QueryIDs {
	ids.List = nil
	return ids
}

// QueryValues are the properties that a query writes: one list for each element if Multi is not nil,
// or else Single for all alike.
type QueryValues struct {
	Single []KeyValue
	Multi  [][]KeyValue
}

func (v QueryValues) at(i int) []KeyValue {
	if v.Multi != nil {
		return v.Multi[i]
	}
	return v.Single
}

// InsertAliasesQuery gives each node of IDs the alias at its position, in place of any that it had.
// Its result counts them.
type InsertAliasesQuery struct {
	IDs     QueryIDs
	Aliases []string
}

// InsertEdgesQuery joins From to To: in pairs if they are equally long and Each is not set, and otherwise each to each.
// If IDs has any edges it writes Values to those instead. Its result lists the edges.
type InsertEdgesQuery struct {
	From, To, IDs QueryIDs
	Values        QueryValues
	Each          bool
}

// InsertIndexQuery indexes a key. Its result counts the values indexed.
type InsertIndexQuery struct{ Key Value }

// InsertNodesQuery adds a node for each list of Values, or else as many as Count or Aliases call for.
// It updates instead the node that has an alias already, or the nodes of IDs if there are any.
// Its result lists the nodes.
type InsertNodesQuery struct {
	Count   uint64
	Values  QueryValues
	Aliases []string
	IDs     QueryIDs
}

// InsertValuesQuery writes properties. The ID 0 or an unknown alias stands for a new node.
// Its result counts the properties and lists the new nodes.
type InsertValuesQuery struct {
	IDs    QueryIDs
	Values QueryValues
}

// RemoveQuery removes those of IDs that exist, and the edges of the nodes among them.
type RemoveQuery struct{ IDs QueryIDs }

// RemoveAliasesQuery removes those of the aliases that exist, and leaves their nodes.
type RemoveAliasesQuery struct{ Aliases []string }

// RemoveIndexQuery removes the index of a key, if there is one.
type RemoveIndexQuery struct{ Key Value }

// RemoveValuesQuery removes properties by their keys.
type RemoveValuesQuery struct {
	Keys []Value
	IDs  QueryIDs
}

// SelectAliasesQuery gives each node with its alias under the key "alias".
// A listed id without one is an error, and a search result without one is skipped.
type SelectAliasesQuery struct{ IDs QueryIDs }

// SelectAllAliasesQuery gives every node that has an alias, with it under the key "alias", in order of alias.
type SelectAllAliasesQuery struct{}

// SelectEdgeCountQuery gives each element with the number of its outgoing edges (From), its incoming edges (To)
// or both under the key "edge_count".
type SelectEdgeCountQuery struct {
	IDs      QueryIDs
	From, To bool
}

// SelectIndexesQuery gives one element that has each indexed key with the number of its values.
type SelectIndexesQuery struct{}

// SelectKeysQuery gives each element with its keys, whose values are all the I64 0.
type SelectKeysQuery struct{ IDs QueryIDs }

// SelectKeyCountQuery gives each element with the number of its keys under the key "key_count".
type SelectKeyCountQuery struct{ IDs QueryIDs }

// SelectNodeCountQuery gives one element with the number of nodes under the key "node_count".
type SelectNodeCountQuery struct{}

// SelectValuesQuery gives each element with the properties of Keys, or with all if there are no keys.
// A listed id that lacks a key is an error, and a search result comes with the keys that it has.
type SelectValuesQuery struct {
	Keys []Value
	IDs  QueryIDs
}

func (SearchQuery) readOnly()           {}
func (SelectAliasesQuery) readOnly()    {}
func (SelectAllAliasesQuery) readOnly() {}
func (SelectEdgeCountQuery) readOnly()  {}
func (SelectIndexesQuery) readOnly()    {}
func (SelectKeysQuery) readOnly()       {}
func (SelectKeyCountQuery) readOnly()   {}
func (SelectNodeCountQuery) readOnly()  {}
func (SelectValuesQuery) readOnly()     {}
