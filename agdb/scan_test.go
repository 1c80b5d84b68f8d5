package agdb_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
)

// A condition on the distance makes a search visit every element, whatever the other conditions are.
func TestSkippingElementsLosesNoMatch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values := []any{1, 2, int32(2), uint64(2), 2.0, true, "a", "2", "", []int{2}, []string{"a", "b"}}
	store, db := chain(t, 300, wend.Limits{})
	require.NoError(t, store.Update(t.Context(), func(tx *wend.Tx) error {
		for slot := 1; slot < tx.Graph().SlotBound(); slot++ {
			e, _ := tx.Graph().AtSlot(slot)
			for i := range random.IntN(3) {
				key := []string{"k", "k", "onNodes"}[random.IntN(4-int(e.Kind()-graph.KindNode)-1)]
				v, err := graph.ValueOf(values[random.IntN(len(values))])
				require.NoError(t, err)
				if i == 0 || e.Kind() == graph.KindNode {
					_, err = e.AddProp(graph.PropSpec{Key: graph.String(key), Value: v})
					require.NoError(t, err)
				}
			}
		}
		return nil
	}))
	run(t, db, agdb.Remove().IDs(7, 150).Query())

	everywhere := agdb.Condition{Kind: agdb.ConditionDistance, Comparison: agdb.GreaterThanOrEqual(0)}
	for range 400 {
		conditions := make([]agdb.Condition, 1+random.IntN(2))
		for i := range conditions {
			c := agdb.Condition{Logic: agdb.Logic(random.IntN(4) / 3), Modifier: agdb.Modifier(max(random.IntN(10)-6, 0))}
			if c.Kind = agdb.ConditionKind(random.IntN(2)); random.IntN(4) > 0 {
				pair := agdb.KV([]string{"k", "onNodes"}[random.IntN(2)], values[random.IntN(len(values))])
				c.Kind, c.Key, c.Comparison = agdb.ConditionKeyValue, pair.Key, agdb.Comparison{Op: agdb.Op(max(random.IntN(12)-3, 0)), Value: pair.Value}
			}
			conditions[i] = c
		}
		search := func(conditions ...agdb.Condition) []agdb.ID {
			return run(t, db, agdb.SearchQuery{Algorithm: agdb.AlgorithmElements, Conditions: conditions}).IDs()
		}
		require.Equal(t, search(append(slices.Clone(conditions), everywhere)...), search(conditions...), fmt.Sprint(conditions))
	}
}
