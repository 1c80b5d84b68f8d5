// Package wend is an embedded graph database.
//
// Open a [DB], and build a [Traversal] from [DB.G] by chaining steps. Nothing runs until results are asked
// for, by [Collect], [First], [Traversal.All], a [Cursor] or [Traversal.Iterate], and then only as much
// as they need. The steps are those of Gremlin, and [Traversal.Parse] reads the same steps from text.
// Queries that differ only in their values share a plan, and a [Prepared] also saves building them anew.
//
// Each traversal sees one version of the graph and never waits. One that writes is a transaction of its own;
// [DB.Update] makes one transaction of several, and gives the core API of package graph.
package wend
