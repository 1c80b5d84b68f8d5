package persist

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk/disktest"
)

// facts is a graph as a bag of statements, each of which a change can add or remove.
type facts map[string]int

func (f facts) add(count int, e graph.Element, what ...any) {
	fact := fmt.Sprintf("%s %s %v", e.Kind(), exact(e.ID()), what)
	f[fact] += count
	if f[fact] == 0 {
		delete(f, fact)
	}
}

func (f facts) addFacet(count int, e graph.Element, name string, v graph.Value) {
	if !v.IsNull() && (name == "~data" || name[0] != '~' || v.Text() != "") {
		f.add(count, e, name, exact(v))
	}
}

func (f facts) addNodesOf(count int, e graph.Element) {
	f.add(count, e, "joins", ids(graph.Edge{Element: e}.Nodes()), graph.Edge{Element: e}.Inverted())
}

func factsOf(g *graph.Graph) facts {
	f := facts{}
	addContents := func(e graph.Element) {
		for key, value := range e.Pairs() {
			f.add(1, e, "prop", exact(key), exact(value))
		}
		f.addFacet(1, e, "~data", e.Data())
		f.addFacet(1, e, "~type", graph.String(e.Type()))
		for name := range e.Layers() {
			v, _, _ := graph.NewLayer[graph.Value](name).Get(e)
			f.addFacet(1, e, name, v)
		}
	}
	for n := range g.Nodes() {
		f.add(1, n.Element)
		f.addFacet(1, n.Element, "~alias", graph.String(n.Alias()))
		for label := range n.Labels() {
			f.add(1, n.Element, "label", exact(label.Data()))
		}
		addContents(n.Element)
	}
	for e := range g.Edges() {
		f.addNodesOf(1, e.Element)
		addContents(e.Element)
	}
	return f
}

func (f facts) apply(c graph.Change, before *graph.Graph) {
	e, sign := c.Element, 1
	if c.Kind == graph.NodeRemoved || c.Kind == graph.EdgeRemoved || c.Kind == graph.LabelRemoved {
		sign = -1
	}
	switch c.Kind {
	case graph.NodeAdded, graph.NodeRemoved:
		f.add(sign, e)
	case graph.EdgeAdded, graph.EdgeRemoved:
		f.addNodesOf(sign, e)
		f.addFacet(sign, e, "~type", graph.String(e.Type()))
	case graph.EdgeReshaped:
		old, _ := before.Resolve(e)
		f.addNodesOf(-1, old)
		f.addNodesOf(1, e)
	case graph.LabelAdded, graph.LabelRemoved:
		f.add(sign, e, "label", exact(c.Key))
	case graph.FacetChanged:
		f.addFacet(-1, e, c.Key.Text(), c.Old)
		f.addFacet(1, e, c.Key.Text(), c.New)
	}
	if c.Kind == graph.PropChanged || c.Kind == graph.PropRemoved {
		f.add(-1, e, "prop", exact(c.Key), exact(c.Old))
	}
	if c.Kind == graph.PropChanged || c.Kind == graph.PropAdded {
		f.add(1, e, "prop", exact(c.Key), exact(c.New))
	}
}

func texts(c graph.Commit) (all []string) {
	for change := range c.Changes() {
		all = append(all, change.String())
	}
	return all
}

// A copy that is kept from the changes alone stays true through random writes of every sort, by several writers.
func TestWatchedChangesKeepACopyTrue(t *testing.T) {
	for seed := range seeds(16) {
		dir := disktest.New(nil)
		db := must(openDir(dir, Options{}, smallLimit))
		require.NoError(t, errors.Join(commitScribbles(t, db.Store(), seed, 30), db.Close()))
		db = must(openDir(dir, Options{}, smallLimit))
		previous := db.Store().Current()
		require.EqualValues(t, 1, previous.CommitNumber())
		commits, mirror := db.Store().Watch(t.Context(), graph.WatchOptions{}), factsOf(previous)

		var writers sync.WaitGroup
		for writer := range uint64(3) {
			writers.Go(func() {
				for round := range uint64(12) {
					_ = db.Store().Update(t.Context(), func(g *graph.Graph) error {
						scribble(g, seed<<16+writer<<8+round, int(round))
						return []error{nil, nil, nil, fs.ErrInvalid}[round%4]
					})
				}
			})
		}
		go func() {
			writers.Wait()
			_ = db.Close()
		}()
		for commit, err := range commits {
			if err != nil {
				require.ErrorIs(t, err, graph.ErrClosed)
				break
			}
			require.Same(t, previous, commit.Before)
			require.Equal(t, previous.CommitNumber()+1, commit.Number)
			for change := range commit.Changes() {
				mirror.apply(change, commit.Before)
			}
			want := factsOf(commit.After)
			require.True(t, maps.Equal(want, mirror), "seed %d: %q\nwant %v\ngot  %v", seed, texts(commit), want, mirror)
			everyElement := graph.Commit{Before: commit.Before, After: commit.After}
			require.True(t, slices.Equal(texts(everyElement), texts(commit)), "seed %d", seed)
			previous = commit.After
		}
		require.Equal(t, db.Info().Transaction, previous.CommitNumber())
	}
}
