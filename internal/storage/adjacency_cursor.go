package storage

import (
	"iter"
	"unsafe"
)

// Parts yields a node's links, oldest first, in slices that are not empty. Most nodes have one.
func (a *Adjacency) Parts(node Handle) iter.Seq[[]Link] {
	return func(yield func([]Link) bool) {
		for c := a.Cursor(node); ; {
			if links := c.Next(); links == nil || !yield(links) {
				return
			}
		}
	}
}

func (l linkList) parts() iter.Seq[[]Link] {
	return func(yield func([]Link) bool) {
		for c := l.cursor(); ; {
			if links := c.Next(); links == nil || !yield(links) {
				return
			}
		}
	}
}

// A Cursor goes through the parts of one node's links. The zero Cursor is at its end.
type Cursor struct {
	ptr    unsafe.Pointer // to the links, or to a hub
	length uint16         // of the links, until they have been returned
	step   int16          // from one part of a hub to the next, or 0 for no hub
	part   int32
}

// Cursor returns a cursor at the node's first part.
func (a *Adjacency) Cursor(node Handle) Cursor { return a.lists.Get(uint32(node)).cursor() }

func (l linkList) cursor() Cursor {
	if l.capacity == isHub {
		return Cursor{ptr: l.ptr, step: 1}
	}
	return Cursor{ptr: l.ptr, length: l.length}
}

// ReverseCursor returns a cursor that goes from the node's last part to its first. Within a part, the oldest link is still first.
func (a *Adjacency) ReverseCursor(node Handle) Cursor {
	c := a.Cursor(node)
	if c.step != 0 {
		c.step, c.part = -1, int32((*hub)(c.ptr).parts.Len())-1
	}
	return c
}

// Next returns the next part that is not empty, or nil at the end. The links must not be changed.
func (c *Cursor) Next() []Link {
	if c.length == 0 {
		return c.nextOfHub()
	}
	links := unsafe.Slice((*Link)(c.ptr), c.length)
	c.length = 0
	return links
}

func (c *Cursor) nextOfHub() []Link {
	if c.step == 0 {
		return nil
	}
	for parts := &(*hub)(c.ptr).parts; uint32(c.part) < parts.Len(); {
		links := parts.Get(uint32(c.part))
		c.part += int32(c.step)
		if len(links) > 0 {
			return links[:len(links):len(links)]
		}
	}
	return nil
}
