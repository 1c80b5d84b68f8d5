package ldbc_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/bench/internal/ldbc"
)

func TestConvertNumbersElementsAcrossKinds(t *testing.T) {
	source, target := t.TempDir(), t.TempDir()
	for name, text := range map[string]string{
		"Person.csv":                   "id:ID(Person)|name:STRING\n7|Ada, B\n",
		"Person_1.csv":                 "id:ID(Person)|name:STRING\n8|Bo\n",
		"Place.csv":                    "id:ID(Place)|:LABEL\n7|City\n",
		"Person_isLocatedIn_Place.csv": ":START_ID|:END_ID|creationDate:LONG\n8|7|2020\n",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(source, name), []byte(text), 0o644))
	}
	require.NoError(t, ldbc.Convert(source, target))
	for name, want := range map[string]string{
		"nodes.csv": "~id,~label,id:long,name:string\n1,Person,7,\"Ada, B\"\n2,Person,8,Bo\n3,City,7,\n",
		"edges.csv": "~id,~from,~to,~label,creationDate:long\n4,2,3,isLocatedIn,2020\n",
	} {
		got, err := os.ReadFile(filepath.Join(target, name))
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}
}

func TestADigestTellsRightRowsFromWrong(t *testing.T) {
	all := ldbc.Queries()
	q := all[slices.IndexFunc(all, func(q ldbc.Query) bool { return q.Name == "L1" })]
	assert.True(t, q.IsRight(q.Canonical([]string{"8773828"})))
	assert.False(t, q.IsRight(q.Canonical([]string{"8773829"})))
}
