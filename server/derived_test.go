package server_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/server"
)

func TestDerivedPropsAreTrueForEachRequestOfATransaction(t *testing.T) {
	db := wend.OpenMemory()
	require.NoError(t, wend.Derive(t.Context(), db, "person", "friends", wend.Anon.Both("knows").Count()))
	tx := serve(t, db, server.Options{}).begin()
	tx.ask("g.addV('person').as('a').addV('person').addE('knows').to('a')")
	assert.Equal(t, "[2]", tx.ask("g.V().values('friends').sum()"))
	assert.Contains(t, tx.ask("g.V().property('friends', 5)"), "person.friends cannot be written")
	assert.Equal(t, "[]", tx.ask(commit))
	assert.NoError(t, db.Check())
}
