package graph

import (
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// Restore returns a writable graph that stands alone, with the contents that [Graph.Dump] described.
// It trusts nothing but the number and length of the chunks' columns, and that their values can be stored.
// It is for package persist, and no part of the stable API: use persist.Load.
func Restore(chunks iter.Seq[*chunk]) (*Graph, error) {
	r := &restorer{g: New(), types: []uint32{0}, labelLists: []uint32{0}, shapes: []uint32{0}, listed: map[listOwner][]propRecord{}}
	defer r.linking.Wait()
	for c := range chunks {
		if err := r.advance(c.Section); err != nil {
			return nil, err
		}
		if err := restoreSteps[c.Section].take(r, c); err != nil {
			return nil, fmt.Errorf("section %s: %w", stored.Layouts[c.Section].Name, err)
		}
	}
	if err := r.advance(stored.SectionCount); err != nil {
		return nil, err
	}
	return r.g, nil
}

type restorer struct {
	g       *Graph
	section stored.Section

	types, labelLists, shapes []uint32 // symbols, by their numbers in the chunks
	unused                    [len(tableKinds)][]bool
	freeSlots                 []uint32
	shapeSizes                []int
	ordinaryProps             int // that the shapes promise
	wired                     int // edges that have their nodes
	orders                    [2]map[Handle][]Handle
	listed                    map[listOwner][]propRecord
	linking                   sync.WaitGroup
	linkErrs                  [2]error
}

// restoreSteps has, for each section, what takes a chunk and what follows the last.
var restoreSteps = [stored.SectionCount]struct {
	take   func(*restorer, *chunk) error
	finish func(*restorer) error
}{
	stored.Counter:        {take: (*restorer).takeCounter},
	stored.Types:          {take: (*restorer).takeTypes},
	stored.LabelLists:     {take: (*restorer).takeLabelLists},
	stored.Shapes:         {(*restorer).takeShapes, (*restorer).sizeShapes},
	stored.Elements:       {(*restorer).takeElements, (*restorer).fillLabels},
	stored.FreeHandles:    {take: (*restorer).takeUnusedHandles},
	stored.RetiredHandles: {(*restorer).takeUnusedHandles, (*restorer).countHandles},
	stored.FreeSlots:      {(*restorer).takeFreeSlots, (*restorer).fillSlots},
	stored.Ends:           {take: (*restorer).takeEnds},
	stored.WideEdges:      {(*restorer).takeWideEdges, (*restorer).finishEdges},
	stored.LinkOrder:      {(*restorer).takeLinkOrder, (*restorer).startLinking},
	stored.IDs:            {(*restorer).takeIDs, (*restorer).countIDs},
	stored.Props:          {(*restorer).takeProps, (*restorer).countProps},
	stored.ListedProps:    {take: (*restorer).takeListedProps},
	stored.MetaProps:      {(*restorer).takeMetaProps, (*restorer).finishListed},
	stored.Facets:         {(*restorer).takeFacets, (*restorer).countLabelNames},
	stored.Indexes:        {take: (*restorer).takeIndexes},
}

// advance finishes the sections before one.
func (r *restorer) advance(to stored.Section) error {
	if to < r.section {
		return broken("section %s follows %s", stored.Layouts[to].Name, stored.Layouts[r.section].Name)
	}
	for ; r.section < to; r.section++ {
		if finish := restoreSteps[r.section].finish; finish != nil {
			if err := finish(r); err != nil {
				return err
			}
		}
	}
	return nil
}

func broken(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, fmt.Sprintf(format, args...))
}

func (r *restorer) takeCounter(c *chunk) error {
	last := c.Values[0][0]
	if c.Rows() != 1 || last.kind != KindInt64 || last.Int() < 0 || last.Int() > counterCeiling+counterCeiling/2 {
		return broken("the ID counter is %s", last)
	}
	r.g.lastID = last.Int()
	return nil
}

func (r *restorer) takeTypes(c *chunk) error {
	for _, name := range c.Values[0] {
		if name.Text() == "" {
			return broken("a type is named by the %s %q", name.kind, name)
		}
		r.types = append(r.types, internName(r.g.symbols.types, name.Text()))
	}
	return nil
}

// extendList adds an item to the last of the lists, or starts the next with it.
func extendList(lists *[]uint32, interned table.Lists, number, item uint32) error {
	if int64(number) == int64(len(*lists)) {
		*lists = append(*lists, 0)
	}
	if number == 0 || int64(number) != int64(len(*lists)-1) {
		return broken("list %d is out of order", number)
	}
	list := &(*lists)[number]
	if item == 0 || slices.Contains(interned.Value(*list), item) {
		return broken("list %d has an item that is null or repeated", number)
	}
	*list = interned.Append(*list, item)
	return nil
}

func (r *restorer) takeLabelLists(c *chunk) error {
	for i, number := range c.Numbers[0] {
		if err := extendList(&r.labelLists, r.g.symbols.labelLists, number, c.Numbers[1][i]); err != nil {
			return err
		}
	}
	return nil
}

