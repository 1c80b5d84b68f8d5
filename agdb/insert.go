package agdb

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// Each query makes all its checks before its first write, so that one that fails has changed nothing.

var errEmptyAlias = invalid("an alias cannot be empty")

// write comes before each change. It fails if the run has stopped, and otherwise notes that the graph is changed.
func (j *job) write() error {
	err := j.proceed()
	j.wrote = j.wrote || err == nil
	return err
}

// rehearse runs a query on a copy of the graph, to see whether it fails. That is for a query whose checks depend on its
// own writes, such as one that names a node which it has just created.
func (j *job) rehearse(apply func(*job) error) error {
	trial := *j
	trial.graph, trial.pairs = j.graph.Clone(), nil
	return apply(&trial)
}

// reserveValues counts what giving n elements their values will store.
func (j *job) reserveValues(values QueryValues, n int) error {
	err := j.reserve(n, storedSize*int64(len(values.Single)))
	for _, list := range values.Multi {
		err = cmp.Or(err, j.reserve(len(list), storedSize))
	}
	return err
}

func (j *job) props(values []KeyValue) []graph.Pair {
	j.pairs = j.pairs[:0]
	for _, pair := range values {
		j.pairs = append(j.pairs, graph.Pair{Key: pair.Key.Graph(), Value: pair.Value.Graph()})
	}
	return j.pairs
}

func (j *job) put(e graph.Element, values []KeyValue) error {
	for _, pair := range values {
		if err := j.write(); err != nil {
			return err
		}
		if err := e.Put(pair.Key.Graph(), pair.Value.Graph()); err != nil {
			return err
		}
	}
	return nil
}

// writeNode gives a node values, and an alias unless that is empty. It creates the node if e is the zero Element.
func (j *job) writeNode(e graph.Element, alias string, values []KeyValue) (_ ref, err error) {
	if err := j.write(); err != nil {
		return 0, err
	}
	node := graph.Node{Element: e}
	if e.Kind() == graph.KindNull {
		node, err = j.graph.AddNode(graph.NodeSpec{Props: j.props(values)})
	} else {
		err = j.put(e, values)
	}
	if err == nil && alias != "" && node.Alias() != alias {
		err = node.SetAlias(alias)
	}
	return refOf(graph.KindNode, node.Handle()), err
}

func (j *job) requireKind(found []ref, kind graph.Kind) error {
	if i := slices.IndexFunc(found, func(e ref) bool { return e.kind() != kind }); i >= 0 {
		return invalid("the ids to update must all be %ss, but id '%d' is not", kind, IDOf(found[i].in(j.graph)))
	}
	return nil
}

func (q InsertNodesQuery) outline() (action, QueryIDs) { return insertNodes, q.IDs }

func (q InsertNodesQuery) apply(j *job, nodes []ref) error {
	count, err := q.count(j, nodes)
	if err != nil {
		return err
	}
	updates := len(nodes) > 0
	for i := range count {
		var e graph.Element
		var alias string
		if i < len(q.Aliases) {
			alias = q.Aliases[i]
			e, _ = ByAlias(alias).find(j.graph)
		}
		if updates {
			e = nodes[i].in(j.graph)
		} else {
			nodes = append(nodes, 0)
		}
		nodes[i], err = j.writeNode(e, alias, q.Values.at(i))
		if err != nil {
			return err
		}
	}
	j.found = nodes // for its room
	return j.list(nodes)
}

// count checks the query, and returns the number of nodes that it writes.
func (q InsertNodesQuery) count(j *job, nodes []ref) (int, error) {
	aliases := uint64(len(q.Aliases))
	lists := max(q.Count, aliases, uint64(len(nodes)))
	if q.Values.Multi != nil {
		lists = uint64(len(q.Values.Multi))
	}
	if lists < aliases {
		return 0, invalid("there are more aliases (%d) than lists of values (%d)", aliases, lists)
	}
	if err := j.requireKind(nodes, graph.KindNode); err != nil {
		return 0, err
	}
	switch {
	case len(nodes) > 0 && lists != uint64(len(nodes)):
		return 0, invalid("the lists of values (%d) must be as many as the ids (%d)", lists, len(nodes))
	case slices.Contains(q.Aliases, ""):
		return 0, errEmptyAlias
	case len(nodes) == 0:
		if err := j.mayCreate(lists-aliases, "nodes"); err != nil {
			return 0, err
		}
	}
	return int(lists), j.reserveValues(q.Values, int(lists))
}

func (q InsertEdgesQuery) outline() (action, QueryIDs) { return insertEdges, q.IDs }

func (q InsertEdgesQuery) apply(j *job, edges []ref) error {
	if len(edges) == 0 {
		return q.connect(j)
	}
	if err := cmp.Or(j.requireKind(edges, graph.KindEdge), q.checkValues(len(edges))); err != nil {
		return err
	}
	if err := j.putAll(edges, q.Values); err != nil {
		return err
	}
	return j.list(edges)
}

func (j *job) putAll(elements []ref, values QueryValues) error {
	err := j.reserveValues(values, len(elements))
	for i := 0; i < len(elements) && err == nil; i++ {
		err = j.put(elements[i].in(j.graph), values.at(i))
	}
	return err
}

func (q InsertEdgesQuery) checkValues(edges int) error {
	lists := max(edges, 1)
	if q.Values.Multi != nil {
		lists = len(q.Values.Multi)
	}
	if lists != edges {
		return invalid("the number of lists of values, '%d', does not match the number of edges, '%d'", lists, edges)
	}
	return nil
}

// ends returns the origins or the destinations of new edges.
func (j *job) ends(ids QueryIDs) ([]ref, error) {
	found, err := j.find(ids)
	if !ids.listed() {
		found = slices.DeleteFunc(found, ref.isEdge)
	}
	return found, err
}

