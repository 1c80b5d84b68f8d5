package derive

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
)

// A rulebook is the derived props of a version, ready for use. It does not change.
type rulebook struct {
	declared []graph.Declaration
	columns  []*column // each after those that it reads
	rules    []*rule
	err      error // of the first declaration that is refused; the others are still there, so that it can be dropped
}

// A column is a derived key of nodes, or of edges.
type column struct {
	columnID
	rules  []*rule // oldest first
	labels []string
}

type columnID struct {
	kind graph.Kind
	key  string
}

// ruleFor returns the rule that gives an element its value, or nil. For a node with several labels it is the oldest.
func (c *column) ruleFor(e graph.Element) *rule {
	for _, r := range c.rules {
		if r.covers(e) {
			return r
		}
	}
	return nil
}

var noRules rulebook

func newRulebook(declared []graph.Declaration) *rulebook {
	book := &rulebook{declared: declared}
	for _, d := range declared {
		rules, err := compile(d)
		if err != nil && book.err == nil {
			book.err = fmt.Errorf("%w: %s: %w", graph.ErrInvalid, d, err)
		}
		for _, r := range rules {
			book.add(r)
		}
	}
	book.err = cmp.Or(book.err, book.sortColumns())
	return book
}

func (b *rulebook) add(r *rule) {
	id := columnID{r.kind, r.Key}
	c := b.column(id)
	if c == nil {
		c = &column{columnID: id}
		b.columns = append(b.columns, c)
	}
	c.rules, c.labels = append(c.rules, r), append(c.labels, r.Label)
	b.rules = append(b.rules, r)
}

func (b *rulebook) column(id columnID) *column {
	for _, c := range b.columns {
		if c.columnID == id {
			return c
		}
	}
	return nil
}

func (b *rulebook) has(id ruleID) bool {
	return slices.ContainsFunc(b.rules, func(r *rule) bool { return r.ruleID == id })
}

// sortColumns puts each column after those that it reads, and fails on a cycle. If rank reads score and score reads
// degree, the order is degree, score, rank. Labels play no part, since a node can have any of them.
func (b *rulebook) sortColumns() error {
	var sorted []*column
	var visit func(c *column, readers []*rule) error
	visit = func(c *column, readers []*rule) error {
		if first := slices.IndexFunc(readers, func(r *rule) bool { return slices.Contains(c.rules, r) }); first >= 0 {
			return cycleError(readers[first:])
		}
		if slices.Contains(sorted, c) {
			return nil
		}
		for _, r := range c.rules {
			for _, other := range b.columns {
				if !r.reads(other.columnID) {
					continue
				}
				if err := visit(other, append(readers, r)); err != nil {
					return err
				}
			}
		}
		sorted = append(sorted, c)
		return nil
	}
	for _, c := range b.columns {
		if err := visit(c, nil); err != nil {
			return err
		}
	}
	b.columns = sorted
	return nil
}

func cycleError(cycle []*rule) error {
	links := make([]string, len(cycle))
	for i, r := range cycle {
		next := cycle[(i+1)%len(cycle)]
		links[i] = fmt.Sprintf("%s.%s reads %s", r.Label, r.Key, next.Key)
		if slices.ContainsFunc(r.places, func(p place) bool { return p.kind == next.kind && p.readsAll }) {
			links[i] += " (in a step that names no key)"
		}
	}
	return fmt.Errorf("%w: derived props cannot form a cycle: %s", graph.ErrInvalid, strings.Join(links, ", and "))
}
