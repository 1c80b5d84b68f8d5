package social

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// The sums are those of the files that the benchmark's reference generator, make-social.py, writes.
func TestSameBytesAsTheReference(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, Write(dir, 1000))
	for name, sum := range map[string]string{
		"nodes.csv": "e2956cbc90e57a303c32f93ca4fbdd174fc39a8ed57211c8fa2b942ad65dad22",
		"edges.csv": "763596cfb6b7f5c046d6169879b6f48a4433c10a52418fb8cd2e7bdc3fd3be05",
	} {
		content, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		require.Equal(t, sum, fmt.Sprintf("%x", sha256.Sum256(content)), name)
	}
}
