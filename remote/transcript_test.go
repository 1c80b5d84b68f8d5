package remote_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/remote"
)

// A recording is a driver's request, with the responses of Gremlin Server 3.8.1.
type recording struct {
	*wire.Request
	responses [][]byte
}

func recordings(t *testing.T, name string) (all []*recording) {
	lines, err := os.ReadFile(corpus.Path(t, "conformance", "protocol", "transcripts", name+".jsonl"))
	require.NoError(t, err)
	byID := map[uuid.UUID]*recording{}
	for line := range bytes.Lines(lines) {
		var frame struct{ From, Kind, Hex string }
		require.NoError(t, json.Unmarshal(line, &frame))
		message, err := hex.DecodeString(frame.Hex)
		require.NoError(t, err)
		if frame.Kind != "binary" || len(message) == 0 {
			continue
		}
		if frame.From == "client" {
			if request, err := wire.GraphBinary.DecodeRequest(message, wire.Limits{}); err == nil {
				all = append(all, &recording{Request: request})
				byID[request.ID] = all[len(all)-1]
			}
		} else if r := byID[uuid.UUID(message[2:18])]; r != nil {
			r.responses = append(r.responses, message)
		}
	}
	return all
}

// replay sends a recorded response with the ID of the call.
func (c call) replay(response []byte) { c.send(slices.Concat(response[:2], c.ID[:], response[18:])) }

// TestRecordedResponses repeats the traversals of whole runs of drivers. The client must ask as the driver did,
// and make of the real server's answers what a database gives that has had the same traversals.
func TestRecordedResponses(t *testing.T) {
	for _, name := range []string{"go-graphbinary", "java-graphbinary", "python-graphbinary", "js-graphbinary"} {
		next := make(chan *recording, 1)
		m := newMock(t, false, func(c call) {
			select {
			case r := <-next:
				for _, response := range r.responses {
					c.replay(response)
				}
			default: // for the props of elements that have none
				noContent(c)
			}
		})
		client, db, compared := dial(t, m.url), wend.OpenMemory(), 0
		for _, r := range recordings(t, name) {
			p := r.Gremlin.Program()
			if r.Op != wire.OpBytecode || len(r.responses) == 0 || p.Steps[0].Name == "tx" || isOfDial(p) {
				continue
			}
			next <- r
			got, err := wend.Collect[graph.Value](t.Context(), client.G().Append(p))
			sent := m.received()
			if !assert.NotEmpty(t, sent, "%s: %s: %v", name, p, err) {
				<-next
				continue
			}
			assert.Equal(t, r.Aliases.String(), sent[0].Aliases.String())
			assert.Equal(t, r.TokensOnly, sent[0].TokensOnly, p.String())
			if !r.HasElements {
				assert.Equal(t, p.String(), sent[0].Gremlin.Program().String())
			}
			// The database has no part in the transactions, of which one adds a node with the label "kept".
			if r.Session != "" || strings.Contains(p.String(), "kept") || r.TokensOnly || r.Timeout > 0 || dependsOnEngine(p) {
				continue
			}
			want, wantErr := wend.Collect[graph.Value](t.Context(), db.G().Append(p))
			assert.Equal(t, wantErr != nil, err != nil, "%s: %s: %v, %v", name, p, wantErr, err)
			assert.Equal(t, withoutIDs(graph.Set(want...)), withoutIDs(graph.Set(got...)), "%s: %s", name, p)
			assert.Len(t, got, len(want), "%s: %s", name, p)
			compared++
		}
		assert.Greater(t, compared, 30, name)
	}
}

// dependsOnEngine reports whether a traversal has IDs that the server gave, or asks for them or for a profile.
func dependsOnEngine(p gremlin.Program) bool {
	return slices.ContainsFunc(p.Steps, func(step gremlin.Step) bool {
		return (step.Name == "V" || step.Name == "E") && len(step.Args) > 0 || step.Name == "id" || step.Name == "profile"
	})
}

// withoutIDs describes a value apart from the IDs in it, and from the order of its maps and sets.
func withoutIDs(v graph.Value) string {
	var parts []string
	pairs := v.Pairs()
	if v.Kind() == graph.KindNode || v.Kind() == graph.KindEdge {
		pairs = v.Element().Pairs()
		parts = append(parts, v.Kind().String())
	}
	for key, value := range pairs {
		if !key.Equal(gremlin.ID.Value()) {
			parts = append(parts, withoutIDs(key)+"="+withoutIDs(value))
		}
	}
	for item := range v.Items() {
		parts = append(parts, withoutIDs(item))
	}
	if parts == nil {
		return fmt.Sprint(v.Kind(), " ", v)
	}
	if v.Kind() != graph.KindPath {
		slices.Sort(parts)
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func TestRecordedLogin(t *testing.T) {
	recorded := recordings(t, "python-auth")
	challenged := recorded[0]
	answers := slices.Concat(challenged.responses, recorded[1].responses)
	m := newMock(t, false, func(c call) {
		if c.Op == wire.OpAuthentication {
			c.replay(answers[1])
		} else {
			c.replay(answers[0])
		}
	})
	client := dial(t, m.url, remote.WithLogin("ada", "example"))
	assert.Equal(t, []int{0}, collect[int](t, client.G().V().Count()))
	sent := m.received()
	require.Len(t, sent, 2)
	assert.Equal(t, recorded[1].SASL, sent[1].SASL)
	assert.Equal(t, sent[0].ID, sent[1].ID)
}

func TestRecordedTransaction(t *testing.T) {
	var session []*recording
	for _, r := range recordings(t, "go-graphbinary") {
		if r.Session != "" {
			session = append(session, r)
		}
	}
	// The client first tries a rollback, to learn whether the engine has transactions.
	script := slices.Concat(session[6:7], session)
	next := make(chan *recording, len(script))
	for _, r := range script {
		next <- r
	}
	m := newMock(t, false, func(c call) {
		if r := <-next; len(r.responses) > 0 {
			c.replay(r.responses[0])
		} else {
			noContent(c)
		}
	})
	client := dial(t, m.url)
	for label, outcome := range []error{nil, assert.AnError} {
		label := []string{"kept", "lost"}[label]
		assert.Equal(t, outcome, client.Update(t.Context(), func(tx *remote.Tx) error {
			require.NoError(t, tx.G().AddV(label).Iterate(t.Context()))
			assert.Equal(t, []int{1}, collect[int](t, tx.G().V().HasLabel(label).Count()))
			return outcome
		}))
	}
	sent := m.received()
	require.Len(t, sent, len(script))
	for i, r := range script {
		assert.Equal(t, fmt.Sprint(r.Op, r.Processor, r.Gremlin), fmt.Sprint(sent[i].Op, sent[i].Processor, sent[i].Gremlin))
	}
	assert.Equal(t, sent[0].Session, sent[4].Session)
	assert.NotEqual(t, sent[4].Session, sent[5].Session)
}
