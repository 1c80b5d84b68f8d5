package eql

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
	"github.com/wendgraph/wend/pipe"
)

// An eval computes a value for a gremlin. If it cannot, it fails the run and returns anything.
type eval = func(pipe.Gremlin) graph.Value

// A term is a compiled expression.
type term struct {
	name  string
	infix bool // the name needs brackets inside another
	start func(*pipe.Run) eval

	constant  *graph.Value // set if it is the same for every gremlin
	late      *lateOperand // set if it is a parameter that is compared with
	attribute string       // set if it is just this attribute of the node
	boolean   bool         // its value is always true or false
	fallible  bool
	required  []need  // what a node must meet for the term to be true; one that does not may be skipped untested
	conjuncts []*term // of an "and"
	sieve     *sieve
	atMost    *pipe.Hop // for a @count: it cannot exceed the node's degree along this
}

// A lateOperand is a parameter that takes the value of each query in turn.
type lateOperand struct {
	operand
	texts [1]string
}

func (t *term) needs() []need {
	if t == nil {
		return nil
	}
	return t.required
}

func stateless(name string, value eval) *term {
	return &term{name: name, start: func(*pipe.Run) eval { return value }}
}

func constant(v graph.Value) *term {
	t := stateless(describe(v), func(pipe.Gremlin) graph.Value { return v })
	t.constant = &v
	return t
}

// compound returns a term that is made of others, and can fail if one of them can.
func compound(op eqlsyntax.Op, parts []*term, start func(*pipe.Run) eval) *term {
	t, names := &term{start: start}, make([]string, len(parts))
	for i, part := range parts {
		names[i], t.fallible = part.name, t.fallible || part.fallible
	}
	t.infix = len(parts) > 1 && op != eqlsyntax.OpList && op != eqlsyntax.OpParseDate
	if t.infix {
		for i, part := range parts {
			if part.infix {
				names[i] = "(" + part.name + ")"
			}
		}
		t.name = joinShort(names, " "+string(op)+" ")
	} else {
		t.name = call(string(op), names...)
	}
	return t
}

// logical is [compound] for a term that is always true or false.
func logical(op eqlsyntax.Op, parts []*term, start func(*pipe.Run) eval) *term {
	t := compound(op, parts, start)
	t.boolean = true
	return t
}

func call(name string, arguments ...string) string {
	return name + "(" + joinShort(arguments, ", ") + ")"
}

// joinShort cuts a description short, or those of a large query would take quadratic time and room.
func joinShort(parts []string, separator string) string {
	const longest = 200
	joined := strings.Join(parts[:min(len(parts), longest)], separator)
	if len(joined) > longest {
		return strings.ToValidUTF8(joined[:longest], "") + "..."
	}
	return joined
}

func startAll(run *pipe.Run, terms []*term) []eval {
	return slice.Map(terms, func(t *term) eval { return t.start(run) })
}

// term compiles an expression for gremlins that stand on the node of a step.
func (c *compiler) term(e *eqlsyntax.Expr, s *step) *term {
	c.poll()
	if c.err != nil {
		return constant(graph.Value{})
	}
	switch e.Op {
	case eqlsyntax.OpValue:
		return c.value(e, s)
	case eqlsyntax.OpParam:
		return constant(c.param(e.At, e.Text))
	case eqlsyntax.OpTrue, eqlsyntax.OpFalse:
		return constant(graph.Bool(e.Op == eqlsyntax.OpTrue))
	case eqlsyntax.OpNull:
		return constant(graph.Value{})
	case eqlsyntax.OpCount:
		return c.count(e, s)
	}
	if t := c.comparedWithParam(e, s); t != nil {
		return t
	}
	arguments := slice.Map(e.Args, func(argument *eqlsyntax.Expr) *term { return c.term(argument, s) })
	return operators[e.Op](e, arguments)
}

// comparedWithParam compiles an attribute's comparison with a parameter so that it serves other values too, or returns nil.
func (c *compiler) comparedWithParam(e *eqlsyntax.Expr, s *step) *term {
	if !slices.Contains(lateOps, e.Op) || e.Args[0].Op != eqlsyntax.OpValue || e.Args[1].Op != eqlsyntax.OpParam {
		return nil
	}
	left, param, late := c.term(e.Args[0], s), e.Args[1], new(lateOperand)
	if !c.lateParam(param.At, param.Text, func(v graph.Value) { *late = lateOperand{operandOf(v), [1]string{text(v)}} }) {
		return nil
	}
	right := stateless("@"+param.Text, func(pipe.Gremlin) graph.Value { return late.value })
	right.late = late
	return operators[e.Op](e, []*term{left, right})
}

var lateOps = []eqlsyntax.Op{"=", "!=", "<", "<=", ">", ">=", "contains", "containsnot", "beginswith", "endswith"}

// operand returns the right side of a comparison, or nil unless it is the same for every gremlin.
func (t *term) operand() *operand {
	switch {
	case t.late != nil:
		return &t.late.operand
	case t.constant != nil:
		return new(operandOf(*t.constant))
	}
	return nil
}

