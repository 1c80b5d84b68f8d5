package explorer_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide/sample"
	"github.com/wendgraph/wend/server"
	"github.com/wendgraph/wend/server/internal/explorer"
)

// A site is a server on a loopback port, mounted under a prefix.
type site struct {
	testing.TB
	db  *wend.DB
	url string // of the page
}

func serve(t testing.TB, fill func(*graph.Graph) error, options server.Options) *site {
	db := wend.OpenMemory()
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error { return fill(tx.Graph()) }))
	handler := server.New(db, options)
	mux := http.NewServeMux()
	mux.Handle("/my/graph/", http.StripPrefix("/my/graph", handler))
	web := httptest.NewServer(mux)
	t.Cleanup(func() {
		stopNow, cancel := context.WithCancel(context.Background())
		cancel()
		_ = handler.Shutdown(stopNow)
		web.Close()
	})
	return &site{t, db, web.URL + "/my/graph/"}
}

func norse(t testing.TB) *site { return serve(t, sample.Norse, server.Options{}) }

// crowd makes n nodes. Each but the first has an edge to the first, and one to the node of half its number.
func crowd(n int) func(*graph.Graph) error {
	return func(g *graph.Graph) error {
		var nodes []graph.Node
		for i := range n {
			name := graph.Pair{Key: graph.String("name"), Value: graph.String(fmt.Sprint("n", i))}
			node, err := g.AddNode(graph.NodeSpec{Labels: []string{fmt.Sprint("kind", i%4)}, Props: []graph.Pair{name}})
			if err != nil {
				return err
			}
			nodes = append(nodes, node)
		}
		for i := 1; i < n; i++ {
			if _, err := g.Connect(nodes[i], "follows", nodes[0]); err != nil {
				return err
			}
			if _, err := g.Connect(nodes[i], "knows", nodes[i/2]); err != nil {
				return err
			}
		}
		return nil
	}
}

// fetch sends a request, with headers as names and values in turn.
func (s *site) fetch(method, path, body string, headers ...string) (status int, header http.Header, content string) {
	s.Helper()
	r, err := http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body))
	require.NoError(s, err)
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	r.Host = r.Header.Get("Host")
	response, err := http.DefaultClient.Do(r)
	require.NoError(s, err)
	defer response.Body.Close()
	all, err := io.ReadAll(response.Body)
	require.NoError(s, err)
	return response.StatusCode, response.Header, string(all)
}

func (s *site) post(route string, question any) (status int, content string) {
	s.Helper()
	body, err := json.Marshal(question)
	require.NoError(s, err)
	status, _, content = s.fetch("POST", "explorer/"+route, string(body))
	return status, content
}

// ask returns the answer to a question that must succeed.
func ask[Answer any](s *site, route string, question any) (answer Answer) {
	s.Helper()
	status, content := s.post(route, question)
	require.Equal(s, http.StatusOK, status, content)
	require.NoError(s, json.Unmarshal([]byte(content), &answer))
	return answer
}

func (s *site) perform(action, language, text string) explorer.Result {
	s.Helper()
	return ask[explorer.Result](s, "query", explorer.Query{Language: language, Action: action, Text: text})
}

func (s *site) run(gremlin string) explorer.Result {
	s.Helper()
	return s.perform("run", "gremlin", gremlin)
}

func (s *site) nodeCount() (n int) {
	require.NoError(s, s.db.View(func(tx *wend.Tx) error {
		n = tx.Graph().NodeCount()
		return nil
	}))
	return n
}
