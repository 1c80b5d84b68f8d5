package server_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server"
)

const addAdaAndBo = "g.addV('person').property(T.id, 1).property('name', 'Ada').as('a')" +
	".addV('person').property(T.id, 2).property('name', 'Bo').addE('knows').from('a').property(T.id, 3)"

func TestStatuses(t *testing.T) {
	c := start(t, server.Options{}).dial()
	for _, test := range []struct{ query, asBytecode, asScript string }{
		{"g.inject(1, 1).barrier()", "[1, 1]", "[1, 1]"},
		{"g.V()", "[]", "[]"},
		{"g.V().outt()", "599 unknown step outt(); did you mean out()?", "597 line 1, column 7: unknown step outt()"},
		{"g.inject('a').out()", "500 ", "597 "},
		{"g.inject(1).fail('stop')", "595 ", "595 "},
		{"g.with('evaluationTimeout', 5).inject(1).repeat(constant(1))", "598 ", "598 "},
		{"g.withStrategies(ReadOnlyStrategy).addV()", "500 ", "597 "},
	} {
		assert.True(t, strings.HasPrefix(c.ask(test.query), test.asBytecode), "%s: %s", test.query, c.ask(test.query))
		assert.True(t, strings.HasPrefix(c.eval(test.query), test.asScript), "%s: %s", test.query, c.eval(test.query))
	}
	assert.Equal(t, wire.StatusNoContent, c.do(script("g.V()")).Status)
}

func TestScripts(t *testing.T) {
	c := start(t, server.Options{}).dial()
	for _, test := range [][2]string{
		{"''", "[]"},
		{"[1, 2]", "[1, 2]"},
		{"g.inject(1, 2).fold()", "[[1, 2]]"},
		{"g.inject(1, 2).fold().next()", "[1, 2]"},
		{"g.inject(['a': 1, 'b': 2]).next()", "[{a=1}, {b=2}]"},
		{"g.addV('x').iterate()\ng.V().\n  count()", "[1]"},
		{"g.addV('x').iterate(); g.inject(1).fail('no')", "595"},
		{"g.V().count() // the script that failed has left nothing", "[1]"},
		{"g.addV('x'); g.tx().rollback(); g.addV('x'); g.tx().begin()", "[null]"},
		{"g.V().count()", "[2]"},
		{"g.V();\n  g.V().outt()", "597 line 2, column 9: unknown step"},
	} {
		got := c.eval(test[0])
		assert.True(t, strings.HasPrefix(got, test[1]), "%s: %s", test[0], got)
	}
	assert.Len(t, c.do(script("''")).rows, 1, "Java's driver probes a host with the empty string")
}

func TestVariables(t *testing.T) {
	f := start(t, server.Options{})
	c, session := f.dial(), f.begin()
	assert.Equal(t, "[b]", c.eval("a = g.addV('a').next(); b = g.addV('b').next(); g.addE('e').from(a).to(b).iterate(); g.V(a).out().label()"))
	assert.Contains(t, c.eval("a"), "the variable a has no value", "outside a session a variable ends with its script")
	assert.Equal(t, "[1, 1]", c.eval("xs = g.inject(1, 1).barrier().toList(); xs"))

	for _, test := range [][2]string{
		{"x = [1, 2]", "[1, 2]"},
		{"tx = g.tx(); gtx = tx.begin(); v = gtx.addV('c').next(); v.label()", "[c]"},
		{"tx.commit()", "[null]"},
		{"g.V(v).property('n', x).iterate(); v.values('n')", "[[1, 2]]"},
		{"tx.rollback(); v.values('n')", "[]"},
		{"w = g.addV('lost').next(); tx.rollback(); g.addV('other').iterate(); g.V(w).label()", "[]"},
	} {
		assert.Equal(t, test[1], session.eval(test[0]), test[0])
	}
	assert.Positive(t, f.metric("wend_request_memory_bytes"))
	session.hangUp()
	f.awaitMetric("wend_request_memory_bytes", 0)
}

func TestBatches(t *testing.T) {
	c := start(t, server.Options{}).dial()
	assert.Equal(t, []int{64, 64, 2}, c.do(bytecode(t, "g.inject(1..130).unfold()")).batches)
	assert.Equal(t, []int{2, 2}, c.do(script("g.with('batchSize', 2).inject(1, 1, 1, 1).barrier()")).batches)
	assert.Equal(t, []int{1}, c.do(bytecode(t, "g.inject(1..130).unfold().constant(1).barrier()")).batches, "one traverser has the bulk")

	large := bytecode(t, "g.inject(1..3).unfold().constant('"+strings.Repeat("x", 600<<10)+"')")
	assert.Equal(t, []int{2, 1}, c.do(large).batches, "a batch ends early rather than pass a driver's limit")
}

