package steps

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// An operation combines a sack, a seed or a side effect with the next value.
type operation func(sofar, next graph.Value) (graph.Value, error)

var operations = map[program.Token]operation{
	program.OpSum:     funcs.Add,
	program.OpMinus:   funcs.Sub,
	program.OpMult:    funcs.Mul,
	program.OpDiv:     funcs.Div,
	program.OpMin:     skippingNull(extremeOperation(-1)),
	program.OpMax:     skippingNull(extremeOperation(1)),
	program.OpAssign:  func(_, next graph.Value) (graph.Value, error) { return next, nil },
	program.OpAnd:     skippingNull(logicalOperation(false)),
	program.OpOr:      skippingNull(logicalOperation(true)),
	program.OpAddAll:  skippingNull(addAll),
	program.OpSumLong: sumLong,
}

func (s *call) operator(arg program.Arg) program.Token {
	token := s.Token(arg, "Operator")
	if operations[token] == nil {
		s.Expected("an operator", arg)
		return program.OpAssign
	}
	return token
}

// skippingNull returns an operation for which null is no operand: the result is the other one.
func skippingNull(combine operation) operation {
	return func(a, b graph.Value) (graph.Value, error) {
		switch {
		case a.IsNull():
			return b, nil
		case b.IsNull():
			return a, nil
		}
		return combine(a, b)
	}
}

func extremeOperation(sign int) operation {
	keep := extreme(sign)
	return func(a, b graph.Value) (graph.Value, error) { return keep(a, b, 1) }
}

// logicalOperation returns or for true, and and for false: the operand that decides the result alone.
func logicalOperation(decisive bool) operation {
	return func(a, b graph.Value) (graph.Value, error) {
		for _, v := range [...]graph.Value{a, b} {
			if v.Kind() != graph.KindBool {
				return a, kinds.Needs("true or false", v)
			}
		}
		if a.Bool() == decisive {
			return a, nil
		}
		return b, nil
	}
}

func sumLong(a, b graph.Value) (graph.Value, error) {
	for _, v := range [...]graph.Value{a, b} {
		if !v.Kind().IsInt() {
			return a, kinds.Needs("an integer", v)
		}
	}
	return funcs.Add(graph.Int64(a.Int()), b)
}

func addAll(a, b graph.Value) (graph.Value, error) {
	var all union
	for _, part := range [...]graph.Value{a, b} {
		if err := all.add(part); err != nil {
			return a, err
		}
	}
	return all.value(), nil
}

// A union joins maps, or lists and sets, into one of the kind of the first.
type union struct {
	kind  graph.Kind
	items []graph.Value
	pairs []graph.Pair
}

func (u *union) add(part graph.Value) error {
	if u.kind == graph.KindNull {
		u.kind = part.Kind()
	}
	switch wantsMaps := u.kind == graph.KindMap || u.kind == graph.KindTree; {
	case part.IsNull():
	case wantsMaps && (kinds.IsMap(part) || part.Kind() == graph.KindEntry):
		u.pairs = kinds.AppendPairs(u.pairs, part)
	case !wantsMaps && kinds.IsCollection(part):
		u.items = slices.AppendSeq(u.items, part.Items())
	default:
		return fmt.Errorf("addAll %w", kinds.Needs("objects that are both maps or both collections", part))
	}
	return nil
}

func (u *union) value() graph.Value {
	switch u.kind {
	case graph.KindNull:
		return graph.Value{}
	case graph.KindList:
		return graph.List(u.items...)
	case graph.KindSet:
		return graph.Set(u.items...)
	}
	return graph.Map(u.pairs...)
}

// operatorReducer folds objects into a seed. If that is a list or a set, each object counts as a list of one,
// so fold([], addAll) is fold().
func operatorReducer(seed graph.Value, operator program.Token) pipe.Reducer {
	return pipe.NewReducer(fmt.Sprintf("fold(%.60s, %s)", seed, operator.Value()), func(run *pipe.Run) pipe.Accumulator {
		f := &operatorFold{run: run, seed: seed, operator: operator}
		f.Reset()
		return f
	})
}

type operatorFold struct {
	run      *pipe.Run
	seed     graph.Value
	operator program.Token
	sofar    graph.Value
	parts    []graph.Value // for addAll, which would take quadratic time if it copied the result for each
	memory   pipe.Memory
}

func (f *operatorFold) Add(in *pipe.Batch) {
	combine := operations[f.operator]
	for i := range in.Len() {
		object := in.Value(i)
		if kinds.IsCollection(f.seed) {
			object = graph.List(object)
		}
		for n := in.Bulk(i); n > 0 && !f.run.Stopped(); n-- {
			if f.operator == program.OpAddAll {
				f.parts = append(f.parts, object)
				f.memory.Hold(f.run, listSize(1+int64(object.Len()))) // for the copies of its items
				f.memory.HoldValue(f.run, object)
				continue
			}
			var err error
			f.sofar, err = combine(f.sofar, object)
			f.run.Fail(err)
		}
	}
}

func (f *operatorFold) Result() (graph.Value, bool) {
	if len(f.parts) == 0 {
		return f.sofar, true
	}
	var all union
	f.run.Fail(all.add(f.seed))
	for _, part := range f.parts {
		f.run.Fail(all.add(part))
	}
	return all.value(), true
}

func (f *operatorFold) Reset() {
	f.sofar, f.parts = f.seed, f.parts[:0]
	f.memory.Release()
}
