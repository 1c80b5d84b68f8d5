package agdb

import (
	"cmp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
)

func (q SearchQuery) outline() (action, QueryIDs)   { return search, QueryIDs{Search: &q} }
func (SearchQuery) apply(j *job, found []ref) error { return j.list(found) }

// describe makes the result a list of elements, each with the properties that a function leaves in j.pairs.
func (j *job) describe(found []ref, read func(ref) error) error {
	if err := j.list(found); err != nil {
		return err
	}
	for i, e := range found {
		j.pairs = j.pairs[:0]
		if err := cmp.Or(read(e), j.proceed()); err != nil {
			return err
		}
		if err := j.takePairs(&j.result.Elements[i], len(found)-i); err != nil {
			return err
		}
	}
	return nil
}

// describeOne makes the result one element with all its properties, in one allocation if they are few.
func (j *job) describeOne(found []ref) error {
	j.readPairs(found[0])
	if err := j.reserve(1, elementSize+keyValueSize*int64(len(j.pairs))); err != nil {
		return err
	}
	element, values := slice.Beside[[1]Element, KeyValue](len(j.pairs))
	identify(raw.Of(j.graph), element[:], found)
	j.result, j.slab = Result{1, element[:]}, values
	return j.takePairs(&element[0], 1)
}

// takePairs gives an element the properties in j.pairs. left is how many elements are still to get theirs.
func (j *job) takePairs(e *Element, left int) error {
	const largestSlab = 1024
	n := len(j.pairs)
	if n == 0 {
		return nil
	}
	if len(j.slab) < n {
		size := max(n, min(left, largestSlab/n)*n)
		if err := j.reserve(size, keyValueSize); err != nil {
			return err
		}
		j.slab = make([]KeyValue, size)
	}
	e.Values, j.slab = j.slab[:n:n], j.slab[n:]
	for i, pair := range j.pairs {
		v := convert(pair.Value)
		if pair.Value.Kind() >= graph.KindList && (v.ItemKind() == graph.KindNull || v.ItemKind() != pair.Value.ItemKind()) {
			if err := j.reserve(pair.Value.Len(), storedSize); err != nil { // converting has copied it
				return err
			}
		}
		e.Values[i] = KeyValue{Value{pair.Key}, Value{v}}
	}
	return nil
}

func (j *job) add(key string, v graph.Value) {
	j.pairs = append(j.pairs, graph.Pair{Key: graph.String(key), Value: v})
}

// describeNothing makes the result one element with the ID 0 and the properties in j.pairs.
func (j *job) describeNothing() error {
	j.result = Result{int64(len(j.pairs)), make([]Element, 1)}
	return j.takePairs(&j.result.Elements[0], 1)
}

// readPairs leaves in j.pairs the properties of an element that agdb sees, with their values as they are stored.
func (j *job) readPairs(e ref) {
	pairs := e.in(j.graph).AppendPairs(j.pairs[:0])
	j.pairs = pairs
	if allPlain(pairs) {
		return
	}
	pairs = slices.DeleteFunc(pairs, func(pair graph.Pair) bool { return !seesKey(pair.Key) })
	for i := range pairs {
		pairs[i].Key = convert(pairs[i].Key)
	}
	j.pairs = slices.DeleteFunc(mergeRepeats(pairs), func(pair graph.Pair) bool { return pair.Value.IsNull() })
}

// fewKeys is the number up to which comparing all keys beats hashing.
const fewKeys = 12

// allPlain reports whether a few pairs have distinct strings as keys, and no null.
func allPlain(pairs []graph.Pair) bool {
	for i := range pairs {
		if i == fewKeys || pairs[i].Key.Kind() != graph.KindString || pairs[i].Value.IsNull() {
			return false
		}
		for j := range i {
			if pairs[j].Key.Text() == pairs[i].Key.Text() {
				return false
			}
		}
	}
	return true
}

// mergeRepeats makes one list of the values of a repeated key, as [stored] does.
func mergeRepeats(pairs []graph.Pair) []graph.Pair {
	var keys table.Set[graph.Value]
	merged, lists := pairs[:0], map[int][]graph.Value{}
	for _, pair := range pairs {
		if at, isNew := keys.Add(pair.Key); isNew {
			merged = append(merged, pair)
		} else if lists[at] == nil {
			lists[at] = []graph.Value{merged[at].Value, pair.Value}
		} else {
			lists[at] = append(lists[at], pair.Value)
		}
	}
	for at, items := range lists {
		merged[at].Value = graph.List(items...)
	}
	return merged
}

func (q SelectValuesQuery) outline() (action, QueryIDs) { return selectValues, q.IDs }

