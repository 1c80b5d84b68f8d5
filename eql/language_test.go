package eql_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
)

// Each of these is something that EliasDB 1.4.0 gets wrong.
func TestDefectsOfEliasDB(t *testing.T) {
	db := studio(t)
	for defect, cases := range map[string]map[string]string{
		"a nested traversal without a match drops only its own rows": {
			`lookup Person "cy" traverse boss::: traverse boss::: end end show 2:n:key, 3:n:key`:                                         "ada bob",
			`lookup Person "cy" traverse boss::: traverse boss::: end end show 2:n:key, 3:n:key with nulltraversal(true)`:                "ada bob,7 null",
			`lookup Person "bob" traverse boss::: traverse ::: end end show key, 2:n:key, 3:n:key, 3:e:end1key with nulltraversal(true)`: "bob null null null",
		},
		"a later sibling without a match drops only its own rows": {
			`lookup Person "bob", "ada" traverse report::: end traverse boss::: end show key, 2:n:key, 3:n:key`: "ada cy bob",
		},
		"siblings give the cross product": {
			`lookup Person "cy" traverse boss::: end traverse boss::: end show 2:n:key, 3:n:key`: "ada ada,ada 7,7 ada,7 7",
		},
		"null is not text": {
			`lookup Person "cy" where nick > 53 or nick < zz or nick >= nick or 1 <= nick show key`:                                              "",
			`lookup Person "cy" where nick contains n or nick containsnot x or nick beginswith val: or nick endswith l or nick like "" show key`: "",
			`lookup Person "cy" where "a null" contains nick or "null" like nick show key`:                                                       "",
			`lookup Person "cy", "cy" show nick with filtering(uniquecount nick)`:                                                                "null (2)",
		},
		"a name that only edges have reads the edge": {
			`lookup Person "ada" traverse :Knows:: where weight > 0.6 end show 2:n:key`:        "cy",
			`lookup Person "ada" traverse :Manages:: where end2role = report end show 2:n:key`: "bob",
			`lookup Person "ada" where weight = null show @count(1, :Knows::, "weight < 0.6")`: "2",
		},
		"empty text and text that starts with a dot are literals": {
			`get Person where nick = "" show key`:                         "dee",
			`lookup Person "ada", "bob" where score endswith .5 show key`: "ada",
		},
		"a sign works": {
			`get Person where balance = -3 and -balance = +3 and 2 - -1 = 3 and -2 * 3 + 7 = 1 show key`: "eli",
			`lookup Person "ada" where age / 0 > 1e308 show key`:                                         "ada",
		},
		"functions are null on a null step": {
			`lookup Person "bob" traverse boss::: end show @count(2, :::), @objget(2, address, city) with nulltraversal(true)`: "null null",
		},
		"a result of zero is false": {
			`lookup Person "ada", "bob" where @count(boss:::) show key`: "ada",
			`lookup Person "ada", "bob" where age % 2 show key`:         "bob",
			`lookup Person "ada", "bob" where age // 30 show key`:       "ada",
		},
		"an unknown key discards no other":     {`lookup Person "ada", "nobody", "cy" show key`: "ada,cy"},
		"@objget on what is no object is null": {`lookup Person "dee" show @objget(1, address, city)`: "null"},
		"valid text is accepted": {
			`lookup Person "bob" traverse boss::: end with nulltraversal(false)`:  "",
			`get Person where age = 25 show age with filtering(unique count age)`: "25 (2)",
			"# who?\nlookup Person 'ada' show key":                                "ada",
			`get Person where name = 'Dee O\'Neil' show key`:                      "dee",
			`get Project where name beginswith "C:\\" and "\\" = r'\' show name`:  `C:\temp`,
		},
	} {
		t.Run(defect, func(t *testing.T) { expect(t, db, cases) })
	}
}

func TestOrderOfMixedColumns(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		for _, v := range []any{"b", nil, 10, "9", "1a", 2.5, true, "nan"} {
			addNode(t, g, nil, "n", "v", v)
		}
	})
	assert.Equal(t, []string{"2.5", "9", "10", "1a", "b", "nan", "true", "null"}, lines(t, db, "get n show v with ordering(ascending v)"))
	assert.Equal(t, []string{"null", "true", "nan", "b", "1a", "10", "9", "2.5"}, lines(t, db, "get n show v with ordering(descending v)"))
}

