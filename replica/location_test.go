package replica

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/test/cluster"
)

func TestLocations(t *testing.T) {
	for url, shown := range map[string]string{
		"nats://host:4222/shop":                "nats://host:4222/shop",
		"TLS://ada:s3cret@a,b:1,[::1]:2/my-db": "tls://a,b:1,[::1]:2/my-db",
		"nats://s3cret@host/shop?creds=s3cret": "nats://host/shop",
		"nats://ada:s3/cr@et%3F@host/shop":     "nats://host/shop",
	} {
		l, err := parseLocation(url)
		require.NoError(t, err, url)
		assert.Equal(t, shown, l.String())
	}
	for url, says := range map[string]string{
		"":                                      "starts otherwise",
		"http://ada:s3cret@host/shop":           "starts otherwise",
		"nats:///shop":                          "host or port",
		"nats://a,/shop":                        "host or port",
		"nats://ada:s3cret?@host/shop":          "host or port",
		"nats://ada:s3cret@host":                "NAME",
		"nats://host/a.b":                       "NAME",
		"nats://ada:s3cret%@host/shop":          "%25",
		"nats://u:s3cret@a,nats://u:s3cret@b/x": "stand once",
		"nats://host/shop?password=s3cret":      "parameter other than",
		"nats://host/shop?cert=s3cret":          "go together",
	} {
		_, err := parseLocation(url)
		require.ErrorContains(t, err, says, url)
		assert.NotContains(t, err.Error(), "s3cret")
	}
}

// certificate returns one for 127.0.0.1, and the path of a file that has it as an authority.
func certificate(t *testing.T) (tls.Certificate, string) {
	source := httptest.NewTLSServer(nil)
	defer source.Close()
	path := filepath.Join(t.TempDir(), "ca.pem")
	require.NoError(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: source.Certificate().Raw}), 0o600))
	return source.TLS.Certificates[0], path
}

func TestOneServerWithAPasswordAndTLS(t *testing.T) {
	t.Parallel()
	ctx := bounded(t)
	own, authority := certificate(t)
	host := ownCluster(t, cluster.Options{Servers: 1, Configure: func(o *server.Options) {
		o.Username, o.Password, o.AuthTimeout = "ada", "s3cret", generous.Seconds()
		o.TLSConfig, o.TLSTimeout = &tls.Config{Certificates: []tls.Certificate{own}, MinVersion: tls.VersionTLS12}, generous.Seconds()
	}}).Address(0)
	patient := WithNATS(nats.Timeout(generous))

	var log bytes.Buffer
	db, err := Open(ctx, "tls://ada:s3cret@"+host+"/shop?ca="+authority, patient, WithLogger(slog.New(slog.NewTextHandler(&log, nil))))
	require.NoError(t, err)
	require.NoError(t, member{DB: db}.increment(ctx, "x"))
	assert.Equal(t, 1, StatusOf(db).Replicas)
	require.NoError(t, db.Close())
	assert.Contains(t, log.String(), "fewer than three replicas")
	assert.NotContains(t, log.String(), "s3cret")

	db, err = Open(ctx, "nats://"+host+"/shop", patient, WithNATS(nats.UserInfo("ada", "s3cret"), nats.RootCAs(authority)))
	require.NoError(t, err)
	assert.Equal(t, 1, db.Info().Nodes)
	require.NoError(t, db.Close())

	for url, says := range map[string]string{
		"tls://ada:s3cret-not@" + host + "/shop?ca=" + authority: "Authorization Violation",
		"tls://ada:s3cret@" + host + "/shop":                     "certificate",
		"tls://" + host + "/shop?nkey=s3cret":                    "nkey",
	} {
		_, err := Open(ctx, url, patient)
		require.ErrorContains(t, err, says)
		assert.NotContains(t, err.Error(), "s3cret")
	}
}
