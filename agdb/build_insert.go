package agdb

import "slices"

// Insert begins a query that inserts or updates.
//
// In its chain, Values takes the properties of one element for each argument: a []KeyValue, or a struct of
// yours or a pointer to one. A slice of those stands for several. ValuesUniform takes the properties of every
// element: any number of [KeyValue]s, slices of them and structs.
func Insert() InsertBuilder { return InsertBuilder{} }

// An InsertBuilder needs to know what to insert.
type InsertBuilder struct{}

func multi(lists []any) QueryValues {
	values := QueryValues{Multi: make([][]KeyValue, 0, len(lists))}
	for _, x := range lists {
		if pairs, ok := x.([]KeyValue); ok {
			values.Multi = append(values.Multi, slices.Clone(pairs))
			continue
		}
		for item := range spread(x) {
			_, pairs := toElement(item)
			values.Multi = append(values.Multi, pairs)
		}
	}
	return values
}

func single(pairs []any) (values QueryValues) {
	for _, x := range pairs {
		if pair, ok := x.(KeyValue); ok {
			values.Single = append(values.Single, pair)
		} else {
			_, several := toElement(x)
			values.Single = append(values.Single, several...)
		}
	}
	return values
}

// Aliases gives aliases to nodes, one each.
func (InsertBuilder) Aliases(aliases ...string) IDsBuilder[InsertAliasesQuery] {
	aliases = slices.Clone(aliases)
	return IDsBuilder[InsertAliasesQuery]{func(ids QueryIDs) InsertAliasesQuery { return InsertAliasesQuery{ids, aliases} }}
}

// Index indexes a key.
func (InsertBuilder) Index(key any) Builder[InsertIndexQuery] {
	return Builder[InsertIndexQuery]{InsertIndexQuery{toValue(key)}}
}

func writeValues(values QueryValues) IDsBuilder[InsertValuesQuery] {
	return IDsBuilder[InsertValuesQuery]{func(ids QueryIDs) InsertValuesQuery { return InsertValuesQuery{ids, values} }}
}

// Values writes a list of properties to each element.
func (InsertBuilder) Values(lists ...any) IDsBuilder[InsertValuesQuery] {
	return writeValues(multi(lists))
}

// ValuesUniform writes the same properties to every element.
func (InsertBuilder) ValuesUniform(pairs ...any) IDsBuilder[InsertValuesQuery] {
	return writeValues(single(pairs))
}

// Element writes a struct of yours to the element that its id field names, or else to a new node.
func (b InsertBuilder) Element(element any) Builder[InsertValuesQuery] { return b.Elements(element) }

// Elements is Element for several structs, or slices of them.
func (InsertBuilder) Elements(elements ...any) (b Builder[InsertValuesQuery]) {
	q := &b.query
	q.Values.Multi = [][]KeyValue{}
	for _, x := range elements {
		for item := range spread(x) {
			id, pairs := toElement(item)
			q.IDs.List, q.Values.Multi = append(q.IDs.List, id), append(q.Values.Multi, pairs)
		}
	}
	return b
}

// Nodes inserts or updates nodes.
func (InsertBuilder) Nodes() InsertNodesBuilder { return InsertNodesBuilder{} }

// An InsertNodesBuilder can take the nodes to update.
type InsertNodesBuilder struct{ InsertNodesCountBuilder }

// IDs updates these nodes, if there are any, and inserts none. It takes what the function [IDs] does.
func (b InsertNodesBuilder) IDs(ids ...any) InsertNodesCountBuilder {
	b.query.IDs = IDs(ids...)
	return b.InsertNodesCountBuilder
}

// An InsertNodesCountBuilder needs a count, aliases or values.
type InsertNodesCountBuilder struct{ query InsertNodesQuery }

func (b InsertNodesCountBuilder) with(values QueryValues) Builder[InsertNodesQuery] {
	b.query.Values = values
	return Builder[InsertNodesQuery](b)
}

