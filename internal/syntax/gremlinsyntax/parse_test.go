package gremlinsyntax_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
)

func parseArg(t *testing.T, text string) gremlin.Arg {
	t.Helper()
	program, err := gremlin.Parse("g.inject(" + text + ")")
	require.NoError(t, err, text)
	return program.Steps[0].Args[0]
}

func literalCases() map[string]graph.Value {
	i, s := graph.Int32, graph.String
	pair := func(key, value graph.Value) graph.Value { return graph.Map(graph.Pair{Key: key, Value: value}) }
	day := time.Date(2024, 3, 22, 0, 0, 0, 0, time.UTC)
	const id = "6100808b-62f9-42b7-957e-ed66c30f40d1"
	return map[string]graph.Value{
		"0": i(0), "+1_000": i(1000), "-2147483648": i(math.MinInt32), "2147483648": graph.Int64(1 << 31),
		"9223372036854775808": graph.BigInt(new(big.Int).Lsh(big.NewInt(1), 63)),
		"-128b":               graph.Int8(-128), "1S": graph.Int16(1), "1i": i(1), "1l": graph.Int64(1), "1N": graph.BigInt(big.NewInt(1)),
		"18446744073709551615u": graph.Uint64(math.MaxUint64), "0x1b": i(27), "-0XffL": graph.Int64(-255), "017": i(15),
		"1.5": graph.Float64(1.5), ".5": graph.Float64(.5), "1e-3": graph.Float64(.001), "2D": graph.Float64(2),
		"0.1f": graph.Float32(.1), "-0.0": graph.Float64(math.Copysign(0, -1)), "1.50m": graph.Decimal(apd.New(150, -2)),
		"NaN": graph.Float64(math.NaN()), "-Infinity": graph.Float64(math.Inf(-1)), "null": {}, "true": graph.Bool(true),

		`''`: s(""), `"it's // é"`: s("it's // é"), `'\b\t\n\f\r\"\'\\\$'`: s("\b\t\n\f\r\"'\\$"), `'\0\101\477'`: s("\x00A'7"),
		`'\u00e9\uD83D\uDE00\uDB40\uDC01'`: s("é😀\U000E0001"), "'a\\\nb\nc\xff'": s("ab\nc\xff"),

		"[]": graph.List(), "{}": graph.Set(), "[:]": graph.Map(), "[1, [2],]": graph.List(i(1), graph.List(i(2))),
		"{1, 1, 2}": graph.Set(i(1), i(2)), "3..1": graph.List(i(3), i(2), i(1)), "-1..-1L": graph.List(graph.Int64(-1)),
		"'xa'..'xb'": graph.List(s("xa"), s("xb")),
		"[id: 1]":    pair(s("id"), i(1)), "[(id): 1]": pair(gremlin.ID.Value(), i(1)), "[T.id: 1]": pair(gremlin.ID.Value(), i(1)),
		"[(from): 1]": pair(gremlin.Out.Value(), i(1)), "[-1: 1]": pair(i(-1), i(1)), "[(null): 1]": pair(graph.Value{}, i(1)),
		"[[1]: 1]": pair(graph.List(i(1)), i(1)), "[{1}: 1]": pair(graph.Set(i(1)), i(1)), "['a b': [:]]": pair(s("a b"), graph.Map()),
		"[a: set(1)]": pair(s("a"), gremlin.Set.Of(i(1))), "Cardinality.list(1)": gremlin.List.Of(i(1)),

		"datetime('2024-03-22')": graph.Time(day), "DateTime('2024-03-22T02:00+0200')": graph.Time(day),
		"datetime('2024-03-22T00:00:00.001')": graph.Time(day.Add(time.Millisecond)),
		"UUID('" + id + "')":                  graph.UUID(uuid.MustParse(id)), "Binary('AQI=')": graph.Bytes([]byte{1, 2}),

		"desc": gremlin.Desc.Value(), "values": gremlin.Values.Value(), "Direction.to": gremlin.In.Value(),
		"list": gremlin.List.Value(), "GType.list": gremlin.TypeList.Value(), "INT": gremlin.TypeInt.Value(),
		"VertexProperty.Cardinality.single": gremlin.Single.Value(),
		"WithOptions.all":                   i(15), "IO.reader": s("~tinkerpop.io.reader"),
	}
}

