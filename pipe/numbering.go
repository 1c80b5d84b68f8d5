package pipe

import (
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A numbering maps the values of an expression to numbers, such as those of their groups.
//
// Hashing every value would be slow, and most come again and again. So it remembers numbers by identity: a
// number's bits, or a string's address, since equal strings in a column share their memory. For a batch with
// the cities Oslo, Rome, Oslo, Oslo, two strings are read and hashed, and the rest cost one table lookup each.
type numbering struct {
	eval     Eval
	column   batchEval
	identify func([]identity.Key, *Batch) []identity.Key
	memo     identity.Memo
	byNode   nodeMemo
	prefetch func([]graph.Value) // optional; readies the caller for values that the memo does not know
	ofObject bool                // so byNode may be used

	// For an expression of a marked object: the reader of those, and their numbering.
	marks    *markReader
	ofMarked *numbering

	gaps bool // a gremlin has had no value

	keys          []identity.Key
	numbers, kept []int32
}

func (e Expr) startNumbering(run *Run) *numbering {
	n := &numbering{column: e.startBatch(run), ofObject: e.ofObject || e.isIdentity()}
	if e.marked != nil {
		n.marks, n.ofMarked = newMarkReader(run, e.marked.mark), e.marked.of.startNumbering(run)
	}
	if e.identify != nil {
		n.eval, n.identify = e.Start(run), e.identify(run)
	}
	return n
}

func (n *numbering) usePrefetch(prefetch func([]graph.Value)) {
	n.prefetch = prefetch
	if n.ofMarked != nil {
		n.ofMarked.usePrefetch(prefetch)
	}
}

// prefetch reads the strings among some values, and then the places of the values in a set that is too large for the
// cache. In these loops the misses overlap, and among the branches of adding a value they do not.
func prefetch(set *table.Set[graph.Value], values []graph.Value) {
	const fitInCache, together, shortText = 1 << 13, 64, 64
	if set.Len() < fitInCache {
		return
	}
	var room [together]uint32
	for some := range slices.Chunk(values, together) {
		var read byte
		for i := range some {
			if text := some[i].Text(); text != "" {
				read += text[0]
			}
		}
		hashes := room[:0]
		for _, v := range some {
			if v.Kind().IsInt() || v.Kind() == graph.KindString && len(v.Text()) <= shortText {
				hashes = append(hashes, uint32(v.Hash()))
			}
		}
		set.Prefetch(hashes, read)
	}
}

// noValue is the number of a gremlin for which the expression has no value.
const noValue = -1

// Numbers drops the gremlins that have no value, and returns a number for each of the rest, which are good until
// the next call. numberOf is called in order, at least for each new value, and must not give a negative number.
// Where it is not called, the number is one that it gave for an equal value.
func (n *numbering) Numbers(in *Batch, numberOf func(graph.Value) int32) []int32 {
	n.numberAll(in, numberOf)
	return n.withoutGaps(in)
}

// numberAll is Numbers, but leaves the batch as it is, and gives noValue for those that Numbers drops.
func (n *numbering) numberAll(in *Batch, numberOf func(graph.Value) int32) []int32 {
	if n.marks != nil {
		if objects, objectOf := n.marks.read(in); objects != nil {
			n.numbers = slice.Gather(n.numbers, n.ofMarked.numberAll(objects, numberOf), objectOf)
			n.gaps = n.gaps || n.ofMarked.gaps
			return n.numbers
		}
	}
	if n.identify != nil && len(in.handles) > 0 && n.memo.Pays() {
		n.keys = n.identify(n.keys[:0], in)
		n.fill(in.run, func(i int) (graph.Value, bool) { return n.eval(in.bareAt(i)) }, numberOf)
		return n.numbers
	}
	if n.ofObject && in.onBareNodes() && !in.run.scope.Writes && n.byNode.pays(in) {
		return n.numberByNode(in, numberOf)
	}
	return n.numberValues(in, numberOf)
}

// A nodeMemo remembers numbers by node, for a value that depends on the node alone. It serves where the values are too
// many for their identities to be remembered, but the nodes come again, as the tags of posts do.
type nodeMemo struct {
	numbers      []int32 // by node: the number plus two, or 0
	known        []graph.Handle
	asked, found int

	strangers *Batch // the nodes of a batch that are not known
}

func (m *nodeMemo) pays(in *Batch) bool {
	const nodesPerGremlin, trial, askedPerFound = 64, 4096, 8
	m.asked += in.Len()
	return m.asked*nodesPerGremlin > in.run.Graph().NodeCount() && len(m.known) < trial+askedPerFound*m.found
}

func (n *numbering) numberByNode(in *Batch, numberOf func(graph.Value) int32) []int32 {
	m := &n.byNode
	m.numbers = slice.Padded(m.numbers, int(in.run.tables().Bound(graph.KindNode)), 0)
	if m.strangers == nil {
		m.strangers = in.run.NewBatch()
	}
	m.strangers.Reset()
	m.strangers.kind = graph.KindNode
	for _, node := range in.handles {
		if m.numbers[node] == 0 {
			m.strangers.handles = append(m.strangers.handles, node)
			m.numbers[node] = noValue + 2 // to list it only once: a dedup would give it another number the second time
		}
	}
	m.found += in.Len() - m.strangers.Len()
	m.known = append(m.known, m.strangers.handles...)
	for i, number := range n.numberValues(m.strangers, numberOf) {
		m.numbers[m.strangers.handles[i]] = number + 2
	}
	n.numbers = n.numbers[:0]
	for _, node := range in.handles {
		n.numbers = append(n.numbers, m.numbers[node]-2)
	}
	return n.numbers
}

func (m *nodeMemo) reset() {
	for _, node := range m.known {
		m.numbers[node] = 0
	}
	m.known, m.asked, m.found = m.known[:0], 0, 0
}

func (n *numbering) numberValues(in *Batch, numberOf func(graph.Value) int32) []int32 {
	values, rows := n.column(in)
	if len(values) >= fewValues && n.memo.Pays() {
		n.keys = appendIdentities(n.keys[:0], values)
		n.fill(in.run, func(i int) (graph.Value, bool) { return values[i], true }, numberOf)
	} else {
		if n.prefetch != nil {
			n.prefetch(values)
		}
		n.numbers = n.numbers[:0]
		for _, v := range values {
			n.numbers = append(n.numbers, numberOf(v))
		}
	}
	if len(values) < in.Len() {
		n.spreadOver(rows[:len(values)], in.Len())
	}
	return n.numbers
}

// spreadOver moves the numbers to their rows, which ascend, and leaves gaps at the others.
func (n *numbering) spreadOver(rows []int32, length int) {
	n.gaps = true
	n.numbers = slice.Padded(n.numbers, length, noValue)
	for i, row := range slices.Backward(rows) {
		number := n.numbers[i]
		n.numbers[i] = noValue
		n.numbers[row] = number
	}
}

func (n *numbering) fill(run *Run, valueAt func(int) (graph.Value, bool), numberOf func(graph.Value) int32) {
	n.numbers = slices.Grow(n.numbers[:0], len(n.keys))[:len(n.keys)]
	for i := n.memo.Fill(n.numbers, n.keys, 0); i < len(n.keys); i = n.memo.Fill(n.numbers, n.keys, i+1) {
		v, ok := valueAt(i)
		n.numbers[i] = noValue
		if ok && run.err == nil {
			n.numbers[i] = numberOf(v)
		} else {
			n.gaps = true
		}
		n.memo.Put(n.keys[i], n.numbers[i], v.Text())
	}
}

func (n *numbering) withoutGaps(in *Batch) []int32 {
	if !n.gaps {
		return n.numbers
	}
	n.kept = n.kept[:0]
	for i, number := range n.numbers {
		if number != noValue {
			n.kept = append(n.kept, int32(i))
		}
	}
	in.Keep(n.kept)
	return keep(n.numbers, n.kept)
}

// Reset forgets the numbers that were given.
func (n *numbering) Reset() {
	n.memo.Reset()
	n.byNode.reset()
	n.gaps = false
	if n.ofMarked != nil {
		n.ofMarked.Reset()
	}
}

func appendIdentities(keys []identity.Key, values []graph.Value) []identity.Key {
	for _, v := range values {
		key := identity.None
		if kind := v.Kind(); kind == graph.KindString {
			key = identity.OfText(unsafe.Pointer(unsafe.StringData(v.Text())), uint64(len(v.Text())))
		} else if kind.IsInt() {
			key = identity.OfNumber(uint8(kind+1), v.Int())
		}
		keys = append(keys, key)
	}
	return keys
}
