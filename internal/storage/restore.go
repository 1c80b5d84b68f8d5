package storage

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// ErrCorrupt is wrapped by the errors of [Version.Check] and [Version.Restore].
var ErrCorrupt = errors.New("the graph is inconsistent")

// Restore fills an empty, writable version with the contents that [Version.Dump] described. It trusts nothing but
// the number and length of the chunks' columns, and that their values can be stored. Each section has a step that
// takes a chunk, and may have one that checks the whole once the next section begins.
func (g *Version) Restore(chunks iter.Seq[*Chunk]) error {
	r := &restorer{g: g, types: []uint32{0}, labelLists: []uint32{0}, keyOrders: []uint32{0}, listed: map[listOwner][]Record{}}
	defer r.linking.Wait()
	for c := range chunks {
		if err := r.advance(c.Section); err != nil {
			return err
		}
		if err := restoreSteps[c.Section].take(r, c); err != nil {
			return fmt.Errorf("section %s: %w", stored.Layouts[c.Section].Name, err)
		}
	}
	return r.advance(stored.SectionCount)
}

type restorer struct {
	g       *Version
	section stored.Section

	types, labelLists, keyOrders []uint32 // symbols, by their numbers in the chunks
	unused                       [len(tableKinds)][]bool
	freeSlots                    []uint32
	orderSizes                   []int
	ordinaryProps                int // that the key orders promise
	wired                        int // edges that have their nodes
	orders                       [2]map[Handle][]Handle
	listed                       map[listOwner][]Record
	linking                      sync.WaitGroup
	linkErrs                     [2]error
}

// restoreSteps has, for each section, what takes a chunk and what follows the last.
var restoreSteps = [stored.SectionCount]struct {
	take   func(*restorer, *Chunk) error
	finish func(*restorer) error
}{
	stored.Counter:        {take: (*restorer).takeCounter},
	stored.Types:          {take: (*restorer).takeTypes},
	stored.LabelLists:     {take: (*restorer).takeLabelLists},
	stored.Shapes:         {(*restorer).takeKeyOrders, (*restorer).sizeKeyOrders},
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
	stored.Declarations:   {take: (*restorer).takeDeclarations},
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

func (r *restorer) takeCounter(c *Chunk) error {
	last := c.Values[0][0]
	if c.Rows() != 1 || last.kind != KindInt64 || last.integer() < 0 || last.integer() > counterCeiling+counterCeiling/2 {
		return broken("the ID counter is %s", last)
	}
	r.g.lastID = last.integer()
	return nil
}

func (r *restorer) takeTypes(c *Chunk) error {
	for _, name := range c.Values[0] {
		if name.text() == "" {
			return broken("a type is named by the %s %q", name.kind, name)
		}
		r.types = append(r.types, r.g.InternType(name.text()))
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
	if item == 0 || slices.Contains(interned.Items(*list), item) {
		return broken("list %d has an item that is null or repeated", number)
	}
	*list = interned.Append(*list, item)
	return nil
}

func (r *restorer) takeLabelLists(c *Chunk) error {
	for i, number := range c.Numbers[0] {
		if err := extendList(&r.labelLists, r.g.symbols.labelLists, number, c.Numbers[1][i]); err != nil {
			return err
		}
	}
	return nil
}

// takeKeyOrders is the first to intern keys, so those that had columns get them again.
func (r *restorer) takeKeyOrders(c *Chunk) error {
	s := r.g.symbols
	for i, number := range c.Numbers[0] {
		key := r.g.InternKey(c.Values[0][i])
		if err := extendList(&r.keyOrders, s.keyOrders, number, key); err != nil {
			return err
		}
		if !hasColumn(key) || len(s.keyOrders.Items(r.keyOrders[number])) > longestKeyOrder {
			return broken("key order %d has too many keys", number)
		}
	}
	return nil
}

func (r *restorer) sizeKeyOrders() error {
	r.orderSizes = slice.Map(r.keyOrders, func(order uint32) int { return len(r.g.symbols.keyOrders.Items(order)) })
	return nil
}

func (r *restorer) takeElements(c *Chunk) error {
	kind := KindOf(c.Table)
	t, classes, keyOrders := r.g.edit(kind), r.labelLists, r.keyOrders
	switch kind {
	case KindEdge:
		classes = r.types
	case KindLabel:
		classes, keyOrders = classes[:1], keyOrders[:1]
	}
	rows, first := table.NewFiller(&t.rows, r.g.stamp), uint32(t.Bound())
	if first > MaxSlots-uint32(c.Rows()) {
		return broken("there are too many handles")
	}
	for i, slot := range c.Numbers[0] {
		h, class, keyOrder := first+uint32(i), c.Numbers[1][i], c.Numbers[2][i]
		if class >= uint32(len(classes)) || keyOrder >= uint32(len(keyOrders)) || slot == 0 && class|keyOrder != 0 || kind == KindLabel && slot > 1 {
			return broken("%s %d has slot %d, class %d and key order %d", kind, h, slot, class, keyOrder)
		}
		*rows.At(h) = row{slot: slot, class: classes[class], keyOrder: keyOrders[keyOrder]}
		t.slotOrder.note(Handle(h), slot)
		if slot != 0 {
			t.count++
			r.ordinaryProps += r.orderSizes[keyOrder]
		}
	}
	return nil
}

func (r *restorer) fillLabels() error {
	g := r.g
	labels := g.editLabels()
	for node := range g.nodes.Bound() {
		for _, label := range g.LabelsOf(node) {
			if !labels.Live(Handle(label)) {
				return broken("node %d is in label %d, which does not exist", node, label)
			}
			g.joinLabel(node, Handle(label))
		}
	}
	return nil
}

func (r *restorer) takeUnusedHandles(c *Chunk) error {
	kind := KindOf(c.Table)
	t, seen := r.g.edit(kind), &r.unused[kind-KindNode]
	stack := &t.free
	if c.Section == stored.RetiredHandles {
		stack = &t.retired
	}
	if *seen == nil {
		*seen = make([]bool, t.Bound())
	}
	for _, h := range c.Numbers[0] {
		if h == 0 || Handle(h) >= t.Bound() || t.Live(Handle(h)) || (*seen)[h] {
			return broken("the %s handle %d cannot be free", kind, h)
		}
		(*seen)[h] = true
		stack.Push(r.g.stamp, Handle(h))
	}
	return nil
}

func (r *restorer) countHandles() error {
	for _, kind := range tableKinds {
		if t := r.g.Table(kind); t.count+int(t.free.Len()+t.retired.Len()) != int(t.Bound())-1 {
			return broken("some %s handles are neither used nor free", kind)
		}
	}
	return nil
}

func (r *restorer) takeFreeSlots(c *Chunk) error {
	r.freeSlots = append(r.freeSlots, c.Numbers[0]...)
	return nil
}

// fillSlots finds every slot from 1 up either used or free, exactly once.
func (r *restorer) fillSlots() error {
	g := r.g
	last := uint64(g.nodes.count) + uint64(g.edges.count) + uint64(len(r.freeSlots))
	if last >= MaxSlots {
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
	for _, kind := range OwnerKinds {
		rows := table.NewReader(&g.Table(kind).rows)
		for h := range uint32(g.Table(kind).Bound()) {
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
	t := r.g.Table(kind)
	bound := uint32(t.Bound())
	noGaps := t.count == int(bound)-1
	for _, h := range handles {
		if h == 0 || h >= bound || !noGaps && !t.Live(Handle(h)) {
			return broken("no %s has handle %d", kind, h)
		}
	}
	return nil
}
