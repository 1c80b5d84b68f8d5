package cli_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPipedShell(t *testing.T) {
	inFolder(t, "my nodes.csv", nodesCSV, "e.csv", edgesCSV)
	assert.Equal(t, outcome{stdout: `added 2 nodes and 1 edge
index  props
-----  -----
name       2
kind   label   key   types   count
-----  ------  ----  ------  -----
node   person                    2
node   person  age   int32       2
node   person  name  string      2
edge   knows                     1
index          name              2
Bo
eql
{"labels":["N"],"rows":[["Bo"]]}
{"result":0,"elements":[]}
`}, feed(t, `:load --type age=int "my nodes.csv" e.csv
:index name
:schema

// a comment
g.V().has('name',
  'Ada').
  out()
  // another
  .values('name')
:lang eql
:lang
:format json
get person
  where age > 40
  show name as N
:agdb
{"SelectAllAliases":
  {}}
:quit
not run
`, "shell"))
}

func TestShellGoesOnAfterFailures(t *testing.T) {
	o := feed(t, ":nope\n:lang sql\n:load\n:load 'a\n:load --what a\n:explain\ng.otu()\n:timing on\ng.inject(1)\ng.V(", "shell")
	assert.Equal(t, "1\n", o.stdout)
	assert.Regexp(t, `(?s):nope.*"sql".*name a file.*not closed.*--what.*put a query.*otu.*time: .*line 1, column`, o.stderr)
	assert.Equal(t, 1, o.status)
}

func TestExplainAndProfile(t *testing.T) {
	for language, query := range map[string]string{"gremlin": "g.V().hasLabel('god')", "eql": "get god", "agdb": selectNode} {
		plan := feed(t, ":explain "+query, "shell", "--sample", "norse", "--lang", language)
		profile := feed(t, ":profile "+query, "shell", "--sample", "norse", "--lang", language)
		assert.Regexp(t, `god|select`, plan.stdout)
		assert.Regexp(t, `rows|1 element in`, profile.stdout)
		assert.Empty(t, plan.stderr+profile.stderr)
	}
	inFolder(t)
	assert.Equal(t, 0, feed(t, ":explain g.addV()", "shell", "--db", "db").status)
	assert.Empty(t, contents(t), "explaining a write is not one")
}

func TestShellAnswersAPipeAtOnceAndSaves(t *testing.T) {
	inFolder(t)
	c := converse(t.Context(), t, "shell", "--db", "db")
	assert.Equal(t, "0", c.ask("g.V().count()"))
	assert.Equal(t, "1", c.ask(`g.addV('a\u001b').property('k\u0007', 1).count()`))
	assert.Equal(t, 0, c.end())
	assert.Contains(t, feed(t, ":schema", "shell", "--db", "db").stdout, `node  a\x1b  k\a  int32`)
}
