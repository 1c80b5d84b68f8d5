package graph

import "iter"

// all yields the elements of a kind that existed when the loop began, and still do.
func (g *Graph) all(kind Kind) iter.Seq[Element] { return g.scan(kind, nil) }

// scan is all, for the elements that pass a test both when the loop begins and at their turn.
func (g *Graph) scan(kind Kind, test func(Element) bool) iter.Seq[Element] {
	if kind == KindProp {
		return g.scanProps(test)
	}
	return func(yield func(Element) bool) {
		before := g.Snapshot()
		for h := range before.table(kind).Handles() {
			if e := g.element(kind, h); g.table(kind).Live(h) && e.passes(before, test) && !yield(e) {
				return
			}
		}
	}
}

func (g *Graph) scanProps(test func(Element) bool) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		before, watch := g.Snapshot(), g.watchDrops()
		defer watch.stop()
		for _, kind := range [...]Kind{KindNode, KindEdge} {
			for owner := range before.all(kind) {
				for _, prop := range owner.collectProps() {
					prop.g = g
					if watch.survived(prop.Element) && prop.passes(before, test) && !yield(prop.Element) {
						return
					}
				}
			}
		}
	}
}

// passes reports whether the element passes a test both in an earlier version and in its own. A nil test passes all.
func (e Element) passes(before *Graph, test func(Element) bool) bool {
	then := e
	then.g = before
	return test == nil || test(then) && (then == e || test(e))
}

// each yields those of the handles that are still live when their turn comes.
func (g *Graph) each(kind Kind, handles func() []Handle) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		for _, h := range handles() {
			if g.table(kind).Live(h) && !yield(g.element(kind, h)) {
				return
			}
		}
	}
}

func as[T Node | Edge | Label | Prop](elements iter.Seq[Element]) iter.Seq[T] {
	return func(yield func(T) bool) {
		for e := range elements {
			if !yield(T{e}) {
				return
			}
		}
	}
}

func where[T any](items iter.Seq[T], keep func(T) bool) iter.Seq[T] {
	return func(yield func(T) bool) {
		for item := range items {
			if keep(item) && !yield(item) {
				return
			}
		}
	}
}

// A dropLog notes which props and indexes are deleted while a loop runs. Those are known only by their keys, so if
// a loop over a node's props removes "age" and sets it again, nothing else tells the new prop from the old.
type dropLog struct {
	loops int
	clock uint64
	last  map[Element]uint64 // an index is an Element with a key alone
}

// A dropWatch is one loop's view of the log. On a read-only graph it has none.
type dropWatch struct {
	log   *dropLog
	since uint64
}

func (g *Graph) watchDrops() dropWatch {
	if !g.Writable() {
		return dropWatch{}
	}
	if g.drops == nil {
		g.drops = new(dropLog)
	}
	g.drops.loops++
	return dropWatch{g.drops, g.drops.clock}
}

func (l *dropLog) watched() bool { return l != nil && l.loops > 0 }

func (g *Graph) noteDrop(e Element) {
	if log := g.drops; log.watched() {
		if log.last == nil {
			log.last = map[Element]uint64{}
		}
		log.clock++
		log.last[e] = log.clock
	}
}

func (w dropWatch) stop() {
	if w.log != nil {
		w.log.loops--
		if w.log.loops == 0 {
			w.log.last = nil
		}
	}
}

func (w dropWatch) dropped(e Element) bool { return w.log != nil && w.log.last[e] > w.since }

// survived reports whether a prop that existed when the watch began has existed ever since.
func (w dropWatch) survived(prop Element) bool {
	return w.log == nil || prop.Exists() && !w.dropped(prop) && !w.dropped(Prop{prop}.Owner())
}
