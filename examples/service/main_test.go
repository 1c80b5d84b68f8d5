package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
)

func start(t *testing.T, path string) (*wend.DB, http.Handler) {
	db, err := wend.Open(path)
	require.NoError(t, err)
	t.Cleanup(func() { _ = db.Close() })
	require.NoError(t, declare(t.Context(), db))
	return db, service{db}.routes()
}

func call(site http.Handler, method, path, body string) (status int, text string) {
	w := httptest.NewRecorder()
	site.ServeHTTP(w, httptest.NewRequest(method, path, strings.NewReader(body)))
	return w.Code, strings.TrimSpace(w.Body.String())
}

func signUp(site http.Handler, name string) (status int, text string) {
	return call(site, "POST", "/users", fmt.Sprintf(`{"name": %q, "email": "%s@example.com", "followers": 99}`, name, name))
}

func list(t *testing.T, site http.Handler, path string) (users []user) {
	status, text := call(site, "GET", path, "")
	require.Equal(t, http.StatusOK, status, text)
	require.NoError(t, json.Unmarshal([]byte(text), &users))
	return users
}

func TestManyUsersAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "site.wend")
	db, site := start(t, path)
	_, text := signUp(site, "ada")
	assert.JSONEq(t, `{"name": "ada", "email": "ada@example.com", "followers": 0}`, text)

	var users sync.WaitGroup
	for i := range 60 { // each name twice
		users.Go(func() {
			name := fmt.Sprintf("fan%02d", i/2)
			status, text := signUp(site, name)
			assert.Contains(t, []int{http.StatusOK, http.StatusConflict}, status, text)
			status, text = call(site, "PUT", "/users/"+name+"/follows/ada", "")
			assert.Equal(t, http.StatusOK, status, text)
		})
	}
	users.Wait()
	require.NoError(t, db.Close())

	db, site = start(t, path)
	assert.Equal(t, user{Name: "ada", Email: "ada@example.com", Followers: 30}, list(t, site, "/popular")[0])
	first := list(t, site, "/users")
	require.Len(t, first, pageSize)
	second := list(t, site, "/users?after="+first[pageSize-1].Name)
	require.Len(t, second, 11)
	assert.Equal(t, "fan19", second[0].Name)
	assert.NoError(t, db.Check())
}

func TestMistakes(t *testing.T) {
	_, site := start(t, filepath.Join(t.TempDir(), "site.wend"))
	signUp(site, "ada")
	status, text := call(site, "POST", "/users", `{"name": "eve", "email": "ada@example.com"}`)
	assert.Equal(t, http.StatusConflict, status)
	assert.Equal(t, "that email is taken", text)
	status, _ = call(site, "POST", "/users", `{"name": "eve"}`)
	assert.Equal(t, http.StatusBadRequest, status)
	status, _ = call(site, "PUT", "/users/eve/follows/ada", "")
	assert.Equal(t, http.StatusNotFound, status)
}

func TestEvents(t *testing.T) {
	db, site := start(t, filepath.Join(t.TempDir(), "site.wend"))
	server := httptest.NewServer(site)
	defer server.Close()
	response, err := server.Client().Get(server.URL + "/events")
	require.NoError(t, err)
	defer response.Body.Close()

	signUp(site, "ada")
	signUp(site, "bo")
	_, text := call(site, "PUT", "/users/bo/follows/ada", "")
	assert.Contains(t, text, `"followers":1`)
	require.NoError(t, db.Close())

	events, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	assert.Equal(t, `{"followers":0,"name":"ada"}
{"followers":0,"name":"bo"}
{"followers":1,"name":"ada"}
{"error":"the database is closed"}
`, string(events))
}
