// Package api has no code. Its tests hold the module to its promises: the exported API in api.txt,
// and the direction of its imports.
package api