func (q SelectValuesQuery) apply(j *job, found []ref) error {
	if len(q.Keys) == 0 && len(found) == 1 {
		return j.describeOne(found)
	}
	if len(q.Keys) == 0 {
		return j.describe(found, func(e ref) error {
			j.readPairs(e)
			return nil
		})
	}
	keys := distinct(q.Keys)
	properties := make([]property, 0, 4)
	for _, key := range keys {
		properties = append(properties, propertyOf(j.graph, key))
	}
	return j.describe(found, func(e ref) error {
		for i, key := range keys {
			if v := stored(&properties[i][e&1], e.handle()); !v.IsNull() {
				j.pairs = append(j.pairs, graph.Pair{Key: key.Graph(), Value: v})
			} else if q.IDs.listed() {
				return missingKey(key, IDOf(e.in(j.graph)))
			}
		}
		return nil
	})
}

func distinct(keys []Value) []Value {
	if len(keys) < 2 {
		return keys
	}
	var seen table.Set[graph.Value]
	return slices.DeleteFunc(slices.Clone(keys), func(key Value) bool {
		_, isNew := seen.Add(key.Graph())
		return !isNew
	})
}

func (q SelectKeysQuery) outline() (action, QueryIDs) { return selectKeys, q.IDs }

func (SelectKeysQuery) apply(j *job, found []ref) error {
	return j.describe(found, func(e ref) error {
		j.readPairs(e)
		for i := range j.pairs {
			j.pairs[i].Value = graph.Int64(0)
		}
		return nil
	})
}

func (q SelectKeyCountQuery) outline() (action, QueryIDs) { return selectKeyCount, q.IDs }

func (SelectKeyCountQuery) apply(j *job, found []ref) error {
	return j.describe(found, func(e ref) error {
		j.readPairs(e)
		count := graph.Uint64(uint64(len(j.pairs)))
		j.pairs = j.pairs[:0]
		j.add("key_count", count)
		return nil
	})
}

func (q SelectEdgeCountQuery) outline() (action, QueryIDs) { return selectEdgeCount, q.IDs }

func (q SelectEdgeCountQuery) apply(j *job, found []ref) error {
	return j.describe(found, func(e ref) error {
		j.add("edge_count", graph.Uint64(edgeCount(j.graph, e, q.From, q.To)))
		return nil
	})
}

func (SelectNodeCountQuery) outline() (action, QueryIDs) { return selectNodeCount, QueryIDs{} }

func (SelectNodeCountQuery) apply(j *job, _ []ref) error {
	j.add("node_count", graph.Uint64(uint64(j.graph.NodeCount())))
	return j.describeNothing()
}

func (SelectIndexesQuery) outline() (action, QueryIDs) { return selectIndexes, QueryIDs{} }

func (SelectIndexesQuery) apply(j *job, _ []ref) error {
	for key, size := range j.graph.Indexes() {
		if seesKey(key) {
			j.pairs = append(j.pairs, graph.Pair{Key: convert(key), Value: graph.Uint64(uint64(size))})
		}
	}
	return j.describeNothing()
}

func (j *job) aliasOf(e ref) string {
	if e.isEdge() {
		return ""
	}
	return graph.Node{Element: e.in(j.graph)}.Alias()
}

func (j *job) describeAliases(nodes []ref) error {
	return j.describe(nodes, func(e ref) error {
		j.add("alias", graph.String(j.aliasOf(e)))
		return nil
	})
}

func (q SelectAliasesQuery) outline() (action, QueryIDs) { return selectAliases, q.IDs.unlisted() }

func (q SelectAliasesQuery) apply(j *job, found []ref) error {
	found = slices.DeleteFunc(found, func(e ref) bool { return j.aliasOf(e) == "" })
	for _, id := range q.IDs.List {
		e, err := id.resolve(j.graph)
		if err != nil {
			return err
		}
		found = append(found, refTo(e))
		if j.aliasOf(found[len(found)-1]) == "" {
			return notFound("alias of id '%s' not found", id)
		}
	}
	return j.describeAliases(found)
}

func (SelectAllAliasesQuery) outline() (action, QueryIDs) { return selectAllAliases, QueryIDs{} }

func (SelectAllAliasesQuery) apply(j *job, nodes []ref) error {
	for _, node := range j.graph.Aliases() {
		nodes = append(nodes, refOf(graph.KindNode, node.Handle()))
	}
	if err := j.describeAliases(nodes); err != nil {
		return err
	}
	slices.SortFunc(j.result.Elements, func(a, b Element) int {
		if j.run.Stopped() {
			return 0
		}
		return strings.Compare(a.Values[0].Value.held.Text(), b.Values[0].Value.held.Text())
	})
	return nil
}
