package pattern

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// rows are partial matches, with a column of handles for each variable that is still needed.
type rows struct {
	vars    []Var
	columns [][]graph.Handle // by variable
	owners  []int32          // for each row, the position of the row or gremlin that it stems from
	weights []int64          // how many matches each row stands for; empty while that is one for all
}

func newRows(p *Pattern, vars VarSet) *rows {
	return &rows{vars: slices.Collect(vars.all()), columns: make([][]graph.Handle, len(p.Vars))}
}

func (r *rows) len() int { return len(r.owners) }

func (r *rows) weight(i int) int64 {
	if len(r.weights) == 0 {
		return 1
	}
	return r.weights[i]
}

// keep drops all rows but those at some positions, which ascend.
func (r *rows) keep(positions []int32) {
	if len(positions) == r.len() {
		return
	}
	for _, v := range r.vars {
		r.columns[v] = slice.Gather(r.columns[v], r.columns[v], positions)
	}
	r.owners = slice.Gather(r.owners, r.owners, positions)
	if len(r.weights) > 0 {
		r.weights = slice.Gather(r.weights, r.weights, positions)
	}
}

// pick makes r the rows of from at some positions, each with a weight of one and its position as its owner.
func (r *rows) pick(from *rows, positions []int32) {
	for _, v := range r.vars {
		r.columns[v] = slice.Gather(r.columns[v], from.columns[v], positions)
	}
	r.owners = append(r.owners[:0], positions...)
	r.weights = r.weights[:0]
}

// copy is pick for all positions.
func (r *rows) copy(from *rows) {
	for _, v := range r.vars {
		r.columns[v] = append(r.columns[v][:0], from.columns[v]...)
	}
	r.owners = slice.CountUp(r.owners, from.len())
	r.weights = r.weights[:0]
}

// view makes r a stretch of the rows of from, without copying them.
func (r *rows) view(from *rows, start, end int) {
	for _, v := range r.vars {
		r.columns[v] = from.columns[v][start:end]
	}
	r.owners, r.weights = from.owners[start:end], nil
	if len(from.weights) > 0 {
		r.weights = from.weights[start:end]
	}
}

// multiply weighs each row by a count, and drops those whose count is zero. It returns the buffer that it used.
func (r *rows) multiply(counts []int64, buffer []int32) []int32 {
	positions, kept, allBits := slice.Sized(buffer, len(counts)), 0, int64(0)
	for i, count := range counts {
		positions[kept] = int32(i)
		kept += int(uint64(-count) >> 63) // the sign bit, to spare a branch
		allBits |= count
	}
	switch {
	case allBits <= 1:
	case len(r.weights) == 0:
		r.weights = append(r.weights, counts...)
	default:
		for i, count := range counts {
			r.weights[i] = product(r.weights[i], count)
		}
	}
	r.keep(positions[:kept])
	return positions
}

// addTo adds each row's weight, times its count if there are counts, to the total of its owner.
func (r *rows) addTo(totals, counts []int64) {
	weights := r.weights
	switch {
	case len(weights) == 0:
		weights = counts
	case len(counts) > 0:
		for i, count := range counts {
			weights[i] = product(weights[i], count)
		}
	}
	n := r.len()
	switch {
	case n == 0:
	case r.owners[0] == r.owners[n-1] && len(weights) == 0:
		totals[r.owners[0]] = total(totals[r.owners[0]], int64(n))
	case len(weights) == 0:
		for _, owner := range r.owners {
			totals[owner] = total(totals[owner], 1)
		}
	case r.owners[0] == r.owners[n-1]: // in a register, where the loop below would wait for each store
		all := totals[r.owners[0]]
		for _, weight := range weights {
			all = total(all, weight)
		}
		totals[r.owners[0]] = all
	default:
		for i, owner := range r.owners {
			totals[owner] = total(totals[owner], weights[i])
		}
	}
}

// tooMany is where counts stop growing. It is an error only in a result, since a later factor may still be zero.
const tooMany = math.MaxInt64

func total(a, b int64) int64 { return int64(min(uint64(a)+uint64(b), tooMany)) }

func product(a, b int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high != 0 || low > tooMany {
		return tooMany
	}
	return int64(low)
}
