package server_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/pipe"
	"github.com/wendgraph/wend/server"
)

// patience is how long a test waits for what should happen at once.
const patience = 30 * time.Second

// forever is a query that runs until it is stopped, in little memory.
const forever = "g.inject(1).repeat(constant(1)).until(is(2))"

// A fixture is a server on a loopback port that the system chose.
type fixture struct {
	testing.TB
	db      *wend.DB
	handler *server.Handler
	url     string
	stop    func()
}

func start(t testing.TB, options server.Options, dbOptions ...wend.Option) *fixture {
	return serve(t, wend.OpenMemory(dbOptions...), options)
}

func serve(t testing.TB, db *wend.DB, options server.Options) *fixture {
	handler := server.New(db, options)
	web := httptest.NewServer(handler)
	stop := func() {
		stopNow, cancel := context.WithCancel(context.Background())
		cancel()
		_ = handler.Shutdown(stopNow)
		web.Close()
	}
	t.Cleanup(stop)
	return &fixture{t, db, handler, web.URL, stop}
}

func acceptsAda(user, password string) bool { return user == "ada" && password == "example" }

// fetch sends an HTTP request, with headers as names and values in turn.
func (f *fixture) fetch(method, path, body string, headers ...string) (*http.Response, string) {
	f.Helper()
	r, err := http.NewRequestWithContext(f.Context(), method, f.url+path, strings.NewReader(body))
	require.NoError(f, err)
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	r.Host = r.Header.Get("Host")
	response, err := http.DefaultClient.Do(r)
	require.NoError(f, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	require.NoError(f, err)
	return response, string(content)
}

// post sends a script over HTTP, and returns the status and the body in GraphSON without types.
func (f *fixture) post(script string, headers ...string) (int, string) {
	f.Helper()
	headers = append([]string{"Accept", wire.GraphSON3Untyped.String()}, headers...)
	response, body := f.fetch("POST", "/gremlin", `{"gremlin":`+strconv.Quote(script)+`}`, headers...)
	return response.StatusCode, body
}

// metric returns the value of a line of /metrics, or -1 if there is none.
func (f *fixture) metric(name string) float64 {
	_, page := f.fetch("GET", "/metrics", "")
	_, rest, _ := strings.Cut(page, "\n"+name+" ")
	text, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return -1
	}
	return value
}

func (f *fixture) awaitMetric(name string, want float64) {
	f.Helper()
	for deadline := time.Now().Add(patience); f.metric(name) != want; time.Sleep(5 * time.Millisecond) {
		require.True(f, time.Now().Before(deadline), "%s is %v, not %v", name, f.metric(name), want)
	}
}

// defineStep adds a step that calls a function for each of its inputs.
func defineStep(t testing.TB, db *wend.DB, name string, call func()) {
	require.NoError(t, db.Compiler().DefineStep(name, gremlin.CustomStep{Pipe: func([]gremlin.Arg) (pipe.Pipe, error) {
		return pipe.FlatMap(name, func(*pipe.Run) pipe.Expand {
			return func(rows []graph.Value, g pipe.Gremlin) []graph.Value {
				call()
				return append(rows, g.Value)
			}
		}), nil
	}}))
}

// A client is a WebSocket to a fixture.
type client struct {
	testing.TB
	socket  *websocket.Conn
	format  wire.Format
	session string
}

func (f *fixture) tryDial(header http.Header) (*client, *http.Response, error) {
	socket, response, err := websocket.Dial(f.Context(), f.url+"/gremlin", &websocket.DialOptions{HTTPHeader: header})
	if err != nil {
		return nil, response, err
	}
	socket.SetReadLimit(-1)
	c := &client{TB: f.TB, socket: socket}
	f.Cleanup(c.hangUp)
	return c, response, nil
}

// hangUp closes the connection without a word, as Go's driver does.
func (c *client) hangUp() { _ = c.socket.CloseNow() }

func (f *fixture) dial() *client {
	f.Helper()
	c, _, err := f.tryDial(nil)
	require.NoError(f, err)
	return c
}

// begin returns a client whose requests are those of one session.
func (f *fixture) begin() *client {
	c := f.dial()
	c.session = uuid.NewString()
	return c
}

func script(text string) *wire.Request {
	return &wire.Request{ID: uuid.New(), Op: wire.OpEval, Gremlin: gremlin.ValueArg(graph.String(text))}
}

func bytecodeOf(program gremlin.Program) *wire.Request {
	return &wire.Request{
		ID: uuid.New(), Op: wire.OpBytecode, Processor: wire.ProcessorTraversal, Gremlin: gremlin.ProgramArg(program),
		Aliases: graph.Map(graph.Pair{Key: graph.String("g"), Value: graph.String("g")}),
	}
}

func bytecode(t testing.TB, text string) *wire.Request {
	program, err := gremlin.Parse(text)
	require.NoError(t, err)
	return bytecodeOf(program)
}

func (c *client) send(q *wire.Request) {
	c.Helper()
	if c.session != "" {
		q.Processor, q.Session = wire.ProcessorSession, c.session
	}
	frame, err := c.format.AppendRequest(c.format.AppendPrefix(nil), q)
	require.NoError(c, err)
	require.NoError(c, c.socket.Write(c.Context(), websocket.MessageBinary, frame))
}

func (c *client) read() (websocket.MessageType, []byte, error) {
	ctx, cancel := context.WithTimeout(c.Context(), patience)
	defer cancel()
	return c.socket.Read(ctx)
}

func (c *client) receive() *wire.Response {
	c.Helper()
	_, message, err := c.read()
	require.NoError(c, err)
	response, err := c.format.DecodeResponse(message, wire.Limits{})
	require.NoError(c, err)
	return response
}

// A result is the last response to a request, with the rows of all, each as often as its bulk.
type result struct {
	wire.Header
	rows    []graph.Value
	batches []int
}

func (r result) String() string {
	if r.Status >= 300 {
		return strconv.Itoa(int(r.Status)) + " " + r.Message
	}
	return graph.List(r.rows...).String()
}

func (c *client) result() (r result) {
	c.Helper()
	for r.Status == 0 || r.Status == wire.StatusPartial {
		r.add(c.receive())
	}
	return r
}

func (r *result) add(response *wire.Response) {
	r.Header, r.batches = response.Header, append(r.batches, len(response.Rows))
	for _, row := range response.Rows {
		for range row.Bulk {
			r.rows = append(r.rows, row.Value)
		}
	}
}

func (c *client) do(q *wire.Request) result {
	c.Helper()
	c.send(q)
	r := c.result()
	require.Equal(c, q.ID, r.ID, "%s", r)
	return r
}

// ask sends Gremlin text as bytecode, and returns the rows or the error as text.
func (c *client) ask(text string) string {
	c.Helper()
	return c.do(bytecode(c, text)).String()
}

// eval is ask for a script.
func (c *client) eval(text string) string {
	c.Helper()
	return c.do(script(text)).String()
}
