package agdb

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// This file is the grammar of agdb's JSON.

var valueJSON = via(variant("a value", func(v *graph.Value) int { return int(typeOf(*v)) }, valueForms()...),
	func(v graph.Value) Value { return Value{v} }, Value.Graph)

func valueForms() []member[graph.Value] {
	codecs := []codec[graph.Value]{
		TypeBytes:  via(list(unsigned[uint8](8)), graph.Bytes, graph.Value.Bytes),
		TypeI64:    via(intJSON, graph.Int64, graph.Value.Int),
		TypeU64:    via(uintJSON, graph.Uint64, graph.Value.Uint),
		TypeF64:    via(floatJSON, graph.Float64, graph.Value.Float),
		TypeString: via(stringJSON, graph.String, graph.Value.Text),
	}
	for of := TypeI64; of <= TypeString; of++ {
		codecs = append(codecs, via(list(codecs[of]),
			func(items []graph.Value) graph.Value { return graph.Vector(scalarKinds[of], items...) },
			func(vector graph.Value) []graph.Value { return slices.Collect(vector.Items()) }))
	}
	forms := make([]member[graph.Value], len(codecs))
	for t, c := range codecs {
		forms[t] = member[graph.Value]{name: typeNames[t], codec: c}
	}
	return forms
}

var pairsJSON = list(object("a key-value pair",
	field("key", valueJSON, func(kv *KeyValue) *Value { return &kv.Key }),
	field("value", valueJSON, func(kv *KeyValue) *Value { return &kv.Value }),
))

var queryValuesJSON = variant("a list of values", func(v *QueryValues) int { return slice.OneIf(v.Multi != nil) },
	field("Single", pairsJSON, func(v *QueryValues) *[]KeyValue { return &v.Single }),
	tagged("Multi", inside(list(pairsJSON), func(v *QueryValues) *[][]KeyValue { return &v.Multi }), func(v *QueryValues) {
		if v.Multi == nil {
			v.Multi = [][]KeyValue{}
		}
	}),
)

var idJSON = signed[ID]()

var queryIDJSON = variant("an id", func(q *QueryID) int { return int(q.form) },
	field("Id", idJSON, func(q *QueryID) *ID { return &q.id }),
	tagged("Alias", inside(stringJSON, func(q *QueryID) *string { return &q.text }), func(q *QueryID) { q.form = byAlias }),
)

var queryIDsJSON = variant("a list of ids", func(ids *QueryIDs) int { return slice.OneIf(ids.Search != nil) - slice.OneIf(ids.Traversal != nil) },
	field("Ids", list(queryIDJSON), func(ids *QueryIDs) *[]QueryID { return &ids.List }),
	field("Search", via(searchJSON, func(q SearchQuery) *SearchQuery { return &q }, func(q *SearchQuery) SearchQuery { return *q }),
		func(ids *QueryIDs) **SearchQuery { return &ids.Search }),
)

var orderKeyJSON = inside(valueJSON, func(o *KeyOrder) *Value { return &o.Key })

var keyOrderJSON = variant("an order", func(o *KeyOrder) int { return slice.OneIf(o.Descending) },
	member[KeyOrder]{name: "Asc", codec: orderKeyJSON},
	tagged("Desc", orderKeyJSON, func(o *KeyOrder) { o.Descending = true }),
)

var searchJSON = object("a search",
	optional("algorithm", enum[Algorithm]("an algorithm", algorithmNames), func(q *SearchQuery) *Algorithm { return &q.Algorithm }),
	optional("origin", queryIDJSON, func(q *SearchQuery) *QueryID { return &q.Origin }),
	optional("destination", queryIDJSON, func(q *SearchQuery) *QueryID { return &q.Destination }),
	optional("limit", uintJSON, func(q *SearchQuery) *uint64 { return &q.Limit }),
	optional("offset", uintJSON, func(q *SearchQuery) *uint64 { return &q.Offset }),
	optional("order_by", list(keyOrderJSON), func(q *SearchQuery) *[]KeyOrder { return &q.OrderBy }),
	optional("conditions", conditionsJSON(), func(q *SearchQuery) *[]Condition { return &q.Conditions }),
)

func comparisonJSON(what string, ops []string, operand codec[Value]) codec[Comparison] {
	forms := make([]member[Comparison], len(ops))
	for op, name := range ops {
		forms[op] = tagged(name, inside(operand, func(c *Comparison) *Value { return &c.Value }), func(c *Comparison) { c.Op = Op(op) })
	}
	return variant(what, func(c *Comparison) int { return int(c.Op) }, forms...)
}

