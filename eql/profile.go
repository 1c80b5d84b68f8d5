package eql

import (
	"context"

	"github.com/wendgraph/wend/pipe"
)

// Profile runs a query, and returns the rows and the time of each pipe in place of the table.
func Profile[S Source](ctx context.Context, source S, text string, params ...map[string]any) (pipe.Profile, error) {
	c, err := prepare(ctx, source, text, params)
	if err != nil {
		return nil, err
	}
	defer c.release()
	profile, err := c.plan.Profile(ctx, c.graph, c.limits)
	return profile, placed(text, err)
}
