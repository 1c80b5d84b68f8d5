package feature_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

var traversalType = reflect.TypeFor[wend.Traversal]()

func methodName(step string) string {
	if name, ok := map[string]string{"all": "AllItems", "id": "ID", "hasId": "HasID", "io": "IO"}[step]; ok {
		return name
	}
	return strings.ToUpper(step[:1]) + step[1:]
}

func TestStepsAndMethodsCorrespond(t *testing.T) {
	// In Go these are Collect, First, Iterate, Explain and Profile, and store is Local(Aggregate).
	textOnly := []string{"toList", "toSet", "toBulkSet", "next", "tryNext", "hasNext", "iterate", "explain", "profile", "store"}
	var want, got []string
	for _, step := range gremlin.StepNames() {
		if !slices.Contains(textOnly, step) {
			want = append(want, methodName(step))
		}
	}
	for method := range traversalType.Methods() {
		if method.Type.NumOut() == 1 && method.Type.Out(0) == traversalType && !slices.Contains([]string{"Parse", "Step", "Append"}, method.Name) {
			got = append(got, method.Name)
		}
	}
	assert.ElementsMatch(t, want, got)
}

// TestGoCallsBuildTheProgramsOfText makes each scenario's query again by calling the methods of its steps.
func TestGoCallsBuildTheProgramsOfText(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the whole suite once more")
	}
	runner, compared := newRunner(t), 0
	runner.Built = func(parsed gremlin.Program) {
		traversal, ok := rebuild(parsed)
		if !ok {
			t.Log("no typed call for", parsed)
			return
		}
		built, err := traversal.Program()
		require.NoError(t, err, parsed)
		assert.True(t, parsed.Equal(built), "text: %s\n  Go: %s", parsed, built)
		compared++
	}
	for _, s := range suite(t) {
		if s.Exclusion() == "" {
			_ = runner.Run(t.Context(), s) // TestSuite judges the result
		}
	}
	t.Log(compared, "programs compared")
	assert.Greater(t, compared, 1900)
}

// rebuild reports false for a program that the types of the methods rule out, such as values(null) or tail().
func rebuild(p gremlin.Program) (wend.Traversal, bool) {
	traversal := wend.Anon
	for _, step := range p.Steps {
		method, args := reflect.ValueOf(traversal).MethodByName(methodName(step.Name)), step.Args
		if !method.IsValid() {
			return traversal, false
		}
		signature := method.Type()
		last := signature.NumIn() - 1
		if len(args) > 0 && strings.HasPrefix(args[0].Value().Text(), "Scope.") && signature.In(last) == reflect.TypeFor[[]gremlin.Token]() {
			args = append(slices.Clone(args[1:]), args[0])
		}
		if len(args) != signature.NumIn() && (!signature.IsVariadic() || len(args) < last) {
			return traversal, false
		}
		var in []reflect.Value
		for i, arg := range args {
			parameter := signature.In(min(i, last))
			if signature.IsVariadic() && i >= last {
				parameter = parameter.Elem()
			}
			x, ok := goValue(arg, parameter)
			if !ok || !reflect.TypeOf(x).AssignableTo(parameter) {
				return traversal, false
			}
			in = append(in, reflect.ValueOf(x))
		}
		traversal = method.Call(in)[0].Interface().(wend.Traversal)
	}
	return traversal, true
}

// goValue returns an argument as a Go program would write it for a parameter.
func goValue(arg gremlin.Arg, parameter reflect.Type) (any, bool) {
	switch v := arg.Value(); {
	case arg.Kind() == gremlin.ArgProgram:
		return rebuild(arg.Program())
	case arg.Kind() == gremlin.ArgPredicate:
		return arg.Predicate(), true
	case arg.Kind() == gremlin.ArgStrategy:
		return arg.Strategy(), true
	case v.Kind() == graph.KindToken:
		return gremlin.Token(v.Text()), true
	case v.Kind() == graph.KindInt32 && parameter.Kind() == reflect.Int:
		return int(v.Int()), true
	case v.Kind() > graph.KindNull && v.Kind() < graph.KindList:
		return v.Any(), true
	default:
		return v, true
	}
}
