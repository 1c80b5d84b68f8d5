package workload

import (
	"context"
	"fmt"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
)

const lookups = 10_000

// Each query is built anew for each run, as agdb's users do.
var agdbQueries = []query{
	search(query{name: "G1", text: "breadth first from 1", published: "2197589 rows", recorded: "agdb 1,160 ms, aim ×0.2"},
		(*flat.Graph).G1, func() agdb.SearchQuery { return agdb.Search().From(1).Query() }),
	search(query{name: "G2", text: "depth first from 1", published: "2197589 rows", recorded: "agdb 1,560 ms, aim ×0.2"},
		(*flat.Graph).G2, func() agdb.SearchQuery { return agdb.Search().DepthFirst().From(1).Query() }),
	search(query{name: "G3", text: "from 1000, distance <= 4 and node", published: "2952 rows", recorded: "agdb 17 ms, aim ×0.2"},
		(*flat.Graph).G3, func() agdb.SearchQuery {
			return agdb.Search().From(1000).Where().Distance(agdb.LessThanOrEqual(4)).And().Node().Query()
		}),
	drawnG4,
	search(query{name: "G4" + twinEnding, text: "from 1, limit 10", published: "10 rows", recorded: "agdb 0.03 to 0.07 ms, aim ×0.2"},
		func(g *flat.Graph) []int64 { return g.G4(1) }, func() agdb.SearchQuery { return agdb.Search().From(1).Limit(10).Query() }),
	{
		name: "G5", text: "path from 150000 to 199999, scaled to the graph", recorded: "agdb: no answer in 60 s",
		wend: pathSearch, floor: pathFloor, maxTime: time.Second,
	},
	search(query{name: "G6", text: "elements where age = 30", published: "3434 rows", recorded: "agdb 740 ms, aim ×0.2"},
		(*flat.Graph).G6, func() agdb.SearchQuery { return agdb.Search().Elements().Where().Key("age").Value(30).Query() }),
	search(query{name: "G7", text: "from 1, node, order by age descending and name, limit 10", published: "10 rows", recorded: "agdb 6,700 ms, aim ×0.2"},
		(*flat.Graph).G7, func() agdb.SearchQuery {
			return agdb.Search().From(1).OrderBy(agdb.Desc("age"), agdb.Asc("name")).Limit(10).Where().Node().Query()
		}),
	{
		name: "G8", text: "10,000 index searches on name", published: "10000 rows", recorded: "agdb 2,840 ms, aim ×0.2",
		wend: indexSearches, floor: lookupFloor(spreadNames, (*flat.Graph).G8),
	},
	{
		name: "G9", text: "10,000 selects by id", published: "10000 rows", recorded: "agdb 12 ms, aim ×1",
		wend: selects, floor: lookupFloor(spreadIDs, (*flat.Graph).G9),
	},
	{name: "G10", text: "10,000 transactions of one node with three values", recorded: "agdb 29 ms, aim ×1", write: inserts(10_000, inMemory)},
	{name: "G11", text: "2,000 of those on a file, without fsync", recorded: "agdb 950 ms, aim ×0.2", write: inserts(2000, onFile(wend.NoSync()))},
}

func search(q query, floor func(*flat.Graph) []int64, build func() agdb.SearchQuery) query {
	q.floor = loop(floor, measure.Ordered[int64])
	q.wend = func(db *wend.DB, _ *flat.Graph) measure.Task { return searchTask(db, build, measure.Ordered[int64]) }
	return q
}

func searchTask(db *wend.DB, build func() agdb.SearchQuery, describe func([]int64) measure.Answer) measure.Task {
	queries := agdb.New(db)
	return measure.Of(
		func(ctx context.Context) (agdb.Result, error) { return queries.Exec(ctx, build()) },
		func(result agdb.Result) measure.Answer {
			return describe(appendIDs(make([]int64, 0, len(result.Elements)), result))
		})
}

func appendIDs(ids []int64, result agdb.Result) []int64 {
	for i := range result.Elements {
		ids = append(ids, int64(result.Elements[i].ID))
	}
	return ids
}

func pathEnds(g *flat.Graph) (from, to int64) {
	people := int64(g.Nodes.Len())
	return people * 3 / 4, people - 1
}

func pathSearch(db *wend.DB, g *flat.Graph) measure.Task {
	from, to := pathEnds(g)
	return searchTask(db, func() agdb.SearchQuery { return agdb.Search().From(from).To(to).Query() }, describePath(g))
}

func pathFloor(g *flat.Graph) measure.Task {
	return loop(func(g *flat.Graph) []int64 { return g.G5(pathEnds(g)) }, describePath(g))(g)
}

// describePath gives the same answer for all paths of one length between the same ends.
func describePath(g *flat.Graph) func([]int64) measure.Answer {
	return func(ids []int64) measure.Answer {
		if !g.IsPath(ids) {
			return measure.Ordered(ids)
		}
		return measure.Ordered([]string{fmt.Sprintf("%d edges from %d to %d", len(ids)/2, ids[0], ids[len(ids)-1])})
	}
}

// spreadIDs returns IDs from all over the graph, in no order that a cache would like.
func spreadIDs(g *flat.Graph) []int64 {
	const prime = 104_729
	ids := make([]int64, lookups)
	for i := range ids {
		ids[i] = 1 + int64(i)*prime%int64(g.Nodes.Len())
	}
	return ids
}

func spreadNames(g *flat.Graph) (names []string) {
	for _, id := range spreadIDs(g) {
		names = append(names, fmt.Sprint("p", id))
	}
	return names
}

func lookupFloor[K any, V comparable](keysOf func(*flat.Graph) []K, find func(*flat.Graph, []K) []V) func(*flat.Graph) measure.Task {
	return func(g *flat.Graph) measure.Task {
		keys := keysOf(g)
		return loop(func(g *flat.Graph) []V { return find(g, keys) }, measure.Ordered[V])(g)
	}
}

// lookupTask runs a query for each key, and takes what it needs from each result at once, as a user would.
func lookupTask[K any, V comparable](db *wend.DB, keys []K, build func(K) agdb.ReadQuery, take func([]V, agdb.Result) []V) measure.Task {
	queries, room := agdb.New(db), make([]V, 0, len(keys))
	return measure.Of(func(ctx context.Context) ([]V, error) {
		found := room
		for _, key := range keys {
			result, err := queries.Exec(ctx, build(key))
			if err != nil {
				return nil, err
			}
			found = take(found, result)
		}
		return found, nil
	}, measure.Ordered[V])
}

func indexSearches(db *wend.DB, g *flat.Graph) measure.Task {
	return lookupTask(db, spreadNames(g), func(name string) agdb.ReadQuery { return agdb.Search().Index("name").Value(name).Query() }, appendIDs)
}

func selects(db *wend.DB, g *flat.Graph) measure.Task {
	return lookupTask(db, spreadIDs(g), func(id int64) agdb.ReadQuery { return agdb.Select().IDs(id).Query() }, appendPeople)
}

func appendPeople(people []flat.Person, result agdb.Result) []flat.Person {
	for i := range result.Elements {
		if v := result.Elements[i].Values; len(v) == 3 {
			people = append(people, flat.Person{Name: v[0].Value.Graph().Text(), Age: v[1].Value.Graph().Int(), City: v[2].Value.Graph().Text()})
		}
	}
	return people
}
