package server_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/server"
)

// agdbCaller logs in, and returns a function that posts under /api/v1 and gives the status and the body.
func agdbCaller(f *fixture) func(path, body string) string {
	_, quoted := f.fetch("POST", "/api/v1/user/login", `{"username":"ada","password":"example"}`)
	token, err := strconv.Unquote(quoted)
	require.NoError(f, err, quoted)
	return func(path, body string) string {
		response, answer := f.fetch("POST", "/api/v1"+path, body, "Authorization", "Bearer "+token)
		return fmt.Sprint(response.StatusCode, " ", strings.TrimSpace(answer))
	}
}

func TestAgdbBatches(t *testing.T) {
	f := start(t, server.Options{})
	call := agdbCaller(f)
	const exec, execMut = "/db/ada/x/exec", "/db/ada/x/exec_mut"
	got := call(execMut, `[{"InsertNodes":{"count":1}}, {"InsertNodes":{"count":2}},
		{"InsertEdges":{"from":{"Ids":[{"Alias":":0"}]},"to":{"Ids":[{"Alias":":1"}]}}},
		{"Remove":{"Search":{"origin":{"Alias":":0"},"conditions":[{"data":{"Ids":[{"Alias":":1"}]}}],"limit":1}}},
		{"SelectValues":{"ids":{"Ids":[{"Alias":":0"}]}}}, {"SelectNodeCount":{}}]`)
	assert.True(t, strings.HasSuffix(got, `{"result":1,"elements":[]},{"result":1,"elements":[{"id":1,"from":-4,"to":0,"values":[]}]},{"result":2,"elements":[]}]`), got)

	for _, test := range [][3]string{
		{exec, `[]`, "200 []"},
		{exec, `[{"InsertNodes":{"count":1}}]`, "403"},
		{execMut, `[{"InsertNodes":{"count":1}}, {"InsertValues":{"ids":{"Ids":[{"Alias":":1"}]},"values":{"Single":[]}}}]`, `470 query 2 of 2: ":1" refers to result '1'`},
		{exec, `[{"SelectNodeCount":{}}, {"Search":{"origin":{"Alias":":0"}}}]`, `470 query 2 of 2: the result that ":0" refers to has no element`},
		{exec, `[{"SelectKeys":{"Ids":[{"Alias":":x"}]}}]`, `470 query 1 of 1: alias ':x' not found`},
		{exec, `[{"Nothing":{}}]`, "422"},
		{exec, `[] []`, "400"},
		{exec, `[{"SelectNodeCount":{}}]`, `200 [{"result":2,"elements":[]}]`},
		{"/db/ada/x/add?db_type=memory", "", "201"},
		{"/db/ada/y/add?db_type=memory", "", "403"},
	} {
		got := call(test[0], test[1])
		assert.True(t, strings.HasPrefix(got, test[2]), "%s: %s", test[1], got)
	}
	assert.Equal(t, "[1]", f.dial().ask("g.E().count()"), "Gremlin sees the same graph")
}

func TestAgdbLogin(t *testing.T) {
	f := start(t, server.Options{Authenticate: acceptsAda, ReadOnly: true})
	response, _ := f.fetch("POST", "/api/v1/user/login", `{"username":"ada","password":"wrong"}`)
	assert.Equal(t, 401, response.StatusCode)
	for _, authorization := range []string{"", "Bearer guess"} {
		response, _ = f.fetch("POST", "/api/v1/db/ada/x/exec", "[]", "Authorization", authorization)
		assert.Equal(t, 401, response.StatusCode)
	}
	call := agdbCaller(f)
	assert.Equal(t, "200 []", call("/db/ada/x/exec_mut", "[]"))
	assert.Contains(t, call("/db/ada/x/exec_mut", `[{"InsertNodes":{"count":1}}]`), "read-only")
	assert.Equal(t, "201 ", call("/user/logout", ""))
	assert.Contains(t, call("/db/ada/x/exec", "[]"), "401 ")

	_, schema := f.fetch("GET", "/api/v1/openapi.json", "")
	assert.Contains(t, schema, `"operationId":"db_exec_mut"`)
}
