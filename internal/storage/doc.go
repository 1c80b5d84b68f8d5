// Package storage holds the versions of a graph: tables of elements, columns of props, adjacency lists and indexes.
//
// It works on handles and on the numbers of interned names, and trusts its caller. Package graph lies on top: it
// checks what users ask for, journals it, and gives it the form of nodes, edges and values. Package raw lends the
// engine the methods that read.
//
// All that is versioned follows one rule. A part that carries the writer's [table.Stamp] is the writer's own and
// changes in place. Any other may be shared, so the writer first copies it and stamps the copy.
package storage
