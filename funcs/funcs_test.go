package funcs_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
)

func val(x any) graph.Value {
	v, err := graph.ValueOf(x)
	if err != nil {
		panic(err)
	}
	return v
}

func dec(s string) *apd.Decimal {
	d, _, err := apd.NewFromString(s)
	if err != nil {
		panic(err)
	}
	return d
}

func TestOrderIsTotal(t *testing.T) {
	// The values of a row tie, and the rows ascend.
	rows := [][]any{
		{nil}, {false}, {true}, {math.Inf(-1)}, {int64(math.MinInt64)}, {0, 0.0, math.Copysign(0, -1), dec("0.00")},
		{0.1, dec("0.1")}, {float32(0.1)}, {int8(1), uint(1), big.NewInt(1), float32(1), dec("1.0")},
		{int64(1 << 53), float64(1 << 53)}, {int64(1<<53 + 1)}, {uint64(math.MaxUint64 - 1)}, {uint64(math.MaxUint64)},
		{dec("1e400")}, {math.Inf(1)}, {math.NaN(), float32(math.NaN())},
		{time.Unix(0, 0).UTC(), time.Unix(0, 0).In(time.FixedZone("", 3600))}, {""}, {"a"}, {uuid.UUID{1}}, {uuid.UUID{0x81}},
		{graph.Path{}}, {graph.Set(val(1), val("a")), graph.Set(val("a"), val(1.0))},
		{[]any{}, []int{}}, {[]int{1}, []float64{1}}, {[]int{1, 2}}, {[]any{"a"}},
		{map[string]any{"a": 1, "b": false}}, {map[string]any{"a": 1, "b": "b"}}, {graph.Entry(val(1), val(2))}, {[]byte{1}},
	}
	for i, row := range rows {
		for j, other := range rows {
			for _, a := range row {
				for _, b := range other {
					assert.Equal(t, cmp.Compare(i, j), funcs.Order(val(a), val(b)), "%#v and %#v", a, b)
					c, ok := funcs.Compare(val(a), val(b))
					assert.Equal(t, ok && c == 0, funcs.Equal(val(a), val(b)), "%#v and %#v", a, b)
					if ok && c == 0 {
						assert.Equal(t, val(a).Hash(), val(b).Hash(), "%#v and %#v", a, b)
					} else if ok {
						assert.Equal(t, cmp.Compare(i, j), c, "%#v and %#v", a, b)
					}
				}
			}
		}
	}
}

func TestIncomparable(t *testing.T) {
	for _, pair := range [][2]any{
		{math.NaN(), math.NaN()}, {1, math.NaN()}, {nil, 0}, {"1", 1}, {[]any{1}, []any{"a"}}, {[]any{1}, graph.Set(val(1))},
		{[]any{math.NaN()}, []any{math.NaN()}},
	} {
		_, ok := funcs.Compare(val(pair[0]), val(pair[1]))
		assert.False(t, ok, pair)
		assert.False(t, funcs.Equal(val(pair[0]), val(pair[1])), pair)
	}
}

