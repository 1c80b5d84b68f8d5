package workload

import (
	"context"
	"sync/atomic"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/gremlin"
)

var __ = wend.Anon

var gremlinQueries = []query{
	drawnA1,
	anyOrder.query(query{
		name: "A1" + twinEnding, values: always("AUS"), graph: graphA, published: "98 rows", recorded: "TinkerGraph 0.014 ms, aim ×1",
		text: "g.V().has('code','AUS').out('route').values('code')",
	}, func(g *flat.Graph) []string { return g.A1("AUS") }, func(g wend.Traversal) wend.Traversal {
		return g.V().Has("code", "AUS").Out("route").Values("code")
	}),
	number.query(query{
		name: "A2", graph: graphA, published: "2781", recorded: "TinkerGraph 5.0 ms, aim ×0.1",
		text: "g.V().has('code','AUS').out('route').out('route').out('route').dedup().count()",
	}, (*flat.Graph).A2, func(g wend.Traversal) wend.Traversal {
		return g.V().Has("code", "AUS").Out("route").Out("route").Out("route").Dedup().Count()
	}),
	counts.query(query{
		name: "A3", graph: graphA, published: "232 rows", recorded: "TinkerGraph 1.2 ms, aim ×0.1",
		text: "g.V().hasLabel('airport').groupCount().by('country')",
	}, (*flat.Graph).A3, func(g wend.Traversal) wend.Traversal {
		return g.V().HasLabel("airport").GroupCount().By("country")
	}),
	inOrder.query(query{
		name: "A4", graph: graphA, published: "10 rows: FRA, IST", recorded: "TinkerGraph 23 ms, aim ×0.1",
		text: "g.V().hasLabel('airport').order().by(outE('route').count(),desc).by('code').limit(10).values('code')",
	}, (*flat.Graph).A4, func(g wend.Traversal) wend.Traversal {
		return g.V().HasLabel("airport").Order().By(__.OutE("route").Count(), gremlin.Desc).By("code").Limit(10).Values("code")
	}),
	number.query(query{
		name: "A5", graph: graphA, published: "4", recorded: "TinkerGraph 660 ms, aim ×0.1",
		text: "g.V().has('code','AUS').repeat(out('route').simplePath()).until(has('code','WLG')).limit(1).path().count(local)",
	}, (*flat.Graph).A5, func(g wend.Traversal) wend.Traversal {
		return g.V().Has("code", "AUS").Repeat(__.Out("route").SimplePath()).Until(__.Has("code", "WLG")).Limit(1).Path().Count(gremlin.Local)
	}),
	number.query(query{
		name: "A6", graph: graphA, published: "3953", recorded: "TinkerGraph 81 ms, aim ×0.1",
		text: "g.V().has('code','AUS').as('a').out('route').out('route').where(out('route').as('a')).count()",
	}, (*flat.Graph).A6, func(g wend.Traversal) wend.Traversal {
		return g.V().Has("code", "AUS").As("a").Out("route").Out("route").Where(__.Out("route").As("a")).Count()
	}),
	number.query(query{
		name: "A7", graph: graphA, published: "3048", recorded: "TinkerGraph 18 ms, aim ×0.1",
		text: "g.E().hasLabel('route').has('dist',gt(4000)).count()",
	}, (*flat.Graph).A7, func(g wend.Traversal) wend.Traversal {
		return g.E().HasLabel("route").Has("dist", funcs.Gt(4000)).Count()
	}),
	number.query(query{
		name: "S1", published: "10", recorded: "TinkerGraph 40 ms, aim ×0.1",
		text: "g.V().out().has('age',gt(30)).limit(10).count()",
	}, (*flat.Graph).S1, func(g wend.Traversal) wend.Traversal {
		return g.V().Out().Has("age", funcs.Gt(30)).Limit(10).Count()
	}),
	number.query(query{
		name: "S2", published: "1553", recorded: "TinkerGraph 5.8 ms, aim ×0.1",
		text: "g.V(1000).out('knows').out('knows').has('age',gt(30)).dedup().count()",
	}, (*flat.Graph).S2, func(g wend.Traversal) wend.Traversal {
		return g.V(1000).Out("knows").Out("knows").Has("age", funcs.Gt(30)).Dedup().Count()
	}),
	number.query(query{
		name: "S3", published: "28122", recorded: "TinkerGraph 5,000 ms, aim ×0.1",
		text: "g.V().out('knows').has('age',30).count()",
	}, (*flat.Graph).S3, func(g wend.Traversal) wend.Traversal {
		return g.V().Out("knows").Has("age", 30).Count()
	}),
	number.query(query{
		name: "S4", published: "199646", recorded: "TinkerGraph 3,000 ms, aim ×0.1",
		text: "g.V(1).repeat(out().dedup()).emit().count()",
	}, (*flat.Graph).S4, func(g wend.Traversal) wend.Traversal {
		return g.V(1).Repeat(__.Out().Dedup()).Emit().Count()
	}),
	number.query(query{
		name: "S5", published: "1000", recorded: "TinkerGraph 144 ms, aim ×0.1",
		text: "g.V().groupCount().by('city').count(local)",
	}, (*flat.Graph).S5, func(g wend.Traversal) wend.Traversal {
		return g.V().GroupCount().By("city").Count(gremlin.Local)
	}),
	inOrder.query(query{
		name: "S6", published: "10 rows: p10011", recorded: "TinkerGraph 690 ms, aim ×0.1",
		text: "g.V().order().by('age',desc).by('name').limit(10).values('name')",
	}, (*flat.Graph).S6, func(g wend.Traversal) wend.Traversal {
		return g.V().Order().By("age", gremlin.Desc).By("name").Limit(10).Values("name")
	}),
	drawnS7,
	number.query(query{
		name: "S7" + twinEnding, values: always("p4242"), published: "34", recorded: "TinkerGraph 0.0014 ms, aim ×1",
		text: "g.V().has('name','p4242').values('age')",
	}, func(g *flat.Graph) int64 { return g.AgeOf("p4242") }, func(g wend.Traversal) wend.Traversal {
		return g.V().Has("name", "p4242").Values("age")
	}),
	number.query(query{
		name: "S8", published: "80222690", recorded: "TinkerGraph 12,400 ms, aim ×0.1",
		text: "g.V().out().out().count()",
	}, (*flat.Graph).S8, func(g wend.Traversal) wend.Traversal {
		return g.V().Out().Out().Count()
	}),
}

