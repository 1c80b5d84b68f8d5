// Package gremlin holds a traversal as data, a [Program], and turns it into pipes.
//
// [Parse] reads a program from Gremlin text and its String method prints it back. The methods of package wend
// build the same programs. A [Compiler] checks a program against the table of steps, rewrites it, and returns
// a plan for package pipe to run. It also takes steps and rewrites of your own.
package gremlin
