package graph_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

var (
	uniqueEmail  = graph.Declaration{Kind: graph.Unique, Label: "user", Key: "email"}
	orderedEmail = graph.Declaration{Kind: graph.Ordered, Key: "email"}
	emailKey     = graph.String("email")
)

func addWithEmail(g *graph.Graph, id, label string, email graph.Value) error {
	spec := graph.NodeSpec{ID: graph.String(id), Props: []graph.Pair{{Key: emailKey, Value: email}}}
	if label != "" {
		spec.Labels = []string{label}
	}
	_, err := g.AddNode(spec)
	return err
}

func nodeCalled(g *graph.Graph, id string) graph.Node {
	n, _ := g.Node(graph.String(id))
	return n
}

func labelCalled(g *graph.Graph, name string) graph.Label {
	l, _ := g.Label(graph.String(name))
	return l
}

// storeOfUsers has the users ada and bo, and a guest with the address of bo.
func storeOfUsers(t *testing.T) *graph.Store {
	s := graph.NewStore(graph.StoreOptions{})
	require.NoError(t, s.Update(t.Context(), func(g *graph.Graph) error {
		return errors.Join(addWithEmail(g, "guest", "guest", graph.String("b@x")), g.Declare(uniqueEmail),
			addWithEmail(g, "ada", "user", graph.String("a@x")), addWithEmail(g, "bo", "user", graph.String("b@x")))
	}))
	return s
}

func TestEveryWriteMeetsAUniqueConstraint(t *testing.T) {
	taken := graph.String("b@x")
	for name, c := range map[string]struct {
		duplicate string
		write     func(*graph.Graph) error
	}{
		"a new node": {"cy", func(g *graph.Graph) error { return addWithEmail(g, "cy", "user", taken) }},
		"a put":      {"ada", func(g *graph.Graph) error { return nodeCalled(g, "ada").Put(emailKey, taken) }},
		"a second prop": {"ada", func(g *graph.Graph) error {
			_, err := nodeCalled(g, "ada").AddProp(graph.PropSpec{Key: emailKey, Value: taken})
			return err
		}},
		"a prop's data": {"ada", func(g *graph.Graph) error { return slices.Collect(nodeCalled(g, "ada").Props())[0].SetData(taken) }},
		"a label":       {"guest", func(g *graph.Graph) error { return labelCalled(g, "user").Attach(nodeCalled(g, "guest")) }},
		"beside a write to the holder": {"ada", func(g *graph.Graph) error {
			return errors.Join(nodeCalled(g, "bo").Set("age", 3), nodeCalled(g, "ada").Put(emailKey, taken))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := storeOfUsers(t)
			before := s.Current()
			err := s.Update(t.Context(), c.write)
			var violation *graph.UniqueError
			require.ErrorAs(t, err, &violation)
			require.ErrorIs(t, err, graph.ErrExists)
			assert.Equal(t, `user.email must be unique: node bo has "b@x", so node `+c.duplicate+" cannot", err.Error())
			assert.Same(t, before, s.Current())
		})
	}
}

func TestRenamingALabelMeetsAUniqueConstraint(t *testing.T) {
	s := storeOfUsers(t)
	require.NoError(t, s.Update(t.Context(), func(g *graph.Graph) error { return addWithEmail(g, "other", "guest", graph.String("b@x")) }))
	err := s.Update(t.Context(), func(g *graph.Graph) error {
		return errors.Join(labelCalled(g, "user").Delete(), labelCalled(g, "guest").SetData(graph.String("user")))
	})
	require.ErrorIs(t, err, graph.ErrExists)
}

func TestUniqueValuesCanBeSwapped(t *testing.T) {
	s := storeOfUsers(t)
	require.NoError(t, s.Update(t.Context(), func(g *graph.Graph) error {
		return errors.Join(nodeCalled(g, "ada").Set("email", "b@x"), nodeCalled(g, "bo").Set("email", "a@x"))
	}))
	require.NoError(t, s.Current().Check())
}

func TestWhichValuesCollide(t *testing.T) {
	noon := time.Date(2020, 1, 1, 12, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		a, b    graph.Value
		collide bool
	}{
		{graph.Int32(1), graph.Int64(1), true},
		{graph.Float64(1), graph.BigInt(big.NewInt(1)), true},
		{graph.Uint64(7), graph.Int8(7), true},
		{graph.List(graph.Int8(1)), graph.List(graph.Int64(1)), true},
		{graph.Time(noon), graph.Time(noon.In(time.FixedZone("", 3600))), true},
		{graph.Int64(1 << 60), graph.Int64(1<<60 + 1), false},
		{graph.String("1"), graph.Int64(1), false},
		{graph.Value{}, graph.Value{}, false},
		{graph.Float64(math.NaN()), graph.Float64(math.NaN()), false},
	} {
		err := storeOfUsers(t).Update(t.Context(), func(g *graph.Graph) error {
			return errors.Join(addWithEmail(g, "x", "user", c.a), addWithEmail(g, "y", "user", c.b))
		})
		assert.Equal(t, c.collide, errors.Is(err, graph.ErrExists), "%s and %s: %v", c.a, c.b, err)
	}
}

func TestDeclaringOverDuplicatesShowsSome(t *testing.T) {
	g := graph.New()
	for i := range 9 {
		require.NoError(t, addWithEmail(g, fmt.Sprint("u", i), "user", graph.String("same")))
	}
	err := g.Declare(uniqueEmail)
	var violation *graph.UniqueError
	require.ErrorAs(t, err, &violation)
	assert.Contains(t, err.Error(), "cannot declare unique user.email: there are 8 duplicates")
	assert.Contains(t, err.Error(), "node u5 cannot")
	assert.NotContains(t, err.Error(), "node u6")
	assert.Empty(t, slices.Collect(g.Declarations()))
}

