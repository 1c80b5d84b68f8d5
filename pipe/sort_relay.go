package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// On several cores, each worker has a sorter for all its shares of the input. After each share it passes on the rows
// that it has kept of that, with their keys, to one sorter for the whole. So no key is computed twice, and a worker's
// row to beat gets better from share to share.

// TakeNew copies the rows that have come since the last call to a batch, and returns their keys, side by side.
// It tells the others by their origin, which a sort of a whole scan has no other use for.
func (s *sorter) TakeNew(into *Batch) (keys []graph.Value) {
	all := &s.rows.all
	s.kept = s.kept[:0]
	for row := range all.Len() {
		if all.originAt(row) == 0 {
			s.kept, keys = append(s.kept, int32(row)), append(keys, s.row(row)...)
		}
	}
	into.appendAt(all, s.kept)
	into.origins = into.origins[:0]
	all.origins = slice.Filled(all.origins, all.Len(), 1)
	if s.top < 0 {
		s.Reset()
	}
	return keys
}

// AddKeyed is Add for what TakeNew has given.
func (s *sorter) AddKeyed(in *Batch, keys []graph.Value) {
	s.values = slice.Doubled(s.values, len(keys))
	for i := 0; i < in.Len() && !s.run.Stopped(); i++ {
		start := len(s.values)
		s.values = append(s.values, keys[i*len(s.keys):][:len(s.keys)]...)
		s.admit(in, i, start)
	}
}
