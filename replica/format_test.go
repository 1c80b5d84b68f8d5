package replica

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

// testdata/format1.entry is the first entry of a log, as a cluster stored it. Its commit adds the node "a" with n = 1.
// The file is never made anew: every later release must read it.
func TestAStoredEntryOfFormat1StillApplies(t *testing.T) {
	t.Parallel()
	data, err := os.ReadFile("testdata/format1.entry")
	require.NoError(t, err)
	e, err := decodeEntry(message{sequence: 1, data: data})
	require.NoError(t, err)
	require.Equal(t, kindCommits, e.Kind)

	m := join(t, newName())
	require.NoError(t, m.in.publish(delivery{to: e.after(e.At), commits: e.Commits, body: e.body}))
	require.EqualValues(t, 1, m.version(t).CommitNumber())
	require.EqualValues(t, 1, number(m.version(t), "a"))
}
