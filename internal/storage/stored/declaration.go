package stored

// A DeclarationKind says what a [Declaration] declares. Its text is written to files.
type DeclarationKind string

// Storage keeps an index for the first two kinds, and a [Keeper] computes the props of the third.
const (
	Unique  DeclarationKind = "unique"
	Ordered DeclarationKind = "ordered"
	Derived DeclarationKind = "derived"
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
