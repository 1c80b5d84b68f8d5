package wend

import (
	"maps"
	"slices"

	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/query"
	"github.com/wendgraph/wend/internal/sharing/cache"
)

// Parse adds the steps of Gremlin text, such as "g.V().has('name', who)". Each variable in the text takes
// its value from params, as a value: nothing is spliced into the text. A mistake is returned when the
// traversal runs, as a *[gremlin.SyntaxError] with its line and column.
func (t Traversal) Parse(text string, params ...map[string]any) Traversal {
	parsed := t.parsed(text)
	if parsed.err != nil {
		return t.then(parsed.err)
	}
	if parsed.form != nil {
		values, s := merge(params), newFormSegment(parsed.form)
		if err := s.form.Fill(s.filled, values); err != nil {
			return t.then(err)
		}
		if hasMap(s.filled) && slices.ContainsFunc(slices.Collect(maps.Values(values)), isStructArg) {
			return t.thenWithStructs(s.steps, values)
		}
		return t.extend(s)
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

// parsed returns the steps of a text, from the database's cache if they are there. If they have variables,
// the segment has their form, which is not filled.
func (t Traversal) parsed(text string) *segment {
	if t.db == nil {
		return parsedSegment(gremlin.Parse(text))
	}
	texts := t.db.planner().Cache()
	if known, ok := texts.Get(cache.GremlinText, text).(*segment); ok {
		return known
	}
	parsed := parsedSegment(gremlin.Parser{MaxLength: t.db.limits.QueryLength, MaxNesting: t.db.limits.Nesting}.Parse(text))
	if parsed.err == nil {
		texts.Put(cache.GremlinText, text, parsed)
	}
	return parsed
}

func parsedSegment(p gremlin.Program, err error) *segment {
	parsed := &segment{steps: p.Steps, err: err}
	if p.HasVariables() {
		parsed.form = query.NewForm(p)
	}
	return parsed
}
