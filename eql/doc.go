// Package eql runs EQL, the query language of EliasDB, on any wend graph.
//
//	get Person where age > @min traverse :WorksAt::Company end show name, Company:name
//
// [Run] returns a whole table, [Query] streams its rows, and [Explain] shows the pipes that a query compiles to.
// Each takes a *[wend.DB] or a *[wend.Tx]. A query only reads, and sees one version of the graph.
//
// A node's labels are its kinds, an edge's type is its kind, and props are attributes. The attribute key is the
// prop of that name, or else the ID as text. An edge's roles are its props end1role and end2role, or else
// from and to.
//
// # Parameters
//
// @name without a bracket after it is a parameter. It can stand for a value in a condition, for the kind after
// get, lookup or primary, for a group's key, and for one key or a list of keys after lookup. Its value is
// converted by [graph.ValueOf], and is never read as query text or as the name of an attribute.
package eql