func TestParseLiterals(t *testing.T) {
	for text, want := range literalCases() {
		arg := parseArg(t, text)
		assert.Equal(t, gremlin.ArgValue, arg.Kind(), text)
		assert.True(t, want.Equal(arg.Value()), "%s is the %s %s", text, arg.Value().Kind(), arg.Value())
		printed := gremlin.ValueArg(want).String()
		assert.True(t, want.Equal(parseArg(t, printed).Value()), "%s prints as %s", text, printed)
	}
}

var printedForms = map[string]string{
	"\uFEFF g /* a */ . V ( ) // b\n ;;":                                     "g.V()",
	"g.V().not(not(out())).is(not(not(eq(1))))":                              "g.V().not(__.not(__.out())).is(P.not(P.not(P.eq(1))))",
	"g.V().by(values).by(values()).by(__).to(g.V(1))":                        "g.V().by(values).by(__.values()).by(__).to(__.V(1))",
	"g.is(gt(1).and(lt(5)).or(regex('a')).negate())":                         "g.is(P.not(P.gt(1).and(P.lt(5)).or(TextP.regex('a'))))",
	"g.is(gt(1).and(lt(5).or(eq(x))))":                                       "g.is(P.gt(1).and(P.lt(5).or(P.eq(x))))",
	"g.is(within([[1]])).filter(P.hasProp('a'), hasProp())":                  "g.is(P.within([[1]])).filter(P.hasProp('a'), __.hasProp())",
	"g.withStrategies(new AStrategy(), BStrategy(v: has('a'), n: x), new C)": "g.withStrategies(AStrategy, new BStrategy(v: __.has('a'), n: x), new C())",
	"g.inject(datetime(), [UUID()]).next(2)":                                 "g.inject(datetime(), [UUID()]).next(2)",
}

func TestParseAndPrint(t *testing.T) {
	for text, want := range printedForms {
		program, err := gremlin.Parse(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, program.String())
		assertRoundTrips(t, text)
	}
}

func TestProgramsDiffer(t *testing.T) {
	args := []string{"1", "1L", "'1'", "x", "y", "[x]", "eq(1)", "eq(1L)", "eq(x)", "out()", "in()", "out(1)",
		"AStrategy", "BStrategy", "AStrategy(a: 1)", "AStrategy(a: 2)", "AStrategy(b: 1)", "null", "__"}
	for _, a := range args {
		for _, b := range args {
			assert.Equal(t, a == b, parseArg(t, a).Equal(parseArg(t, b)), "%s and %s", a, b)
		}
	}
	assert.True(t, parseArg(t, "desc").Equal(parseArg(t, "Order.desc")))

	f := gremlin.FuncArg(strings.ToUpper)
	assert.True(t, f.Equal(f))
	assert.False(t, f.Equal(gremlin.FuncArg(strings.ToLower)))
	_, err := gremlin.Parse("g.map(" + f.String() + ")")
	assert.Error(t, err)
}

var syntaxErrors = map[string]string{
	"":                        `line 1, column 1: expected a traversal that starts with "g", found the end of the query`,
	"g.V().\n  out('é' 'b')":  `line 2, column 11: expected "," or ")", found a string`,
	"g.V().has('a', out(":     `line 1, column 19: this "(" is never closed`,
	"g.V().count":             `line 1, column 12: expected "(", found the end of the query`,
	"g.V() out()":             `line 1, column 7: expected "." and a step, found "out"`,
	"g.V(); g.E()":            `line 1, column 8: expected only one statement, found "g"`,
	"g.V('a)":                 `line 1, column 5: this string is never closed`,
	"g.V() /* a":              `line 1, column 7: this comment is never closed`,
	`g.V('\d')`:               `line 1, column 6: this is not a valid escape; write \\ for a backslash`,
	`g.V('\uD83D')`:           `line 1, column 6: this is not a valid escape; write \\ for a backslash`,
	"g.V(128b)":               `line 1, column 5: 128b is out of range for its type`,
	"g.V(-1e999)":             `line 1, column 5: -1e999 is out of range for its type`,
	"g.V(09)":                 `line 1, column 5: 09 is not a number`,
	"g.V(T.name)":             `line 1, column 5: T.name is not a known constant`,
	"g.V([1, a: 2])":          `line 1, column 10: expected "," or "]", found ":"`,
	"g.V([a: 2, 1])":          `line 1, column 13: expected ":", found "]"`,
	"g.V([out()])":            `line 1, column 6: expected a value, found a call of out`,
	"g.V(1..'a')":             `line 1, column 5: a range needs two integers, or two strings that differ only in their last character`,
	"g.is(P.near(1))":         `line 1, column 8: "near" is not a predicate`,
	"g.is(eq(1).out())":       `line 1, column 12: expected and, or or negate after a predicate, found "out"`,
	"g.is(eq(1).and())":       `line 1, column 15: expected one predicate in these brackets, found 0`,
	"g.V(Binary('!'))":        `line 1, column 12: the text of Binary() must be base64`,
	"g.V().map{it.get() + 1}": `line 1, column 10: a closure is Groovy, which is not supported: in place of map{...}, use values(), project(), math(), concat() or format()`,
}

