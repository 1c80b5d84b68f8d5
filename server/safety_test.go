package server_test

import (
	"context"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server"
)

func TestOriginAndHost(t *testing.T) {
	f := start(t, server.Options{Origins: []string{"https://app.example"}, Hosts: []string{"graph.example"}})
	for _, test := range []struct {
		headers []string
		want    int
	}{
		{[]string{"Origin", f.url}, 200},
		{[]string{"Origin", "https://app.example"}, 200},
		{[]string{"Host", "LOCALHOST:1", "Origin", "http://localhost:1"}, 200},
		{[]string{"Host", "[::1]:8182"}, 200},
		{[]string{"Host", "graph.example:443", "Origin", "https://graph.example"}, 200},
		{[]string{"Sec-Fetch-Site", "same-origin"}, 200},
		{[]string{"Origin", "http://app.example"}, 403},
		{[]string{"Origin", "http://127.0.0.1:1"}, 403},
		{[]string{"Origin", "null"}, 403},
		{[]string{"Host", "other.example", "Origin", "http://other.example"}, 403},
		{[]string{"Host", "localhost.other.example"}, 403},
		{[]string{"Host", "127.0.0.1.other.example"}, 403},
		{[]string{"Sec-Fetch-Site", "cross-site"}, 403},
	} {
		status, body := f.post(count, test.headers...)
		assert.Equal(t, test.want, status, "%v: %s", test.headers, body)
	}

	_, response, err := f.tryDial(http.Header{"Origin": {"https://other.example"}})
	require.Error(t, err)
	assert.Equal(t, http.StatusForbidden, response.StatusCode)
	assert.Empty(t, response.Header.Get("Access-Control-Allow-Origin"))

	response, _ = f.fetch("OPTIONS", "/gremlin", "", "Origin", "https://app.example")
	assert.Equal(t, http.StatusNoContent, response.StatusCode)
	assert.Equal(t, "https://app.example", response.Header.Get("Access-Control-Allow-Origin"))
}

// The handler is called directly, and only told that the request came in on such an address.
func TestOtherAddressNeedsPasswordsOrConsent(t *testing.T) {
	ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.ParseIP("192.0.2.1"), Port: 8182})
	for want, options := range map[int]server.Options{403: {}, 200: {AllowAnonymous: true}, 401: {Authenticate: acceptsAda}} {
		recorder := httptest.NewRecorder()
		server.New(wend.OpenMemory(), options).ServeHTTP(recorder, httptest.NewRequestWithContext(ctx, "GET", "/gremlin?gremlin=g.V()", nil))
		assert.Equal(t, want, recorder.Code)
	}
}

func basic(user, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}

func sasl(user, password string) *wire.Request {
	return &wire.Request{ID: uuid.New(), Op: wire.OpAuthentication, SASL: base64.StdEncoding.EncodeToString([]byte("\x00" + user + "\x00" + password))}
}

func TestBasicLogin(t *testing.T) {
	f := start(t, server.Options{Authenticate: acceptsAda})
	for path, want := range map[string]int{"/gremlin?gremlin=g.V()": 401, "/metrics": 401, "/health": 200} {
		response, _ := f.fetch("GET", path, "")
		assert.Equal(t, want, response.StatusCode, path)
		assert.Equal(t, want == 401, response.Header.Get("WWW-Authenticate") != "")
		response, _ = f.fetch("GET", path, "", "Authorization", basic("ada", "example"))
		assert.Equal(t, http.StatusOK, response.StatusCode, path)
	}
	c, _, err := f.tryDial(http.Header{"Authorization": {basic("ada", "example")}})
	require.NoError(t, err)
	assert.Equal(t, "[0]", c.ask(count))
	_, response, err := f.tryDial(http.Header{"Authorization": {basic("ada", "wrong")}})
	require.Error(t, err)
	assert.Equal(t, http.StatusUnauthorized, response.StatusCode)
}

func TestRequestsWaitForOneLogin(t *testing.T) {
	f := start(t, server.Options{Authenticate: acceptsAda})
	c := f.dial()
	for _, test := range []struct{ password, want string }{{"wrong", "401 the user name or the password is wrong"}, {"example", "[]"}} {
		first, second := script("g.addV().iterate()"), script("g.addV().iterate()")
		assert.Equal(t, wire.StatusAuthenticate, c.do(first).Status)
		c.send(second)
		c.send(sasl("ada", test.password))
		one, other := c.result(), c.result()
		assert.ElementsMatch(t, []uuid.UUID{first.ID, second.ID}, []uuid.UUID{one.ID, other.ID})
		assert.Equal(t, test.want+test.want, one.String()+other.String())
	}
	assert.Equal(t, "[2]", c.ask(count))
	assert.Equal(t, wire.StatusAuthenticate, f.dial().do(script(count)).Status, "a login is for one connection")
}

func TestFailedLoginsAreLimited(t *testing.T) {
	f := start(t, server.Options{Authenticate: acceptsAda})
	failures := 0
	for ; failures < 100; failures++ {
		if status, _ := f.post(count, "Authorization", basic("ada", fmt.Sprint(failures))); status != http.StatusUnauthorized {
			require.Equal(t, http.StatusTooManyRequests, status)
			break
		}
	}
	assert.InDelta(t, 11, failures, 1)
	assert.Contains(t, f.dial().do(sasl("ada", "example")).String(), "401 too many logins")

	elsewhere := httptest.NewRequest("GET", "/gremlin?gremlin=g.V()", nil)
	elsewhere.SetBasicAuth("ada", "example")
	recorder := httptest.NewRecorder()
	f.handler.ServeHTTP(recorder, elsewhere)
	assert.Equal(t, http.StatusOK, recorder.Code, "another client is not locked out")
}

func TestReadOnly(t *testing.T) {
	f := start(t, server.Options{ReadOnly: true})
	for _, c := range []*client{f.dial(), f.begin()} {
		for _, text := range []string{"g.addV()", "g.inject(1).sideEffect(__.mergeV([:]))", "g.withoutStrategies(ReadOnlyStrategy).addV()"} {
			assert.Equal(t, "403 not allowed: the query writes, and the server is read-only", c.ask(text))
			assert.Contains(t, c.eval("g.V(); "+text+"; g.V()"), "403")
		}
		assert.Equal(t, "[0]", c.ask(count))
	}
}

func TestIOIsOffEvenIfTheDatabaseAllowsIt(t *testing.T) {
	path := filepath.ToSlash(filepath.Join(t.TempDir(), "out.json"))
	write := "g.with('a').io('" + path + "').write()"
	c := start(t, server.Options{}, wend.AllowIO()).dial()
	for _, got := range []string{c.ask(write), c.eval(write), c.eval("g.V();" + write)} {
		assert.True(t, strings.HasPrefix(got, "403 not allowed: io() is off"), got)
	}
	assert.NoFileExists(t, path)
	assert.Equal(t, "[]", start(t, server.Options{AllowIO: true}, wend.AllowIO()).dial().ask(write))
	assert.FileExists(t, path)
}
