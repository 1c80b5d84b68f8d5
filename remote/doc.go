// Package remote runs traversals on a server that speaks Gremlin Server's protocol, of TinkerPop 3.7 or 3.8.
//
// [Dial] takes the place of wend.Open. The traversals that start from [Client.G] are of package wend, and
// wend.Collect, wend.First, cursors and the functions for structs work on them as they do on a database.
//
// Nodes and edges in results are copies, with their IDs, labels and props. They have no edges to follow and cannot
// be changed.
//
// A traversal that the server could not run is refused before it is sent, with an error that names the step and
// wraps [errors.ErrUnsupported]. That is so for any Go function, and for wend's own steps unless the server is wend.
//
// A read whose connection fails before its first result is sent again. A write never is: see [ErrUnknownOutcome].
package remote