// A shape is the Go type in which a user would take a traversal's result.
type shape[T any] struct {
	fetch     func(context.Context, wend.Traversal) (T, error)
	describe  func(T) measure.Answer
	unordered bool
}

var (
	number   = shape[int64]{wend.First[int64], measure.Number, false}
	inOrder  = shape[[]string]{wend.Collect[string], measure.Ordered[string], false}
	anyOrder = shape[[]string]{wend.Collect[string], measure.Unordered, true}
	counts   = shape[map[string]int64]{wend.First[map[string]int64], measure.Counts, true}
)

// query completes a query from its floor and its Go calls.
func (s shape[T]) query(q query, floor func(*flat.Graph) T, build func(wend.Traversal) wend.Traversal) query {
	q.floor, q.unordered = loop(floor, s.describe), s.unordered
	q.wend = func(db *wend.DB, _ *flat.Graph) measure.Task { return s.built(build(db.G())) }
	q.fromText = func(db *wend.DB) measure.Task { return s.fromNewText(db, q.text) }
	return q
}

// built returns the task that runs a traversal which is built once, and so planned once.
func (s shape[T]) built(t wend.Traversal) measure.Task {
	return measure.Of(func(ctx context.Context) (T, error) { return s.fetch(ctx, t) }, s.describe)
}

var spellings atomic.Int64

// fromNewText returns the task that parses, plans and runs a text. Each run has a new number after the text,
// written in spaces and tabs, so that the database has not seen it.
func (s shape[T]) fromNewText(db *wend.DB, text string) measure.Task {
	spelling := []byte(text)
	return measure.Of(func(ctx context.Context) (T, error) {
		spelling = spelling[:len(text)]
		for rest := spellings.Add(1); rest > 0; rest /= 2 {
			spelling = append(spelling, " \t"[rest%2])
		}
		return s.fetch(ctx, db.G().Parse(string(spelling)))
	}, s.describe)
}
