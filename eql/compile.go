package eql

import (
	"cmp"
	"context"
	"strconv"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
	"github.com/wendgraph/wend/pipe"
)

// circumstances are what differs from one run of a text to the next.
type circumstances struct {
	ctx    context.Context
	graph  *graph.Graph
	schema *schema
	params []map[string]any
}

// A compiler turns one query into pipes for a graph, whose names decide what its words mean. Those pipes serve one run at a time.
// It keeps its first error and carries on, so that its methods need not return one.
type compiler struct {
	circumstances
	limits pipe.Limits
	text   *knownText
	query  *eqlsyntax.Query

	// For reuse, which reuse.go explains.
	plan        *pipe.Plan
	tracked     []func() bool
	propColumns []*raw.Column

	steps   []*step
	columns []column
	pipes   []pipe.Pipe
	ticks   int
	err     error
}

// A step is the start of a query, a traversal, or the traversal that @count makes. Once a gremlin has passed
// it, its node is under the step's mark. A step that found nothing, under nulltraversal, has set no mark.
type step struct {
	eqlsyntax.Spec
	mark     string
	edges    edgeMarks
	nearKind string // that the node which it leaves was matched as, if any

	isStart, inCount bool
	readsEdge        bool // set as conditions and columns are compiled
}

func newStep(mark string, spec eqlsyntax.Spec) *step {
	return &step{Spec: spec, mark: mark, edges: edgeMarks{near: mark + ":near", edge: [2]string{mark + ":out", mark + ":in"}}}
}

func (c *compiler) stop(err error) { c.err = cmp.Or(c.err, err) }

func (c *compiler) fail(at int, format string, args ...any) {
	if c.err == nil {
		c.err = eqlsyntax.Errorf(at, format, args...)
	}
}

// poll notices now and then that the context has ended, since a query can have millions of parts.
func (c *compiler) poll() {
	const every = 1024
	c.ticks++
	if c.ticks%every == 0 {
		c.stop(context.Cause(c.ctx))
	}
}

func (c *compiler) open(pipes []pipe.Pipe) pipe.Cursor {
	return pipe.NewPlan(pipes, pipe.Options{}).Open(c.ctx, c.graph, c.limits)
}

func (c *compiler) compile() {
	for i, s := range c.query.Steps {
		c.steps = append(c.steps, newStep(strconv.Itoa(i+1), s.Spec))
	}
	c.steps[0].isStart, c.steps[0].FarKind = true, c.kind(c.query.Kind, c.query.Keys == nil)
	if c.query.Primary != nil {
		c.kind(*c.query.Primary, true)
	}
	// How a step moves depends on whether its edge is read, so all that reads comes first.
	conditions := make([]*term, len(c.steps))
	for i, s := range c.query.Steps {
		c.steps[i].nearKind = c.steps[s.Parent].FarKind
		if s.Where != nil {
			conditions[i] = c.term(s.Where, c.steps[i])
		}
	}
	c.show()
	c.pipes = c.start(conditions[0])
	for i := 1; i < len(c.steps); i++ {
		c.pipes = append(c.pipes, c.traversal(i, conditions[i])...)
	}
	c.pipes = append(append(c.pipes, pipe.Map(c.row())), c.with()...)
	c.plan = pipe.NewPlan(c.pipes, pipe.Options{})
}

// traversal returns the pipes of step i. Steps run one after another, each going back to the node of its
// parent, which makes a row of each path and the cross product of siblings.
func (c *compiler) traversal(i int, condition *term) []pipe.Pipe {
	var pipes, body []pipe.Pipe
	if i == 1 {
		pipes = append(pipes, pipe.Mark(c.steps[0].mark))
	}
	s, parent := c.steps[i], c.query.Steps[i].Parent
	if parent != i-1 || c.query.NullTraversal && i > 1 {
		body = append(body, backTo(c.steps[parent].mark))
	}
	body = append(append(body, c.move(s, condition)...), pipe.Mark(s.mark))
	if c.query.NullTraversal {
		return append(pipes, pipe.Optional(body))
	}
	return append(pipes, body...)
}

func backTo(mark string) pipe.Pipe {
	return pipe.Map(pipe.NewExpr("back("+mark+")", func(*pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) { return g.Marked(mark) }
	}))
}

// move returns the pipes that take a gremlin to each far node of a step that meets a condition, if there is one.
func (c *compiler) move(s *step, condition *term) (pipes []pipe.Pipe) {
	if hop, plain := c.plainHop(s); plain {
		pipes = append(pipes, pipe.Move(hop))
	} else {
		pipes = append(pipes, c.follow(s)...)
	}
	if s.FarKind != "" {
		pipes = filtered(pipes, isKind(s.FarKind))
	}
	return append(pipes, c.where(condition)...)
}

func filtered(pipes []pipe.Pipe, tests ...pipe.Test) []pipe.Pipe {
	if len(tests) == 0 {
		return pipes
	}
	return append(pipes, pipe.Filter(tests...))
}

func isKind(kind string) pipe.Test { return pipe.HasLabel(funcs.Eq(kind)) }

func (c *compiler) word(w eqlsyntax.Word) graph.Value {
	if w.Param {
		return c.param(w.At, w.Text)
	}
	return graph.String(w.Text)
}

func (c *compiler) kind(w eqlsyntax.Word, mustExist bool) string {
	kind := c.word(w)
	switch {
	case kind.Kind() != graph.KindString || kind.Text() == "":
		c.fail(w.At, "a node kind is a name, not %s", describe(kind))
	case mustExist && !c.assume(func() bool { return c.hasKind(kind.Text()) }):
		c.fail(w.At, "no node is of the kind %.40q", kind.Text())
	}
	return kind.Text()
}
