// Package wire reads and writes the messages of Gremlin Server's protocol, as of TinkerPop 3.8, for both a
// server and a client. It knows nothing of sockets or of how a query runs.
//
// A [Request] carries a script or bytecode, which here is a gremlin.Program. A [Response] carries a batch of
// rows, which are graph.Values. Each has a form in every [Format]: GraphBinary 1, GraphSON 3 and 2 with types
// or without, GraphSON 1 without, and the strings that the Gremlin Console prints.
//
// # Values
//
// Most values have a TinkerPop type of their own. These do not, and do not come back as they went:
//
//	sent                                      read as
//	Char, Class                               string
//	Date, Timestamp, Instant, ZonedDateTime   time
//	LocalDate, LocalDateTime                  time, in UTC
//	BulkSet                                   list
//	Metrics, TraversalMetrics                 map, with the keys that they have in GraphSON
//	JanusGraph's RelationIdentifier           string, which JanusGraph takes as an ID
//
//	written                                   sent as
//	uint64                                    Long, or BigInteger if it does not fit
//	map entry                                 Map of one entry
//	label                                     String
//	wide edge                                 Edge, from its first source to its first target
//
// Lambdas, durations and the other extended types are refused by name, with [ErrUnsupported].
//
// A vertex, an edge or a property is read as an element of a small graph that belongs to its message. It has
// its ID, label and properties, and equals the element of that ID in any other graph.
//
// # Untrusted input
//
// No length in a message is believed: a collection grows as its items are read. Everything that is decoded is
// counted against [Limits], because a short message can stand for a large value.
package wire
