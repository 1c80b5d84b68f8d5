package serve

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/server"
)

// Check opens no socket, so no test listens on these addresses.
func TestOnlyLoopbackGoesWithoutCredentials(t *testing.T) {
	for _, address := range []string{"127.0.0.1:8182", "127.0.0.2:0", "[::1]:0", "LocalHost:80"} {
		assert.NoError(t, Config{Address: address}.Check())
	}
	for _, address := range []string{":8182", "0.0.0.0:8182", "[::]:0", "192.0.2.1:0", "graph.example:80", "localhost.example:80"} {
		assert.ErrorContains(t, Config{Address: address}.Check(), "needs credentials", address)
		assert.NoError(t, Config{Address: address, Credentials: "users.txt"}.Check())
		assert.NoError(t, Config{Address: address, User: "ada", Password: "example"}.Check())
		assert.NoError(t, Config{Address: address, Options: server.Options{AllowAnonymous: true}}.Check())
		assert.ErrorContains(t, Config{Address: address, User: "ada"}.Check(), "set both")
	}
	assert.ErrorContains(t, Config{Address: "8182"}.Check(), "a host and a port")
}

func usersIn(t *testing.T, content string) (users, error) {
	path := filepath.Join(t.TempDir(), "users.txt")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return readUsers(Config{Credentials: path, User: "cy", Password: "third"})
}

func TestUsers(t *testing.T) {
	for _, content := range []string{"ada:a:b c\nbo:é", "\uFEFF# the team\r\n\r\nada:a:b c \r\nbo:é\r\n", "ada:a:b c\rbo:\xe9\r"} {
		known, err := usersIn(t, content)
		require.NoError(t, err)
		assert.True(t, known.accepts("ada", "a:b c") && known.accepts("bo", "é") && known.accepts("cy", "third"), content)
		assert.False(t, known.accepts("ada", "é") || known.accepts("ada", "") || known.accepts("", "") || known.accepts("di", "é"))
	}
	for content, want := range map[string]string{
		"ada:one\nsecret": "line 2 is not USER:PASSWORD", "ada:\n": "line 1 is not", "ada:one\nada:secret": "line 2 names a user again", "# none\n": "it has no line",
	} {
		_, err := usersIn(t, content)
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "secret")
	}
}