func TestArithmetic(t *testing.T) {
	ops := map[string]func(a, b graph.Value) (graph.Value, error){"+": funcs.Add, "-": funcs.Sub, "*": funcs.Mul, "/": funcs.Div}
	fails := funcs.ErrArithmetic
	for _, c := range [][4]any{
		{int8(1), "+", int8(2), int8(3)}, {int8(127), "+", int8(1), int16(128)}, {int8(1), "+", int32(1), int32(2)},
		{int16(-32768), "-", int16(1), int32(-32769)}, {int32(math.MinInt32), "/", int32(-1), int64(1 << 31)}, {-7, "/", 2, -3},
		{int64(math.MaxInt64), "+", 1, fails}, {int64(math.MinInt64), "-", 1, fails}, {int64(math.MinInt64), "/", -1, fails},
		{-1, "*", int64(math.MinInt64), fails}, {int64(1 << 32), "*", int64(1 << 31), fails}, {0, "*", 5, 0},
		{1, "/", 0, fails}, {big.NewInt(1), "/", 0, fails}, {dec("1"), "/", 0.0, fails}, {1.0, "/", 0, math.Inf(1)},
		{int32(1), "/", float32(0.5), float32(2)}, {1, "+", float32(1), 2.0},
		{float32(math.MaxFloat32), "*", float32(2), math.MaxFloat32 * 2.0}, {math.MaxFloat64, "*", -2.0, math.Inf(-1)},
		{big.NewInt(1), "+", 1, big.NewInt(2)}, {big.NewInt(1), "+", 0.5, dec("1.5")}, {dec("0.10"), "*", 3, dec("0.30")},
		{dec("1"), "/", 2, dec("0.5")}, {dec("1.00"), "/", 2, dec("0.50")}, {dec("100"), "/", 1, dec("100")},
		{dec("2"), "/", 3, dec("0.6666666667")}, {dec("1"), "/", 1024, dec("0.0009765625")}, {dec("0"), "/", -3, dec("0")},
		{dec("1"), "+", math.Inf(1), math.Inf(1)},
		{uint(1), "+", 1, uint(2)}, {uint(1), "-", uint(2), -1}, {uint64(math.MaxUint64), "+", 1, fails},
		{nil, "+", 1, nil}, {1, "/", nil, 1}, {"1", "+", 1, fails},
	} {
		got, err := ops[c[1].(string)](val(c[0]), val(c[2]))
		if want, ok := c[3].(error); ok {
			assert.ErrorIs(t, err, want, c)
		} else if assert.NoError(t, err, c) {
			assert.True(t, val(c[3]).Equal(got), "%v gives the %s %s", c, got.Kind(), got)
		}
	}
	huge := graph.BigInt(new(big.Int).Lsh(big.NewInt(1), 600_000))
	_, err := funcs.Mul(huge, huge)
	assert.ErrorIs(t, err, limit.ErrExceeded)
}

func TestPredicates(t *testing.T) {
	inputs := []any{1, 2.0, int8(3), "ab", "©", nil, math.NaN()}
	long := []any{2, "ab", nil, math.NaN(), 10, 11, 12, 13, 14, 15}
	for _, c := range []struct {
		p      funcs.Predicate
		passes string // by input
	}{
		{funcs.Eq(2), ".x....."}, {funcs.Neq(2), "x.xxxxx"}, {funcs.Lt(2), "x......"}, {funcs.Lte(2), "xx....."},
		{funcs.Gt(2), "..x...."}, {funcs.Gte(2), ".xx...."}, {funcs.Gte(nil), ".....x."}, {funcs.Not(funcs.Lt(2)), ".xxxxxx"},
		{funcs.Between(1, 3), "xx....."}, {funcs.Inside(1, 3), ".x....."}, {funcs.Outside(2, 2), "x.x...."},
		{funcs.Within(), "......."}, {funcs.Within([]int{1, 2}), "xx....."}, {funcs.Without(1, nil), ".xxxx.x"},
		{funcs.Within(long), ".x.x.x."}, {funcs.Without(long...), "x.x.x.x"},
		{funcs.Containing(""), "...xx.."}, {funcs.NotContaining("b"), "xxx.xxx"}, {funcs.StartingWith("a"), "...x..."},
		{funcs.NotStartingWith("b"), "xxxxxxx"}, {funcs.EndingWith("b"), "...x..."}, {funcs.NotEndingWith("b"), "xxx.xxx"},
		{funcs.Regex(`b|\u00A9`), "...xx.."}, {funcs.NotRegex("^a"), "xxx.xxx"},
		{funcs.TypeOf("Number"), "xxx...x"}, {funcs.TypeOf(graph.Token("GType.BYTE")), "..x...."},
		{funcs.Gt(1).And(funcs.Lt(3)).Or(funcs.Eq(nil)), ".x...x."}, {funcs.And(), "xxxxxxx"}, {funcs.Or(), "......."},
		{funcs.Func(graph.Value.IsNull).Negate(), "xxxxx.x"},
	} {
		require.NoError(t, c.p.Err())
		for i, input := range inputs {
			want := c.passes[i] == 'x'
			assert.Equal(t, want, c.p.Test(val(input)), "%s of %v", c.p, input)
			assert.Equal(t, want, c.p.TestWith(val(input), func(v graph.Value) (graph.Value, bool) { return v, true }), "%s of %v", c.p, input)
		}
	}
}

