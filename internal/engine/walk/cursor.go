package walk

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A Cursor is a place among the links of a node, so that work on them can stop and go on later.
// The zero Cursor has no links.
//
//	for c := walk.At(node); way.Fill(&c); c.Links = nil {
//		... c.Links ...
//	}
type Cursor struct {
	// Links are the links at hand, of any type. The user cuts off those that it has read.
	Links []raw.Link
	Node  graph.Handle

	parts    raw.Cursor // of a hub
	unopened uint8      // how many of the way's directions are still to come; all, if that is more than it has
	more     bool       // there may be links beyond those at hand
}

const allDirections = 2

// At returns a cursor before the first link of a node.
func At(node graph.Handle) Cursor { return Cursor{Node: node, unopened: allDirections, more: true} }

// Fill gives a cursor its next links if it has none at hand. It reports false when none are left.
func (w *Way) Fill(c *Cursor) bool { return len(c.Links) > 0 || c.more && w.advance(c) }

// Open is Fill for a cursor that is put at a node first. It must have no links left.
func (w *Way) Open(c *Cursor, node graph.Handle) bool {
	c.Node, c.unopened = node, allDirections
	return w.openNext(c)
}

func (w *Way) advance(c *Cursor) bool {
	c.Links = c.parts.Next()
	return c.Links != nil || w.openNext(c)
}

// openNext goes on to the next direction that has links.
func (w *Way) openNext(c *Cursor) bool {
	for c.unopened > 0 {
		c.unopened = min(c.unopened, uint8(len(w.dirs))) - 1
		adjacency := w.tables().Adjacency(w.Direction(c))
		links, isHub := adjacency.Links(c.Node, 0)
		if isHub {
			c.parts = adjacency.Cursor(c.Node)
			if w.NewestFirst {
				c.parts = adjacency.ReverseCursor(c.Node)
			}
			links = c.parts.Next()
		}
		if len(links) > 0 {
			c.Links, c.more = links, isHub || c.unopened > 0
			return true
		}
	}
	c.more = false
	return false
}

// Next takes from a cursor the next link that the way follows.
func (w *Way) Next(c *Cursor) (link raw.Link, ok bool) {
	for w.Fill(c) {
		if last := len(c.Links) - 1; w.NewestFirst {
			link, c.Links = c.Links[last], c.Links[:last]
		} else {
			link, c.Links = c.Links[0], c.Links[1:]
		}
		if w.Follows(link) {
			return link, true
		}
	}
	return link, false
}

// Direction returns the direction of the links that a cursor was last filled with.
func (w *Way) Direction(c *Cursor) graph.Direction { return w.dirs[len(w.dirs)-1-int(c.unopened)] }
