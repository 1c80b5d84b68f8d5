package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/test/corpus"
)

func TestTheFilesThatPeopleHave(t *testing.T) {
	cases, err := filepath.Glob(filepath.Join(corpus.Path(t, "conformance", "files"), "*", "case.json"))
	require.NoError(t, err)
	require.NotEmpty(t, cases)
	for _, path := range cases {
		t.Run(filepath.Base(filepath.Dir(path)), func(t *testing.T) {
			var c struct {
				Load        []string
				Query       string
				Rows        json.RawMessage
				OrErrorWith string `json:"or_error_with"`
				OrNoteWith  string `json:"or_note_with"`
			}
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			require.NoError(t, json.Unmarshal(text, &c))
			t.Chdir(filepath.Dir(path))
			args := []string{"query", "--format", "json", c.Query}
			for _, file := range c.Load {
				args = append(args, "--load", file)
			}
			switch o := wend(t, args...); {
			case o.status != 0:
				require.NotEmpty(t, c.OrErrorWith, o.stderr)
				assert.Contains(t, o.stderr, c.OrErrorWith)
			case c.OrNoteWith == "" || !strings.Contains(o.stderr, c.OrNoteWith):
				assert.JSONEq(t, string(c.Rows), o.stdout)
			}
		})
	}
}

var (
	advice    = regexp.MustCompile(`try: wend (.*)`)
	shellWord = regexp.MustCompile(`'[^']*'|\S+`)
)

func TestTheCommandsInAnErrorWork(t *testing.T) {
	for text, want := range map[string][]string{
		"Firm ID,name\nA,Acme\nB,Acme\n":             {"2 nodes and 0 edges", "3 nodes and 2 edges"},
		"orderID,productID,n\n1,7,5\n1,8,5\n2,8,5\n": {"4 nodes and 3 edges"},
		"Z,1,2,\nZ,2,1,\nZ,\\N,1,\nZ,1,2,\n":         {"2 nodes and 3 edges"},
		"user friend\n1 2\n1 3\n2 3\n":               {"3 nodes and 3 edges"},
		"1 Ada\n2 Bo\n":                              {"2 nodes and 0 edges", "4 nodes and 2 edges"},
		"0 1 2\n1 2\n2\n":                            {"3 nodes and 3 edges"},
		`{"who":"a","whom":"b"}`:                     {"1 node and 0 edges", "2 nodes and 1 edge"},
	} {
		inFolder(t, "my file", text)
		commands := advice.FindAllStringSubmatch(fails(t, "import", "--db", "db", "my file"), -1)
		assert.Len(t, contents(t), 1, "a bad file changes nothing")
		require.Len(t, commands, len(want), text)
		for i, command := range commands {
			args := shellWord.FindAllString(command[1], -1)
			for j := range args {
				args[j] = strings.Trim(args[j], "'")
			}
			assert.Contains(t, ok(t, args...), "would have added "+want[i], command[1])
		}
	}
}

func TestADryRunSeesTheDatabaseAndChangesNothing(t *testing.T) {
	inFolder(t, "n.csv", nodesCSV, "e.csv", "src,dst,w\n1,2,0.5\n")
	ok(t, "import", "--dry-run", "--db", "db", "n.csv")
	assert.Len(t, contents(t), 2)
	ok(t, "import", "--db", "db", "n.csv", "e.csv")
	before := contents(t)
	assert.Equal(t, `e.csv: csv, edges; 0 nodes and 1 edge
  column  role       type     values
  src     source
  dst     target
  w       edge prop  float64  1
  note: the graph already had an edge like that of line 2; edges without IDs are always added, so a second import doubles them

dry run: would have added 0 nodes and 1 edge
`, ok(t, "import", "--dry-run", "--db", "db", "e.csv"))
	assert.Equal(t, before, contents(t))
}

func TestFlagsDescribeTheTableBeforeThem(t *testing.T) {
	inFolder(t, "a.csv", "k,v\n1,-\n", "b.csv", "1,1\n")
	flags := []string{"--missing", "-", "--table", "a.csv", "--id", "k", "--id-space", "a", "--label", "p",
		"--table", "b.csv", "--columns", "x,y", "--source", "x", "--target", "y", "--id-space", "a,a", "--label", "e"}
	const query = "g.V().hasLabel('p').hasNot('v').out('e').id()"
	assert.Equal(t, "a:1\n", ok(t, append([]string{"query", query}, flags...)...))
	assert.Contains(t, feed(t, ":load "+strings.Join(flags, " ")+"\n"+query+"\n", "shell").stdout, "a:1\n")

	o := wend(t, "import", "--db", "db", "a.csv", "--id", "k", "b.csv", "--id", "x")
	assert.Equal(t, 2, o.status)
	assert.Contains(t, o.stderr, "put --table FILE before")
}
