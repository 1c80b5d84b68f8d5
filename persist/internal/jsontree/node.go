package jsontree

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Kind is the type of a JSON value.
type Kind uint8

// The kinds. A member that is absent is Null.
const (
	Null Kind = iota
	Bool
	Number
	String
	Array
	Object
)

func (k Kind) String() string {
	return [...]string{"null", "a boolean", "a number", "a string", "an array", "an object"}[k]
}

// A Node is a JSON value.
type Node struct {
	Kind  Kind
	Name  string // of a member
	Text  string // of a string, or as a number or boolean was written
	Items []Node // of an array or an object

	line, column uint32
}

// Get returns an object's last member of a name.
func (n Node) Get(name string) Node {
	for i := len(n.Items) - 1; i >= 0 && n.Kind == Object; i-- {
		if n.Items[i].Name == name {
			return n.Items[i]
		}
	}
	return Node{line: n.line, column: n.column}
}

// At returns where the value starts.
func (n Node) At(source *load.Source) load.Position { return source.At(int(n.line), int(n.column)) }

// Errorf returns an error at the value. [Place] gives it its file.
func (n Node) Errorf(message string, args ...any) error {
	return &format.Error{Line: int(n.line), Column: int(n.column), Err: fmt.Errorf(message, args...)}
}

// Place returns an error that came from a record, with the name of its file.
func Place(record load.Position, err error) *format.Error {
	placed := record.Wrap(err)
	placed.File = record.Source.Name
	return placed
}

// Expect returns an error unless the value is of a kind.
func (n Node) Expect(kind Kind, what string) error {
	if n.Kind != kind {
		return n.Errorf("expected %s for %s, found %s", kind, what, n.Kind)
	}
	return nil
}

// Value converts the value, and calls convert for those inside it. A number without a fraction or an
// exponent is the first of int64, uint64 and big integer that holds it, and any other a float64.
func (n Node) Value(convert func(Node) (graph.Value, error)) (graph.Value, error) {
	switch n.Kind {
	case Null:
		return graph.Value{}, nil
	case Bool:
		return graph.Bool(n.Text == "true"), nil
	case String:
		return graph.String(n.Text), nil
	case Number:
		return n.number()
	}
	values, err := n.Values(convert)
	if err != nil || n.Kind == Array {
		return graph.List(values...), err
	}
	pairs := make([]graph.Pair, len(values))
	for i, v := range values {
		pairs[i] = graph.Pair{Key: graph.String(n.Items[i].Name), Value: v}
	}
	return graph.Map(pairs...), nil
}

// Plain converts a value in which no member has a special meaning.
func Plain(n Node) (graph.Value, error) { return n.Value(Plain) }

// Has reports whether an object has a member of this name that is not null.
func (n Node) Has(name string) bool { return n.Get(name).Kind != Null }

// Names returns the names of an object's members.
func (n Node) Names() []string {
	var names []string
	for i := 0; i < len(n.Items) && n.Kind == Object; i++ {
		names = append(names, n.Items[i].Name)
	}
	return names
}

// Values converts each item.
func (n Node) Values(convert func(Node) (graph.Value, error)) (values []graph.Value, err error) {
	values = make([]graph.Value, len(n.Items))
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = convert(n.Items[i])
	}
	return values, err
}

func (n Node) number() (graph.Value, error) {
	kinds := []graph.Kind{graph.KindInt64, graph.KindUint64, graph.KindBigInt}
	if strings.ContainsAny(n.Text, ".eENI") {
		kinds = []graph.Kind{graph.KindFloat64}
	}
	for _, kind := range kinds {
		if v, err := load.Scalar(kind, n.Text); err == nil {
			return v, nil
		}
	}
	return graph.Value{}, n.Errorf("the number %s is out of range", load.Quote(n.Text))
}

func isNumber(word []byte) bool {
	return len(word) > 0 && (word[0] == '-' || word[0]-'0' <= 9) && json.Valid(word)
}
