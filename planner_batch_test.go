package wend_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/engine/fast"
)

// These tests hold what runs over whole batches to the answers of one gremlin at a time.

// child returns a child traversal from a node, whose results may be any objects.
func (m queryMaker) child(depth int) string {
	steps := m.pick("out()", "both('x')", "inE().outV()", "out('y').in()", "select('s')", "identity()",
		"repeat(out()).times(2).emit()", "until(has('k',2).or().loops().is(3)).repeat(out('x'))")
	if depth > 0 {
		inner := func() string { return m.child(depth - 1) }
		steps += m.pick("", "."+m.test(), ".where("+inner()+")", ".not("+inner()+")", ".optional(out('x'))", ".local(out().limit(1))",
			".or("+inner()+","+m.test()+")", ".coalesce(out('y'),in('y'))", ".union(out('x'),identity())", ".choose("+m.test()+",out(),in())")
	}
	return "__." + steps + m.pick("", "", ".values('k')", ".values('many','name')", ".count()", ".fold()", ".values('many').sum()",
		".count().is(gt(1))", ".dedup().count()", ".values('many').max().math('_ + 1')", ".groupCount().by('k')", ".limit(2)", ".path().count(local).min()")
}

func (m queryMaker) start() string {
	return m.pick("g.V()", "g.V().both()", "g.V().out().barrier()", "g.V(1,2,3).both().both()") + ".as('s')"
}

func TestChildrenOverBatches(t *testing.T) {
	requireSameWithoutPlanner(t, 48, func(m queryMaker) string {
		child := func() string { return m.child(m.IntN(3)) }
		return m.start() + "." + m.pick(
			"where("+child()+")", "not("+child()+")", "map("+child()+")", "local("+child()+")", "flatMap("+child()+")",
			"optional("+child()+")", "coalesce("+child()+","+child()+")", "union("+child()+","+child()+")",
			"choose("+child()+","+child()+","+child()+")", "project('a','b').by("+child()+").by("+child()+")",
			"order().by("+child()+").by(id)", "order().by(label).by("+child()+").by('k')", "choose(values('k')).option(1,"+child()+").option(gt(2),"+child()+")",
			"group().by(label).by("+child()+")", "group().by("+child()+").by('name')",
		) + m.pick("", "", ".path()", ".limit(7)")
	})
}

func TestKeysOfSeveralValues(t *testing.T) {
	requireSameWithoutPlanner(t, 40, func(m queryMaker) string {
		key := m.pick("project('a','b').by('k').by(label)", "project('a').by("+m.child(0)+")", "values('k','many').fold()",
			"values('name','k').fold()", "out().label().fold()", "valueMap('k','many')", "valueMap('name','w')", "select('s','t').by('k')", "'k'")
		return m.start() + m.pick(".out()", ".union(out(),outE())", "") + ".as('t')." + m.pick(
			"dedup().by("+key+")", "dedup('s','t')", "map("+m.pick("out().label().fold()", "values('k','many').fold()")+").dedup()",
			m.pick("project('a').by('k')", "valueMap('k')", "select('s','t').by('k')")+m.pick(".dedup()", ".dedup().count()", ".groupCount()", ".dedup().path()"),
			"group().by('k').by(group().by(label).by(count()))", "groupCount().by("+key+")", "groupCount().by("+key+").select(values)",
			"group().by("+key+").by(id).count(local)", "group().by("+key+").by(values('many').sum()).select(values)",
			"group().by(label).by(groupCount().by("+key+"))", "group().by("+key+").by(groupCount().by('k'))",
			"group('g').by("+key+").by(values('many').max()).cap('g')")
	})
}

