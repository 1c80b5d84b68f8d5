package codec

import (
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A Change is one write to a graph.
type Change = stored.Change[graph.Value, graph.Handle]

// A field is one of a Change's. In a file a change is an array: its op, and then the fields that the op uses.
// Putting 36 under "age" on node 7 is [6, [1, 7], "age", 36].
type field uint8

const (
	target field = iota
	key
	value
	id
	name
	other
	handles
	flag
)

// opFields has the items that follow each op in its array.
var opFields = [...][]field{
	stored.OpAdd:         {target, value},
	stored.OpDelete:      {target, flag},
	stored.OpAttach:      {target, other},
	stored.OpDetach:      {target, other},
	stored.OpReshape:     {target, handles, flag},
	stored.OpPut:         {target, key, value},
	stored.OpAddProp:     {target, key, value, name, id},
	stored.OpRemove:      {target, key},
	stored.OpFacet:       {target, name, value},
	stored.OpCreateIndex: {key},
	stored.OpDropIndex:   {key},
	stored.OpDeclare:     {name, id, key, value},
	stored.OpUndeclare:   {name, id, key},
}

var addEdgeFields = []field{target, value, name, handles, flag}

// Change appends a change.
func (e *Encoder) Change(c *Change) {
	fields := opFields[c.Op]
	if c.Op == stored.OpAdd && c.Target.Table == stored.Edges {
		fields = addEdgeFields
	}
	e.Array(1 + len(fields))
	e.Uint(uint64(c.Op))
	for _, f := range fields {
		e.field(c, f)
	}
}

func (e *Encoder) field(c *Change, f field) {
	switch f {
	case target:
		e.target(&c.Target)
	case key:
		e.Value(c.Key)
	case value:
		e.Value(c.Value)
	case id:
		e.Value(c.ID)
	case name:
		e.text(c.Name)
	case other:
		e.Uint(uint64(c.Other))
	case handles:
		e.Array(len(c.Handles))
		for _, h := range c.Handles {
			e.Uint(uint64(h))
		}
	case flag:
		e.Bool(c.Flag)
	}
}

type address = stored.Address[graph.Value, graph.Handle]

// A target is [table, handle], and for a prop also its key, its serial number and the key of a meta-property.
const elementItems, propItems = 2, 5

func (e *Encoder) target(a *address) {
	if a.Prop {
		e.Array(propItems)
	} else {
		e.Array(elementItems)
	}
	e.Uint(uint64(a.Table))
	e.Uint(uint64(a.Handle))
	if a.Prop {
		e.Value(a.Key)
		e.Uint(uint64(a.Serial))
		e.Value(a.Meta)
	}
}

// Changes reads an array of changes, up to the first error.
func (d *Decoder) Changes(yield func(Change) bool) {
	for range d.Array() {
		if c := d.change(); d.err != nil || !yield(c) {
			return
		}
	}
}

func (d *Decoder) change() (c Change) {
	items := d.Array() - 1
	c.Op = stored.Op(d.Uint(uint64(len(opFields) - 1)))
	fields := opFields[c.Op]
	if c.Op == stored.OpAdd && items == len(addEdgeFields) {
		fields = addEdgeFields
	}
	d.wantItems(items, len(fields))
	for _, f := range fields {
		d.field(&c, f)
	}
	return c
}

func (d *Decoder) field(c *Change, f field) {
	switch f {
	case target:
		c.Target = d.target()
	case key:
		c.Key = d.Value()
	case value:
		c.Value = d.Value()
	case id:
		c.ID = d.Value()
	case name:
		c.Name = d.text()
	case other:
		c.Other = d.handle()
	case handles:
		c.Handles = make([]graph.Handle, d.Array())
		for i := range c.Handles {
			c.Handles[i] = d.handle()
		}
	case flag:
		c.Flag = d.Bool()
	}
}

func (d *Decoder) handle() graph.Handle { return graph.Handle(d.Uint(math.MaxUint32)) }

func (d *Decoder) table() stored.Table { return stored.Table(d.Uint(uint64(stored.Labels))) }

func (d *Decoder) target() address {
	items := d.Array()
	a := address{Table: d.table(), Handle: d.handle(), Prop: items == propItems}
	if a.Prop {
		a.Key, a.Serial, a.Meta = d.Value(), uint32(d.Uint(math.MaxUint32)), d.Value()
	} else {
		d.wantItems(items, elementItems)
	}
	return a
}
