package cli_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

const thor = "thor = g.V().has('name', 'Thor').next(); "

func TestScripts(t *testing.T) {
	for script, want := range map[string]string{
		thor + "g.V(thor).out('parents').values('name')":                                                                            "Odin Jord",
		thor + "g.V(thor).property('hall', 'new').iterate(); thor.value('hall')":                                                    "new",
		thor + "id = thor.id(); g.V(id).values('name')":                                                                             "Thor",
		"def a = g.addV('x').next()\nVertex b = g.addV('y')\ng.addE('e').from(a).to(b).iterate(); g.tx().commit(); a.out().label()": "y",
		"names = g.V().values('name').order().limit(1).toList(); g.V().has('name', within(names)).count(); names.size()":            "1 1",
		"t = g.inject(1, 2, 3, 4); t.next(); x = t.next(2); x; t.toList(); t.count()":                                               "1 2 3 4 1",
		"big = gt(1); twice = __.math('_ * 2'); g.inject(1, 2).is(big).map(twice)":                                                  "4.0",
		"g = g.withSack(7); g.inject(0).sack(); h = traversal().withEmbedded(graph).withSack(8); h.inject(0).sack()":                "7 8",
		"'a'; -1; true; [2, 3]; []; x = y; x":                                                                                       "a -1 true 2 3 5",
	} {
		assert.Equal(t, strings.Fields(want), strings.Fields(ok(t, "query", "--sample", "norse", "--param", "y=5", script)), script)
	}
}

func TestMistakesInScripts(t *testing.T) {
	for script, want := range map[string]string{
		"g.V().filter{it.get().value('age') > 30}": "column 13: a closure is Groovy, which is not supported: in place of filter{...}, use has()",
		"x = g.V().map({ it.get() })":              "in place of map{...}, use values()",
		"g.V().order().by(id){a, b -> a <=> b}":    "in place of by{...}",
		"g.V().local(filter{true})":                "in place of filter{...}",
		"g.V().toList().each{println it}":          "in place of each{...}, use steps",
		"x = 1;  y = g.V(z).next()":                "column 17: the variable z has no value",
		"graph = TinkerGraph.open()":               `"TinkerGraph" is neither g nor a variable`,
		"1 + 1":                                    `column 3: expected "." and a step, or the end of the statement`,
		"g = 1":                                    "g can only be set to a traversal source",
		"t = g.V().outt()":                         "unknown step outt()",
		"g.tx().rollback()":                        "each statement is one transaction",
		"t = __.out()" + strings.Repeat("; t = __.map(t)", 1100): "too long or too deep",
	} {
		assert.Contains(t, fails(t, "query", script), want, script)
	}
}

func TestVariablesLastForAShell(t *testing.T) {
	o := feed(t, "v = g.addV('kept').next()\nv = g.V().fail().next()\n:lang eql\n:lang gremlin\nv.label()\n", "shell")
	assert.Contains(t, o.stdout, "kept\n")
}
