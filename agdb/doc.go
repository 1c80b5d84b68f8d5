// Package agdb runs the queries of agdb on a wend database: built in Go, or read from agdb's JSON.
//
// [New] wraps a database. [Insert], [Remove], [Select] and [Search] begin a query, and [DB.Exec] and
// [DB.ExecMut] run it. Each query becomes a plan of pipes, which [DB.Explain] shows. The data is the
// same graph that Gremlin reads and writes.
//
// # Your own types
//
// A struct stands for an element. Each exported field is a property under the field's name, converted as
// by [ValueOf] and [Value.Decode]. Tags change that:
//
//	Name string  `agdb:"name"`      // another key; without an agdb tag, a wend tag counts
//	Temp int     `agdb:"-"`         // not stored
//	Note string  `agdb:",optional"` // not written if zero, and may be absent; pointers always are
//	Home Address `agdb:",flatten"`  // its fields are the element's own; embedded structs always are
//	Key  int64   `agdb:",id"`       // the element's id; so is a field named ID of type ID or QueryID
//
// A type can also convert itself, as a [Marshaler], an [Unmarshaler] and a [Keyer].
package agdb
