package wend_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
)

func TestEveryFrontEndMeetsAUniqueConstraint(t *testing.T) {
	ctx, db := t.Context(), wend.OpenMemory()
	gremlin := func(text string) func() error {
		return func() error { return db.G().Parse(text).Iterate(ctx) }
	}
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		for _, label := range []string{"user", "invited"} {
			if err := tx.Graph().Declare(graph.Declaration{Kind: graph.Unique, Label: label, Key: "email"}); err != nil {
				return err
			}
		}
		return tx.G().Parse(`g.addV('user').property(id, 'ada').property('email', 'a').as('a').
			addV('user').property(id, 'bo').property('email', 'b').addE('invited').to('a').property('email', 'a')`).Iterate(ctx)
	}))
	type user struct {
		_     struct{} `wend:"user,label"`
		ID    string
		Email string `wend:"email"`
	}
	type row struct {
		ID    agdb.ID
		Email string `agdb:"email"`
	}
	file := filepath.Join(t.TempDir(), "users.csv")
	require.NoError(t, os.WriteFile(file, []byte("~id,~label,email\ncy,user,a\n"), 0o600))

	for name, write := range map[string]func() error{
		"addV":     gremlin("g.addV('user').property('email', 'a')"),
		"addE":     gremlin("g.V('ada').addE('invited').to(V('bo')).property('email', 'a')"),
		"property": gremlin("g.V('bo').property(list, 'email', 'a')"),
		"mergeV":   gremlin("g.mergeV([(T.id): 'bo']).option(onMatch, [email: 'a'])"),
		"a struct": func() error { return wend.Save(ctx, db, &user{ID: "cy", Email: "a"}) },
		"agdb": func() error {
			_, err := agdb.New(db).ExecMut(ctx, agdb.Insert().Elements(row{ID: 2, Email: "a"}).Query())
			return err
		},
		"an import": func() error {
			return db.Update(ctx, func(tx *wend.Tx) error {
				_, err := exchange.Import(ctx, tx.Graph(), []string{file}, exchange.Options{})
				return err
			})
		},
	} {
		var violation *graph.UniqueError
		require.ErrorAs(t, write(), &violation, name)
		assert.Equal(t, "a", violation.Value.Text(), name)
	}

	require.NoError(t, gremlin("g.V().choose(has('email', 'a'), property(single, 'email', 'b'), property(single, 'email', 'a'))")())
	swapped, err := wend.LoadBy[user](ctx, db, "email", "a")
	require.NoError(t, err)
	assert.Equal(t, "bo", swapped.ID)
	plan, err := db.G().V().Has("email", "a").Explain()
	require.NoError(t, err)
	assert.Contains(t, plan, "index(nodes, email)")
}
