package gremlin

// Revision changes whenever a step, an alias or a rewrite is added.
//
// Deprecated: It served caches of plans, and a database now keeps its own. Give a program to wend's
// Traversal.Append, and run that or ask it for its Plan.
func (c *Compiler) Revision() uint64 { return c.inner().Edition().Revision }