func conditionsJSON() codec[[]Condition] {
	var conditions codec[[]Condition]
	nested := codec[[]Condition]{
		read: func(p *parser, where *[]Condition) {
			p.depth++
			if p.depth > p.limits.Nesting {
				p.failAt(p.at, tooDeep(p.limits.Nesting))
			}
			conditions.read(p, where)
			p.depth--
		},
		write: func(w *writer, where *[]Condition) { conditions.write(w, where) },
	}
	conditions = list(object("a condition",
		optional("logic", enum[Logic]("a logic", logicNames), func(c *Condition) *Logic { return &c.Logic }),
		optional("modifier", enum[Modifier]("a modifier", modifierNames), func(c *Condition) *Modifier { return &c.Modifier }),
		member[Condition]{name: "data", codec: conditionDataJSON(nested)},
	))
	return conditions
}

func conditionDataJSON(nested codec[[]Condition]) codec[Condition] {
	comparison := func(c *Condition) *Comparison { return &c.Comparison }
	number := via(uintJSON, func(n uint64) Value { return Value{graph.Uint64(n)} }, func(v Value) uint64 { return Comparison{Value: v}.count() })
	count := inside(comparisonJSON("a comparison of counts", opNames[:OpContains], number), comparison)
	codecs := []codec[Condition]{
		ConditionDistance: count, ConditionEdgeCount: count, ConditionEdgeCountFrom: count, ConditionEdgeCountTo: count,
		ConditionIDs:  inside(list(queryIDJSON), func(c *Condition) *[]QueryID { return &c.IDs }),
		ConditionKeys: inside(list(valueJSON), func(c *Condition) *[]Value { return &c.Keys }),
		ConditionKeyValue: object("KeyValue",
			field("key", valueJSON, func(c *Condition) *Value { return &c.Key }),
			field("value", comparisonJSON("a comparison", opNames, valueJSON), comparison)),
		ConditionWhere: inside(nested, func(c *Condition) *[]Condition { return &c.Where }),
	}
	var forms []member[Condition]
	for kind := ConditionDistance; kind <= ConditionWhere; kind++ {
		forms = append(forms, tagged(conditionNames[kind], codecs[kind], func(c *Condition) { c.Kind = kind }))
	}
	withData := variant("a condition with data", func(c *Condition) int { return int(c.Kind - ConditionDistance) }, forms...)
	bare := inside(enum[ConditionKind]("a condition without data", conditionNames[:ConditionDistance]), func(c *Condition) *ConditionKind { return &c.Kind })
	return either(bare, withData, func(p *parser) bool { return p.sees('"') }, func(c *Condition) bool { return c.Kind < ConditionDistance })
}

// either has the first form where the text, or the value, passes a test.
func either[T any](first, second codec[T], reads func(*parser) bool, writes func(*T) bool) codec[T] {
	forms := [...]codec[T]{second, first}
	return codec[T]{
		read:  func(p *parser, v *T) { forms[slice.OneIf(reads(p))].read(p, v) },
		write: func(w *writer, v *T) { forms[slice.OneIf(writes(v))].write(w, v) },
	}
}

var (
	aliasesJSON      = list(stringJSON)
	valuesOfKeysJSON = object("the query",
		optional("keys", list(valueJSON), func(q *SelectValuesQuery) *[]Value { return &q.Keys }),
		field("ids", queryIDsJSON, func(q *SelectValuesQuery) *QueryIDs { return &q.IDs }))
)

