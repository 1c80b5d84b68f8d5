// Package bridge lets the engine's internal packages use parts of package pipe that are no public API.
// It cannot name pipe's types, since pipe imports it. Use it through fast.Engine, which can.
package bridge

// Pipe is set when package pipe is initialized.
var Pipe any