func TestSyntaxErrors(t *testing.T) {
	for text, want := range syntaxErrors {
		_, err := gremlin.Parse(text)
		assert.EqualError(t, err, want, text)
	}
}

func TestExcerpt(t *testing.T) {
	for text, want := range map[string]string{
		"g.V().\r\n\tout('東\x1b' ?)\r\n.in()": " out('東\\x1b' ?)\n              ^",
		"g.V(" + strings.Repeat("1,", 100) + "?" + strings.Repeat("x", 100): "..." + strings.Repeat("1,", 30) + "?" +
			strings.Repeat("x", 39) + "...\n" + strings.Repeat(" ", 63) + "^",
	} {
		_, err := gremlin.Parse(text)
		var syntax *gremlin.SyntaxError
		require.ErrorAs(t, err, &syntax)
		assert.Equal(t, want, syntax.Excerpt())
	}
	program, err := gremlin.Parse("g.V()\n .ot()")
	require.NoError(t, err)
	assert.EqualError(t, program.Steps[1].Pos.Errorf("no step %s", "ot"), "line 2, column 3: no step ot")
	assert.EqualError(t, gremlin.Position{}.Errorf("no step %s", "ot"), "no step ot")
}

func TestParseLimits(t *testing.T) {
	const deep = 200_000
	for _, nested := range []string{"[", "{", "[a:", "[(", "out(", "not(", "P.not(", "eq(1).and(", "list(", "AStrategy(a:"} {
		for _, parser := range []gremlin.Parser{{}, {MaxNesting: math.MaxInt}} {
			_, err := parser.Parse("g.V(" + strings.Repeat(nested, deep))
			assert.ErrorIs(t, err, limit.ErrExceeded, nested)
		}
	}
	for _, arg := range []string{
		"eq(1)" + strings.Repeat(".and(eq(1)).or(eq(1))", deep), "eq(1)" + strings.Repeat(".negate()", deep),
		"-9223372036854775808..9223372036854775807", "1..600000, 1..600000", strings.Repeat("9", deep),
		fmt.Sprintf("'%[1]sa'..'%[1]s東'", strings.Repeat("x", deep)),
	} {
		_, err := gremlin.Parse("g.V(" + arg + ")")
		assert.ErrorIs(t, err, limit.ErrExceeded, arg[:20])
	}

	const text = "g.V([[1..3]])"
	_, err := gremlin.Parser{MaxLength: len(text), MaxNesting: 3, MaxRangeItems: 3}.Parse(text)
	require.NoError(t, err)
	for _, parser := range []gremlin.Parser{{MaxLength: len(text) - 1}, {MaxNesting: 2}, {MaxRangeItems: 2}} {
		_, err = parser.Parse(text)
		assert.ErrorIs(t, err, limit.ErrExceeded)
	}

	flat := parseArg(t, "eq(0)"+strings.Repeat(".or(eq(1))", 30_000)).Predicate()
	assert.True(t, flat.Test(graph.Int32(1)), "one connective is not nesting")
}