// queryJSON has its forms in the order of the actions.
var queryJSON = variant("a query", actionOf,
	queryForm(search, searchJSON),
	queryForm(selectAliases, inside(queryIDsJSON, func(q *SelectAliasesQuery) *QueryIDs { return &q.IDs })),
	queryForm(selectAllAliases, object[SelectAllAliasesQuery]("the query")),
	queryForm(selectEdgeCount, object("the query",
		field("ids", queryIDsJSON, func(q *SelectEdgeCountQuery) *QueryIDs { return &q.IDs }),
		field("from", boolJSON, func(q *SelectEdgeCountQuery) *bool { return &q.From }),
		field("to", boolJSON, func(q *SelectEdgeCountQuery) *bool { return &q.To }))),
	queryForm(selectIndexes, object[SelectIndexesQuery]("the query")),
	queryForm(selectKeys, inside(queryIDsJSON, func(q *SelectKeysQuery) *QueryIDs { return &q.IDs })),
	queryForm(selectKeyCount, inside(queryIDsJSON, func(q *SelectKeyCountQuery) *QueryIDs { return &q.IDs })),
	queryForm(selectNodeCount, object[SelectNodeCountQuery]("the query")),
	queryForm(selectValues, valuesOfKeysJSON),
	queryForm(insertAliases, object("the query",
		field("ids", queryIDsJSON, func(q *InsertAliasesQuery) *QueryIDs { return &q.IDs }),
		field("aliases", aliasesJSON, func(q *InsertAliasesQuery) *[]string { return &q.Aliases }))),
	queryForm(insertEdges, object("the query",
		optional("from", queryIDsJSON, func(q *InsertEdgesQuery) *QueryIDs { return &q.From }),
		optional("to", queryIDsJSON, func(q *InsertEdgesQuery) *QueryIDs { return &q.To }),
		optional("ids", queryIDsJSON, func(q *InsertEdgesQuery) *QueryIDs { return &q.IDs }),
		optional("values", queryValuesJSON, func(q *InsertEdgesQuery) *QueryValues { return &q.Values }),
		optional("each", boolJSON, func(q *InsertEdgesQuery) *bool { return &q.Each }))),
	queryForm(insertIndex, inside(valueJSON, func(q *InsertIndexQuery) *Value { return &q.Key })),
	queryForm(insertNodes, object("the query",
		optional("count", uintJSON, func(q *InsertNodesQuery) *uint64 { return &q.Count }),
		optional("values", queryValuesJSON, func(q *InsertNodesQuery) *QueryValues { return &q.Values }),
		optional("aliases", aliasesJSON, func(q *InsertNodesQuery) *[]string { return &q.Aliases }),
		optional("ids", queryIDsJSON, func(q *InsertNodesQuery) *QueryIDs { return &q.IDs }))),
	queryForm(insertValues, object("the query",
		field("ids", queryIDsJSON, func(q *InsertValuesQuery) *QueryIDs { return &q.IDs }),
		field("values", queryValuesJSON, func(q *InsertValuesQuery) *QueryValues { return &q.Values }))),
	queryForm(remove, inside(queryIDsJSON, func(q *RemoveQuery) *QueryIDs { return &q.IDs })),
	queryForm(removeAliases, inside(aliasesJSON, func(q *RemoveAliasesQuery) *[]string { return &q.Aliases })),
	queryForm(removeIndex, inside(valueJSON, func(q *RemoveIndexQuery) *Value { return &q.Key })),
	queryForm(removeValues, inside(valuesOfKeysJSON, func(q *RemoveValuesQuery) *SelectValuesQuery { return (*SelectValuesQuery)(q) })),
)

func actionOf(q *Query) int {
	last, _ := (*q).outline()
	return int(last)
}

func queryForm[Q Query](a action, c codec[Q]) member[Query] {
	return member[Query]{name: actionNames[a], codec: via(c, func(q Q) Query { return q }, func(q Query) Q {
		if pointer, ok := any(q).(*Q); ok {
			return *pointer
		}
		return q.(Q)
	})}
}

var nullJSON = codec[ID]{func(*parser, *ID) {}, func(w *writer, _ *ID) { w.add("null") }}

var idOrNullJSON = either(nullJSON, idJSON, func(p *parser) bool { return p.accept("null") }, func(id *ID) bool { return *id == 0 })

// endJSON is the form of from and to, for which 0.13 has 0 in place of null.
var endJSON = codec[ID]{idOrNullJSON.read, func(w *writer, id *ID) {
	if w.release == Release013 {
		idJSON.write(w, id)
	} else {
		idOrNullJSON.write(w, id)
	}
}}

var elementJSON = object("an element",
	field("id", idJSON, func(e *Element) *ID { return &e.ID }),
	optional("from", endJSON, func(e *Element) *ID { return &e.From }),
	optional("to", endJSON, func(e *Element) *ID { return &e.To }),
	optional("values", pairsJSON, func(e *Element) *[]KeyValue { return &e.Values }),
)

var resultJSON = object("a result",
	field("result", intJSON, func(r *Result) *int64 { return &r.Result }),
	field("elements", list(elementJSON), func(r *Result) *[]Element { return &r.Elements }),
)

var statementJSON = either(
	tagged("", inside(list(queryJSON), func(s *Statement) *[]Query { return &s.Queries }), func(s *Statement) { s.Array = true }).codec,
	via(queryJSON, func(q Query) Statement { return Statement{Queries: []Query{q}} }, func(s Statement) Query { return s.Queries[0] }),
	func(p *parser) bool { return p.sees('[') }, (*Statement).isArray,
)
