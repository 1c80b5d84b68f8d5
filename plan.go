package wend

import "github.com/wendgraph/wend/pipe"

// Plan returns the traversal's plan, which is compiled once, for running it with package pipe.
func (t Traversal) Plan() (*pipe.Plan, error) {
	if t.db == nil {
		return nil, errAnonymous
	}
	compiler, revision := t.db.compiler, t.db.compiler.Revision()
	if t.last != nil {
		if c := t.last.compiled.Load(); c != nil && c.compiler == compiler && c.revision == revision {
			return c.plan, nil
		}
	}
	program, err := t.Program()
	if err != nil {
		return nil, err
	}
	plan, err := compiler.Compile(program)
	if err == nil && t.last != nil {
		t.last.compiled.Store(&compiled{plan, compiler, revision})
	}
	return plan, err
}
