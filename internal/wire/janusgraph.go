package wire

import (
	"strconv"
	"strings"

	"github.com/wendgraph/wend/graph"
)

// custom reads a value of a type that an engine has added to GraphBinary. JanusGraph writes its types without
// the length that the specification asks for, so a type that is not known cannot be skipped.
//
// The one known type is JanusGraph's ID of an edge or a vertex's property. It is read as the text that
// JanusGraph prints for it: the relation, the out-vertex, the type and any in-vertex, in base 36, with dashes.
func (r *binaryReader) custom() graph.Value {
	if name := r.string(); name != "janusgraph.RelationIdentifier" {
		r.refuseType(name)
	}
	r.int32() // JanusGraph's number for the type
	if !r.present() {
		return graph.Value{}
	}
	out := r.janusVertexID()
	relationType := strconv.FormatInt(r.int64(), 36)
	relation := strconv.FormatInt(r.int64(), 36)
	parts := []string{relation, out, relationType}
	if in := r.janusVertexID(); in != "0" {
		parts = append(parts, in)
	}
	return graph.String(strings.Join(parts, "-"))
}

// janusVertexID reads a number, or ASCII whose last byte has its top bit set. The text of the latter starts with S.
func (r *binaryReader) janusVertexID() string {
	const isLast = 0x80
	if isNumber := r.byte() == 0; isNumber {
		return strconv.FormatInt(r.int64(), 36)
	}
	text := []byte{'S'}
	for r.spend(1) {
		char := r.byte()
		text = append(text, char&^isLast)
		if char&isLast != 0 {
			break
		}
	}
	return string(text)
}