func TestCheckFindsADuplicateOutsideAStore(t *testing.T) {
	g := storeOfUsers(t).Current().Clone()
	require.NoError(t, nodeCalled(g, "ada").Set("email", "b@x"))
	require.ErrorIs(t, g.Check(), graph.ErrCorrupt)
}

func TestMalformedDeclarations(t *testing.T) {
	for _, d := range []graph.Declaration{
		{}, {Kind: "sorted", Key: "k"}, {Kind: graph.Ordered}, {Kind: graph.Unique, Key: "k"},
		{Kind: graph.Ordered, Label: "l", Key: "k"}, {Kind: graph.Ordered, Key: "k", Text: "t"},
	} {
		require.ErrorIs(t, graph.New().Declare(d), graph.ErrInvalid, d)
	}
	require.ErrorIs(t, graph.New().Undeclare(uniqueEmail), graph.ErrNotFound)
	require.ErrorIs(t, graph.New().Snapshot().Declare(uniqueEmail), graph.ErrReadOnly)
}

func TestAConstraintsIndexIsNotListed(t *testing.T) {
	g := storeOfUsers(t).Current().Clone()
	assert.False(t, g.HasIndex(emailKey))
	require.ErrorIs(t, g.DropIndex(emailKey), graph.ErrNotFound)
	require.NoError(t, errors.Join(g.CreateIndex(emailKey), g.Undeclare(uniqueEmail), g.Check()))
	assert.True(t, g.HasIndex(emailKey))
	require.NoError(t, errors.Join(g.Declare(uniqueEmail), g.DropIndex(emailKey), g.Check()))
	assert.False(t, g.HasIndex(emailKey))
}

// hasDuplicates is the definition of a broken constraint, for values that are small integers.
func hasDuplicates(g *graph.Graph, d graph.Declaration) bool {
	holders := map[string]graph.Handle{}
	collides := func(e graph.Element) bool {
		for p := range e.Props() {
			place := fmt.Sprint(e.Kind(), p.Data())
			if other, taken := holders[place]; taken && other != e.Handle() {
				return true
			}
			holders[place] = e.Handle()
		}
		return false
	}
	return slices.ContainsFunc(slices.Collect(g.Nodes()), func(n graph.Node) bool {
		return (n.HasLabel(d.Label) || n.Label() == d.Label) && collides(n.Element)
	}) || slices.ContainsFunc(slices.Collect(g.Edges()), func(e graph.Edge) bool { return e.Label() == d.Label && collides(e.Element) })
}

func writeNearConstraints(g *graph.Graph, random *rand.Rand) {
	name, value := []string{"user", "guest"}[random.IntN(2)], graph.Int64(random.Int64N(12))
	nodes := slices.Collect(g.Nodes())
	if len(nodes) < 3 || random.IntN(6) == 0 {
		_, _ = g.AddNode(graph.NodeSpec{Labels: []string{name}})
		return
	}
	node := nodes[random.IntN(len(nodes))]
	e := node.Element
	if edges := slices.Collect(node.Edges()); len(edges) > 0 && random.IntN(2) == 0 {
		e = edges[0].Element
	}
	d := []graph.Declaration{uniqueEmail, orderedEmail, {Kind: graph.Unique, Label: graph.DefaultNodeLabel, Key: "email"}}[random.IntN(3)]
	// Some of these fail, which changes nothing.
	switch random.IntN(14) {
	case 0:
		_ = e.Delete()
	case 1:
		_, _ = e.Remove(emailKey)
	case 2, 3:
		_, _ = e.AddProp(graph.PropSpec{Key: emailKey, Value: value})
	case 4:
		_ = labelCalled(g, name).Attach(node)
	case 5:
		_ = labelCalled(g, name).Detach(node)
	case 6:
		_, _ = g.Connect(node, name, nodes[0])
	case 7:
		_ = e.SetType(name)
	case 8, 9:
		_ = g.Declare(d)
	case 10:
		_ = g.Undeclare(d)
	default:
		_ = e.Put(emailKey, value)
	}
}

func TestACommitFailsExactlyWhenItHasDuplicates(t *testing.T) {
	refused := 0
	for seed := range uint64(10) {
		random, s := rand.New(rand.NewPCG(seed, 0)), graph.NewStore(graph.StoreOptions{})
		var versions []*graph.Graph
		for range 150 {
			broken := false
			err := s.Update(t.Context(), func(g *graph.Graph) error {
				for range 1 + random.IntN(4) {
					writeNearConstraints(g, random)
					versions = append(versions, s.Current())
				}
				for d := range g.Declarations() {
					broken = broken || d.Kind == graph.Unique && hasDuplicates(g, d)
				}
				return nil
			})
			require.Equal(t, broken, err != nil, "seed %d: %v", seed, err)
			if broken {
				refused++
			}
		}
		for _, old := range slices.Compact(versions) {
			require.NoError(t, old.Check(), "seed %d", seed)
		}
	}
	assert.Greater(t, refused, 20)
}

func ExampleGraph_Declare() {
	g := graph.New()
	for _, id := range []string{"ada", "bo"} {
		user, _ := g.AddNode(graph.NodeSpec{ID: graph.String(id), Labels: []string{"user"}})
		_ = user.Set("email", "ada@example.com")
	}
	fmt.Println(g.Declare(graph.Declaration{Kind: graph.Unique, Label: "user", Key: "email"}))
	// Output: cannot declare unique user.email: user.email must be unique: node ada has "ada@example.com", so node bo cannot
}
