package plan

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// How much of its work a pattern can skip depends on the steps after it. After out().out():
//
//	values('name')       shows every row, in its order
//	groupCount()         shows only which node comes first, so equal rows can merge
//	dedup()              wants just that first row
//	values('n').sum()    shows no order, so the pattern can start anywhere
//	count()              needs no row at all

// A demand is what the steps after a pattern can tell of its rows.
type demand struct {
	order    pattern.Order
	distinct bool // they drop every row whose object they have seen
	counted  bool // they only count the rows
	unread   int  // how many steps before that count can be left out
	blind    bool // they read only marks, and never the object
	sums     bool // they add up values, which may be floats
	// readers are the steps that may read marks. If they do not end in a total, the marks outlive them.
	readers []Op
	ended   bool
}

// lookAhead bounds the steps that are looked at, so that planning a long program does not take quadratic time.
const lookAhead = 64

// forgetting are the steps whose results have no marks.
var forgetting = []string{"count", "sum", "min", "max", "mean", "fold", "groupCount", "group"}

// demandOf works out the demand of the steps after a pattern. bare says that its input has no marks, sacks or paths.
func (l *lowering) demandOf(after []Op, at Placement, bare bool) (d demand) {
	after = after[:min(len(after), lookAhead)]
	if end := slices.IndexFunc(after, func(o Op) bool { return o.Is(forgetting...) }); end >= 0 {
		d.readers, d.ended = after[:end+1], true
	}
	d.unread = len(after) - len(l.withoutMaps(after))
	if d.unread < len(after) && after[d.unread].Is("count") {
		return demand{order: pattern.AnyOrder, counted: true, unread: d.unread, ended: true}
	}
	d.unread, d.blind = 0, l.isBlind(after)
	between, next := stateless(after)
	if len(next) > 0 && next[0].Is("dedup") && !next[0].Traits.Any(HasEffect|Writes) && at.Top {
		marksShow := slices.ContainsFunc(l.trail, func(b pattern.Binding) bool { return b.Mark != "" && d.reads(b.Mark) })
		objectOnly := bare && !marksShow
		if slices.ContainsFunc(after[:len(between)+1], callsGo) {
			return d
		}
		if objectOnly || len(between) == 0 && next[0].isPlainDedup() {
			d.order, d.distinct = pattern.ByFirstArrival, true
		}
		if len(next) > 1 && next[1].Is("count") {
			d.order = pattern.AnyOrder
		}
		return d
	}
	switch {
	case len(next) > 0 && mergesAllFirst(next[0]):
		if bare && at.Top && !l.setsMarks() && !TraitsOf(between).Any(AddsBaggage) && !slices.ContainsFunc(between, callsGo) {
			d.order = pattern.ByFirstArrival
		}
	case len(next) == 0 || !l.isOrderFree(next[0]) || next[0].Traits.Any(HasEffect|Writes):
	case next[0].Is("count", "sum", "min", "max", "mean") && !slices.ContainsFunc(between, callsGo):
		d.order, d.sums = pattern.AnyOrder, next[0].Is("sum", "mean")
	case len(next) > 1 && next[1].Is("count(local)") && !slices.ContainsFunc(after[:len(between)+1], callsGo):
		d.order = pattern.AnyOrder
	default:
		d.order = pattern.ByFirstArrival
	}
	return d
}

// isOrderFree reports whether a step has the trait OrderFree, or is a group() whose values are counts, minima or maxima.
// Sums are left out, since floats would round differently.
func (c *Planner) isOrderFree(o Op) bool {
	bys := o.Modulators("by")
	if !o.Is("group") || len(bys) != 2 || len(bys[1].Args) != 1 || callsGo(o) {
		return o.Traits.Any(OrderFree)
	}
	_, summary := stateless(c.Ops(bys[1].Args[0].Program().Steps))
	return len(summary) == 1 && summary[0].Is("count", "min", "max")
}

// isBlind reports whether steps never look at the object of their input, but at most at its marks, as select('a') does.
func (c *Planner) isBlind(ops []Op) bool {
	if len(ops) == 0 || c.RunOptions.Paths {
		return false
	}
	isBlindBy := func(by program.Step) bool {
		return len(by.Args) == 1 && c.isBlind(c.Ops(by.Args[0].Program().Steps))
	}
	switch o, bys := ops[0], ops[0].Modulators("by"); o.Name {
	case "count", "constant":
		return true
	case "select":
		return slice.Every(o.Args, program.IsText)
	case "dedup":
		return (len(o.Args) > 0 && len(bys) == 0 || len(o.Args) == 0 && len(bys) == 1 && isBlindBy(bys[0])) && c.isBlind(ops[1:])
	case "groupCount", "project":
		return len(bys) > 0 && slice.Every(bys, isBlindBy)
	case "group":
		return len(bys) == 2 && slice.Every(bys, isBlindBy)
	}
	return false
}

