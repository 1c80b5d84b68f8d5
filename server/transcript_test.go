package server_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/coder/websocket"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server"
)

// A frame is one line of a transcript of the traffic between a driver and Gremlin Server 3.8.1.
type frame struct {
	Conn                  int
	From, Kind            string
	Line, Mime, Hex, Text string
	Headers               []string
	Fin                   *bool
	Omitted               int
}

func (f frame) payload(t *testing.T) []byte {
	data, err := hex.DecodeString(f.Hex)
	require.NoError(t, err)
	return append(data, f.Text...)
}

func (f frame) header() http.Header {
	header := http.Header{}
	for _, line := range f.Headers {
		name, value, _ := strings.Cut(line, ": ")
		header.Set(name, value)
	}
	return header
}

// deviations has, by transcript and number of the request, what wend answers where it differs on purpose.
var deviations = map[string]map[int]string{
	"edge-cases": {
		16: "200 [2 2] [int32(1) int32(2) int32(3) int32(4)]", // a batch size may be a Long
		18: "200 [string(a)]",                                 // there may be more than 16 bindings
		30: "204 []",                                          // none() is discard()
		33: "200 [int64(1)]",                                  // the width of a vertex's ID does not count
		35: "200 [int64(3)]",                                  // a request may come in fragments
	},
	"python-3.7.2":           {3: "204 []"},
	"java-console-settings":  {8: "204 []"}, // and not the string "null"
	"graph-explorer-queries": {2: "HTTP 404"},
	"http": {
		13: "HTTP 403", 16: "HTTP 403", // a foreign origin
		19: "application/vnd.gremlin-v3.0+json 200 [int64(2)]", // the script may be called query
		20: "HTTP 200",                                         // there is a /status
	},
}

// TestTranscripts sends what real drivers sent, byte for byte but for IDs, and expects what the real server answered.
func TestTranscripts(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(corpus.Path(t, "conformance", "protocol", "transcripts"), "*.jsonl"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".jsonl")
		t.Run(name, func(t *testing.T) {
			content, err := os.ReadFile(path)
			require.NoError(t, err)
			var options server.Options
			if strings.Contains(name, "auth") {
				options.Authenticate = acceptsAda
			}
			r := replay{T: t, fixture: start(t, options), deviations: deviations[name], clients: map[int]*replayed{}, ids: map[int64]graph.Value{}}
			for line := range bytes.Lines(content) {
				var f frame
				require.NoError(t, json.Unmarshal(line, &f))
				r.follow(f)
			}
			assert.Positive(t, r.answers)
		})
	}
}

type replay struct {
	*testing.T
	fixture    *fixture
	clients    map[int]*replayed
	deviations map[int]string
	answers    int
	ids        map[int64]graph.Value // for the ID that the real server gave a vertex, the one that wend gave it
}

// replayed is one connection of a transcript.
type replayed struct {
	*client
	overHTTP  string // the answer to the last request, if this is no WebSocket
	request   string
	fragments []byte
	// Responses to different requests may come in any order, so they are gathered by their IDs.
	want, got map[uuid.UUID]*result
}

func (r *replay) follow(f frame) {
	c := r.clients[f.Conn]
	switch {
	case f.Kind == "http" && f.From == "client":
		r.clients[f.Conn] = r.open(f)
	case f.Kind == "http" && c.client == nil:
		status, _ := strconv.Atoi(strings.Fields(f.Line)[1])
		r.compare(c, r.describeHTTP(status, f.header(), f.payload(r.T)), c.overHTTP)
	case f.Kind != "binary" && f.Kind != "text" && f.Kind != "continuation":
	case f.From == "client":
		r.send(c, f)
	default:
		r.expect(c, f)
	}
}

func (r *replay) open(f frame) *replayed {
	header := f.header()
	c := &replayed{request: f.Line + " " + f.Text, want: map[uuid.UUID]*result{}, got: map[uuid.UUID]*result{}}
	if header.Get("Upgrade") != "" {
		kept := http.Header{"User-Agent": header["User-Agent"]}
		if header.Get("Origin") != "" {
			kept.Set("Origin", r.fixture.url)
		}
		var err error
		c.client, _, err = r.fixture.tryDial(kept)
		require.NoError(r, err)
		return c
	}
	var headers []string
	for name := range header {
		headers = append(headers, name, header.Get(name))
	}
	line := strings.Fields(f.Line)
	response, body := r.fixture.fetch(line[0], line[1], string(f.payload(r.T)), headers...)
	c.overHTTP = r.describeHTTP(response.StatusCode, response.Header, []byte(body))
	return c
}

func (r *replay) send(c *replayed, f frame) {
	if f.Mime != "" {
		c.format, _ = wire.FormatOf(f.Mime)
		c.fragments = append([]byte{byte(len(f.Mime))}, f.Mime...)
	}
	c.fragments = append(c.fragments, f.payload(r.T)...)
	if f.Fin != nil && !*f.Fin {
		return
	}
	kind := websocket.MessageBinary
	if f.Kind == "text" {
		kind, c.format = websocket.MessageText, wire.GraphSON3
	}
	require.NoError(r, c.socket.Write(r.Context(), kind, r.withOwnIDs(c.fragments)))
	c.request, c.fragments = fmt.Sprintf("%.400q", c.fragments), nil
}

