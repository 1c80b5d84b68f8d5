package agdb

import "github.com/wendgraph/wend/internal/base/slice"

// A Result is the answer to a query.
type Result struct {
	Result   int64 // how many things were found or written; negative for a removal, but see [Release013]
	Elements []Element
}

// An Element is a node or edge in a result, with the values that the query asked for.
type Element struct {
	ID       ID
	From, To ID // of an edge; 0 for a node, but see [Release013]
	Values   []KeyValue
}

// IDs returns the IDs of the elements.
func (r Result) IDs() []ID {
	return slice.Map(r.Elements, func(e Element) ID { return e.ID })
}

// Get returns the value of a key, which [ValueOf] converts, and whether the element has it.
func (e Element) Get(key any) (Value, bool) {
	wanted := toValue(key).Graph()
	for _, pair := range e.Values {
		if pair.Key.Graph().Equal(wanted) {
			return pair.Value, true
		}
	}
	return Value{}, false
}
