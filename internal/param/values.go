package param

import (
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// Values are the arguments of one query, as the input of the runs of a shared plan. They do not change.
type Values struct{ bound []bound }

type bound struct {
	Argument
	test Test
}

// Bind returns a query's arguments, prepared for what a plan does with each.
func Bind(arguments []Argument, uses []Use) *Values {
	v := &Values{make([]bound, len(arguments))}
	for i := range arguments {
		b := &v.bound[i]
		b.Argument = arguments[i]
		if uses[i]&asTest == 0 {
			continue
		}
		p := b.asPredicate()
		test, quick := equalityTest(p, b.Value)
		if !quick {
			test = testOf(p)
		}
		test.Passes = p.Test
		b.test = test
	}
	return v
}

// lookup returns the argument that v is the placeholder of, or nil.
func lookup(input any, v graph.Value) *bound {
	values, ok := input.(*Values)
	if !ok || v.Kind() != graph.KindToken {
		return nil
	}
	r, _ := utf8.DecodeRuneInString(v.Text())
	b, _ := values.marked(r)
	return b
}

// Value returns what a placeholder stands for in the run with this [pipe.Run.Input], and any other value as it is.
func Value(input any, v graph.Value) graph.Value {
	if b := lookup(input, v); b != nil {
		return b.Value
	}
	return v
}

// AppendItems appends values, such as IDs, with each placeholder replaced by what it stands for in the run with this
// [pipe.Run.Input]: the operands of a predicate, the items of a list or set, or any other value itself.
func AppendItems(items []graph.Value, input any, values []graph.Value) []graph.Value {
	for _, v := range values {
		switch b := lookup(input, v); {
		case b == nil:
			items = append(items, v)
		case b.IsPredicate:
			items = append(items, b.Predicate.Operands()...)
		case kinds.IsCollection(b.Value):
			for i := range b.Value.Len() {
				items = append(items, b.Value.At(i))
			}
		default:
			items = append(items, b.Value)
		}
	}
	return items
}
