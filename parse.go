package wend

import (
	"maps"

	"github.com/puzpuzpuz/xsync/v3"

	"github.com/wendgraph/wend/gremlin"
)

// Parse adds the steps of Gremlin text, such as "g.V().has('name', who)". Each variable in the text takes
// its value from params, as a value: nothing is spliced into the text. A mistake is returned when the
// traversal runs, as a *[gremlin.SyntaxError] with its line and column.
func (t Traversal) Parse(text string, params ...map[string]any) Traversal {
	parsed := t.parsed(text)
	if parsed.err != nil {
		return t.then(parsed.err)
	}
	bindings := merge(params)
	program := gremlin.Program{Steps: parsed.steps}
	if len(bindings) > 0 || program.HasVariables() {
		bound, err := program.Bind(bindings)
		return t.then(err, bound.Steps...)
	}
	if t.last != nil {
		return t.then(nil, parsed.steps...)
	}
	t.last = parsed // and with it the plan, once it has one
	return t
}

func merge(params []map[string]any) map[string]any {
	if len(params) == 1 {
		return params[0]
	}
	var merged map[string]any
	for _, some := range params {
		if merged == nil {
			merged = map[string]any{}
		}
		maps.Copy(merged, some)
	}
	return merged
}

func (t Traversal) parsed(text string) *segment {
	if t.db == nil {
		program, err := gremlin.Parse(text)
		return &segment{steps: program.Steps, err: err}
	}
	parsed, cached := t.db.cache.queries.Load(text)
	if !cached {
		program, err := gremlin.Parser{MaxLength: t.db.limits.QueryLength, MaxNesting: t.db.limits.Nesting}.Parse(text)
		if parsed = (&segment{steps: program.Steps, err: err}); err == nil {
			t.db.cache.add(text, parsed)
		}
	}
	return parsed
}

// A queryCache keeps the programs and plans of recent texts. It never keeps a result.
type queryCache struct {
	queries *xsync.MapOf[string, *segment]
}

const (
	cachedQueries = 1024
	cachedLength  = 8 << 10
)

func newQueryCache() *queryCache { return &queryCache{xsync.NewMapOf[string, *segment]()} }

func (c *queryCache) add(text string, parsed *segment) {
	if len(text) > cachedLength {
		return
	}
	if c.queries.Size() >= cachedQueries {
		// Dropping an arbitrary half needs no bookkeeping on a hit, and a busy query is soon back.
		drop := true
		for old := range c.queries.Range {
			if drop = !drop; drop {
				c.queries.Delete(old)
			}
		}
	}
	c.queries.Store(text, parsed)
}