// pairing returns the number of edges to add, and the function that gives the ends of each.
func (q InsertEdgesQuery) pairing(j *job) (int, func(int) [2]ref, error) {
	from, err := j.ends(q.From)
	if err != nil {
		return 0, nil, err
	}
	to, err := j.ends(q.To)
	if len(from) == len(to) && !q.Each {
		return len(from), func(i int) [2]ref { return [2]ref{from[i], to[i]} }, err
	}
	return len(from) * len(to), func(i int) [2]ref { return [2]ref{from[i/len(to)], to[i%len(to)]} }, err
}

func (q InsertEdgesQuery) connect(j *job) error {
	count, ends, err := q.pairing(j)
	err = cmp.Or(err, q.checkValues(count), j.mayCreate(uint64(count), "edges"))
	if err != nil {
		return err
	}
	for i := range count {
		for _, end := range ends(i) {
			if end.isEdge() {
				return invalid("id '%d' is an edge, and only nodes can be joined", IDOf(end.in(j.graph)))
			}
		}
	}
	if err := j.reserveValues(q.Values, count); err != nil {
		return err
	}
	for i := range count {
		if err := j.write(); err != nil {
			return err
		}
		pair := ends(i)
		nodes := []graph.Node{{Element: pair[0].in(j.graph)}, {Element: pair[1].in(j.graph)}}
		edge, err := j.graph.AddEdge(graph.EdgeSpec{Nodes: nodes, Props: j.props(q.Values.at(i))})
		if err != nil {
			return err
		}
		j.found = append(j.found, refOf(graph.KindEdge, edge.Handle()))
	}
	return j.list(j.found)
}

func (q InsertValuesQuery) outline() (action, QueryIDs) { return insertValues, q.IDs.unlisted() }

func (q InsertValuesQuery) apply(j *job, found []ref) (err error) {
	count := len(found) + len(q.IDs.List)
	if q.Values.Multi != nil && len(q.Values.Multi) != count {
		return invalid("the lists of values (%d) must be as many as the ids (%d)", len(q.Values.Multi), count)
	}
	if !q.IDs.listed() {
		err = j.putAll(found, q.Values)
	} else {
		err = q.checkListed(j)
		if err == nil {
			err = q.writeListed(j)
		}
	}
	j.result.Result = 0
	for i := range count {
		j.result.Result += int64(len(q.Values.at(i)))
	}
	return err
}

func (q InsertValuesQuery) checkListed(j *job) error {
	// An id that does not exist yet may be that of a node that the query creates first.
	doubtful := func(id QueryID) bool {
		_, exists := id.id.In(j.graph)
		return id == ByAlias("") || id.id != 0 && !exists
	}
	if slices.ContainsFunc(q.IDs.List, doubtful) {
		return j.rehearse(q.writeListed)
	}
	return nil
}

func (q InsertValuesQuery) writeListed(j *job) error {
	var created []ref
	if err := j.reserveValues(q.Values, len(q.IDs.List)); err != nil {
		return err
	}
	for i, id := range q.IDs.List {
		e, err := id.resolve(j.graph)
		switch {
		case err == nil:
			err = j.put(e, q.Values.at(i))
		case id == ByAlias(""):
			err = errEmptyAlias
		case id.id == 0:
			created = append(created, 0)
			created[len(created)-1], err = j.writeNode(graph.Element{}, id.text, q.Values.at(i))
		}
		if err != nil {
			return err
		}
	}
	return j.list(created)
}

func (q InsertAliasesQuery) outline() (action, QueryIDs) { return insertAliases, q.IDs.unlisted() }

func (q InsertAliasesQuery) apply(j *job, found []ref) error {
	ids := q.IDs.List
	for _, e := range found {
		ids = append(ids, ByID(IDOf(e.in(j.graph))))
	}
	if len(ids) != len(q.Aliases) {
		return invalid("the aliases (%d) must be as many as the ids (%d)", len(q.Aliases), len(ids))
	}
	assign := func(j *job) error { return j.assignAliases(ids, q.Aliases) }
	// An alias may be made or dropped by an earlier pair.
	doubtful := func(id QueryID) bool {
		e, _ := id.id.In(j.graph)
		return e.Kind() != graph.KindNode
	}
	if len(ids) > 1 && (slices.ContainsFunc(ids, doubtful) || slices.Contains(q.Aliases, "")) {
		if err := j.rehearse(assign); err != nil {
			return err
		}
	}
	return assign(j)
}

func (j *job) assignAliases(ids []QueryID, aliases []string) error {
	for i, id := range ids {
		e, err := id.resolve(j.graph)
		switch {
		case aliases[i] == "":
			err = errEmptyAlias
		case e.Kind() == graph.KindEdge:
			err = invalid("id '%s' is an edge, and only a node can have an alias", id)
		case err == nil:
			_, err = j.writeNode(e, aliases[i], nil)
		}
		if err != nil {
			return err
		}
	}
	j.result.Result = int64(len(ids))
	return nil
}

func (InsertIndexQuery) outline() (action, QueryIDs) { return insertIndex, QueryIDs{} }

func (q InsertIndexQuery) apply(j *job, _ []ref) error {
	if j.graph.HasIndex(q.Key.Graph()) {
		return fmt.Errorf("index '%s' %w", q.Key, ErrExists)
	}
	if err := j.write(); err != nil {
		return err
	}
	err := j.graph.CreateIndex(q.Key.Graph())
	j.result.Result = j.indexSize(q.Key)
	return err
}

func (j *job) indexSize(key Value) int64 {
	for indexed, size := range j.graph.Indexes() {
		if indexed.Equal(key.Graph()) {
			return int64(size)
		}
	}
	return 0
}