func TestMistakesAreKept(t *testing.T) {
	deep := funcs.Eq(1)
	for range 200_000 {
		deep = deep.Negate()
	}
	assert.ErrorIs(t, deep.Err(), limit.ErrExceeded)
	for _, p := range []funcs.Predicate{
		{}, funcs.Regex("("), funcs.Eq(make(chan int)), funcs.Containing(1), funcs.TypeOf("Nothing"), funcs.Func(nil),
		funcs.New(funcs.OpBetween, val(1)), funcs.New(funcs.OpAnd), funcs.New(200), funcs.On(nil, funcs.Eq(1)), deep,
	} {
		wrapped := funcs.Const(true).Or(p.Negate())
		assert.Error(t, wrapped.Err(), p.String())
		assert.False(t, wrapped.Test(val(1)))
	}
}

func TestTestWithResolvesEachOperandInOrder(t *testing.T) {
	marks := val(map[string]any{"a": 1, "b": 5, "list": []int{7, 8}})
	var asked []string
	assert.True(t, funcs.Eq("a").Or(funcs.Between("b", "a")).TestWith(val(1), func(name graph.Value) (graph.Value, bool) {
		asked = append(asked, name.Text())
		return marks.Lookup(name)
	}))
	assert.Equal(t, []string{"a", "b", "a"}, asked)
	assert.True(t, funcs.Within("list").TestWith(val(8), marks.Lookup))
	assert.False(t, funcs.Eq("unset").Negate().TestWith(val(8), marks.Lookup))
}

func TestIntRangeAgreesWithTest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	operand := func() graph.Value {
		n := random.IntN(9) - 4
		return val([]any{n, n, float64(n) / 2, dec(fmt.Sprint(n, ".5")), "a", math.Inf(n)}[random.IntN(6)])
	}
	var generate func(depth int) funcs.Predicate
	generate = func(depth int) funcs.Predicate {
		if depth > 0 {
			a, b := generate(depth-1), generate(depth-1)
			return []funcs.Predicate{a, a.And(b), a.Or(b), a.Negate()}[random.IntN(4)]
		}
		op := funcs.OpEq + funcs.Op(random.IntN(int(funcs.OpWithout)))
		if op < funcs.OpBetween {
			return funcs.New(op, operand())
		}
		return funcs.New(op, operand(), operand())
	}
	probes := []int64{math.MinInt64, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, math.MaxInt64}
	for range 2000 {
		p := generate(2)
		lo, hi, ok := p.IntRange()
		runs, before := 0, false
		for _, n := range probes {
			passes := p.Test(graph.Int64(n))
			if passes && !before {
				runs++
			}
			before = passes
			require.True(t, !ok || passes == (lo <= n && n <= hi), "%s at %d", p, n)
		}
		require.Equal(t, runs == 1, ok, p.String())
	}
	_, _, ok := funcs.TypeOf("Long").IntRange()
	assert.False(t, ok, "the answer depends on the width")
}

func TestCommonCasesDoNotAllocate(t *testing.T) {
	values := []graph.Value{val(1), val(int32(2)), val(1.0), val(float32(2.5)), val("a")}
	p := funcs.Between(0, 2).Or(funcs.Within(1, 2, 3, 4, 5, 6, 7, 8, 9)).Or(funcs.Without("a")).Negate()
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		for _, a := range values {
			p.Test(a)
			for _, b := range values {
				p.TestWith(a, func(graph.Value) (graph.Value, bool) { return b, true })
				funcs.Order(a, b)
				if a.Kind().IsNumber() && b.Kind().IsNumber() {
					_, _ = funcs.Add(a, b)
					_, _ = funcs.Div(a, b)
				}
			}
		}
	}))
}

func Example() {
	working := funcs.Between(18, 67).And(funcs.Neq(40))
	fmt.Println(working)
	fmt.Println(working.Test(graph.Float64(36.5)), working.Test(graph.String("36")))
	// Output:
	// P.between(18L, 67L).and(P.neq(40L))
	// true false
}