// Count inserts n nodes.
func (b InsertNodesCountBuilder) Count(n uint64) InsertNodesUniformBuilder {
	b.query.Count = n
	return InsertNodesUniformBuilder{Builder[InsertNodesQuery](b)}
}

// Aliases inserts a node for each alias, or updates the one that has it.
func (b InsertNodesCountBuilder) Aliases(aliases ...string) InsertNodesValuesBuilder {
	b.query.Aliases = slices.Clone(aliases)
	return InsertNodesValuesBuilder{InsertNodesUniformBuilder{Builder[InsertNodesQuery](b)}}
}

// Values inserts a node for each list of properties.
func (b InsertNodesCountBuilder) Values(lists ...any) Builder[InsertNodesQuery] {
	return b.with(multi(lists))
}

// ValuesUniform gives the same properties to every node of IDs.
func (b InsertNodesCountBuilder) ValuesUniform(pairs ...any) Builder[InsertNodesQuery] {
	return b.with(single(pairs))
}

// An InsertNodesUniformBuilder can take properties for all its nodes.
type InsertNodesUniformBuilder struct{ Builder[InsertNodesQuery] }

// ValuesUniform gives every node the same properties.
func (b InsertNodesUniformBuilder) ValuesUniform(pairs ...any) Builder[InsertNodesQuery] {
	return InsertNodesCountBuilder(b.Builder).ValuesUniform(pairs...)
}

// An InsertNodesValuesBuilder can take properties for each of its nodes, or for all.
type InsertNodesValuesBuilder struct{ InsertNodesUniformBuilder }

// Values gives each node its list of properties. A list beyond the aliases is a node without one.
func (b InsertNodesValuesBuilder) Values(lists ...any) Builder[InsertNodesQuery] {
	return InsertNodesCountBuilder(b.Builder).Values(lists...)
}

// Edges inserts or updates edges. Its IDs, From and To take what the function [IDs] does.
func (InsertBuilder) Edges() InsertEdgesBuilder { return InsertEdgesBuilder{} }

// An InsertEdgesBuilder can take the edges to update.
type InsertEdgesBuilder struct{ InsertEdgesFromBuilder }

// IDs updates these edges, if there are any, and inserts none.
func (b InsertEdgesBuilder) IDs(ids ...any) InsertEdgesFromBuilder {
	b.query.IDs = IDs(ids...)
	return b.InsertEdgesFromBuilder
}

// An InsertEdgesFromBuilder needs the origins.
type InsertEdgesFromBuilder struct{ query InsertEdgesQuery }

// From sets the origins.
func (b InsertEdgesFromBuilder) From(ids ...any) InsertEdgesToBuilder {
	b.query.From = IDs(ids...)
	return InsertEdgesToBuilder(b)
}

// An InsertEdgesToBuilder needs the destinations.
type InsertEdgesToBuilder struct{ query InsertEdgesQuery }

// To sets the destinations.
func (b InsertEdgesToBuilder) To(ids ...any) (next InsertEdgesEachBuilder) {
	b.query.To = IDs(ids...)
	next.query = b.query
	return next
}

// An InsertEdgesEachBuilder can take Each, and properties.
type InsertEdgesEachBuilder struct{ InsertEdgesValuesBuilder }

// Each joins every origin to every destination, even if there are equally many.
func (b InsertEdgesEachBuilder) Each() InsertEdgesValuesBuilder {
	b.query.Each = true
	return b.InsertEdgesValuesBuilder
}

// An InsertEdgesValuesBuilder can take properties.
type InsertEdgesValuesBuilder struct{ Builder[InsertEdgesQuery] }

// Values gives each edge its list of properties.
func (b InsertEdgesValuesBuilder) Values(lists ...any) Builder[InsertEdgesQuery] {
	b.query.Values = multi(lists)
	return b.Builder
}

// ValuesUniform gives every edge the same properties.
func (b InsertEdgesValuesBuilder) ValuesUniform(pairs ...any) Builder[InsertEdgesQuery] {
	b.query.Values = single(pairs)
	return b.Builder
}
