package cli_test

import (
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/test/cluster"
)

func TestAReplicatedDatabase(t *testing.T) {
	c, err := cluster.Start(cluster.Options{Dir: t.TempDir(), Servers: 1, Configure: func(o *server.Options) {
		o.Username, o.Password = "ada", "s3cret"
	}})
	require.NoError(t, err)
	defer c.Close()
	inFolder(t, "more.csv", "id,name\nsif2,Sif\n")
	url, shown := "nats://ada:s3cret@"+c.Address(0)+"/gods", "nats://"+c.Address(0)+"/gods"
	warned := func(args ...string) string {
		t.Helper()
		o := wend(t, args...)
		require.Zero(t, o.status, "%+v", o)
		assert.Contains(t, o.stderr, "warning: the log has fewer than three replicas")
		assert.NotContains(t, o.stdout+o.stderr, "s3cret")
		return o.stdout
	}

	assert.Contains(t, fails(t, "info", "--db", url), "there is no database at "+shown+":")
	ok(t, "query", "--db", "gods.wend", "--sample", "norse", "--index", "name", "g.V().count()")
	assert.Contains(t, warned("restore", "--db", url, "gods.wend"), " edges to "+shown+"\n")
	assert.Contains(t, fails(t, "restore", "--db", url, "gods.wend"), "has been written to")

	const names = "g.V().values('name')"
	assert.Equal(t, ok(t, "query", "--db", "gods.wend", names), warned("query", "--db", url, names))
	warned("query", "--db", url, "g.addV('god').property('name','Ullr')")
	assert.Equal(t, "added 1 node and 0 edges\n", warned("import", "--db", url, "more.csv"))
	assert.Contains(t, warned("info", "--db", url), "indexes:     name\n")
	assert.Contains(t, warned("check", "--db", url), "ok: ")

	assert.Contains(t, fails(t, "info", "--db", shown), "Authorization Violation")
	t.Setenv("NATS_USER", "ada")
	t.Setenv("NATS_PASSWORD", "s3cret")
	warned("backup", "--db", shown, "out.wend")
	assert.Equal(t, warned("query", "--db", shown, names), ok(t, "query", "--db", "out.wend", names))
	assert.Contains(t, ok(t, "query", "--db", "out.wend", names), "Ullr")

	warned("query", "--db", shown+"2", "g.addV()")
	assert.Contains(t, warned("info", "--db", shown+"2"), "nodes:       1\n")
	assert.Contains(t, fails(t, "info", "--db", "redis://ada:s3cret@"+c.Address(0)), "cannot open redis://"+c.Address(0)+":")
	assert.Equal(t, 2, wend(t, "restore", "--db", "other.wend", "gods.wend").status)
}
