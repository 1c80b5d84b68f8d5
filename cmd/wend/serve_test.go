//go:build unix

package main

import (
	"bufio"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A served is wend serve in a process of its own, on a loopback port that the system chose.
type served struct {
	*exec.Cmd
	url    string // for HTTP
	client *http.Client
	log    *bufio.Reader
}

func startServer(t *testing.T, args ...string) *served {
	args = append([]string{"serve", "--listen", "127.0.0.1:0", "--log-format", "json"}, args...)
	s := &served{Cmd: exec.CommandContext(t.Context(), os.Args[0], args...), client: http.DefaultClient}
	s.Env = append(os.Environ(), "WEND_TEST_AS_COMMAND=1")
	stderr, err := s.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, s.Start())
	s.log = bufio.NewReader(stderr)
	line, _ := s.log.ReadString('\n')
	var serving struct{ URL string }
	require.NoError(t, json.Unmarshal([]byte(line), &serving), line)
	s.url = strings.Replace(serving.URL, "ws", "http", 1)
	return s
}

// post returns the rows of a script as JSON, or the HTTP status if that is not 200.
func (s *served) post(script string) string {
	r, _ := http.NewRequest("POST", s.url, strings.NewReader(fmt.Sprintf(`{"gremlin":%q}`, script)))
	r.Header.Set("Accept", "application/json;types=false")
	response, err := s.client.Do(r)
	if err != nil {
		return err.Error()
	}
	defer response.Body.Close()
	var answer struct {
		Result struct{ Data json.RawMessage }
	}
	if json.NewDecoder(response.Body).Decode(&answer) != nil || response.StatusCode != http.StatusOK {
		return response.Status
	}
	return string(answer.Result.Data)
}

// stop sends a signal, and returns the exit status and the rest of the log.
func (s *served) stop(t *testing.T, signal os.Signal) (int, string) {
	require.NoError(t, s.Process.Signal(signal))
	log, _ := io.ReadAll(s.log)
	_ = s.Wait()
	return s.ProcessState.ExitCode(), string(log)
}

func TestServeRollsBackAndClosesOnSIGTERM(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	s := startServer(t, "--db", db, "--grace", "50ms", "--tx-idle", "1h")
	require.Equal(t, "[1]", s.post("g.addV('kept').count()"))

	socket, _, err := websocket.Dial(t.Context(), s.url, nil)
	require.NoError(t, err)
	defer func() { _ = socket.CloseNow() }()
	for _, script := range []string{"g.addV('open')", "g.addV('running').repeat(constant(1)).emit()"} {
		request := fmt.Sprintf(`{"op":"eval","processor":"session","args":{"session":"s","gremlin":%q}}`, script)
		require.NoError(t, socket.Write(t.Context(), websocket.MessageText, []byte(request)))
		_, response, err := socket.Read(t.Context())
		require.NoError(t, err)
		require.Contains(t, string(response), `"code":20`)
	}
	status, log := s.stop(t, syscall.SIGTERM)
	assert.Zero(t, status)
	assert.Contains(t, log, "their writes rolled back")

	s = startServer(t, "--db", db, "--read-only")
	assert.Equal(t, `["kept"]`, s.post("g.V().label()"))
	assert.Equal(t, "403 Forbidden", s.post("g.addV()"))
	writer := start(t, "query", "--db", db, "g.addV().count()")
	assert.Equal(t, "1\n", writer.firstLine(t), "a read-only server holds no lock")
	writer.status()
	status, _ = s.stop(t, os.Interrupt)
	assert.Zero(t, status)
}

func TestServeLosesNoAcknowledgedWriteWhenKilled(t *testing.T) {
	const writers, most = 8, 10_000
	db := filepath.Join(t.TempDir(), "db")
	s := startServer(t, "--db", db)
	var acknowledged [writers]int
	var total atomic.Int64
	var all sync.WaitGroup
	for w := range writers {
		all.Go(func() {
			for acknowledged[w] < most && s.post(fmt.Sprintf("g.addV('w%d').property('n', %d).count()", w, acknowledged[w])) == "[1]" {
				acknowledged[w]++
				total.Add(1)
			}
		})
	}
	require.Eventually(t, func() bool { return total.Load() >= 100 }, time.Minute, time.Millisecond)
	s.stop(t, os.Kill)
	all.Wait()

	s = startServer(t, "--db", db)
	for w, n := range acknowledged {
		assert.Equal(t, fmt.Sprintf("[%d]", n), s.post(fmt.Sprintf("g.V().has('w%d', 'n', lt(%d)).count()", w, n)))
	}
	s.stop(t, os.Kill)
}

func TestServeWithTLSAndPasswords(t *testing.T) {
	example := httptest.NewTLSServer(nil) // for its certificate, which is for 127.0.0.1, and a client that trusts it
	defer example.Close()
	certificate := example.TLS.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	require.NoError(t, err)
	both := filepath.Join(t.TempDir(), "tls.pem")
	require.NoError(t, os.WriteFile(both, append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...), 0o600))
	t.Setenv("WEND_USER", "ada")
	t.Setenv("WEND_PASSWORD", "example")

	s := startServer(t, "--sample", "norse", "--tls-cert", both, "--tls-key", both)
	s.client = example.Client()
	assert.Equal(t, "401 Unauthorized", s.post("g.V().count()"))
	s.url = strings.Replace(s.url, "https://", "https://ada:example@", 1)
	assert.Equal(t, `["Thor"]`, s.post("g.V().has('hall', 'Bilskirnir').values('name').limit(1)"))
	assert.Equal(t, "403 Forbidden", s.post("g.io('"+both+"').read()"))
	socket, _, err := websocket.Dial(t.Context(), s.url, &websocket.DialOptions{HTTPClient: s.client})
	require.NoError(t, err)
	require.NoError(t, socket.Close(websocket.StatusNormalClosure, ""))

	status, log := s.stop(t, syscall.SIGTERM)
	assert.Zero(t, status)
	assert.NotContains(t, log, "example")
}