func TestElementsInRequestsStandForThoseOfTheGraph(t *testing.T) {
	c := start(t, server.Options{}).dial()
	c.ask(addAdaAndBo)
	ada := gremlin.ValueArg(c.do(bytecode(t, "g.with('materializeProperties', 'tokens').V(1)")).rows[0])
	assert.True(t, ada.Value().Node().Get("name").IsNull())

	program, err := gremlin.Parse("g.inject(v).union(values('name'), out().values('name'))")
	require.NoError(t, err)
	program, err = program.Bind(map[string]any{"v": ada})
	require.NoError(t, err)
	assert.Equal(t, "[Ada, Bo]", c.do(bytecodeOf(program)).String())

	q := script("g.inject([v]).unfold().property('age', 36).values('name')")
	q.Bindings = []wire.Binding{{Name: "v", Value: ada}}
	assert.Equal(t, "[Ada]", c.do(q).String())
}

func TestProfileIsOneTraversalMetrics(t *testing.T) {
	rows := start(t, server.Options{}).dial().do(bytecode(t, "g.inject(1, 2).profile()")).rows
	require.Len(t, rows, 1)
	assert.Contains(t, rows[0].String(), "counts={traverserCount=2, elementCount=2}, name=inject")
}

func TestAggregateIsNoSet(t *testing.T) {
	c := start(t, server.Options{}).dial()
	row := func(text string) graph.Value { return c.do(bytecode(t, text)).rows[0] }
	assert.Equal(t, graph.KindList, row("g.inject(1, 2).local(aggregate('x')).cap('x')").Kind())
	assert.Equal(t, "[1, 1, 2]", row("g.inject(1, 2, 1).aggregate('x').select('x')").String())
	both := row("g.withSideEffect('s', {0}).inject(1).aggregate('x').aggregate('s').cap('x', 's')")
	assert.True(t, both.Equal(row("g.inject(['x': [1], 's': {0, 1}])")), both)
}

func TestOlderDriversGetDates(t *testing.T) {
	f := start(t, server.Options{})
	for agent, want := range map[string]string{
		"NotAvailable Gremlin-Python.3.7.2 3.11.2 Linux.6.1 x86_64":  "[2023-01-01T00:00:00Z]",
		"NotAvailable Gremlin-Python.3.8.1 3.7.2 Linux.3.7.1 x86_64": "[2023-01-01T01:00:00+01:00]",
	} {
		c, _, err := f.tryDial(http.Header{"User-Agent": {agent}})
		require.NoError(t, err)
		assert.Equal(t, want, c.eval("g.inject(datetime('2023-01-01T01:00:00+01:00'))"))
	}
}

func TestSlowRequestHoldsUpNeitherPingsNorOthers(t *testing.T) {
	f := start(t, server.Options{})
	c := f.dial()
	c.send(script(forever))
	ponged := make(chan error, 1)
	go func() {
		ponged <- c.socket.Ping(t.Context())
		c.send(script("g.inject(1)"))
	}()
	assert.Equal(t, "[1]", c.result().String())
	require.NoError(t, <-ponged)

	f.awaitMetric("wend_running_requests", 1)
	c.hangUp()
	f.awaitMetric("wend_running_requests", 0)
	f.awaitMetric("wend_connections", 0)
}

func TestPanicFailsOnlyItsRequest(t *testing.T) {
	f := start(t, server.Options{})
	defineStep(t, f.db, "crash", func() { panic("secret") })
	for _, c := range []*client{f.dial(), f.begin()} {
		assert.Equal(t, "500 the server failed, and has logged why", c.ask("g.addV().crash()"))
		c.eval("g.tx().commit()")
		assert.Equal(t, "[0]", c.ask("g.V().count()"))
	}
}

func TestHTTP(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Timeout: time.Minute}})
	status, _ := f.post(addAdaAndBo)
	require.Equal(t, http.StatusOK, status)

	query := url.Values{"gremlin": {"g.V().has('name', who).id()"}, "bindings.who": {"Bo"}}
	response, body := f.fetch("GET", "/gremlin?"+query.Encode(), "", "Accept", "text/html, application/json;q=0.1, application/json; types=false;q=0.5")
	assert.Equal(t, wire.GraphSON3Untyped.String(), response.Header.Get("Content-Type"))
	assert.Contains(t, body, `"data":[2]`)

	response, body = f.fetch("GET", "/gremlin?gremlin=g.V().drop()", "")
	assert.Equal(t, http.StatusForbidden, response.StatusCode)
	assert.Contains(t, body, "needs POST")

	const id = `"requestId":"41d2e28a-20a4-4ab0-b379-d810dede3786"`
	response, body = f.fetch("POST", "/gremlin", `{"gremlin":"g.V()\n.outt()",`+id+`}`)
	assert.Equal(t, http.StatusInternalServerError, response.StatusCode)
	assert.JSONEq(t, `{`+id+`,"code":597,"line":2,"column":2,"message":"line 2, column 2: unknown step outt(); did you mean out()?"}`, body)

	for _, format := range []wire.Format{wire.GraphBinary, wire.GraphSON3} {
		for _, prefix := range [][]byte{nil, format.AppendPrefix(nil)} {
			message, err := format.AppendRequest(prefix, bytecode(t, "g.V().count()"))
			require.NoError(t, err)
			_, body = f.fetch("POST", "/gremlin", string(message), "Content-Type", format.String(), "Accept", format.String())
			answer, err := format.DecodeResponse([]byte(body), wire.Limits{})
			require.NoError(t, err, body)
			assert.Equal(t, int64(2), answer.Rows[0].Value.Int())
		}
	}
}
