package param

import (
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A Signature is the parameters of a finished plan.
type Signature struct {
	All  []*Parameter // in the order of the query's arguments
	late []*Parameter
}

// Seal ends the making of a plan, after which its parameters are only read. It lets go of the late arguments,
// which may be large or hold a version of the graph.
func Seal(parameters []*Parameter) *Signature {
	s := &Signature{All: parameters}
	for _, p := range parameters {
		p.sealed = true
		if p.IsLate() {
			p.own, p.place = Bound{}, len(s.late)
			s.late = append(s.late, p)
		} else {
			p.own.set(p.own.Argument, p.usedAsTest)
		}
	}
	return s
}

// Values are the arguments of one query, as the input of the runs of a shared plan.
type Values struct {
	signature *Signature
	late      []Bound
}

// A Bound is an argument, with its test if a pipe uses that.
type Bound struct {
	Argument
	test Test
}

// LateCount returns the number of parameters that each run gives a value.
func (s *Signature) LateCount() int { return len(s.late) }

// Values returns the values for a query of the plan's shape, in room for [Signature.LateCount] of them.
func (s *Signature) Values(room []Bound) Values { return Values{s, room} }

// SetAll takes the arguments of a query of the plan's shape.
func (v *Values) SetAll(arguments []Argument) {
	for _, p := range v.signature.late {
		v.late[p.place].set(arguments[p.index], p.usedAsTest)
	}
}

func (b *Bound) set(argument Argument, asTest bool) {
	b.Argument = argument
	if asTest {
		b.test = b.asTest()
	}
}

// CopyFrom takes the arguments of another query of the same plan.
func (v *Values) CopyFrom(other *Values) { copy(v.late, other.late) }

// Set gives a late parameter another argument. It reports false if that is of another class.
func (v *Values) Set(p *Parameter, argument Argument) bool {
	b := &v.late[p.place]
	if argument.IsPredicate { // its form and its test are found together
		var form Form
		b.Argument = argument
		b.test, form = testOf(argument.Predicate)
		return predicateClass(argument.Predicate, form) == p.Class
	}
	b.set(argument, p.usedAsTest)
	return b.Class() == p.Class
}

// Forget lets go of a late parameter's argument.
func (v *Values) Forget(p *Parameter) { v.late[p.place] = Bound{} }

func (v *Values) of(p *Parameter) *Bound {
	if p.IsLate() {
		return &v.late[p.place]
	}
	return &p.own
}

// lookup returns the argument that v is the placeholder of, or nil.
func lookup(input any, v graph.Value) *Bound {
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
