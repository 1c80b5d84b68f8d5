package raw

import (
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage"
)

func toStorage(values []graph.Value) []storage.Value { return storage.Cast[[]storage.Value](values) }

type storedTest = func(storage.Value) bool

// A Key is a prop key that remembers where its column is. It is not safe for concurrent use.
type Key = storage.Key

// NewKey returns the Key of a name.
func NewKey(name graph.Value) Key { return storage.NewKey(storage.Cast[storage.Value](name)) }

// A Column reads the props of one key on nodes or on edges. It has the methods of a [storage.Column]; those
// that take or give values are repeated here with the values of package graph.
type Column struct{ column }

type column = storage.Column

// Column returns the column of a key.
func (t *Tables) Column(kind graph.Kind, key *Key) Column {
	return Column{t.version.Column(storage.Kind(kind), key)}
}

// Get returns an element's first value, and the number of values that it has: 0, 1, or 2 for two or more.
func (c Column) Get(h graph.Handle) (first graph.Value, count int) {
	v, count := c.column.Get(h)
	return storage.Cast[graph.Value](v), count
}

// AppendAll appends each of an element's values.
func (c Column) AppendAll(values []graph.Value, h graph.Handle) []graph.Value {
	return storage.Cast[[]graph.Value](c.column.AppendAll(toStorage(values), h))
}

// AppendEach appends the one value of each element in turn. It stops before an element that has none or several.
func (c Column) AppendEach(values []graph.Value, handles []graph.Handle) []graph.Value {
	return storage.Cast[[]graph.Value](c.column.AppendEach(toStorage(values), handles))
}

// Any reports whether one of an element's values passes a test.
func (c Column) Any(h graph.Handle, test func(graph.Value) bool) bool {
	return c.column.Any(h, storage.Cast[storedTest](test))
}

// Candidates appends, in ascending order, handles that include every element with this value or an equal
// number of another kind. The caller tests each. It reports false if the key has no index.
func (c Column) Candidates(handles []graph.Handle, value graph.Value) ([]graph.Handle, bool) {
	return c.column.Candidates(handles, storage.Cast[storage.Value](value))
}

// Estimate returns about how many handles [Column.Candidates] would give, never too few, in time proportional
// to that number. It stops counting at atMost, and reports false if the key has no index.
func (c Column) Estimate(value graph.Value, atMost int) (n int, indexed bool) {
	return c.column.Estimate(storage.Cast[storage.Value](value), atMost)
}

// Select appends the position of each handle whose element has a value that passes a test.
func (c Column) Select(positions []int32, handles []graph.Handle, test func(graph.Value) bool) []int32 {
	return c.column.Select(positions, handles, storage.Cast[storedTest](test))
}

// A Range decides a test for the values of some kinds, without a call. The test decides for the others.
type Range = storage.Range

// IntRange says that the signed integers that pass are those from low to high.
func IntRange(low, high int64) Range { return storage.IntRange(low, high) }

// FloatRange says that the floats of one kind that pass are those with low <= f && f <= high, as Go compares them.
func FloatRange(kind graph.Kind, low, high float64) Range {
	return storage.FloatRange(storage.Kind(kind), low, high)
}

// TimeRange says that the times between low and high pass, and those outside do not. The test decides at the ends.
func TimeRange(low, high time.Time) Range { return storage.TimeRange(low, high) }

// SelectRange is Select for a test that a range describes in part.
func (c Column) SelectRange(positions []int32, handles []graph.Handle, r Range, test func(graph.Value) bool) []int32 {
	return c.column.SelectRange(positions, handles, r, storage.Cast[storedTest](test))
}

// ScanRange is [Tables.AppendLive] for the elements that [Column.SelectRange] would select.
func (c Column) ScanRange(handles []graph.Handle, from, to graph.Handle, r Range, test func(graph.Value) bool) []graph.Handle {
	return c.column.ScanRange(handles, from, to, r, storage.Cast[storedTest](test))
}

// SelectInts is SelectRange with an [IntRange].
func (c Column) SelectInts(positions []int32, handles []graph.Handle, low, high int64, test func(graph.Value) bool) []int32 {
	return c.SelectRange(positions, handles, IntRange(low, high), test)
}
