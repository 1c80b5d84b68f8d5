package csv

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
)

// NetworkX ends each row of an edge list with the edge's attributes, as a Python dict.

const pythonString = `'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`

var (
	pythonEntry     = regexp.MustCompile(`^\s*(` + pythonString + `)\s*:\s*(` + pythonString + `|[^,\s]+)\s*(?:,|$)`)
	pythonConstants = map[string]graph.Value{"True": graph.Bool(true), "False": graph.Bool(false), "None": {}}
)

func isAttributes(f field) bool {
	return !f.quoted && bytes.HasPrefix(f.text, []byte("{")) && bytes.HasSuffix(f.text, []byte("}"))
}

func appendAttributes(props []graph.Pair, dict []byte) ([]graph.Pair, error) {
	for rest := strings.TrimSpace(string(dict[1 : len(dict)-1])); rest != ""; {
		m := pythonEntry.FindStringSubmatch(rest)
		if m == nil {
			return props, fmt.Errorf("%s is not a name and a value", load.Quote(rest))
		}
		key, keyOK := pythonValue(m[1])
		value, valueOK := pythonValue(m[2])
		if !keyOK || !valueOK {
			return props, fmt.Errorf("%s does not start with a string, number or boolean under a name", load.Quote(rest))
		}
		rest = rest[len(m[0]):]
		if !value.IsNull() {
			props = append(props, graph.Pair{Key: key, Value: value})
		}
	}
	return props, nil
}

func pythonValue(literal string) (graph.Value, bool) {
	if constant, ok := pythonConstants[literal]; ok {
		return constant, true
	}
	if quote := literal[0]; quote == '\'' || quote == '"' {
		return pythonText(literal[1:], quote)
	}
	if !strings.ContainsAny(literal, ".ein") {
		n, ok := load.Integer(literal)
		return graph.Int64(n), ok
	}
	f, err := strconv.ParseFloat(literal, 64)
	return graph.Float64(f), err == nil
}

func pythonText(rest string, quote byte) (graph.Value, bool) {
	var text []rune
	for len(rest) > 1 {
		r, _, tail, err := strconv.UnquoteChar(rest, quote)
		if err != nil {
			return graph.Value{}, false
		}
		text, rest = append(text, r), tail
	}
	return graph.String(string(text)), rest == string(quote)
}
