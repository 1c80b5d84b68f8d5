package wend

import "github.com/wendgraph/wend/gremlin"

// ID moves to an element's ID.
func (t Traversal) ID() Traversal { return t.Step("id") }

// Label moves to an element's label: a node's first, an edge's type or a prop's key.
func (t Traversal) Label() Traversal { return t.Step("label") }

// Values moves to the values of an element's props with these keys, or with any key.
func (t Traversal) Values(keys ...string) Traversal { return t.stepOfTexts("values", keys...) }

// Properties moves to an element's props with these keys, or with any key.
func (t Traversal) Properties(keys ...string) Traversal { return t.stepOfTexts("properties", keys...) }

// Key moves to a prop's key.
func (t Traversal) Key() Traversal { return t.Step("key") }

// Value moves to a prop's value.
func (t Traversal) Value() Traversal { return t.Step("value") }

// Element moves from a prop to its owner.
func (t Traversal) Element() Traversal { return t.Step("element") }

// ValueMap moves to a map of an element's values, in which a node's are lists. With true first, it has the ID and
// label too.
func (t Traversal) ValueMap(keys ...any) Traversal { return t.Step("valueMap", keys...) }

// PropertyMap moves to a map of an element's props.
func (t Traversal) PropertyMap(keys ...string) Traversal {
	return t.stepOfTexts("propertyMap", keys...)
}

// ElementMap moves to a map of an element's ID, label and values, with an edge's ends.
func (t Traversal) ElementMap(keys ...string) Traversal { return t.stepOfTexts("elementMap", keys...) }

// Identity changes nothing.
func (t Traversal) Identity() Traversal { return t.Step("identity") }

// Constant moves to a value.
func (t Traversal) Constant(value any) Traversal { return t.Step("constant", value) }

// Map moves to the first result of a traversal, or to what a function such as func(graph.Node) string returns.
// The function takes what that of [Traversal.Filter] does. A second result is an error, or a bool that is false
// to drop the object.
func (t Traversal) Map(to any) Traversal { return t.Step("map", to) }

// FlatMap moves to every result of a traversal.
func (t Traversal) FlatMap(to Traversal) Traversal { return t.Step("flatMap", to) }

// Unfold moves to each item of a list, or each entry of a map.
func (t Traversal) Unfold() Traversal { return t.Step("unfold") }

// Index pairs each item of a list with its position.
func (t Traversal) Index() Traversal { return t.Step("index") }

// Project moves to a map with these keys, whose values come from By.
func (t Traversal) Project(keys ...string) Traversal { return t.stepOfTexts("project", keys...) }

// As marks the current object. Siblings never see each other's marks.
func (t Traversal) As(marks ...string) Traversal { return t.stepOfTexts("as", marks...) }

// Select moves to what a map key, a side effect or a mark holds, or to a map of several. It also takes a Pop token
// first, and [gremlin.Keys] or [gremlin.Values].
func (t Traversal) Select(args ...any) Traversal { return t.Step("select", args...) }

// Back moves to the object with a mark. If the mark is not set, there is no result.
func (t Traversal) Back(mark string) Traversal { return t.Step("back", mark) }

// MergeMarks moves to the object of each of these marks that is set.
func (t Traversal) MergeMarks(marks ...string) Traversal {
	return t.stepOfTexts("mergeMarks", marks...)
}

// Path moves to the path that led here.
func (t Traversal) Path() Traversal { return t.Step("path") }

// Loops moves to the number of passes through the Repeat around it, or through the one with a name.
func (t Traversal) Loops(name ...string) Traversal { return t.stepOfTexts("loops", name...) }

// Math moves to the value of an arithmetic expression over _, which is the object, and marks.
func (t Traversal) Math(expression string) Traversal { return t.Step("math", expression) }

// Match moves to each map of marks that satisfies every pattern.
func (t Traversal) Match(patterns ...Traversal) Traversal { return t.Step("match", list(patterns)...) }

// Order sorts the results, or the items of each list, by By.
func (t Traversal) Order(scope ...gremlin.Token) Traversal { return t.scoped("order", scope) }
