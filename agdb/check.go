package agdb

import "cmp"

func checkEach[T any](items []T, check func(T) error) error {
	for _, item := range items {
		if err := check(item); err != nil {
			return err
		}
	}
	return nil
}

func checkKeys(keys []Value) error { return checkEach(keys, Value.check) }

func checkPairs(pairs []KeyValue) error {
	for _, pair := range pairs {
		if err := pair.Key.check(); err != nil {
			return err
		}
		if err := pair.Value.check(); err != nil {
			return invalid("key '%s': %v", pair.Key, err)
		}
	}
	return nil
}

func (v QueryValues) check() error {
	if v.Multi != nil && len(v.Single) > 0 {
		return invalid("values are Single or Multi, not both")
	}
	return cmp.Or(checkPairs(v.Single), checkEach(v.Multi, checkPairs))
}

func (ids QueryIDs) check(nesting int) error {
	switch {
	case ids.listed():
		return checkEach(ids.List, QueryID.check)
	case len(ids.List) > 0 || ids.Search != nil && ids.Traversal != nil:
		return invalid("ids come from one list, one search or one traversal, not from several")
	case ids.Search != nil:
		return ids.Search.check(nesting)
	}
	return nil
}

func (q SearchQuery) check(nesting int) error {
	if int(q.Algorithm) >= len(algorithmNames) {
		return invalid("%d is not an algorithm", q.Algorithm)
	}
	return cmp.Or(q.Origin.check(), q.Destination.check(),
		checkEach(q.OrderBy, func(order KeyOrder) error { return order.Key.check() }),
		checkConditions(q.Conditions, 0, nesting))
}

func checkConditions(conditions []Condition, depth, nesting int) error {
	if depth > nesting {
		return tooDeep(nesting)
	}
	for i := range conditions {
		err := conditions[i].check()
		if err == nil && conditions[i].Kind == ConditionWhere {
			err = checkConditions(conditions[i].Where, depth+1, nesting)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Condition) check() error {
	if c.Logic > LogicOr || c.Modifier > ModifierNotBeyond || c.Kind > ConditionWhere || c.Comparison.Op > OpEndsWith {
		return invalid("a condition has an unknown logic, modifier, kind or operator")
	}
	operand := c.Comparison.Value
	if err := cmp.Or(c.Key.check(), operand.check(), checkKeys(c.Keys), checkEach(c.IDs, QueryID.check)); err != nil || !c.Kind.counts() {
		return err
	}
	if _, err := operand.Uint(); err != nil || c.Comparison.Op >= OpContains {
		return invalid("%s is compared by size with a count, not by %s with '%s'", conditionNames[c.Kind], opNames[c.Comparison.Op], operand)
	}
	return nil
}

func (q InsertAliasesQuery) check(nesting int) error { return q.IDs.check(nesting) }
func (q InsertEdgesQuery) check(nesting int) error {
	return cmp.Or(q.IDs.check(nesting), q.From.check(nesting), q.To.check(nesting), q.Values.check())
}
func (q InsertIndexQuery) check(int) error { return q.Key.check() }
func (q InsertNodesQuery) check(nesting int) error {
	return cmp.Or(q.IDs.check(nesting), q.Values.check())
}
func (q InsertValuesQuery) check(nesting int) error {
	return cmp.Or(q.IDs.check(nesting), q.Values.check())
}
func (q RemoveQuery) check(nesting int) error { return q.IDs.check(nesting) }
func (RemoveAliasesQuery) check(int) error    { return nil }
func (q RemoveIndexQuery) check(int) error    { return q.Key.check() }
func (q RemoveValuesQuery) check(nesting int) error {
	return SelectValuesQuery(q).check(nesting)
}
func (q SelectAliasesQuery) check(nesting int) error   { return q.IDs.check(nesting) }
func (SelectAllAliasesQuery) check(int) error          { return nil }
func (q SelectEdgeCountQuery) check(nesting int) error { return q.IDs.check(nesting) }
func (SelectIndexesQuery) check(int) error             { return nil }
func (q SelectKeysQuery) check(nesting int) error      { return q.IDs.check(nesting) }
func (q SelectKeyCountQuery) check(nesting int) error  { return q.IDs.check(nesting) }
func (SelectNodeCountQuery) check(int) error           { return nil }
func (q SelectValuesQuery) check(nesting int) error {
	return cmp.Or(q.IDs.check(nesting), checkKeys(q.Keys))
}
