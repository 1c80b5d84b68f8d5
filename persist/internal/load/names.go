package load

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/wendgraph/wend/internal/base/slice"
)

// This file knows the names that people give to the columns of a graph. Names are compared without regard to
// letter case or punctuation, so FromNodeId, from_node_id and "From Node ID" are one name.

// Bare returns a name in the form in which it is compared.
func Bare(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

type endWords struct{ source, target string }

var (
	// These words mean an edge even beside a column id.
	certainEnds = []endWords{
		{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"},
		{"outv", "inv"}, {"node1", "node2"}, {"nodea", "nodeb"},
	}
	// Beside a column id, these may as well be the props of a node, such as a flight or a message.
	likelyEnds = []endWords{
		{"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"origin", "dest"}, {"orig", "dest"},
		{"sender", "receiver"}, {"sender", "recipient"}, {"parent", "child"}, {"subject", "object"}, {"head", "tail"},
		{"follower", "followee"}, {"follower", "followed"}, {"citing", "cited"}, {"caller", "callee"}, {"u", "v"},
		{"startid", "endid"}, {"startnode", "endnode"},
	}
	// What may stand before and after both words, best first.
	endAffixes = [][2]string{{"", ""}, {"", "id"}, {"", "nodeid"}, {"", "node"}, {"", "vertex"}, {"id", ""}, {"node", ""}}
)

// Ends are the places of an edge's source and target among some names.
type Ends struct {
	Source, Target int
	Certain        bool // even if there is a column id
}

// FindEnds looks for the usual names of an edge's two nodes.
func FindEnds(names []string) (Ends, bool) {
	bare := slice.Map(names, Bare)
	for i, words := range slices.Concat(certainEnds, likelyEnds) {
		for _, affix := range endAffixes {
			source := slices.Index(bare, affix[0]+words.source+affix[1])
			target := slices.Index(bare, affix[0]+words.target+affix[1])
			if source >= 0 && target >= 0 {
				return Ends{source, target, i < len(certainEnds)}, true
			}
		}
	}
	return Ends{Source: 0, Target: 1}, startsWithNumberedPair(bare)
}

var numberedName = regexp.MustCompile(`^(\pL{2,})1(id)?$`)

// startsWithNumberedPair recognizes protein1, protein2, unless a protein3 shows them to be a series.
func startsWithNumberedPair(bare []string) bool {
	if len(bare) < 2 {
		return false
	}
	m := numberedName.FindStringSubmatch(bare[0])
	if m == nil || slices.Contains([]string{"column", "col", "field", "var", "value"}, m[1]) { // what tools call unnamed columns
		return false
	}
	return bare[1] == m[1]+"2"+m[2] && !slices.Contains(bare, m[1]+"3"+m[2])
}

// FindID returns the place of the usual name of an ID, or -1.
func FindID(names []string) int {
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, "id") }); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(name string) bool {
		return slices.Contains([]string{"nodeid", "vertexid"}, Bare(name)) || name == "_id"
	})
}

// LooksLikeEdgeLabel reports whether a prop of edges with this name was probably meant as their type.
func LooksLikeEdgeLabel(name string) bool {
	return slices.Contains([]string{"label", "relationship", "relation", "rel", "edgetype", "edgelabel", "predicate"}, Bare(name))
}
