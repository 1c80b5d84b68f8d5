// Package graph is wend's data model: values, elements, and the versions that hold them.
//
// A [Graph] has four kinds of [Element]. A [Node] is the unit that the rest is about. An [Edge] joins two or
// more nodes, from the one in slot 0 to the others or, inverted, from the others to it. A [Label] holds any
// number of nodes. A [Prop] belongs to one node or edge, with a key or without. Each can carry data and a
// type, and a [Layer] adds a facet of your own.
//
// A [Store] publishes one immutable version after another. Readers take the current one and never wait;
// one writer at a time builds the next. An element belongs to the version that it came from: it stays
// readable for ever, and can be changed only while that version is an open transaction's.
// [Graph.Resolve] finds it in another version.
//
// # Writing while iterating
//
// An iterator covers the elements that existed when the loop began. It skips those that have been deleted
// by the time their turn comes, and never yields one that was added later, even under the same ID or key.
// One that selects by value or by label yields the elements that matched when the loop began and still do.
package graph