// value decides what a word means: what its prefix says, a path, an attribute, or else itself.
func (c *compiler) value(e *eqlsyntax.Expr, s *step) *term {
	if prefix, rest, ok := strings.Cut(e.Text, ":"); ok {
		switch strings.ToLower(prefix) {
		case "val":
			return constant(graph.String(rest))
		case "attr":
			return c.ofNode(rest, s)
		case "eattr":
			if s.isStart || s.inCount {
				return failure(e, "eattr: reads the edge of a traversal, and cannot be used on start nodes or in @count")
			}
			return c.ofEdge(rest, s)
		}
	}
	first, path, dotted := strings.Cut(e.Text, ".")
	if dotted && c.schema.knows(first) {
		return inside(c.attribute(first, s), path)
	}
	if first != "" && c.schema.knows(e.Text) {
		return c.attribute(e.Text, s)
	}
	return constant(graph.String(e.Text))
}

func (c *compiler) attribute(name string, s *step) *term {
	if c.schema.nodesHave(name) || s.isStart {
		return c.ofNode(name, s)
	}
	return c.ofEdge(name, s)
}

func (c *compiler) ofNode(name string, s *step) *term {
	read := c.nodeAttribute(name, s.FarKind)
	t := stateless("attr:"+name, func(g pipe.Gremlin) graph.Value { return read(g.Value.Element().Handle()) })
	t.attribute = name
	return t
}

func (c *compiler) ofEdge(name string, s *step) *term {
	return stateless("eattr:"+name, c.edgeAttribute(s, name))
}

func inside(object *term, path string) *term {
	return &term{name: object.name + "." + path, start: func(run *pipe.Run) eval {
		value := object.start(run)
		return func(g pipe.Gremlin) graph.Value { return descend(value(g), path) }
	}}
}

// failure is a mistake that counts only if it is reached, since "and" and "or" may skip it.
func failure(e *eqlsyntax.Expr, message string) *term {
	return &term{name: e.Text, fallible: true, start: func(run *pipe.Run) eval {
		return func(pipe.Gremlin) graph.Value {
			run.Fail(eqlsyntax.Errorf(e.At, "%s", message))
			return graph.Value{}
		}
	}}
}

// count is a child pipeline that traverses from the gremlin's node, and counts where it gets to.
func (c *compiler) count(e *eqlsyntax.Expr, from *step) *term {
	s := newStep("count", *e.Spec)
	s.inCount, s.nearKind = true, from.FarKind
	var condition *term
	if len(e.Args) > 0 {
		condition = boolean(e.Args[0].At, c.term(e.Args[0], s))
	}
	count := pipe.First(append(c.move(s, condition), pipe.Reduce(pipe.Count())))
	hop, plain := c.plainHop(s)
	if plain && s.FarKind == "" && condition == nil {
		count = pipe.Degree(hop)
	}
	t := &term{name: call("@count", count.String()), fallible: condition != nil && condition.fallible}
	t.start = func(run *pipe.Run) eval {
		value := count.Start(run)
		return func(g pipe.Gremlin) graph.Value {
			n, _ := value(run.Spawn(g.Value))
			return n
		}
	}
	if !t.fallible {
		t.atMost = &pipe.Hop{Out: hop.Out, In: hop.In}
	}
	return t
}

// roughlyBelow starts a term that is only compared with a number, so that any value below that is as good as the
// exact one. In @count(...) > 200, a node with 12 edges gives 12, and nothing is counted.
func (t *term) roughlyBelow(run *pipe.Run, number graph.Value) eval {
	exact := t.start(run)
	if t.atMost == nil || number.IsNull() {
		return exact
	}
	atMost, threshold := pipe.Degree(*t.atMost).Start(run), number.Float()
	return func(g pipe.Gremlin) graph.Value {
		if bound, _ := atMost(g); float64(bound.Int()) < threshold {
			return bound
		}
		return exact(g)
	}
}

func boolean(at int, condition *term) *term {
	if condition.boolean {
		return condition
	}
	return &term{name: condition.name, fallible: true, start: func(run *pipe.Run) eval {
		value := condition.start(run)
		return func(g pipe.Gremlin) graph.Value {
			v := value(g)
			if v.Kind() != graph.KindBool {
				run.Fail(eqlsyntax.Errorf(at, "the condition of @count must be true or false, and is %s", describe(v)))
			}
			return v
		}
	}}
}

func list(e *eqlsyntax.Expr, items []*term) *term {
	if slice.Every(items, func(t *term) bool { return t.constant != nil }) {
		whole := graph.List(slice.Map(items, func(t *term) graph.Value { return *t.constant })...)
		t := compound(e.Op, items, func(*pipe.Run) eval { return func(pipe.Gremlin) graph.Value { return whole } })
		t.constant = &whole
		return t
	}
	return compound(e.Op, items, func(run *pipe.Run) eval { return listOf(run, startAll(run, items)) })
}

func listOf(run *pipe.Run, items []eval) eval {
	values := make([]graph.Value, len(items))
	return func(g pipe.Gremlin) graph.Value {
		for i := 0; i < len(items) && !run.Stopped(); i++ {
			values[i] = items[i](g)
		}
		return graph.List(values...)
	}
}