// takeShapes is the first to intern keys, so those that had columns get them again.
func (r *restorer) takeShapes(c *chunk) error {
	s := r.g.symbols
	for i, number := range c.Numbers[0] {
		key := s.internKey(c.Values[0][i])
		if err := extendList(&r.shapes, s.shapes, number, key); err != nil {
			return err
		}
		if !hasColumn(key) || len(s.shapes.Value(r.shapes[number])) > maxShapeLen {
			return broken("shape %d has too many keys", number)
		}
	}
	return nil
}

func (r *restorer) sizeShapes() error {
	for _, shape := range r.shapes {
		r.shapeSizes = append(r.shapeSizes, len(r.g.symbols.shapes.Value(shape)))
	}
	return nil
}

func (r *restorer) takeElements(c *chunk) error {
	kind := kindOf(c.Table)
	t, classes, shapes := r.g.edit(kind), r.labelLists, r.shapes
	switch kind {
	case KindEdge:
		classes = r.types
	case KindLabel:
		classes, shapes = classes[:1], shapes[:1]
	}
	rows, first := table.NewFiller(&t.rows, r.g.stamp), uint32(t.bound())
	if first > maxSlots-uint32(c.Rows()) {
		return broken("there are too many handles")
	}
	for i, slot := range c.Numbers[0] {
		h, class, shape := first+uint32(i), c.Numbers[1][i], c.Numbers[2][i]
		if class >= uint32(len(classes)) || shape >= uint32(len(shapes)) || slot == 0 && class|shape != 0 || kind == KindLabel && slot > 1 {
			return broken("%s %d has slot %d, class %d and shape %d", kind, h, slot, class, shape)
		}
		*rows.At(h) = row{slot: slot, class: classes[class], shape: shapes[shape]}
		if t.slotRow.note(Handle(h), slot); slot != 0 {
			t.count++
			r.ordinaryProps += r.shapeSizes[shape]
		}
	}
	return nil
}

func (r *restorer) fillLabels() error {
	g := r.g
	labels := g.editLabels()
	for node := range g.nodes.bound() {
		for _, label := range g.labelsOf(node) {
			if !labels.live(Handle(label)) {
				return broken("node %d is in label %d, which does not exist", node, label)
			}
			*labels.sizes.Edit(g.stamp, label)++
			labels.members.Add(label, uint32(node), g.verifyMember)
		}
	}
	return nil
}

func (r *restorer) takeUnusedHandles(c *chunk) error {
	kind := kindOf(c.Table)
	t, seen := r.g.edit(kind), &r.unused[kind-KindNode]
	stack := &t.free
	if c.Section == stored.RetiredHandles {
		stack = &t.retired
	}
	if *seen == nil {
		*seen = make([]bool, t.bound())
	}
	for _, h := range c.Numbers[0] {
		if h == 0 || Handle(h) >= t.bound() || t.live(Handle(h)) || (*seen)[h] {
			return broken("the %s handle %d cannot be free", kind, h)
		}
		(*seen)[h] = true
		stack.Push(r.g.stamp, Handle(h))
	}
	return nil
}

func (r *restorer) countHandles() error {
	for _, kind := range tableKinds {
		if t := r.g.table(kind); t.count+int(t.free.Len()+t.retired.Len()) != int(t.bound())-1 {
			return broken("some %s handles are neither used nor free", kind)
		}
	}
	return nil
}

func (r *restorer) takeFreeSlots(c *chunk) error {
	r.freeSlots = append(r.freeSlots, c.Numbers[0]...)
	return nil
}

// fillSlots finds every slot from 1 up either used or free, exactly once.
func (r *restorer) fillSlots() error {
	g := r.g
	last := uint64(g.nodes.count) + uint64(g.edges.count) + uint64(len(r.freeSlots))
	if last >= maxSlots {
		return broken("there are too many slots")
	}
	slots, taken := table.NewFiller(&g.slots, g.stamp), make([]bool, last+1)
	for _, slot := range r.freeSlots {
		if slot == 0 || uint64(slot) > last || taken[slot] {
			return broken("slot %d cannot be free", slot)
		}
		taken[slot], *slots.At(slot) = true, 0
		g.freeSlots.Push(g.stamp, slot)
	}
	for _, kind := range ownerKinds {
		rows := table.NewReader(&g.table(kind).rows)
		for h := range uint32(g.table(kind).bound()) {
			if slot := rows.At(h).slot; slot != 0 {
				if uint64(slot) > last || taken[slot] {
					return broken("%s %d cannot have slot %d", kind, h, slot)
				}
				taken[slot], *slots.At(slot) = true, slotOwner(h)<<1|slotOwner(kind-KindNode)
			}
		}
	}
	return nil
}

// liveHandles fails unless each handle stands for an element.
func (r *restorer) liveHandles(kind Kind, handles []uint32) error {
	t := r.g.table(kind)
	bound := uint32(t.bound())
	noGaps := t.count == int(bound)-1
	for _, h := range handles {
		if h == 0 || h >= bound || !noGaps && !t.live(Handle(h)) {
			return broken("no %s has handle %d", kind, h)
		}
	}
	return nil
}
