package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// A pipeline is read from the left. At each step the planner lowers as many as it can into a pattern, and keeps that if
// it will do better than the plain pipes. So V().out().out().has('k', 1).limit(5).values('name') becomes a pattern, a
// limit and a values, while V(1).out().limit(5) stays as it is.

// A Lowered is the argument of the step that stands for a pattern.
type Lowered struct {
	*pattern.Pattern
	Parts []PatternPart
	Plain []Op // the steps that it replaces, if some input may not fit it
}

// findPatterns replaces each stretch of steps that gains by it with one step that matches a pattern.
func (c *Planner) findPatterns(ops []Op, at Placement) []Op {
	if at.Top {
		c.anyMerging = c.anyBaggage && slices.ContainsFunc(ops, holdsMerging)
		c.fromScan = len(ops) > 0 && ops[0].Is("V", "E") && len(ops[0].Args) == 0
	}
	if c.RunOptions.Stepwise || c.Interleaved || !slices.ContainsFunc(ops, mayGain) {
		return ops
	}
	ops = c.guardScan(ops, at)
	var rewritten []Op
	bare := !c.RunOptions.Paths && !c.HasBaggage && (at.Top || !c.anyBaggage)
	for i := 0; i < len(ops); {
		replacement, length := c.patternAt(ops[i:], Placement{Top: at.Top, AtStart: at.AtStart && i == 0}, bare)
		rewritten = append(rewritten, replacement...)
		bare = bare && !TraitsOf(ops[i:i+length]).Any(AddsBaggage)
		i += length
	}
	return rewritten
}

// MarksInColumns reports whether batches may keep marks in columns, which needs a program in which no gremlins merge.
// Paths would turn them into trails at the next move.
func (c *Planner) MarksInColumns() bool {
	return !c.NoRewrites && c.anyBaggage && !c.anyMerging && !c.RunOptions.Paths
}

func mayGain(o Op) bool {
	return o.isMove() || o.IsConnective() || o.Is("outV", "inV", "bothV", "where", "filter") ||
		o.Is("repeat", "optional", "union", "local", "flatMap", "coalesce", "choose", "map")
}

// patternAt returns what replaces the first few steps, which may be those steps themselves, and their number.
func (c *Planner) patternAt(ops []Op, at Placement, bare bool) (replacement []Op, length int) {
	// A test is cheaper where it is, and what is marked just before a scan, or left for a constant, is often no element.
	startsWithTest := ops[0].Traits.Any(TestsObject)
	if startsWithTest || ops[0].Is("as") && len(ops) > 1 && ops[1].Is("V", "E") || staysUntilConstant(ops) {
		return ops[:1], 1
	}
	l, d, length := c.longestPattern(ops, at, bare)
	if length == 0 {
		return ops[:1], 1
	}
	after := ops[length:min(len(ops), length+lookAhead)]
	lowered := l.finish(d)
	lowered.MergesAll = d.sums && at.Top && c.fromScan
	lowered.Bare = bare && (at.Top || !d.counted && d.order != pattern.InSequence)
	if !gains(lowered.Pattern, at) || d.order == pattern.InSequence && l.reordersLaterMerges(after, at) {
		return ops[:length], length
	}
	if lowered.MayNotHold() {
		lowered.Plain = ops[:length+d.unread] // those before the count can fail on what is no element
	}
	return []Op{c.patternOp(ops[:length], lowered, at)}, length + d.unread
}

// staysUntilConstant reports whether steps begin by marking and testing an object, and then leave it for a constant.
func staysUntilConstant(ops []Op) bool {
	moves := func(o Op) bool { return !o.onlyFilters() && !o.Is("as") }
	first := slices.IndexFunc(ops[:min(len(ops), lookAhead)], moves)
	return first > 0 && ops[first].Is("constant")
}

// longestPattern lowers as many steps as it can. Where a pattern ends decides how much of its order shows, and that
// decides where it can end, so it tries with less and less freedom.
func (c *Planner) longestPattern(ops []Op, at Placement, bare bool) (l lowering, d demand, length int) {
	for order := onlyNumber; ; order = d.shown() {
		l, length = c.lowerSome(ops, at, order)
		d = l.demandOf(ops[length:], at, bare)
		if l.reliedOn <= d.shown() {
			return l, d, length
		}
	}
}

// lowerSome lowers steps until one cannot be, and returns how many were. A pattern gives elements, so it does not end
// on any other object, unless that is only counted.
func (c *Planner) lowerSome(ops []Op, at Placement, order pattern.Order) (whole lowering, length int) {
	l := lowering{Planner: c, order: order, knowsPath: at.AtStart && ops[0].Is("V", "E"), row: row{standing: onInput}}
	whole = l
	for rest := ops; len(rest) > 0; {
		taken := l.next(rest, objectsRead)
		if taken == 0 || l.overflows() {
			break
		}
		rest = rest[taken:]
		if l.standing != onValue && l.standing != onOther || len(rest) > 0 && rest[0].Is("count") {
			whole, length = l, len(ops)-len(rest)
		}
	}
	return whole, length
}

// reordersLaterMerges reports whether the marks that the pattern sets could make a later step merge other gremlins
// than it would have.
func (l *lowering) reordersLaterMerges(after []Op, at Placement) bool {
	if !at.Top || len(after) >= lookAhead { // not all later steps are at hand
		return l.setsMarks() && !l.RunOptions.Paths && l.anyMerging
	}
	return l.setsMarks() && !l.RunOptions.Paths && slices.ContainsFunc(after, mergesByBaggage)
}

func (c *Planner) patternOp(replaced []Op, lowered *Lowered, at Placement) Op {
	name := "~pattern"
	_, scans := lowered.Terms[0].(*pattern.Scan)
	if !at.Top && (scans || lowered.Bare) { // a batch of a child's inputs could not go through it together
		name = "~wholePattern"
	}
	o := c.Derive(replaced[0], name, program.FuncArg(lowered))
	o.Traits |= TraitsOf(replaced) & AddsBaggage // even if no mark is kept, so that later steps are planned as they would have been
	return o
}

// gains reports whether a pattern can do better than the plain pipes. Those are as good for a chain of moves that
// is tested only at its start, or for one degree, and children have their own ways to run over whole batches.
func gains(p *pattern.Pattern, at Placement) bool {
	arcs, scans, children, others := 0, 0, 0, 0
	var bound pattern.VarSet
	for _, b := range p.Given {
		bound |= pattern.SetOf(b.Var)
	}
	for _, t := range p.Terms {
		switch t := t.(type) {
		case *pattern.Arc:
			arcs++
			if closesCycle := bound.Has(t.To); closesCycle || t.Way.EdgeTest != nil {
				others++
			}
			bound |= pattern.SetOf(t.From, t.To)
		case *pattern.Scan:
			scans++
		case *pattern.Test:
			if arcs > 0 || slices.ContainsFunc(t.Covers, isUnion) && scans > 0 {
				others++
			}
		case *pattern.Child:
			children++
		default:
			others++
		}
	}
	isTotal := p.Order != pattern.InSequence
	switch {
	case p.PlainEdges: // the plain pipes take one gremlin at a time
		return arcs+scans > 0
	case !at.Top && scans == 0:
		return isTotal && (arcs > 1 || arcs == 1 && children > 0)
	}
	costsCores := p.MergesAll && !at.AtStart // see mergesAcrossInputs
	return children+others > 0 || isTotal && (arcs > 1 || scans > 1 || arcs == 1 && !p.Counted && !costsCores)
}
