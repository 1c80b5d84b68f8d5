package agdb

import (
	"fmt"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// explain builds the query's plan afresh, with its particulars in the names of the pipes.
func explain(tx *wend.Tx, q Query) (string, error) {
	if err := checkQuery(q, tx.DB().Limits().Nesting); err != nil {
		return "", err
	}
	var failure error
	describe := func(last action, ids QueryIDs, detail string) []pipe.Pipe {
		n := notesOn(ids)
		n.last = detail
		if ids.Traversal != nil {
			if plan, err := planOf(ids.Traversal, tx.DB()); err != nil {
				failure = err
			} else {
				n.start = strings.ReplaceAll(plan.Explain(tx.Graph()), "\n", " | ")
			}
		}
		return shapeOf(last, ids).pipes(ids, n)
	}
	detail := ""
	if edges, ok := q.(InsertEdgesQuery); ok {
		detail = "from " + joinAll(describe(stream, edges.From, ""), " | ") + ", to " + joinAll(describe(stream, edges.To, ""), " | ")
	}
	last, ids := q.outline()
	if text := joinAll(describe(last, ids, detail), "\n"); failure == nil {
		return text, nil
	}
	return "", failure
}

func describeSearch(ids QueryIDs) string {
	return joinAll(shapeOf(stream, ids).pipes(ids, notesOn(ids)), " | ")
}

func joinAll[T fmt.Stringer](items []T, separator string) string {
	return strings.Join(slice.Map(items, T.String), separator)
}

// some lists the first few items.
func some[T fmt.Stringer](items []T) string {
	const few = 10
	if len(items) > few {
		return fmt.Sprintf("%s and %d more", joinAll(items[:few], ", "), len(items)-few)
	}
	return joinAll(items, ", ")
}

func notesOn(ids QueryIDs) notes {
	q := ids.Search
	if q == nil {
		return notes{start: some(ids.List)}
	}
	var conditions strings.Builder
	describeConditions(&conditions, q.Conditions)
	n := notes{start: q.Origin.String(), conditions: conditions.String()}
	switch q.method() {
	case byIndex:
		n.start = n.conditions
	case byPath:
		n.start += ", to " + q.Destination.String()
	case breadthReverse, depthReverse:
		n.start = q.Destination.String()
	}
	return n
}

func describeConditions(text *strings.Builder, conditions []Condition) {
	const enough = 400 // which also bounds the recursion
	for i := 0; i < len(conditions) && text.Len() < enough; i++ {
		c := &conditions[i]
		if i > 0 {
			text.WriteString(" ")
		}
		if i > 0 || c.Logic != LogicAnd {
			text.WriteString(strings.ToLower(nameOf(logicNames, c.Logic)) + " ")
		}
		if c.Modifier != ModifierNone {
			text.WriteString(nameOf(modifierNames, c.Modifier) + " ")
		}
		if c.Kind == ConditionWhere {
			text.WriteString("(")
			describeConditions(text, c.Where)
			text.WriteString(")")
		} else {
			text.WriteString(c.describe())
		}
	}
}

func (c *Condition) describe() string {
	name, comparison := nameOf(conditionNames, c.Kind), fmt.Sprintf("%s %.60s", nameOf(opNames, c.Comparison.Op), c.Comparison.Value)
	switch {
	case c.Kind.counts():
		return name + " " + comparison
	case c.Kind == ConditionKeyValue:
		return fmt.Sprintf("%.60s %s", c.Key, comparison)
	case c.Kind == ConditionIDs:
		return name + "(" + some(c.IDs) + ")"
	case c.Kind == ConditionKeys:
		return name + "(" + some(c.Keys) + ")"
	}
	return name
}
