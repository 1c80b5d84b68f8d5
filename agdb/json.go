package agdb

import (
	"io"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/base/limit"
)

// A Statement is what one JSON value holds: a query, or an array of queries that are one transaction.
type Statement struct {
	Queries []Query
	Array   bool // it is an array even if it has one query
}

func (s *Statement) isArray() bool { return s.Array || len(s.Queries) != 1 }

// Writes reports whether any of the queries can write.
func (s Statement) Writes() bool {
	for _, q := range s.Queries {
		if _, reads := q.(ReadQuery); !reads {
			return true
		}
	}
	return false
}

// WriteResults writes the statement's results as one line of JSON: an array if the statement is one.
// It holds little of the text at a time.
func (s Statement) WriteResults(out io.Writer, results []Result) error {
	return s.write(&writer{out: out}, results)
}

func (s Statement) write(w *writer, results []Result) error {
	if s.isArray() || len(results) != 1 {
		list(resultJSON).write(w, &results)
	} else {
		resultJSON.write(w, &results[0])
	}
	w.add("\n")
	w.flush(0)
	return w.err
}

// ParseQuery reads one query from agdb's JSON, within the default limits. See [Decoder] for a stream of them.
func ParseQuery(text []byte) (Query, error) {
	var q Query
	err := unmarshal(queryJSON, text, &q)
	return q, err
}

func unmarshal[T any](c codec[T], text []byte, target *T) error {
	value, err := parse(c, text, place{1, 1}, wend.Limits{}.OrDefault())
	if err == nil {
		*target = value
	}
	return err
}

func marshalChecked[T any](c codec[T], value T, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	return marshal(c, value)
}

func checkQuery(q Query, nesting int) error {
	if q == nil {
		return invalid("the query is nil")
	}
	return q.check(nesting)
}

func checkForJSON(q Query) error { return checkQuery(q, limit.MaxNesting) }

func marshalQuery(q Query) ([]byte, error) { return marshalChecked(queryJSON, q, checkForJSON(q)) }

func (e Element) check() error { return checkPairs(e.Values) }

// MarshalJSON writes agdb's JSON.
func (s Statement) MarshalJSON() ([]byte, error) {
	return marshalChecked(statementJSON, s, checkEach(s.Queries, checkForJSON))
}

// UnmarshalJSON reads agdb's JSON.
func (s *Statement) UnmarshalJSON(text []byte) error { return unmarshal(statementJSON, text, s) }

// MarshalJSON writes agdb's JSON, in which NaN and the infinities are null.
func (v Value) MarshalJSON() ([]byte, error) { return marshalChecked(valueJSON, v, v.check()) }

// UnmarshalJSON reads agdb's JSON.
func (v *Value) UnmarshalJSON(text []byte) error { return unmarshal(valueJSON, text, v) }

// MarshalJSON writes agdb's JSON.
func (q QueryID) MarshalJSON() ([]byte, error) { return marshalChecked(queryIDJSON, q, q.check()) }

// UnmarshalJSON reads agdb's JSON.
func (q *QueryID) UnmarshalJSON(text []byte) error { return unmarshal(queryIDJSON, text, q) }

// MarshalJSON writes agdb's JSON.
func (e Element) MarshalJSON() ([]byte, error) { return marshalChecked(elementJSON, e, e.check()) }

// UnmarshalJSON reads agdb's JSON.
func (e *Element) UnmarshalJSON(text []byte) error { return unmarshal(elementJSON, text, e) }

// MarshalJSON writes agdb's JSON.
func (r Result) MarshalJSON() ([]byte, error) {
	return marshalChecked(resultJSON, r, checkEach(r.Elements, Element.check))
}

// UnmarshalJSON reads agdb's JSON.
func (r *Result) UnmarshalJSON(text []byte) error { return unmarshal(resultJSON, text, r) }

// MarshalJSON writes agdb's JSON.
func (q SearchQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectAliasesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectAllAliasesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectEdgeCountQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectIndexesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectKeysQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectKeyCountQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectNodeCountQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q SelectValuesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q InsertAliasesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q InsertEdgesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q InsertIndexQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q InsertNodesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q InsertValuesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q RemoveQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q RemoveAliasesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q RemoveIndexQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }

// MarshalJSON writes agdb's JSON.
func (q RemoveValuesQuery) MarshalJSON() ([]byte, error) { return marshalQuery(q) }
