package wend_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/guide/sample"
	"github.com/wendgraph/wend/persist"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

func ExampleDerive() {
	ctx, db := context.Background(), wend.OpenMemory()
	if err := db.Update(ctx, func(tx *wend.Tx) error { return sample.Norse(tx.Graph()) }); err != nil {
		log.Fatal(err)
	}

	// One of the parents is married to someone who is not the other.
	affair := wend.Anon.Parse(`__.as('birth').inV().both('married').not(inE('parents').where(eq('birth'))).constant(true)`)
	if err := wend.Derive(ctx, db, "parents", "was-affair", affair); err != nil {
		log.Fatal(err)
	}
	born := db.G().E().Has("was-affair").OutV().Values("name")
	fmt.Println(wend.Collect[string](ctx, born))

	if err := db.G().V().Has("name", "Sif").BothE("married").Drop().Iterate(ctx); err != nil {
		log.Fatal(err)
	}
	fmt.Println(wend.Collect[string](ctx, born))
	// Output:
	// [Thor Magni] <nil>
	// [Thor] <nil>
}

var friendCount = graph.Declaration{Kind: graph.Derived, Label: "person", Key: "friends", Text: "__.both('knows').count()"}

// withFriends declares person.friends, and adds the people 1 and 2, who know each other, and 3.
func withFriends(t *testing.T, db *wend.DB) *wend.DB {
	t.Helper()
	require.NoError(t, wend.Derive(t.Context(), db, "person", "friends", wend.Anon.Both("knows").Count()))
	people := "g.addV('person').as('a').addV('person').as('b').addV('person').addE('knows').from('a').to('b')"
	require.NoError(t, db.G().Parse(people).Iterate(t.Context()))
	return db
}

func friendCounts(t *testing.T, in wend.Source) []int {
	t.Helper()
	counts, err := wend.Collect[int](t.Context(), in.G().V().Values("friends"))
	require.NoError(t, err)
	return counts
}

func nodeWithID(g *graph.Graph, id int64) graph.Node {
	node, _ := g.Node(graph.Int64(id))
	return node
}

func befriend(g *graph.Graph, a, b int64) error {
	_, err := g.Connect(nodeWithID(g, a), "knows", nodeWithID(g, b))
	return err
}

func TestADerivedPropIsTrueForEachQueryInATransaction(t *testing.T) {
	ctx, db := t.Context(), withFriends(t, wend.OpenMemory())
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		g := tx.Graph()
		require.NoError(t, befriend(g, 1, 3))
		assert.Equal(t, []int{2, 1, 1}, friendCounts(t, tx))

		require.NoError(t, befriend(g, 1, 3))
		table, err := eql.Run(ctx, tx, "get person where friends = 3")
		require.NoError(t, err)
		assert.Len(t, table.Rows, 1)

		require.NoError(t, befriend(g, 1, 3))
		require.NoError(t, tx.Refresh())
		assert.EqualValues(t, 4, nodeWithID(g, 1).Get("friends").Int())

		require.NoError(t, tx.G().V(3).Drop().Iterate(ctx))
		assert.EqualValues(t, 1, nodeWithID(g, 1).Get("friends").Int())
		return nil
	}))
	require.NoError(t, agdb.New(db).TransactionMut(ctx, func(tx *agdb.TxMut) error {
		require.NoError(t, befriend(tx.Graph(), 1, 2))
		result, err := tx.Exec(ctx, agdb.Select().IDs(1).Query())
		require.NoError(t, err)
		value, _ := result.Elements[0].Get("friends")
		assert.EqualValues(t, 2, value.Graph().Int())
		return nil
	}))
}

