package storage

import "github.com/wendgraph/wend/internal/storage/table"

// An idTable maps between handles and IDs. The ID 42 is looked up at direct[42], and a string, a UUID or a large
// integer by its hash. Either only suggests a handle, which is checked against the column, so a deletion need
// not write to them.
type idTable struct {
	column column
	direct table.Vec[Handle] // by ID, for integers that are small enough
	hashed table.Hints
}

// Supplied IDs from here up leave the counter alone, so that it cannot be pushed to overflow.
const counterCeiling = 1 << 62

// IsID reports whether a value is of a kind that IDs have.
func IsID(v Value) bool { return v.kind.isInt() || v.kind == KindString || v.kind == KindUUID }

// SameID compares two IDs. Integers match whatever their width.
func SameID(a, b Value) bool {
	if a.kind.isInt() {
		return b.kind.isInt() && a.bits == b.bits
	}
	return a.Equal(b)
}

// HashID tells apart the large integers that [Value.Hash], for the sake of floats, does not.
func HashID(id Value) uint32 {
	if id.kind.isInt() {
		return uint32(table.Mix(id.bits))
	}
	return uint32(id.Hash())
}

// ID returns the ID of a node or edge.
func (t *Table) ID(h Handle) Value {
	id, _ := t.ids.column.read(h)
	return id
}

func (t *Table) directHandle(id Value) Handle {
	if id.kind.isInt() && id.bits < MaxSlots {
		return t.ids.direct.Get(uint32(id.bits))
	}
	return 0
}

// FindID returns the node or edge that has an ID.
func (t *Table) FindID(id Value) (Handle, bool) {
	if h := t.directHandle(id); t.Live(h) && SameID(t.ID(h), id) {
		return h, true
	}
	for h := range t.ids.hashed.Lookup(HashID(id)) {
		if t.Live(Handle(h)) && SameID(t.ID(Handle(h)), id) {
			return Handle(h), true
		}
	}
	return 0, false
}

func (t *Table) verifyID(hash, handle uint32) bool {
	id := t.ID(Handle(handle))
	return t.Live(Handle(handle)) && HashID(id) == hash && t.directHandle(id) != Handle(handle)
}

func (t *Table) forgetID(h Handle) {
	if t.directHandle(t.ID(h)) != h {
		t.ids.hashed.Remove(HashID(t.ID(h)), t.verifyID)
	}
}

// NextID returns the ID for a new element that was given none.
func (g *Version) NextID() int64 { return g.lastID + 1 }

func (g *Version) assignID(kind Kind, h Handle, id Value) {
	if n := id.integer(); n > g.lastID && (n < counterCeiling || n == g.lastID+1) {
		g.lastID = n
	}
	t := g.Table(kind)
	t.ids.column.owner = g.stamp
	g.added += t.ids.column.set(h, id, 0)
	if id.kind.isInt() && id.bits < g.directIDBound() {
		t.ids.direct.Set(g.stamp, uint32(id.bits), h)
	} else {
		t.ids.hashed.Add(HashID(id), uint32(h), t.verifyID)
		g.added += hintBytes
	}
	for g.lastID+1 >= counterCeiling && g.idTaken(intValue(g.lastID+1)) {
		g.lastID++
	}
}

// directIDBound is above the integer IDs that are found without hashing.
func (g *Version) directIDBound() uint64 {
	const spread, headroom = 3, 1 << 16 // how sparse the direct table may get
	return min(spread*uint64(g.slots.Len())+headroom, MaxSlots)
}

func (g *Version) idTaken(id Value) bool {
	_, node := g.nodes.FindID(id)
	_, edge := g.edges.FindID(id)
	return node || edge
}
