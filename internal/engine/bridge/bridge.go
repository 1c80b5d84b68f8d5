// Package bridge lets the engine's internal packages use parts of package pipe that are no public API.
// It cannot name pipe's types, since pipe imports it. Use it through fast.Engine, which can.
package bridge

// Pipe is set when package pipe is initialized.
var Pipe any

// Routes leads the other way, from the deprecated pipe.Routes to the search that has replaced it. It is a
// func(*pipe.Routes) pipe.Pipe once package fast is initialized, which it is in any program that imports wend.
var Routes any
