package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

// keepTop makes a sort before a limit or a tail hold only the rows that are wanted, and builds those rows last:
//
//	project('n', 'd').by('name').by(outE().count()).order().by(select('d')).valueMap().limit(3)
//
// sorts by the count itself, keeps 3 gremlins, and only then makes their maps.
func (c *Planner) keepTop(ops []Op) []Op {
	for i := range ops {
		c.keepTopItems(ops[i:])
		if !ops[i].Is("order") || ops[i].Traits.Any(HasEffect|Writes) {
			continue
		}
		cut := i + 1
		for cut < len(ops) && givesExactlyOne(ops[cut]) {
			cut++
		}
		if cut == len(ops) {
			continue
		}
		name, n := c.keptBy(ops[cut])
		if n <= 0 || n >= pipe.All/4 {
			continue
		}
		moveToFront(ops[i+1 : cut+1])
		ops[i] = c.keeping(ops[i], name, n)
		c.projectLast(ops[:i+2])
	}
	return ops
}

// keepTopItems does the same for steps that start by sorting the items of each collection and taking the first few.
func (c *Planner) keepTopItems(ops []Op) {
	if len(ops) < 2 || !ops[0].Is("order(local)") || !ops[1].Is("limit(local)", "range(local)") || ops[0].Traits.Any(HasEffect|Writes) {
		return
	}
	if _, n := c.Read(ops[1]).Bounds(); n > 0 && n < pipe.All/4 && !c.RunOptions.Paths {
		ops[0] = c.keeping(ops[0], "~topLocal", n)
	}
}

// keeping returns the form of a sort that keeps only n rows.
func (c *Planner) keeping(order Op, form string, n int64) Op {
	kept := c.Derive(order, form, program.ValueArg(graph.Int64(n)))
	kept.Mods, kept.Traits = order.Mods, order.Traits
	return kept
}

// filterBeforeSort lets keepTop apply where steps between a sort of elements and its limit may drop rows. Tests move
// ahead of the sort. So does a has(k) for a values(k), after which each row gives at least one result:
//
//	order().by('age').values('name').limit(3)  →  has('name').order().by('age').limit(3).values('name').limit(3)
func (c *Planner) filterBeforeSort(ops []Op) []Op {
	for i := 0; i < len(ops); i++ {
		if !ops[i].Is("order") || ops[i].Traits.Any(HasEffect|Writes) || CallsGo(ops[i]) || shuffles(ops[i].Mods) || !endsOnElements(ops[:i]) {
			continue
		}
		tests := slices.Clone(testsAtStart(ops[i+1:]))
		next := i + 1 + len(tests)
		readsValues := next < len(ops) && ops[next].Is("values") && len(ops[next].Args) == 1 && program.IsText(ops[next].Args[0])
		cut := next
		if readsValues {
			cut++
		}
		for cut < len(ops) && givesExactlyOne(ops[cut]) {
			cut++
		}
		if cut == len(ops) || slices.ContainsFunc(tests, CallsGo) {
			continue
		}
		sort, n := c.keptBy(ops[cut])
		if n <= 0 {
			continue
		}
		moved := append(tests, ops[i])
		if readsValues {
			early := ops[cut]
			if sort == "~top" {
				early = c.Derive(early, "limit", program.ValueArg(graph.Int64(n)))
			}
			moved = slices.Concat(tests, []Op{c.Derive(ops[next], "has", ops[next].Args...), ops[i], early})
		}
		ops = slices.Replace(ops, i, next, moved...)
		i += len(moved) - 1
	}
	return ops
}

// endsOnElements reports whether steps are known to give only nodes and edges.
func endsOnElements(ops []Op) bool {
	for _, o := range slices.Backward(ops) {
		if !o.Traits.Any(TestsObject) && !o.Is(childFilters...) && !o.Is("as", "dedup", "simplePath") {
			return o.isMove() || o.Is("V", "E", "~scan", "outV", "inV", "bothV", "otherV", "~otherEnd") || o.Is("~pattern") && !o.Args[0].Func().(*Lowered).MayNotHold()
		}
	}
	return false
}

// keptBy returns the form of a sort before a step, and how many rows that must keep, or 0 for all.
func (c *Planner) keptBy(o Op) (sort string, n int64) {
	switch {
	case o.Is("limit", "range"):
		_, high := c.Read(o).Bounds()
		return "~top", high
	case o.Is("tail") && len(o.Args) == 1:
		return "~bottom", c.Read(o).Count(o.Args[0])
	case o.Is("tail"):
		return "~bottom", 1
	}
	return "", 0
}

// moveToFront moves the last step to the front.
func moveToFront(ops []Op) {
	last := ops[len(ops)-1]
	copy(ops[1:], ops)
	ops[0] = last
}

