package persist

// A file has the oldest format that can hold it, so that older releases open it for as long as they can.
//
// A release that does not know a change would take its record for damage. So a transaction that needs a newer
// format than the files have is committed as a snapshot, whose header that release refuses by name. Later changes
// of the kind go to the log. A database's format therefore never falls, though that of a backup may.

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/stored"
)

const (
	firstFormat        = 1
	declarationsFormat = 2
	newestFormat       = declarationsFormat
)

// formatFor returns the oldest format that can hold a graph.
func formatFor(g *graph.Graph) int64 {
	if len(raw.Of(g).Declarations()) > 0 {
		return declarationsFormat
	}
	return firstFormat
}

// Record takes each change of the open transaction.
func (j *journal) Record(c codec.Change) {
	if c.Op == stored.OpDeclare && j.format.Load() < declarationsFormat {
		j.GiveUp()
	}
	j.Recorder.Record(c)
}
