package steps

import (
	"fmt"
	"math"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/cast"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/internal/values/strs"
	"github.com/wendgraph/wend/pipe"
)

var computeSteps = family{
	"asBool":   castStep(cast.Bool),
	"asDate":   castStep(cast.Time),
	"asNumber": {arity: plan.Between(0, 1), traits: plan.MapsOne, compile: compileAsNumber},
	"dateAdd":  {arity: plan.Exactly(2), traits: plan.MapsOne, compile: compileDateAdd},
	"dateDiff": {arity: plan.Exactly(1), traits: plan.MapsOne, compile: compileDateDiff},
	"concat":   {arity: plan.AtLeast(0), traits: plan.MapsOne, compile: compileConcat},
	"format":   {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.MapsOne, compile: compileFormat},
	"math":     {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.MapsOne, compile: compileMath},
}

// mapWith emits a pipe that moves each gremlin to a function of its object and of the step's one operand.
func (s *call) mapWith(f func(run *pipe.Run, v graph.Value, other func() graph.Value) (graph.Value, error)) {
	operand := s.operand(s.Args[0])
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		var current pipe.Gremlin
		eval := operand.start(run)
		other := func() graph.Value { return eval(current) }
		return func(g pipe.Gremlin) (graph.Value, bool) {
			current = g
			v, err := f(run, g.Value, other)
			run.Fail(err)
			return v, err == nil
		}
	})
}

func castStep(convert func(graph.Value) (graph.Value, error)) *stepDef {
	return &stepDef{traits: plan.MapsOne, compile: func(s *call) {
		s.mapValue(func(_ *pipe.Run, v graph.Value) (graph.Value, error) { return convert(v) })
	}}
}

var numberKinds = map[program.Token]graph.Kind{
	program.TypeByte: graph.KindInt8, program.TypeShort: graph.KindInt16, program.TypeInt: graph.KindInt32, program.TypeLong: graph.KindInt64,
	program.TypeBigInt: graph.KindBigInt, program.TypeFloat: graph.KindFloat32, program.TypeDouble: graph.KindFloat64, program.TypeBigDecimal: graph.KindDecimal,
	program.TypeNumber: graph.KindNull,
}

func compileAsNumber(s *call) {
	token := program.TypeNumber
	if len(s.Args) > 0 {
		token = s.Token(s.Args[0], "GType")
	}
	kind, ok := numberKinds[token]
	if !ok {
		s.Fail("asNumber() requires a numeric type token, got %s", token.Value())
	}
	s.mapValue(func(_ *pipe.Run, v graph.Value) (graph.Value, error) { return cast.Number(v, kind) })
}

var unitSeconds = map[program.Token]int64{program.Second: 1, program.Minute: 60, program.Hour: 60 * 60, program.Day: 24 * 60 * 60}

// latestSecond bounds the times that are added to, so that their differences in milliseconds fit 64 bits.
const latestSecond = math.MaxInt64 / 2000

func compileDateAdd(s *call) {
	unit, amount := unitSeconds[s.Token(s.Args[0], "DT")], s.Integer(s.Args[1])
	if unit == 0 || math.Abs(float64(amount)*float64(unit)) > latestSecond {
		s.Fail("%s times %s is out of range", s.Args[1], s.Args[0])
	}
	s.mapValue(func(_ *pipe.Run, v graph.Value) (graph.Value, error) {
		t := v.Time()
		if err := checkTime(v); err != nil {
			return v, err
		}
		return graph.Time(time.Unix(t.Unix()+amount*unit, int64(t.Nanosecond())).In(t.Location())), nil
	})
}

func checkTime(v graph.Value) error {
	if v.Kind() != graph.KindTime {
		return kinds.Needs("a date", v)
	}
	if seconds := v.Time().Unix(); seconds < -latestSecond || seconds > latestSecond {
		return fmt.Errorf("the date %s is out of range", v)
	}
	return nil
}

func compileDateDiff(s *call) {
	s.mapWith(func(_ *pipe.Run, v graph.Value, operand func() graph.Value) (graph.Value, error) {
		other := operand()
		if other.IsNull() {
			other = graph.Time(time.Unix(0, 0))
		}
		for _, t := range [...]graph.Value{v, other} {
			if err := checkTime(t); err != nil {
				return v, err
			}
		}
		return graph.Int64(v.Time().UnixMilli() - other.Time().UnixMilli()), nil
	})
}

// compileConcat skips nulls, and gives null if there is nothing else.
func compileConcat(s *call) {
	operands := append([]operand{{expr: new(pipe.Expr)}}, slice.Map(s.Args, s.operand)...)
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		parts := slice.Map(operands, func(o operand) operandEval { return o.start(run) })
		var text []byte
		return func(g pipe.Gremlin) (graph.Value, bool) {
			text = text[:0]
			allNull := true
			for _, part := range parts {
				if v := part(g); v.Kind() == graph.KindString {
					text, allNull = appendText(run, text, v.Text()), false
				} else if !v.IsNull() {
					run.Fail(encountered("string concat() can only take string as argument", v))
				}
			}
			if allNull {
				return graph.Value{}, true
			}
			return graph.String(string(text)), true
		}
	})
}

// currentObject is the variable of math and format that stands for the gremlin's object.
const currentObject = "_"

func compileFormat(s *call) {
	texts, names := strs.Template(s.Text(s.Args[0]))
	bys, fields := s.ring(), slice.Map(names, s.field)
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		by, evals := bys.start(run), slice.Map(fields, func(e pipe.Expr) pipe.Eval { return e.Start(run) })
		var text []byte
		return func(g pipe.Gremlin) (graph.Value, bool) {
			text = append(text[:0], texts[0]...)
			turn := 0
			for i, name := range names {
				v, ok := evals[i](g)
				if name == currentObject {
					v, ok = by(turn, g, v)
					turn++
				}
				if !ok || v.IsNull() {
					return v, false
				}
				text = append(appendText(run, text, textOf(run, v)), texts[i+1]...)
			}
			return graph.String(string(text)), true
		}
	})
}

// variable reads a name in a formula or a template: _ is the gremlin's object, and any other is looked up as select() does.
func (s *call) variable(name string) pipe.Expr {
	if name == currentObject {
		return pipe.Expr{}
	}
	return s.scoped(name)
}

// field is variable, but an element's prop of that name comes first.
func (s *call) field(name string) pipe.Expr {
	variable := s.variable(name)
	if name == currentObject {
		return variable
	}
	return pipe.NewExpr(name, func(run *pipe.Run) pipe.Eval {
		prop, scoped := pipe.Prop(graph.String(name)).Start(run), variable.Start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			if kind := g.Value.Kind(); kind.IsElement() && kind != graph.KindLabel {
				if v, ok := prop(g); ok {
					return v, true
				}
			}
			return scoped(g)
		}
	})
}