func TestADirectWriteToADerivedPropIsRefused(t *testing.T) {
	ctx, db := t.Context(), withFriends(t, wend.OpenMemory())
	require.NoError(t, wend.Derive(ctx, db, "knows", "source", wend.Anon.OutV().ID()))
	for _, text := range []string{
		"g.V(1).property('friends', 1)", "g.V(1).property(list, 'friends', 5)", "g.V(1).properties('friends').drop()",
		"g.V(1).properties('friends').property('note', 1)", "g.addV('person').property('friends', 0)",
		"g.mergeV([(T.label): 'person', friends: 9])", "g.E().property('source', 2)", "g.V(1).addE('knows').to(V(3)).property('source', 1)",
	} {
		assert.ErrorIs(t, db.G().Parse(text).Iterate(ctx), graph.ErrDerived, text)
	}
	for _, q := range []agdb.Query{
		agdb.Insert().ValuesUniform(agdb.KV("friends", 5)).IDs(1).Query(), agdb.Remove().Values("friends").IDs(1).Query(),
	} {
		_, err := agdb.New(db).ExecMut(ctx, q)
		assert.ErrorIs(t, err, graph.ErrDerived)
	}
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		node := nodeWithID(tx.Graph(), 1)
		assert.EqualError(t, node.Set("friends", 5), "person.friends cannot be written: it is a derived prop, which follows from the rest of the graph")
		assert.ErrorIs(t, slices.Collect(node.Props())[0].SetData(graph.Int64(5)), graph.ErrDerived)
		return tx.G().AddV("dog").Property("friends", 5).Iterate(ctx)
	}))
	assert.Equal(t, []int{1, 1, 0, 5}, friendCounts(t, db))
}

func TestADerivedPropNeverReplacesOtherData(t *testing.T) {
	ctx, db := t.Context(), withFriends(t, wend.OpenMemory())
	require.NoError(t, db.G().AddV("dog").Property(gremlin.ID, 9).Property("friends", 5).Iterate(ctx))
	err := wend.Derive(ctx, db, "dog", "friends", wend.Anon.Both().Count())
	assert.ErrorIs(t, err, graph.ErrDerived)
	assert.ErrorContains(t, err, "v[9] has 5 as dog.friends, but the traversal gives 0")

	assert.ErrorIs(t, db.Update(ctx, func(tx *wend.Tx) error {
		person, _ := tx.Graph().Label(graph.String("person"))
		return person.Attach(nodeWithID(tx.Graph(), 9))
	}), graph.ErrDerived)

	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		require.NoError(t, tx.Graph().Undeclare(friendCount))
		return nodeWithID(tx.Graph(), 2).Set("friends", 7)
	}))
	assert.Equal(t, []int{7, 5}, friendCounts(t, db))
}

func TestAStructLoadsADerivedPropAndDoesNotSaveIt(t *testing.T) {
	type person struct {
		_       struct{} `wend:"person,label"`
		ID      int64
		Name    string `wend:"name"`
		Friends int    `wend:"friends"`
	}
	ctx, db := t.Context(), withFriends(t, wend.OpenMemory())
	loaded, err := wend.Load[person](ctx, db, 1)
	require.NoError(t, err)
	assert.Equal(t, 1, loaded.Friends)

	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error { return befriend(tx.Graph(), 1, 3) }))
	loaded.Name = "Ada"
	require.NoError(t, wend.Save(ctx, db, &loaded))
	require.NoError(t, wend.Save(ctx, db, &person{Name: "Bo", Friends: 9}))
	assert.Equal(t, []int{2, 1, 1, 0}, friendCounts(t, db))
	loaded, err = wend.Load[person](ctx, db, 1)
	require.NoError(t, err)
	assert.Equal(t, "Ada", loaded.Name)
}

func TestDerivedPropsInExportsAndImports(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	importInto := func(db *wend.DB, path string) error {
		return db.Update(ctx, func(tx *wend.Tx) error {
			_, err := exchange.Import(ctx, tx.Graph(), []string{path}, exchange.Options{})
			return err
		})
	}
	require.NoError(t, withFriends(t, wend.OpenMemory()).View(func(tx *wend.Tx) error {
		for _, f := range []format.Format{format.CSV, format.GraphML, format.GraphSON} {
			path := filepath.Join(dir, string(f))
			require.NoError(t, exchange.Export(ctx, tx.Graph(), f, path, exchange.Options{}))
			db := wend.OpenMemory()
			require.NoError(t, wend.Derive(ctx, db, "person", "friends", wend.Anon.Both("knows").Count()))
			require.NoError(t, importInto(db, path), f)
			require.NoError(t, importInto(db, path), f)
			assert.Equal(t, []int{1, 1, 0}, friendCounts(t, db), f)
		}
		bare, err := wend.WithoutDerived(tx.Graph())
		require.NoError(t, err)
		assert.Equal(t, []int{3, 1, 0}, []int{bare.NodeCount(), bare.EdgeCount(), bare.PropCount()})
		return nil
	}))

	wrong := filepath.Join(dir, "wrong.csv")
	require.NoError(t, os.WriteFile(wrong, []byte("~id,~label,friends\n8,person,4\n"), 0o600))
	assert.ErrorIs(t, importInto(withFriends(t, wend.OpenMemory()), wrong), graph.ErrDerived)
}

