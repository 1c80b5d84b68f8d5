package stored

// A DeclarationKind says what a [Declaration] declares. Its text is written to files.
type DeclarationKind string

// The kinds that storage keeps an index for.
const (
	Unique  DeclarationKind = "unique"
	Ordered DeclarationKind = "ordered"
)

// A Declaration is a graph.Declaration, as a version stores it.
type Declaration struct {
	Kind             DeclarationKind
	Label, Key, Text string
}

// SameSubject reports whether two declarations differ at most in their text. A version has only one of those.
func (d Declaration) SameSubject(other Declaration) bool {
	return d.Kind == other.Kind && d.Label == other.Label && d.Key == other.Key
}
