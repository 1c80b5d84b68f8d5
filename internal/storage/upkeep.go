package storage

import (
	"iter"
	"sync"

	"github.com/wendgraph/wend/internal/storage/table"
)

// Versions share their symbols and their tables of hints, and both only grow. This file keeps that from
// piling up in a process that runs for months.
//
// Symbols: once half as many again have come as were in use at the last look, the rows and prop lists are read
// to mark those in use now, and the version moves to interners with only these. They keep their numbers, so no
// table changes. If the keys 1 to 4 are "name", "tmp1", "tmp2" and "age", and the two in the middle are on no
// element, then the next new keys get 2 and 3. Older versions keep the old interners.
//
// Hints: a transaction that is rolled back leaves its hints in the tables of the version that it started from.
// If that fills one, the next transaction has to rebuild it, and if it is rolled back too, so has the one after.
//
// Both are therefore done to a copy of the committed version, before a transaction starts from it, and the copy
// is kept for the next transaction that does.
type upkeep struct {
	sync.Mutex
	tidied    *Version
	succeeded bool // a writer has started from the version before
}

// tidied returns the version itself, or one with the same contents and less waste.
func (g *Version) tidied() *Version {
	u := g.upkeep
	if u == nil {
		return g
	}
	u.Lock()
	defer u.Unlock()
	if u.tidied != nil {
		g = u.tidied
	}
	sweepHints := u.succeeded && g.hasCrowdedHints()
	sweepSymbols := g.hasOvergrownSymbols()
	u.succeeded = true
	if !sweepHints && !sweepSymbols {
		return g
	}
	tidy := new(*g)
	tidy.stamp = 0
	tidy.shareAll()
	if sweepHints {
		for hints, verify := range tidy.allHints() {
			if hints.Crowded() {
				hints.Sweep(verify)
			}
		}
	}
	if sweepSymbols {
		tidy.forgetUnusedSymbols()
	}
	tidy.stamp = 0
	u.tidied = tidy
	return tidy
}

func (g *Version) hasCrowdedHints() bool {
	for hints := range g.allHints() {
		if hints.Crowded() {
			return true
		}
	}
	return false
}

// allHints yields the tables of hints that cover the whole graph: for writing, if the version is writable.
func (g *Version) allHints() iter.Seq2[*table.Hints, table.Verifier] {
	return func(yield func(*table.Hints, table.Verifier) bool) {
		for _, kind := range tableKinds {
			t := g.Table(kind)
			if g.stamp != 0 {
				t = g.edit(kind)
			}
			if !yield(&t.ids.hashed, t.verifyID) {
				return
			}
			for facet := FacetData; facet <= FacetAlias; facet++ {
				hints := t.lookup(facet)
				if g.stamp != 0 {
					hints = t.editLookup(g.stamp, facet)
				}
				if !yield(hints, t.facets().get(facet).verify) {
					return
				}
			}
		}
		for i := range g.indexes {
			for k, kind := range OwnerKinds {
				if !yield(&g.indexes[i].hints[k], g.Table(kind).propVerifier(g.indexes[i].key)) {
					return
				}
			}
		}
		yield(&g.labels.members, g.verifyMember)
	}
}

// slack is the number of unused symbols that are not worth reading the graph for.
func (g *Version) slack() int {
	const fewSymbols, readsPerSymbol = 1024, 32
	return fewSymbols + (int(g.nodes.Bound())+int(g.edges.Bound())+g.propCount)/readsPerSymbol
}

func (g *Version) hasOvergrownSymbols() bool {
	s, slack := g.symbols, g.slack()
	return s.keys.Overgrown(slack) || s.types.Overgrown(slack) || s.keyOrders.Overgrown(slack) || s.labelLists.Overgrown(slack)
}

// forgetUnusedSymbols frees the numbers of all unused symbols. No element may have been handed out of the version
// yet, since a graph.Prop refers to its key by number.
func (g *Version) forgetUnusedSymbols() {
	g.forgetKeyOrders()
	g.forgetLabelLists()
	s := *g.symbols
	keys, types := make([]bool, s.keys.Len()), make([]bool, s.types.Len())
	for _, ix := range g.indexes {
		keys[ix.key] = true
	}
	for _, o := range g.orderedKeys() {
		keys[o.key] = true
	}
	for _, kind := range OwnerKinds {
		g.edit(kind).markNames(g.stamp, keys, types)
	}
	g.edges.markRows(types, func(r *row) uint32 { return r.class })
	s.keys.Interner, s.types.Interner = s.keys.Keep(keys), s.types.Keep(types)
	g.symbols = &s
}

// markNames marks the keys and types of the table's props, and drops its empty columns.
func (t *Table) markNames(writer table.Stamp, keys, types []bool) {
	t.props.dropEmpty(writer)
	for key, c := range t.props.list {
		if c != nil {
			keys[key] = true
		}
	}
	for _, list := range t.propLists() {
		for _, record := range list.all() {
			keys[record.Key], types[record.Type()] = true, true
			for _, meta := range record.Metas() {
				keys[meta.Key] = true
			}
		}
	}
}

// markRows covers the rows of deleted elements too, which keep their class.
func (t *Table) markRows(inUse []bool, symbol func(*row) uint32) {
	rows := table.NewReader(&t.rows)
	for h := range t.rows.Len() {
		if number := symbol(rows.At(h)); number != inPropList {
			inUse[number] = true
		}
	}
}

// forgetKeyOrders may come between any two writes, since the numbers of key orders never leave this package.
func (g *Version) forgetKeyOrders() {
	s := *g.symbols
	inUse := make([]bool, s.keyOrders.Len())
	for _, kind := range OwnerKinds {
		g.Table(kind).markRows(inUse, func(r *row) uint32 { return r.keyOrder })
	}
	s.keyOrders = s.keyOrders.Keep(inUse)
	g.symbols = &s
}

// forgetLabelLists may not come within a query, which remembers what it found out about each class.
func (g *Version) forgetLabelLists() {
	s := *g.symbols
	inUse := make([]bool, s.labelLists.Len())
	g.nodes.markRows(inUse, func(r *row) uint32 { return r.class })
	s.labelLists = s.labelLists.Keep(inUse)
	g.symbols = &s
}