func TestGroupsOnSeveralCores(t *testing.T) {
	dividing := fast.Dividing
	t.Cleanup(func() { fast.Dividing = dividing })
	fast.Dividing.Elements, fast.Dividing.Work = 0, 0
	requireSameWithoutPlanner(t, 40, func(m queryMaker) string {
		values := m.pick("values('many')", "outE().values('w')", "values('many').math('_ / 3')", "values('none')", "constant(null)")
		total := values + m.pick(".sum()", ".mean()", ".min()", ".max()", ".count()")
		key := m.pick("'k'", "project('a','b').by('k').by(label)", "values('many').fold()")
		return m.pick("g.V()", "g.V().out('x')") + "." + m.pick(total, "group().by("+key+").by("+m.pick(total, "values('name').max()")+")",
			"groupCount().by("+key+").select(values)", "group().by('name').by(groupCount().by("+key+"))")
	})
}

func TestRowsBuiltAfterTheTop(t *testing.T) {
	requireSameWithoutPlanner(t, 40, func(m queryMaker) string {
		project := ".project('k','s','n').by('k').by(" + m.child(0) + ").by(outE().count())"
		filter := m.pick("", ".where(select('n').is(gt(0)))", ".not(select('k').is(1))", ".filter(or(select('s'),select('k').is(2)))", ".filter(count(local).is(3))")
		order := m.pick(".order().by(select('n'),desc).by(select('k'))", ".order().by('k',desc)", ".order().by(select('s')).by('n')", ".order()")
		return m.start() + m.pick(project+filter+order, ".order().by('k')", ".order().by(label,desc).by('k').valueMap('name')",
			".order().by('name',desc)."+m.test()+m.pick("", ".values('many')", ".values('k')")) +
			m.pick(".limit(3)", ".range(2,5)", ".tail(4)", ".tail()", ".as('r').limit(2).select('r','s')")
	})
}

func TestALoopWithItsOwnVisitedSet(t *testing.T) {
	requireSameWithoutPlanner(t, 40, func(m queryMaker) string {
		visit := m.pick("where(without('x')).store('x')", "where(without('x')).local(aggregate('x'))", "where(without('x')).dedup().aggregate('x')")
		return fmt.Sprintf("g.V(%d,2)%s%s.repeat(%s.%s)%s%s", 1+m.IntN(15), m.pick("", ".store('x')", ".aggregate('x')", ".local(aggregate('x')).limit(1)"),
			m.pick("", ".emit()"), m.pick("out()", "both()", "both().values('name').as('n').V(1,5,7)"), visit, m.pick("", ".until("+m.test()+")", ".times(2)"),
			m.pick("", ".limit(3)", ".cap('x')", ".limit(2).cap('x')", ".limit(2).select('x')", ".path()"))
	})
}

func TestAChildFailsOnlyWhereItIsRead(t *testing.T) {
	g := build(t, cliqueBehindADoor(6)).G()
	// The second arm of each union fails, but the first has a result.
	require.Equal(t, []string{"22"}, rows(t, g.Parse("g.V().where(local(union(identity(),constant('text').out()).limit(1))).count()")))
	require.Equal(t, []string{"22"}, rows(t, g.Parse("g.V().map(coalesce(id(),constant('text').out())).count()")))
	require.ErrorContains(t, g.Parse("g.V().where(constant('text').out())").Iterate(t.Context()), "needs a vertex")
}

func TestAnEndlessChildStopsAtItsFirstResult(t *testing.T) {
	db := build(t, cliqueBehindADoor(6), wend.WithLimits(wend.Limits{Memory: 1 << 20}))
	require.Equal(t, []string{"21"}, rows(t, db.G().Parse("g.V().where(repeat(out()).emit()).count()")))
}

func TestAnEndlessRepeatNamesTheRemedy(t *testing.T) {
	g := build(t, cliqueBehindADoor(6)).G()
	for _, end := range []string{".until(has('nowhere'))", ".emit().count()", ".emit().groupCount()", ".emit().out().count()", ""} {
		err := g.Parse("g.V(2).repeat(out())" + end).Iterate(t.Context())
		require.ErrorContains(t, err, "round a cycle for ever: put simplePath() or dedup() in its body", end)
	}
}