// withoutMaps drops the steps at the start that make one result of each row, and cannot fail.
func (l *lowering) withoutMaps(ops []Op) []Op {
	isOwnMark := func(arg program.Arg) bool {
		if !program.IsText(arg) || arg.Value().Text() == "" || l.IsEffect(arg.Value().Text()) {
			return false
		}
		_, ok := l.ownMark(arg.Value().Text())
		return ok
	}
	for i, o := range ops {
		onElement := i == 0 && l.standing != onOther && l.standing != onValue
		cannotFail := o.Is("path") || o.Is("id", "label") && onElement || o.Is("select") && slice.Every(o.Args, isOwnMark)
		if len(o.Mods) > 0 || !cannotFail {
			return ops[i:]
		}
	}
	return nil
}

// stateless splits steps before the first that depends on earlier input or has an effect.
func stateless(ops []Op) (those, rest []Op) {
	n := 0
	for n < len(ops) && !ops[n].Traits.Any(Remembers|HasEffect|Writes) {
		n++
	}
	return ops[:n], ops[n:]
}

// callsGo reports whether a step, one of its modulators or a child has a Go function.
func callsGo(o Op) bool {
	return anyStep(o, func(step program.Step) bool {
		return !strings.HasPrefix(step.Name, "~") && slices.ContainsFunc(step.Args, isGo)
	})
}

// anyStep reports whether one of the steps that walk visits passes a test.
func anyStep(o Op, test func(program.Step) bool) (found bool) {
	walk(o, func(step program.Step) { found = found || test(step) })
	return found
}

// walk visits a step, its modulators and their children.
func walk(o Op, visit func(program.Step)) {
	program.Walk([]program.Step{o.Step}, visit)
	program.Walk(o.Mods, visit)
}

// namingSteps are those whose arguments can name a mark.
var namingSteps = []string{"as", "cap", "select", "where", "dedup", "unique", "from", "to", "back", "except", "mergeMarks", "~same"}

// reads reports whether a mark may be read after the pattern.
func (d demand) reads(mark string) bool {
	read := !d.ended
	for _, o := range d.readers {
		read = read || o.Traits.Any(HasEffect|Writes) || callsGo(o) || strings.HasPrefix(o.Name, "~")
		walk(o, func(step program.Step) {
			for _, arg := range step.Args {
				read = read || readsMark(step.Name, arg, mark)
			}
		})
	}
	return read
}

func readsMark(step string, arg program.Arg, mark string) bool {
	switch {
	case step == "math" || step == "format":
		return strings.Contains(arg.Value().Text(), mark)
	case step == "select" && arg.Kind() == program.ArgProgram:
		return true
	case !slices.Contains(namingSteps, step):
		return false
	}
	return arg.Value().Text() == mark || slices.Contains(NamesIn(arg.Predicate()), mark)
}

// mergesByBaggage reports whether a step merges the gremlins that have the very same marks, which shows in their order.
func mergesByBaggage(o Op) bool {
	return isMergingBarrier(o.Step) || o.Def.Traits.Any(SharesChildren) && holdsMerging(o)
}

// holdsMerging reports whether a step is or holds one that merges.
func holdsMerging(o Op) bool {
	isLoop := slices.Contains(o.Def.Modulators, "until") // under any name that a rewrite has given it
	return isLoop || anyStep(o, merges)
}

func merges(step program.Step) bool { return step.Name == "repeat" || isMergingBarrier(step) }

// isMergingBarrier reports whether a step is barrier(), or fills a side effect behind one, as aggregate('x') does.
func isMergingBarrier(step program.Step) bool {
	switch strings.TrimSuffix(step.Name, argsSuffix) {
	case "barrier":
		return true
	case "aggregate", "group", "groupCount", "subgraph", "tree":
		return len(step.Args) == 1
	}
	return false
}

// mergesAllFirst reports whether the first pipe of a step is a barrier that merges all its input.
func mergesAllFirst(o Op) bool {
	return isMergingBarrier(o.Step) && (!o.Is("barrier") || len(o.Args) == 0) && o.Traits == o.Def.Traits
}

// shown returns the order, or onlyNumber for a count.
func (d demand) shown() pattern.Order {
	if d.counted {
		return onlyNumber
	}
	return d.order
}
