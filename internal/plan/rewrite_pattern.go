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
		c.anyBaggage, c.marks = TraitsOf(ops).Any(AddsBaggage), nil
		c.anyMerging = c.anyBaggage && slices.ContainsFunc(ops, holdsMerging)
		c.fromScan = len(ops) > 0 && ops[0].Is("V", "E") && len(ops[0].Args) == 0
	}
	if c.RunOptions.Stepwise || c.Interleaved || !slices.ContainsFunc(ops, mayGain) {
		c.noteMarks(ops)
		return ops
	}
	ops = c.guardScan(ops, at)
	var rewritten []Op
	bare := !c.RunOptions.Paths && !c.HasBaggage && (at.Top || !c.anyBaggage)
	for i := 0; i < len(ops); {
		replacement, length := c.patternAt(ops[i:], Placement{Top: at.Top, AtStart: at.AtStart && i == 0}, bare)
		rewritten = append(rewritten, replacement...)
		c.noteMarks(ops[i : i+length])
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
	return o.isMove() || o.IsConnective() || o.Is("outV", "inV", "bothV", "where", "filter", "match") ||
		o.Is("repeat", "optional", "union", "local", "flatMap", "coalesce", "choose", "map")
}

// noteMarks records the marks that steps set, for a later match to guess which its input has.
func (c *Planner) noteMarks(ops []Op) {
	for _, o := range ops {
		if !o.Is("as") {
			continue
		}
		if c.marks == nil {
			c.marks = map[string]bool{}
		}
		for _, arg := range o.Args {
			c.marks[arg.Value().Text()] = true
		}
	}
}

// patternAt returns what replaces the first few steps, which may be those steps themselves, and their number.
func (c *Planner) patternAt(ops []Op, at Placement, bare bool) (replacement []Op, length int) {
	// A test is cheaper where it is, and what is marked just before a scan is often no element.
	startsWithTest := ops[0].Traits.Any(TestsObject)
	if startsWithTest || ops[0].Is("as") && len(ops) > 1 && ops[1].Is("V", "E") {
		return ops[:1], 1
	}
	l, d, length := c.longestPattern(ops, at, bare)
	if length == 0 {
		return ops[:1], 1
	}
	after := l.followers(ops[length:])
	lowered := l.finish(d)
	lowered.MergesAll = d.sums && at.Top && c.fromScan
	lowered.Bare = bare && (at.Top || !d.counted && d.order != pattern.InSequence)
	if !gains(lowered.Pattern, at, slices.ContainsFunc(ops[:length], isMatch)) || d.order == pattern.InSequence && l.reordersLaterMerges(after, at) {
		return ops[:length], length
	}
	if lowered.MayNotHold() {
		lowered.Plain = ops[:length+d.unread] // those before the count can fail on what is no element
		if l.leavesClauses() {
			lowered.Plain = append(slices.Clone(ops[:length-1]), l.matchOp("~matchFirst"))
		}
	}
	return append([]Op{c.patternOp(ops[:length], lowered, at)}, l.leftOver(ops[length:])...), length + d.unread
}

// longestPattern lowers as many steps as it can. Where a pattern ends decides how much of its order shows, and that
// decides where it can end, so it tries with less and less freedom.
func (c *Planner) longestPattern(ops []Op, at Placement, bare bool) (l lowering, d demand, length int) {
	for order := onlyNumber; ; order = d.shown() {
		l, length = c.lowerSome(ops, at, order)
		d = l.demandOf(l.followers(ops[length:]), at, bare)
		if l.reliedOn <= d.shown() {
			return l, d, length
		}
	}
}

// lowerSome lowers steps until one cannot be, and returns how many were. A pattern gives elements, so it does not end
// on a value or on the map of a select, unless that is only counted.
func (c *Planner) lowerSome(ops []Op, at Placement, order pattern.Order) (whole lowering, length int) {
	l := lowering{Planner: c, order: order, knowsPath: at.AtStart && ops[0].Is("V", "E"), row: row{standing: onInput}}
	l.markedBefore = func(name string) bool { return c.marks[name] && !at.AtStart }
	whole = l
	for i, o := range ops {
		after := ops[i+1:]
		if l.leavesClauses() || !l.step(o, after) || l.overflows() {
			break
		}
		if l.isOnElementOrMatch() || len(after) > 0 && after[0].Is("count") {
			whole, length = l, i+1
		}
	}
	return whole, length
}

func (l *lowering) isOnElementOrMatch() bool {
	return l.standing != onValue && (l.standing != onMap || l.match != nil)
}

// leftOver returns the step for what is left to do of a match, if anything. Steps that go by marks do not need its map.
func (l *lowering) leftOver(after []Op) []Op {
	if l.match == nil || l.match.isSolved() && l.isBlind(after) {
		return nil
	}
	return []Op{l.matchOp("~match")}
}

// matchOp returns ~match, which solves the clauses that the pattern has not, or ~matchFirst, which solves those that it has.
func (l *lowering) matchOp(name string) Op {
	o := l.Derive(l.match.Op, name, program.FuncArg(l.match))
	o.Traits = l.match.Traits
	return o
}

// followers returns the steps that the pattern's rows go to.
func (l *lowering) followers(after []Op) []Op {
	return append(l.leftOver(after), after[:min(len(after), lookAhead)]...)
}

// reordersLaterMerges reports whether the marks that the pattern sets could make a later step merge other gremlins
// than it would have.
func (l *lowering) reordersLaterMerges(after []Op, at Placement) bool {
	setsMarks := slices.ContainsFunc(l.trail, func(b pattern.Binding) bool { return b.Mark != "" })
	if !at.Top || len(after) >= lookAhead { // not all later steps are at hand
		return setsMarks && !l.RunOptions.Paths && l.anyMerging
	}
	return setsMarks && !l.RunOptions.Paths && slices.ContainsFunc(after, mergesByBaggage)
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
func gains(p *pattern.Pattern, at Placement, hasMatch bool) bool {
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
	case hasMatch || p.PlainEdges: // the plain pipes take one gremlin at a time
		return arcs+scans > 0
	case !at.Top && scans == 0:
		return isTotal && (arcs > 1 || arcs == 1 && children > 0)
	}
	costsCores := p.MergesAll && !at.AtStart // see mergesAcrossInputs
	return children+others > 0 || isTotal && (arcs > 1 || scans > 1 || arcs == 1 && !p.Counted && !costsCores)
}

func isMatch(o Op) bool { return o.Is("match") }
