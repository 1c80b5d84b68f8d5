package steps

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/cast"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/internal/values/strs"
	"github.com/wendgraph/wend/pipe"
)

var stringSteps = withLocalForms(family{
	"asString":  {traits: plan.MapsOne, compile: compileAsString},
	"length":    {traits: plan.MapsOne, compile: func(s *call) { s.mapText(textLength) }},
	"toLower":   textStep(strs.Lower),
	"toUpper":   textStep(strs.Upper),
	"trim":      textStep(func(s string) string { return strings.TrimFunc(s, strs.IsSpace) }),
	"lTrim":     textStep(func(s string) string { return strings.TrimLeftFunc(s, strs.IsSpace) }),
	"rTrim":     textStep(func(s string) string { return strings.TrimRightFunc(s, strs.IsSpace) }),
	"replace":   {arity: plan.Exactly(2), traits: plan.MapsOne, compile: compileReplace},
	"split":     {arity: plan.Exactly(1), traits: plan.MapsOne, compile: compileSplit},
	"substring": {arity: plan.Between(1, 2), traits: plan.MapsOne, compile: compileSubstring},
})

// withLocalForms declares each step for Scope.local too.
func withLocalForms(steps family) family {
	both := family{}
	for name, def := range steps {
		both[name], both[name+plan.LocalSuffix] = def, def
	}
	return both
}

// valueBytes is what one item of a list takes.
const valueBytes = 24

// mapItems is mapValue that, in the local scope, applies the function to each item of a sequence.
func (s *call) mapItems(f func(*pipe.Run, graph.Value) (graph.Value, error)) {
	local := strings.HasSuffix(s.Name, plan.LocalSuffix)
	s.mapValue(func(run *pipe.Run, v graph.Value) (_ graph.Value, err error) {
		if !local || !kinds.IsSequence(v) {
			return f(run, v)
		}
		var memory pipe.Memory
		defer memory.Release()
		items := kinds.AppendUnfolded(nil, v)
		for i := 0; i < len(items) && err == nil && !run.Stopped(); i++ {
			items[i], err = f(run, items[i])
			memory.HoldValue(run, items[i])
		}
		return graph.List(items...), err
	})
}

// mapText is mapItems for a function of a string. Null stays null.
func (s *call) mapText(f func(*pipe.Run, string) graph.Value) {
	rule := "the " + s.Name + "() step can only take string as argument"
	if strings.HasSuffix(s.Name, plan.LocalSuffix) {
		rule = "the " + s.Name + " step can only take string or list of strings"
	}
	s.mapItems(func(run *pipe.Run, v graph.Value) (graph.Value, error) {
		switch v.Kind() {
		case graph.KindNull:
			return v, nil
		case graph.KindString:
			return f(run, v.Text()), nil
		}
		return v, encountered(rule, v)
	})
}

// encountered is the error for a value that breaks a rule, in the words that TinkerPop's scenarios expect.
func encountered(rule string, v graph.Value) error {
	return fmt.Errorf("%s, encountered the %s %.60s", rule, v.Kind(), v)
}

func textStep(f func(string) string) *stepDef {
	return &stepDef{traits: plan.MapsOne, compile: func(s *call) {
		s.mapText(func(_ *pipe.Run, text string) graph.Value { return graph.String(f(text)) })
	}}
}

func textLength(_ *pipe.Run, text string) graph.Value { return graph.Int32(int32(strs.Length(text))) }

// textOrNull reads a string, and reports false for null.
func (s *call) textOrNull(arg program.Arg) (string, bool) {
	if s.Value(arg).IsNull() {
		return "", false
	}
	return s.Text(arg), true
}

func compileReplace(s *call) {
	old, _ := s.textOrNull(s.Args[0])
	replacement, replaces := s.textOrNull(s.Args[1])
	s.mapText(func(run *pipe.Run, text string) graph.Value {
		if replaces && old != "" && run.Fits(int64(strings.Count(text, old))*int64(len(replacement))) {
			text = strings.ReplaceAll(text, old, replacement)
		}
		return graph.String(text)
	})
}

func compileSplit(s *call) {
	separator, given := s.textOrNull(s.Args[0])
	s.mapText(func(run *pipe.Run, text string) graph.Value {
		const partBytes = 3 * valueBytes // as a string, as a value, and in the list
		switch {
		case !given && run.Fits(int64(len(text)/2)*partBytes):
			return graph.List(slice.Map(strings.FieldsFunc(text, strs.IsSpace), graph.String)...)
		case given && run.Fits(int64(strings.Count(text, separator))*partBytes):
			return graph.List(slice.Map(strs.Split(text, separator), graph.String)...)
		}
		return graph.Value{}
	})
}

func compileSubstring(s *call) {
	ends := append(slice.Map(s.Args, s.Integer), math.MaxInt64)
	s.mapText(func(_ *pipe.Run, text string) graph.Value {
		return graph.String(strs.Substring(text, ends[0], ends[1]))
	})
}

var errNullString = errors.New("can't parse null as String")

func compileAsString(s *call) {
	s.mapItems(func(run *pipe.Run, v graph.Value) (graph.Value, error) {
		if v.IsNull() {
			return v, errNullString
		}
		return graph.String(textOf(run, v)), nil
	})
}

// textOf writes a value as text, if that fits the run's budget. It can be far larger than a value whose parts are shared.
func textOf(run *pipe.Run, v graph.Value) string {
	if v.Len() > 0 && !run.Fits(v.Footprint().Bytes) {
		return ""
	}
	return cast.Text(v)
}

// appendText appends to a text that is being built, if the result fits the run's budget.
func appendText(run *pipe.Run, text []byte, part string) []byte {
	if !run.Fits(2 * int64(len(text)+len(part))) { // twice, for the string that is made of it
		return text
	}
	return append(text, part...)
}
