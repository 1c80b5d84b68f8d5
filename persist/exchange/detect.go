package exchange

import (
	"bytes"
	"errors"
	"regexp"

	"github.com/wendgraph/wend/persist/format"
)

var (
	xmlStart   = regexp.MustCompile(`^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)`)
	jsonStart  = regexp.MustCompile(`^(\[\s*)?\{\s*["}]|^\[\s*\]\s*$`)
	jsonName   = regexp.MustCompile(`(?i)\.(jsonl?|graphson)(\.gz)?$`)
	eliasStart = regexp.MustCompile(`^\{\s*"(nodes"|edges"\s*:\s*\[\s*(\]\s*,\s*"nodes"|\]\s*\}|\{))`)
	nodeLink   = regexp.MustCompile(`^\{\s*"(directed|multigraph|links|elements)"`)
	dotStart   = regexp.MustCompile(`^(?i)(strict\s+)?(di)?graph(\s+[^\s,;]+)?\s*\{`)
	gmlStart   = regexp.MustCompile(`^(Creator [^\n]*\s*)?graph\s*\[`)
)

// detect tells a format from the start of a file. Package csv tells tables from edge lists, and from all else.
func detect(head []byte, name string) (format.Format, error) {
	switch head = bytes.TrimSpace(head); {
	case len(head) == 0 && jsonName.MatchString(name): // that is how GraphSON holds an empty graph
		return format.GraphSON, nil
	case xmlStart.Match(head):
		return format.GraphML, nil
	case eliasStart.Match(head):
		return format.Elias, nil
	case nodeLink.Match(head):
		return "", errors.New("this JSON is neither GraphSON 3 nor EliasDB's; save the graph as GraphML")
	case jsonStart.Match(head):
		return format.GraphSON, nil
	case dotStart.Match(head):
		return "", errors.New("this is DOT, which wend writes but does not read")
	case gmlStart.Match(head):
		return "", errors.New("this is GML, which wend does not read; save the graph as GraphML")
	}
	return format.CSV, nil
}
