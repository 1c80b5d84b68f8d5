package ordered

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
)

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

type valueMaker func(*rand.Rand) graph.Value

func someInt(r *rand.Rand) graph.Value  { return graph.Int64(r.Int64N(40) - 5) }
func someHuge(r *rand.Rand) graph.Value { return graph.Int64(1<<53 - 3 + r.Int64N(12)) }

func someFloat(r *rand.Rand) graph.Value {
	return graph.Float64(pick(r, float64(r.IntN(60))/2, float64(r.IntN(60))/2, 0, math.Copysign(0, -1), 0.1, -2, 1<<53, math.Inf(1)))
}

func someText(r *rand.Rand) graph.Value {
	return graph.String(pick(r, "", "a", "ab", "b", "é") + pick(r, "", "a", "b", "\xff"))
}

func someTime(r *rand.Rand) graph.Value {
	return graph.Time(time.Unix(r.Int64N(9)-4, r.Int64N(2)).In(time.FixedZone("", 3600*r.IntN(2))))
}

func someNumber(r *rand.Rand) graph.Value {
	return pick(r, someInt(r), someFloat(r), someHuge(r), graph.Int32(r.Int32N(9)), graph.Float32(0.1), graph.Uint64(r.Uint64N(9)))
}

func someValue(r *rand.Rand) graph.Value {
	return pick(r, someNumber(r), someNumber(r), someText(r), someTime(r), graph.Value{}, graph.Bool(r.IntN(2) == 0),
		graph.Float64(math.NaN()), graph.Decimal(apd.New(r.Int64N(30), -1)), graph.UUID(uuid.UUID{byte(r.IntN(3))}),
		graph.List(someInt(r)), graph.Bytes([]byte{byte(r.IntN(3))}))
}

// A world is one graph with and without ordered indexes on the keys k and j.
type world struct {
	indexed, plain *wend.DB
	value          valueMaker
}

func newWorld(t *testing.T, seed uint64) world {
	makers := []valueMaker{someInt, someHuge, someFloat, someText, someTime, someNumber, someValue}
	w := world{wend.OpenMemory(), wend.OpenMemory(), makers[int(seed)%len(makers)]}
	for _, db := range []*wend.DB{w.indexed, w.plain} {
		random := rand.New(rand.NewPCG(seed, 1))
		for round := range 3 {
			require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
				g := tx.Graph()
				if db == w.indexed && round == 1 {
					require.NoError(t, errors.Join(declareOrdered(g, "k"), declareOrdered(g, "j"), g.CreateIndex(graph.String("h"))))
				}
				return errors.Join(w.write(g, random, seed%3 == 0), g.Check())
			}))
		}
	}
	return w
}

func declareOrdered(g *graph.Graph, key string) error {
	return g.Declare(graph.Declaration{Kind: graph.Ordered, Key: key})
}

// write adds, changes and deletes elements. Some lack a key and, if repeats is set, some have it twice.
func (w world) write(g *graph.Graph, random *rand.Rand, repeats bool) (err error) {
	key := graph.String("k")
	fill := func(e graph.Element) {
		err = errors.Join(err, e.Set("h", random.IntN(8)))
		if random.IntN(6) > 0 {
			err = errors.Join(err, e.Put(key, w.value(random)))
		}
		if random.IntN(4) > 0 {
			err = errors.Join(err, e.Put(graph.String("j"), someInt(random)))
		}
		if repeats && random.IntN(50) == 0 {
			_, addErr := e.AddProp(graph.PropSpec{Key: key, Value: w.value(random)})
			err = errors.Join(err, addErr)
		}
	}
	for _, node := range slices.Collect(g.Nodes()) {
		switch random.IntN(10) {
		case 0:
			err = errors.Join(err, node.Delete())
		case 1:
			fill(node.Element)
		}
	}
	var last graph.Node
	for i := range 70 {
		node, addErr := g.AddNode(graph.NodeSpec{Labels: []string{pick(random, "a", "a", "b", "b", "b", fmt.Sprint("c", i%4))}})
		err = errors.Join(err, addErr)
		fill(node.Element)
		if i > 0 {
			edge, connectErr := g.Connect(last, pick(random, "a", "b"), node)
			err = errors.Join(err, connectErr)
			fill(edge.Element)
		}
		last = node
	}
	return err
}