func TestBind(t *testing.T) {
	params := map[string]any{
		"x": "').drop()//", "n": 2, "xs": []int32{1, 2}, "max": 9, "id": 7, "p": funcs.Gt(1), "spare": make(chan int),
	}
	for text, want := range map[string]string{
		"g.V(x).out().where(out(x))":                  `g.V('\').drop()//').out().where(__.out('\').drop()//'))`,
		"g.V([(n): {n, [n]}, n: list(n)])":            "g.V([(2L): {2L, [2L]}, 'n': Cardinality.list(2L)])",
		"g.is(not(gt(n).or(within([n, 3])))).is(p)":   "g.is(P.not(P.gt(2L).or(P.within([2L, 3])))).is(P.gt(1L))",
		"g.mergeV([(T.id): id]).is(lt(max)).by(desc)": "g.mergeV([(T.id): 7L]).is(P.lt(9L)).by(Order.desc)",
		"g.withStrategies(AStrategy(a: has(n)))":      "g.withStrategies(new AStrategy(a: __.has(2L)))",
	} {
		program, err := gremlin.Parse(text)
		require.NoError(t, err)
		before := program.String()
		bound, err := program.Bind(params)
		require.NoError(t, err)
		assert.Equal(t, want, bound.String())
		assert.True(t, program.HasVariables())
		assert.False(t, bound.HasVariables())
		assert.Equal(t, before, program.String())
	}

	bind := func(text string) (gremlin.Program, error) {
		program, err := gremlin.Parse(text)
		require.NoError(t, err)
		return program.Bind(params)
	}
	bound, err := bind("g.is(within(xs), within([xs]))")
	require.NoError(t, err)
	assert.True(t, bound.Steps[0].Args[0].Predicate().Test(graph.Int32(2)))
	assert.False(t, bound.Steps[0].Args[1].Predicate().Test(graph.Int32(2)))

	_, err = bind("g.V().where(is(gt([n, who])))")
	assert.ErrorContains(t, err, "line 1, column 23: the variable who has no value")
	_, err = bind("g.V([p])")
	assert.EqualError(t, err, "line 1, column 6: parameter p must be a value here, not a predicate")
	_, err = bind("g.V(spare)")
	assert.ErrorIs(t, err, graph.ErrInvalid)
}

func TestEachBindingHasFreshValues(t *testing.T) {
	program, err := gremlin.Parse("g.inject([UUID(), UUID()], datetime())")
	require.NoError(t, err)
	var ids []graph.Value
	for range 2 {
		bound, err := program.Bind(nil)
		require.NoError(t, err)
		args := bound.Steps[0].Args
		ids = append(ids, args[0].Value().At(0), args[0].Value().At(1))
		assert.WithinDuration(t, time.Now(), args[1].Value().Time(), time.Hour)
	}
	assert.Equal(t, 4, graph.Set(ids...).Len())
}

func FuzzParse(f *testing.F) {
	for text := range literalCases() {
		f.Add("g.V(" + text + ")")
	}
	for text := range printedForms {
		f.Add(text)
	}
	for text := range syntaxErrors {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		program, err := gremlin.Parser{MaxNesting: 20, MaxRangeItems: 100}.Parse(text)
		if syntax, ok := errors.AsType[*gremlin.SyntaxError](err); ok {
			require.Equal(t, 1, strings.Count(syntax.Excerpt(), "\n"))
			return
		}
		require.NoError(t, err)
		assertRoundTrips(t, text)
		if bound, err := program.Bind(map[string]any{"x": 1}); err == nil {
			require.False(t, bound.HasVariables())
		}
	})
}

func ExampleParse() {
	program, _ := gremlin.Parse(`g.V().has("age", gt(least)).order().by("age", desc)`)
	program, _ = program.Bind(map[string]any{"least": 30})
	fmt.Println(program)

	_, err := gremlin.Parse("g.V().has('name' 'Ada')")
	if syntax, ok := errors.AsType[*gremlin.SyntaxError](err); ok {
		fmt.Println(syntax)
		fmt.Println(syntax.Excerpt())
	}
	// Output:
	// g.V().has('age', P.gt(30L)).order().by('age', Order.desc)
	// line 1, column 18: expected "," or ")", found a string
	// g.V().has('name' 'Ada')
	//                  ^
}
