package graph

func (v Value) sameElement(other Value) bool { return v.bits == other.bits && v.aux == other.aux }
func (v Value) hashElement() uint64          { return mix(v.bits) }
func (v Value) describeElement() string      { return v.kind.String() }
func (v Value) goElement() any               { return v }
