package query

import (
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// Plan returns the plan of a program whose variables are bound, for an edition of the compiler's language.
func (c *Compiler) Plan(edition *Edition, p program.Program) (*pipe.Plan, error) {
	expanded, err := edition.Expand(p)
	if err != nil {
		return nil, err
	}
	return expanded.Compile()
}
