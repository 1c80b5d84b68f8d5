// Package transfer copies a graph to a Gremlin server, in batches, so that a copy which has stopped can go on.
//
// The target must be empty at the start, so all that is in it is the copy's own. A state file records each batch
// once the server has answered it. The batch after the last recorded one may have been written, whole or on an
// engine without transactions in part. So a copy that goes on first drops that batch's elements, and nothing is
// ever there twice.
package transfer

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
)

// MaxBatch is the most elements that one request can add.
const MaxBatch = 1000

// Options say how to copy.
type Options struct {
	Batch int    // the most elements in a request, up to MaxBatch
	IDKey string // of the prop that keeps an ID which the engine does not take
	Plain bool   // send only what every engine holds
}

// A finding is something in a graph that TinkerPop cannot hold, or that only some engines can.
type finding int

const (
	lostWidth finding = iota
	lostLabels
	lostData
	lostAlias
	lostType
	lostLayers
	lostNull
	lostKey
	lostRepeat
	lostMeta
	lostSign
	lostValueType
	needsRepeats // the first that is no loss
	needsMeta
	needsCollections
	needsTimes
	needsRareTypes
	findingCount
)

var findingTexts = [findingCount]string{
	lostWidth:        "a wide edge becomes an edge for each source and target",
	lostLabels:       "a node keeps only its first label",
	lostData:         "data is dropped",
	lostAlias:        "aliases are dropped",
	lostType:         "the types of nodes and props are dropped",
	lostLayers:       "layers are dropped",
	lostNull:         "props without a key or a value are dropped",
	lostKey:          "a key becomes a string, with _ before it if it is empty or starts with ~",
	lostRepeat:       "a key that repeats keeps only its first value",
	lostMeta:         "meta-properties are dropped",
	lostSign:         "unsigned integers become signed",
	lostValueType:    "values other than bools, numbers of up to 64 bits and strings become text",
	needsRepeats:     "several props with one key",
	needsMeta:        "meta-properties",
	needsCollections: "lists, sets or maps as values",
	needsTimes:       "times, which before TinkerPop 3.8 keep only milliseconds and no offset",
	needsRareTypes:   "values such as UUIDs, bytes, decimals or big integers",
}

// A tally counts the elements that have a finding.
type tally struct {
	count       int
	first, last graph.Element
}

// A Source is a graph that has been looked through, and is ready to be copied.
type Source struct {
	Nodes, Edges int // that the copy will have

	graph       *graph.Graph
	options     Options
	tallies     [findingCount]tally
	fingerprint string          // of the elements and their order
	repeating   map[string]bool // the keys that some node has several props with
	usesIDKey   bool
	// An element with an ID of each kind that nodes, and edges, have.
	nodeSamples, edgeSamples map[graph.Kind]element
}

// Survey looks through a graph. It needs no server.
func Survey(ctx context.Context, g *graph.Graph, options Options) (*Source, error) {
	s := &Source{
		graph: g, options: options, repeating: map[string]bool{},
		nodeSamples: map[graph.Kind]element{}, edgeSamples: map[graph.Kind]element{},
	}
	hash := sha256.New()
	for e := range (flattener{options.Plain, s.count}).elements(g) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		fmt.Fprintln(hash, e.id.Kind(), e.id, e.label, e.from, e.to)
		hashProps(hash, e.props)
		s.add(e)
	}
	s.fingerprint = fmt.Sprintf("%x", hash.Sum(nil))
	return s, nil
}

func hashProps(hash io.Writer, props []property) {
	for _, p := range props {
		fmt.Fprintln(hash, p.key, p.value.Kind(), p.value, len(p.meta))
		hashProps(hash, p.meta)
	}
}

func (s *Source) count(what finding, in graph.Element) {
	t := &s.tallies[what]
	if t.count == 0 {
		t.first = in
	}
	if t.last != in {
		t.count++
		t.last = in
	}
}

func (s *Source) add(e element) {
	samples := s.nodeSamples
	if e.isEdge() {
		samples = s.edgeSamples
		s.Edges++
	} else {
		s.Nodes++
	}
	// An engine with numbers as IDs may take the string "12", so that one would prove little.
	if _, hasSample := samples[e.id.Kind()]; !hasSample || !isNumeral(e.id) {
		samples[e.id.Kind()] = e
	}
	seen := map[string]bool{}
	for _, p := range e.props {
		s.repeating[p.key] = s.repeating[p.key] || seen[p.key]
		s.usesIDKey = s.usesIDKey || p.key == s.options.IDKey
		seen[p.key] = true
	}
}

func isNumeral(id graph.Value) bool {
	_, err := strconv.ParseInt(id.Text(), 10, 64)
	return err == nil
}

func (s *Source) elements() iter.Seq[element] {
	return flattener{s.options.Plain, func(finding, graph.Element) {}}.elements(s.graph)
}

// Loses reports whether the copy will lack some of the graph's data.
func (s *Source) Loses() bool {
	return slices.ContainsFunc(s.tallies[:needsRepeats], func(t tally) bool { return t.count > 0 })
}

// Findings says what will not carry over, or may not, each in a line.
func (s *Source) Findings() (lines []string) {
	for what, t := range s.tallies {
		if t.count == 0 {
			continue
		}
		where := fmt.Sprintf("(%s, such as %s)", output.Count(t.count, "element"), t.first)
		if finding(what) < needsRepeats {
			lines = append(lines, "loss: "+findingTexts[what]+" "+where)
		} else {
			lines = append(lines, "note: the engine must hold "+findingTexts[what]+" "+where+"; if it does not, use --plain")
		}
	}
	for key := range s.graph.Indexes() {
		lines = append(lines, fmt.Sprintf("note: the index on %s is not copied: declare it on the engine", key))
	}
	for declaration := range s.graph.Declarations() {
		lines = append(lines, fmt.Sprintf("note: %s is not copied: the engine will not keep to it", declaration))
	}
	return lines
}