func TestADerivedPropIsSavedAndCannotGoStale(t *testing.T) {
	ctx, path := t.Context(), filepath.Join(t.TempDir(), "db")
	db, err := wend.Open(path)
	require.NoError(t, err)
	require.NoError(t, withFriends(t, db).Close())

	files, err := persist.Open(path, persist.Options{})
	require.NoError(t, err)
	assert.ErrorIs(t, files.Store().Update(ctx, func(g *graph.Graph) error { return befriend(g, 1, 3) }), graph.ErrDerived)
	require.NoError(t, files.Checkpoint())
	var saved bytes.Buffer
	require.NoError(t, persist.Save(&saved, files.Store().Current()))
	require.NoError(t, files.Close())

	alone, err := persist.Load(&saved)
	require.NoError(t, err)
	require.NoError(t, befriend(alone, 1, 3))
	assert.ErrorIs(t, persist.Save(&saved, alone), graph.ErrDerived)
	assert.ErrorIs(t, persist.Save(&saved, alone.Clone().Snapshot()), graph.ErrDerived)
	require.NoError(t, alone.Undeclare(friendCount))
	assert.NoError(t, persist.Save(&saved, alone))

	db, err = wend.Open(path)
	require.NoError(t, err)
	require.NoError(t, wend.Derive(ctx, db, "person", "friends", wend.Anon.Both("knows").Count()))
	assert.ErrorIs(t, wend.Derive(ctx, db, "person", "friends", wend.Anon.Out().Count()), graph.ErrExists)
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error { return befriend(tx.Graph(), 1, 3) }))
	assert.Equal(t, []int{2, 1, 1}, friendCounts(t, db))
	require.NoError(t, db.Check())
	require.NoError(t, db.Close())
}

func TestADerivedPropCanBeIndexedUniqueAndWatched(t *testing.T) {
	ctx, db := t.Context(), withFriends(t, wend.OpenMemory())
	require.NoError(t, wend.Derive(ctx, db, "person", "login", wend.Anon.Values("email").ToLower()))
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		require.NoError(t, tx.Graph().Declare(graph.Declaration{Kind: graph.Unique, Label: "person", Key: "login"}))
		return tx.Graph().CreateIndex(graph.String("friends"))
	}))
	require.NoError(t, db.G().V(1).Property("email", "Ada@example.com").Iterate(ctx))
	var duplicate *graph.UniqueError
	assert.ErrorAs(t, db.G().V(2).Property("email", "ADA@example.com").Iterate(ctx), &duplicate)

	commits := db.Watch(ctx, wend.WatchOptions{Keys: []string{"friends"}})
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error { return befriend(tx.Graph(), 1, 3) }))
	ids, err := wend.Collect[int](ctx, db.G().V().Has("friends", 1).ID())
	require.NoError(t, err)
	assert.Equal(t, []int{2, 3}, ids)
	for commit, err := range commits {
		require.NoError(t, err)
		assert.Equal(t, "[v[1] prop changed: friends 1 -> 2 v[3] prop changed: friends 0 -> 1]", fmt.Sprint(slices.Collect(commit.Changes())))
		break
	}
}

func TestADerivedPropThatFailsFailsTheWrite(t *testing.T) {
	ctx, db := t.Context(), withFriends(t, wend.OpenMemory())
	require.NoError(t, wend.Derive(ctx, db, "person", "ages", wend.Anon.Both().Values("age").Sum()))
	require.NoError(t, db.G().V(1).Property("age", 30).Iterate(ctx))
	assert.ErrorContains(t, db.G().V(1).Property("age", "old").Iterate(ctx), "derived person.ages of v[2]")
	assert.NoError(t, db.Check())
}

func TestADefinitionIsSavedWithoutItsAliases(t *testing.T) {
	db := wend.OpenMemory()
	require.NoError(t, db.Compiler().DefineAlias("pals", func([]gremlin.Arg) (gremlin.Program, error) { return wend.Anon.Both("knows").Program() }))
	require.NoError(t, wend.Derive(t.Context(), db, "person", "friends", wend.Anon.Step("pals").Count()))
	require.NoError(t, db.View(func(tx *wend.Tx) error {
		assert.Equal(t, []graph.Declaration{friendCount}, slices.Collect(tx.Graph().Declarations()))
		return nil
	}))
}