// projectLast takes steps that end in a project or an elementMap, any filters, a sort and its limit. It moves the project to the end, if
// the filters and the sort read its maps only by key. They then compute those values themselves, by the step ~field.
func (c *Planner) projectLast(ops []Op) {
	sort := len(ops) - 2
	at := sort - 1
	for at >= 0 && ops[at].Is(childFilters...) {
		at--
	}
	if at < 0 || !ops[at].Is("project", "elementMap") || !givesExactlyOne(ops[at]) || shuffles(ops[at].Mods) {
		return
	}
	if run := c.RunOptions; run.Paths || run.Stepwise || run.Writes { // these may show when the maps are made
		return
	}
	if !slice.Every(ops[at].Args, program.IsText) || ops[at].Is("elementMap") && (c.VisibleProps != nil || c.Productive || !endsOnElements(ops[:at])) {
		return
	}
	p := projection{ops[at], c.Read(ops[at]).Texts(ops[at].Args)}
	moved := slices.Clone(ops[at+1:])
	for i := range moved[:len(moved)-1] {
		o := &moved[i]
		var ok bool
		if at+1+i < sort {
			o.Step, ok = p.inFilter(o.Step)
			ok = ok && len(o.Mods) == 0
		} else {
			o.Mods, ok = p.inSortKeys(o.Mods)
		}
		if !ok || o.Traits.Any(HasEffect|Writes) {
			return
		}
	}
	copy(ops[at:], append(moved, p.project))
}

// shuffles reports whether steps draw random numbers without a trait that says so.
func shuffles(steps []program.Step) bool {
	return slices.ContainsFunc(steps, func(step program.Step) bool {
		return slices.ContainsFunc(step.Args, func(arg program.Arg) bool {
			return program.TokenClass(arg) == "Order" && program.IsToken(arg, program.Shuffle) || shuffles(arg.Program().Steps)
		})
	})
}

// childFilters are the filters whose arguments may all be children.
var childFilters = []string{"where", "filter", "not", "and", "or"}

// A projection rewrites steps that read the maps of a project, so that they read what the maps are made from.
type projection struct {
	project Op
	keys    []string
}

// field returns the steps that give the value of a key. Where that is missing, select(key) looks among the side effects
// and the marks, and by(key) gives null.
func (p projection) field(key program.Arg, orNull bool) (steps []program.Step, ok bool) {
	if !program.IsText(key) || len(p.keys) > 0 && !slices.Contains(p.keys, key.Value().Text()) {
		return nil, false
	}
	steps = []program.Step{{Name: "~field", Args: []program.Arg{key, program.ValueArg(graph.Bool(orNull))}, Pos: p.project.Pos}}
	if p.project.Is("elementMap") {
		steps = append(steps, program.StepOf("by", program.ChildOf(program.StepOf("~lastValue", key))))
	}
	if bys := p.project.Mods; len(bys) > 0 {
		steps = append(steps, bys[slices.Index(p.keys, key.Value().Text())%len(bys)])
	}
	return steps, true
}

// inChild rewrites a child that starts with select(key), or is a filter of such.
func (p projection) inChild(arg program.Arg) (_ program.Arg, ok bool) {
	steps := arg.Program().Steps
	switch {
	case len(steps) == 1 && slices.Contains(childFilters, steps[0].Name):
		filter, ok := p.inFilter(steps[0])
		return program.ProgramArg(program.Program{Steps: []program.Step{filter}}), ok
	case len(steps) == 0 || steps[0].Name != "select" || len(steps[0].Args) != 1:
		return arg, false
	case len(steps) > 1 && steps[1].Name == "by",
		slices.ContainsFunc(steps, func(step program.Step) bool { return step.Name == "as" }): // where() looks that up in the map
		return arg, false
	}
	field, ok := p.field(steps[0].Args[0], false)
	return program.ProgramArg(program.Program{Steps: append(field, steps[1:]...)}), ok
}

func (p projection) inFilter(filter program.Step) (_ program.Step, ok bool) {
	filter.Args = slices.Clone(filter.Args)
	for i, arg := range filter.Args {
		filter.Args[i], ok = p.inChild(arg)
		if !ok {
			break
		}
	}
	return filter, ok
}

func (p projection) inSortKeys(bys []program.Step) (rewritten []program.Step, ok bool) {
	for _, by := range bys {
		if len(by.Args) == 0 {
			return nil, false
		}
		by.Args = slices.Clone(by.Args)
		if field, isKey := p.field(by.Args[0], true); isKey {
			by.Args[0], ok = program.ProgramArg(program.Program{Steps: field}), true
		} else {
			by.Args[0], ok = p.inChild(by.Args[0])
		}
		if !ok {
			return nil, false
		}
		rewritten = append(rewritten, by)
	}
	return rewritten, ok
}