// withOwnIDs returns a request as it is, unless it starts from a vertex whose ID the real server chose.
func (r *replay) withOwnIDs(frame []byte) []byte {
	format, message, _ := wire.CutPrefix(frame)
	q, err := format.DecodeRequest(message, wire.Limits{})
	steps := q.Gremlin.Program().Steps
	if err != nil || len(steps) == 0 || steps[0].Name != "V" || len(steps[0].Args) != 1 {
		return frame
	}
	id := steps[0].Args[0].Value()
	if id.Kind() == graph.KindNode {
		id = id.Node().ID()
	}
	own, ok := r.ids[id.Int()]
	if !ok {
		return frame
	}
	steps[0].Args[0] = gremlin.ValueArg(own)
	frame, err = format.AppendRequest(format.AppendPrefix(nil), q)
	require.NoError(r, err)
	return frame
}

func gather(results map[uuid.UUID]*result, response *wire.Response) {
	if results[response.ID] == nil {
		results[response.ID] = new(result)
	}
	results[response.ID].add(response)
}

func (r *replay) expect(c *replayed, f frame) {
	recorded, err := c.format.DecodeResponse(f.payload(r.T), wire.Limits{})
	require.NoError(r, err)
	gather(c.want, recorded)
	if recorded.Status == wire.StatusPartial {
		return
	}
	id := recorded.ID
	for c.got[id] == nil || c.got[id].Status == wire.StatusPartial {
		kind, message, err := c.read()
		require.NoError(r, err, c.request)
		assert.Equal(r, f.Kind == "text", kind == websocket.MessageText)
		response, err := c.format.DecodeResponse(message, wire.Limits{})
		require.NoError(r, err)
		if recorded.ID == uuid.Nil { // wend may have been able to read more of the request
			id = response.ID
		}
		gather(c.got, response)
	}
	r.compare(c, describe(c.want[recorded.ID]), describe(c.got[id]))
	if want, got := c.want[recorded.ID].rows, c.got[id].rows; len(want) == 1 && len(got) == 1 && want[0].Kind() == graph.KindNode {
		r.ids[want[0].Node().ID().Int()] = got[0].Node().ID()
	}
	delete(c.want, recorded.ID)
	delete(c.got, id)
}

func (r *replay) compare(c *replayed, want, got string) {
	r.answers++
	if deviation, ok := r.deviations[r.answers]; ok {
		assert.NotEqual(r, want, deviation)
		want = deviation
	}
	assert.Equal(r, want, got, "answer %d, to %s", r.answers, c.request)
}

func (r *replay) describeHTTP(status int, header http.Header, body []byte) string {
	format, _ := wire.FormatOf(header.Get("Content-Type"))
	response, err := format.DecodeResponse(body, wire.Limits{})
	if status != http.StatusOK || err != nil {
		return "HTTP " + strconv.Itoa(status)
	}
	var all result
	all.add(response)
	return header.Get("Content-Type") + " " + describe(&all)
}

// describe writes what must be the same: the status, the sizes of the batches, and the rows in any order.
func describe(r *result) string {
	if r.Status >= 300 {
		return strconv.Itoa(int(r.Status))
	}
	rows := make([]string, len(r.rows))
	for i, row := range r.rows {
		rows[i] = describeValue(row)
	}
	slices.Sort(rows)
	if len(r.batches) == 1 { // whose size depends on how the rows were bulked
		return fmt.Sprint(r.Status, rows)
	}
	return fmt.Sprint(r.Status, r.batches, rows)
}

var printedIDs = regexp.MustCompile(`(\[|id=|->)\d+`)

// describeValue writes a value with its types, and without the IDs that the database chose.
func describeValue(v graph.Value) string {
	var parts []string
	for item := range v.Items() {
		parts = append(parts, describeValue(item))
	}
	if v.Kind() == graph.KindPath {
		parts = append(parts, fmt.Sprint(v.Path().Marks))
	}
	pairs := v.Pairs()
	if v.Kind().IsElement() {
		pairs = v.Element().Pairs()
		parts = append(parts, v.Node().Label(), v.Edge().From().Label(), v.Edge().Label(), v.Prop().Key().String(), v.Prop().Data().String())
	}
	var entries []string
	for key, value := range pairs {
		if key.String() == "id" {
			value = graph.Bool(value.Kind().IsInt())
		}
		entries = append(entries, describeValue(key)+"="+describeValue(value))
	}
	slices.Sort(entries)
	if parts = append(parts, entries...); len(parts) == 0 {
		parts = append(parts, printedIDs.ReplaceAllString(v.String(), "${1}ID"))
	}
	return v.Kind().String() + "(" + strings.Join(parts, " ") + ")"
}
