package eql_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/internal/guide/sample"
)

func TestProfileCountsTheRowsOfEachPipe(t *testing.T) {
	db := wend.OpenMemory()
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error { return sample.Norse(tx.Graph()) }))

	profile, err := eql.Profile(t.Context(), db, "get god where name in [Odin, Thor] show name")
	require.NoError(t, err)
	require.EqualValues(t, 2, profile[len(profile)-1].Rows)

	_, err = eql.Profile(t.Context(), db, "get god where")
	require.ErrorAs(t, err, new(*eql.SyntaxError))
}
