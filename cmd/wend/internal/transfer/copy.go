package transfer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

// ErrUnfinished means that a copy has stopped part of the way, and can go on.
var ErrUnfinished = errors.New("the copy stopped")

// A Destination says where a copy goes, and how to tell of it.
type Destination struct {
	Name      string // of the graph on the server, to tell its state file from that of another copy
	StateFile string
	Progress  func(done, total int64)
	Note      func(format string, args ...any)
}

type copier struct {
	*Source
	Destination
	g        wend.Traversal
	state    *state
	mixedIDs bool
	assigned map[graph.Handle]graph.Value // the IDs that the engine has given to nodes
}

// CopyTo copies the graph, or goes on with the copy that the state file tells of. It removes that file at the end.
func (s *Source) CopyTo(ctx context.Context, server wend.Source, to Destination) error {
	kinds := maps.Clone(s.nodeSamples)
	maps.Copy(kinds, s.edgeSamples)
	c := &copier{Source: s, Destination: to, g: server.G(), mixedIDs: len(kinds) > 1, assigned: map[graph.Handle]graph.Value{}}
	isResumed, err := c.prepare(ctx)
	if err != nil {
		return err
	}
	if err := c.state.open(to.StateFile); err != nil {
		return err
	}
	if isResumed {
		err = c.undoOpenBatch(ctx)
	}
	if err == nil {
		err = c.sendRest(ctx)
	}
	if err := errors.Join(err, c.state.file.Close()); err != nil {
		return fmt.Errorf("%w after %d of %d elements: %w", ErrUnfinished, c.state.done, c.total(), err)
	}
	if err := c.compareCounts(ctx); err != nil {
		return err
	}
	return os.Remove(to.StateFile)
}

func (c *copier) total() int { return c.Nodes + c.Edges }

// prepare reads the state or makes a new one. A graph that has been emptied is filled from the start.
func (c *copier) prepare(ctx context.Context) (isResumed bool, err error) {
	saved, err := readState(c.StateFile)
	if err != nil {
		return false, err
	}
	if saved != nil && saved.Target != c.Name {
		return false, fmt.Errorf("%s records an unfinished copy to %s: remove it, or name another file with --state", c.StateFile, saved.Target)
	}
	found, err := wend.Collect[graph.Value](ctx, c.g.V().Limit(1).ID())
	switch {
	case err != nil:
		return false, err
	case len(found) == 0:
		return false, c.begin(ctx)
	case saved == nil:
		return false, fmt.Errorf("the graph at %s is not empty, and there is no %s to show that this copy has begun to fill it", c.Name, c.StateFile)
	case saved.Fingerprint != c.fingerprint || saved.IDKey != c.options.IDKey:
		return false, fmt.Errorf("the database, --plain or --id-key has changed since the copy began: empty the graph at %s to start again", c.Name)
	}
	return true, c.resume(saved)
}

func (c *copier) begin(ctx context.Context) error {
	nodes, edges, err := c.findIDModes(ctx)
	if err != nil {
		return fmt.Errorf("cannot find out which IDs the engine takes: %w", err)
	}
	if (nodes == idsAssigned || edges == idsAssigned) && (c.usesIDKey || c.options.IDKey == "") {
		return fmt.Errorf("the engine gives its own IDs, and the key %q is not free for the old ones: name another with --id-key", c.options.IDKey)
	}
	for _, text := range []string{nodes.describe("nodes", c.options.IDKey), edges.describe("edges", c.options.IDKey)} {
		if text != "" {
			c.Note("note: %s", text)
		}
	}
	c.state = &state{header: header{Target: c.Name, Fingerprint: c.fingerprint, IDKey: c.options.IDKey, Nodes: nodes, Edges: edges}}
	return nil
}

func (c *copier) resume(saved *state) error {
	if saved.done > c.total() || saved.Nodes == idsAssigned && len(saved.nodeIDs) != min(saved.done, c.Nodes) {
		return fmt.Errorf("%s is damaged: its counts do not fit the database", c.StateFile)
	}
	c.state = saved
	for node := range c.graph.Nodes() {
		if len(saved.nodeIDs) == 0 {
			break
		}
		c.assigned[node.Handle()], saved.nodeIDs = saved.nodeIDs[0], saved.nodeIDs[1:]
	}
	c.Note("going on after %d of %d elements", saved.done, c.total())
	return nil
}

func (c *copier) sendRest(ctx context.Context) error {
	for batch := range c.batches(c.options.Batch) {
		nodeIDs, err := c.add(ctx, batch)
		if err != nil {
			return err
		}
		if err := c.state.record(len(batch), nodeIDs); err != nil {
			return err
		}
		c.Progress(int64(c.state.done), int64(c.total()))
	}
	return nil
}

// undoOpenBatch drops all that the batch which was not recorded can have had in it, whatever its size was.
func (c *copier) undoOpenBatch(ctx context.Context) error {
	undone, areEdges := 0, c.state.done >= c.Nodes
	for batch := range c.batches(MaxBatch) {
		if undone >= MaxBatch || batch[0].isEdge() != areEdges {
			break
		}
		if err := c.find(batch).Drop().Iterate(ctx); err != nil {
			return err
		}
		undone += len(batch)
	}
	return nil
}

// compareCounts checks the copy. On a large graph, counting may take an engine longer than it allows.
func (c *copier) compareCounts(ctx context.Context) error {
	counts, err := wend.Collect[int](ctx, c.g.V().Count())
	if err == nil {
		var edges int
		edges, err = wend.First[int](ctx, c.g.E().Count())
		counts = append(counts, edges)
	}
	if err != nil {
		c.Note("note: all was sent, but the engine could not count it as a check: %v", err)
		return nil
	}
	if !slices.Equal(counts, []int{c.Nodes, c.Edges}) {
		return fmt.Errorf("%d nodes and %d edges were sent, but the engine counts %v: has something else written to it?", c.Nodes, c.Edges, counts)
	}
	return nil
}
