// Package pipe is wend's one interpreter, and the pipes that every query language compiles to.
//
// A [Plan] is an immutable row of pipes. Running it starts a [Stage] for each [Pipe], and a small driver
// asks the last stage for output. A stage answers with a [Batch] of gremlins, or with a [Demand]: pull
// more from upstream, or done. Batches start at one gremlin and double while demand lasts, so a run does
// at most about twice the work that its consumed results needed.
//
// Every plan is fed one gremlin that stands on null. A source such as [Scan] is an ordinary pipe that
// moves it to many places.
//
// Most pipes of your own are a function given to [Map], [FlatMap], [Filter] or [Reduce].
// For the rest, implement [Pipe] and [Stage].
//
// A stage reports an error with [Run.Fail] and returns as it likes: the driver hands out nothing further.
package pipe
