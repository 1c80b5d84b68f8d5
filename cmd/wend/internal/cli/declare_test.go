package cli_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

const (
	friendsFlag = "person.friends=both('knows').count()"
	listHeader  = "kind,label,key,traversal\n"
)

func TestDeclarationsAreSavedListedAndDropped(t *testing.T) {
	inFolder(t, "nodes.csv", nodesCSV, "edges.csv", edgesCSV)
	flags := []string{"--db", "db", "--unique", "person.name", "--ordered", "age", "--index", "friends", "--derived", friendsFlag}
	ok(t, append([]string{"import", "nodes.csv", "edges.csv"}, flags...)...)
	assert.Equal(t, listHeader+"index,,friends,\nunique,person,name,\nordered,,age,\nderived,person,friends,__.both('knows').count()\n",
		ok(t, "declare", "--db", "db", "--format", "csv"))
	assert.Contains(t, ok(t, "info", "--db", "db"), "declared:    unique person.name, ordered age, derived person.friends\n")

	before := contents(t)
	ok(t, append([]string{"query", "g.V().count()"}, flags...)...)
	assert.Equal(t, before, contents(t), "what is there already is not written again")

	ok(t, "query", "--db", "db", "g.addV('person').addE('knows').to(V().has('name','Ada')).iterate()")
	assert.Equal(t, "[2,1,1]\n", ok(t, "query", "--db", "db", "--format", "json", "g.V().values('friends')"))
	assert.Contains(t, fails(t, "query", "--db", "db", "g.V().property('friends', 0)"), "person.friends cannot be written")
	assert.Contains(t, fails(t, "query", "--db", "db", "g.addV('person').property('name', 'Bo')"), "must be unique")
	assert.Contains(t, ok(t, "check", "--db", "db"), "ok")
	assert.Contains(t, ok(t, "export", "--db", "db", "--format", "graphml", "-"), "friends")
	assert.NotContains(t, ok(t, "export", "--db", "db", "--format", "graphml", "--without-derived", "-"), "friends")

	for kind, subject := range map[string]string{"index": "friends", "unique": "person.name", "ordered": "age", "derived": "person.friends"} {
		ok(t, "undeclare", "--db", "db", kind, subject)
		assert.Contains(t, fails(t, "undeclare", "--db", "db", kind, subject), kind+" "+subject+" not found")
	}
	assert.Equal(t, "[0]\n", ok(t, "query", "--db", "db", "--format", "json", "g.V().has('friends').count()"))
}

func TestBadDeclarations(t *testing.T) {
	inFolder(t)
	for _, args := range [][]string{
		{"declare", "--db", "db", "unique", "email"}, {"declare", "--db", "db", "sorted", "age"}, {"declare", "--db", "db", "index"},
		{"query", "--derived", "person.friends", "g.V()"}, {"query", "--derived", "a.b=out(", "g.V()"}, {"undeclare", "--db", "db", "index"},
	} {
		assert.Equal(t, 2, wend(t, args...).status, args)
	}
	assert.Contains(t, fails(t, "declare", "--db", "db", "derived", "a.b=V().count()"), "cannot be bounded")
	assert.Contains(t, fails(t, "query", "--db", "db", "--derived", "a.b=V().count()", "g.addV()"), "cannot be bounded")
	assert.Contains(t, fails(t, "declare", "--db", "db"), "there is no database")
	assert.Contains(t, fails(t, "undeclare", "--db", "db", "index", "name"), "there is no database")
	assert.Contains(t, fails(t, "query", "--sample", "norse", "--unique", "god.gender", "g.V()"), "duplicates")
	assert.Empty(t, contents(t))
}

func TestDeclarationsInTheShell(t *testing.T) {
	script := `:declare derived god.children = in('parents').has('gender', 'male').count()
g.V().has('name', 'Odin').values('children').fold()
:declare index 'full name'
:schema
:undeclare derived god.children
:declare
`
	o := feed(t, script, "shell", "--sample", "norse", "--format", "csv")
	assert.Empty(t, o.stderr)
	assert.Contains(t, o.stdout, "[2]\n")
	assert.Contains(t, o.stdout, "\nderived,god,children,,\n")
	assert.Regexp(t, listHeader+"index,,full name,\n$", o.stdout)
	assert.Contains(t, feed(t, ":undeclare unique", "shell").stderr, "give a kind and a subject")
}