func TestUnique(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		for i, v := range []any{7, "7", nil, "null", 7.0, "007"} {
			addNode(t, g, i, "n", "v", v, "count", i%2)
		}
	})
	expect(t, db, map[string]string{
		"get n show key, v with filtering(unique v)":                       "0 7,2 null,3 null,5 007",
		"get n show key, v with filtering(uniquecount v)":                  "0 7 (3),2 null (1),3 null (1),5 007 (1)",
		"get n show key, count with filtering(unique count)":               "0 0,1 1",
		"get n show v, count with filtering(unique v, unique count count)": "7 0 (2),null 1 (2)",
	})
}

func TestLookupInAGroup(t *testing.T) {
	db := studio(t)
	assert.Equal(t, []string{"cy", "ada", "cy"}, lines(t, db, `lookup Person "cy", bob, ada, cy from group core show key`))
}

func TestAndAndOrSkipErrors(t *testing.T) {
	expect(t, studio(t), map[string]string{
		`lookup Person "ada" where age or eattr:x or name like "(" or 1 // 0 or 1 in 2 or @parseDate(x) show key`: "ada",
	})
}

func TestErrorsSayWhatAndWhere(t *testing.T) {
	db := studio(t)
	for query, message := range map[string]string{
		"":                                                   `line 1, column 1: expected "get" or "lookup", found the end of the text`,
		"get Nobody":                                         `line 1, column 5: no node is of the kind "Nobody"`,
		"get Person\n where é == 1":                          `line 2, column 10: equality is written "=", not "=="`,
		"get Person where nick = end":                        `line 1, column 25: expected a value, found the keyword end: quote it`,
		`get Person where name like "a\d"`:                   `line 1, column 30: this escape is invalid`,
		`get Person where name = r"a`:                        `line 1, column 25: this raw string is never closed`,
		`get Person where name like "("`:                     `line 1, column 23: like: error parsing regexp`,
		"get Person where name + 1":                          `line 1, column 23: + needs numbers, not "Ada", the value of attr:name`,
		"get Person where age % 0.5":                         `line 1, column 22: integer division by zero`,
		"get Person where age // 0":                          `line 1, column 22: integer division by zero`,
		"get Person where age > @min":                        `line 1, column 24: the parameter @min has no value`,
		"get Person traverse ::: show key":                   `line 1, column 25: expected "end", found the keyword show`,
		"get Person show key where age":                      `line 1, column 21: where is out of place`,
		"get Person show 1:x:key":                            `line 1, column 17: the middle of a column is n for the node or e for the edge`,
		"get Person show @parseDate(born)":                   `line 1, column 17: show has the functions @count and @objget`,
		"get Person with":                                    `line 1, column 16: expected ordering, filtering or nulltraversal`,
		`get Person where @count(:::, "a >")`:                `line 1, column 34: expected a value, found the end of the text`,
		`get Person where @count(:::, "@count(:::, 'a b')")`: `line 1, column 46: did not expect "b"`,
		`get Person where @count(:::, "\ta >")`:              `line 1, column 30: expected a value`,
		`get Person where @count(:::, "key") > 1000`:         `line 1, column 31: the condition of @count must be true or false`,
	} {
		_, err := eql.Run(t.Context(), db, query)
		require.ErrorAs(t, err, new(*eql.SyntaxError), query)
		assert.ErrorContains(t, err, message, query)
	}
}

func TestLabels(t *testing.T) {
	result, err := eql.Run(t.Context(), studio(t), `get group show of_mice_and_men_in, _id, "o'neil-x2y", ÉTÉ, name, @objget(1, my_map, a.bC)`)
	require.NoError(t, err)
	assert.Equal(t, []string{"Of Mice and Men In", "Id", "O'Neil-X2y", "Été", "Group Name", "My Map.a.bC"}, result.Labels)
}