func randomQuery(random *rand.Rand) string {
	predicate := func() string {
		return pick(random, "gt(x)", "gte(x)", "lt(x)", "lte(y)", "between(x,y)", "inside(x,y)", "outside(x,y)", "eq(x)", "within(x,y)",
			"gt(x).and(lte(y))", "lt(x).or(eq(y))", "gte(x).and(neq(y))", "neq(x)", "startingWith(p)", "startingWith(p).or(gt(y))")
	}
	query := pick(random, "g.V()", "g.V()", "g.V()", "g.E()", "g.V().as('s')", "g.inject(1,1).barrier().V()")
	for range random.IntN(4) {
		query += pick(random, ".has('k',"+predicate()+")", ".has('k',"+predicate()+")", ".has('a','k',"+predicate()+")", ".has('k')",
			".hasLabel('b')", ".hasLabel('c1')", ".has('h',3)", ".has('j',lt(4))", ".hasNot('j')", ".and(has('k',"+predicate()+"),hasLabel('a'))",
			".not(has('k',"+predicate()+"))")
	}
	order := pick(random, "", ",asc", ",desc", ",desc")
	cut := pick(random, ".limit(1)", ".limit(3)", ".limit(12)", ".range(2,6)", ".tail(4)")
	second := pick(random, "", "", "", ".by(id,desc)", ".by('j')", ".by(label())", ".by(out().count())")
	values := ".values('k')" + pick(random, "", "", ".is("+predicate()+")", ".is(gte(x)).is(lt(y))")
	return query + pick(random, values, values+".count()", "", ".count()", ".count()", ".out().has('j',gt(30)).count()", values+".min()", values+".max()",
		".order().by('k'"+order+")"+second+cut, ".order().by('k'"+order+")"+second+cut, ".order().by(values('k')"+order+")"+cut,
		".order().by('k'"+order+").values('j')"+cut, values+".order().by("+pick(random, "asc", "desc")+")"+cut)
}

// rows returns what a query gives, down to the kind of each value, or that it fails.
func rows(ctx context.Context, t wend.Traversal) (texts []string) {
	values, err := wend.Collect[graph.Value](ctx, t)
	if err != nil {
		return []string{"an error"}
	}
	for _, v := range values {
		texts = append(texts, v.Kind().String()+" "+v.String())
	}
	return texts
}

func compareWorlds(t *testing.T, seeds, queries int) {
	served := 0
	for seed := range uint64(seeds) {
		w, random := newWorld(t, seed), rand.New(rand.NewPCG(seed, 2))
		for range queries {
			query, operand := randomQuery(random), pick(random, w.value, w.value, w.value, someValue)
			params := map[string]any{"x": operand(random), "y": operand(random), "p": someText(random)}
			indexed := w.indexed.G().Parse(query, params)
			plan, err := indexed.Explain()
			require.NoError(t, err, query)
			if strings.Contains(plan, "ordered(") {
				served++
			}
			want := rows(t.Context(), w.plain.G().Parse(query, params))
			require.Equal(t, want, rows(t.Context(), indexed), "seed %d: %s with %v\n%s", seed, query, params, plan)
		}
	}
	assert.Greater(t, served, seeds*queries/3)
}

func TestAnIndexChangesNoRow(t *testing.T) {
	if testing.Short() {
		compareWorlds(t, 7, 100)
		return
	}
	compareWorlds(t, 21, 250)
}

func TestAnIndexChangesNoRowOnSeveralCores(t *testing.T) {
	usual := fast.Dividing
	defer func() { fast.Dividing = usual }()
	fast.Dividing.Elements, fast.Dividing.Work = 0, 0
	compareWorlds(t, 7, 100)
}

func TestAScanGivesFewElements(t *testing.T) {
	db := posts(t, 5000, true)
	for query, scan := range map[string]string{
		"g.V().has('created', between(100, 110))":                                  "ordered(nodes, created)",
		"g.V().has('created', 7)":                                                  "ordered(nodes, created)",
		"g.V().has('post', 'content', startingWith('1')).count()":                  "ordered(nodes, content, count)",
		"g.V().has('created', gt(10)).count()":                                     "ordered(nodes, created, count)",
		"g.V().values('content').is(startingWith('1')).count()":                    "ordered(nodes, content, count)",
		"g.V().values('created').max()":                                            "ordered(nodes, created, highest 1)",
		"g.V().has('post', 'created', gt(100)).order().by('created').limit(20)":    "ordered(nodes, created, lowest 20)",
		"g.V().hasLabel('post').order().by('created', desc).by(id).limit(5).id()":  "ordered(nodes, created, highest 5)",
		"g.V().order().by('created').tail(3).values('content')":                    "ordered(nodes, created, highest 3)",
		"g.V().has('created', lt(9)).where(out()).order().by('content').limit(20)": "ordered(nodes, created)",
	} {
		profile, err := db.G().Parse(query).Profile(t.Context())
		require.NoError(t, err)
		assert.Contains(t, profile[0].Pipe, scan, query)
		assert.LessOrEqual(t, profile[0].Gremlins, int64(25), query)
	}
}

func TestAnOldReaderKeepsItsView(t *testing.T) {
	db := posts(t, 500, true)
	const newest = "g.V().order().by('created', desc).limit(2).values('created')"
	require.NoError(t, db.View(func(old *wend.Tx) error {
		before := rows(t.Context(), old.G().Parse(newest))
		require.NoError(t, db.G().Parse("g.V().has('created', gt(100)).drop()").Iterate(t.Context()))
		assert.Equal(t, []string{"int64 499", "int64 498"}, before)
		assert.Equal(t, before, rows(t.Context(), old.G().Parse(newest)))
		assert.Equal(t, []string{"int64 100", "int64 99"}, rows(t.Context(), db.G().Parse(newest)))
		return old.Graph().Check()
	}))
}
