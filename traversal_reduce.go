package wend

import "github.com/wendgraph/wend/gremlin"

// Count is the number of results, or of the items in each, as an int64.
func (t Traversal) Count(scope ...gremlin.Token) Traversal { return t.scoped("count", scope) }

// Sum is the sum of the results, or of the items of each list.
func (t Traversal) Sum(scope ...gremlin.Token) Traversal { return t.scoped("sum", scope) }

// Min is the least of the results, or of the items of each list.
func (t Traversal) Min(scope ...gremlin.Token) Traversal { return t.scoped("min", scope) }

// Max is the greatest of the results, or of the items of each list.
func (t Traversal) Max(scope ...gremlin.Token) Traversal { return t.scoped("max", scope) }

// Mean is the mean of the results, or of the items of each list.
func (t Traversal) Mean(scope ...gremlin.Token) Traversal { return t.scoped("mean", scope) }

// Fold is the list of all results, or what an operator makes of a seed and them.
func (t Traversal) Fold(seedAndOperator ...any) Traversal { return t.Step("fold", seedAndOperator...) }

// Group is a map from the first By of each result to the second By of those results. With a name it fills a side
// effect instead.
func (t Traversal) Group(sideEffect ...string) Traversal {
	return t.stepOfTexts("group", sideEffect...)
}

// GroupCount is a map from the By of each result to how often it occurs. With a name it fills a side effect
// instead.
func (t Traversal) GroupCount(sideEffect ...string) Traversal {
	return t.stepOfTexts("groupCount", sideEffect...)
}

// Tree is the tree of all paths. With a name it fills a side effect instead.
func (t Traversal) Tree(sideEffect ...string) Traversal { return t.stepOfTexts("tree", sideEffect...) }

// Aggregate adds every result to a side effect before any goes on. Inside Local it adds one at a time.
func (t Traversal) Aggregate(sideEffect string) Traversal { return t.Step("aggregate", sideEffect) }

// Subgraph adds each edge, with its nodes, to a graph in a side effect.
func (t Traversal) Subgraph(sideEffect string) Traversal { return t.Step("subgraph", sideEffect) }

// Cap reads all results, and moves to a side effect or to a map of several.
func (t Traversal) Cap(sideEffects ...string) Traversal { return t.stepOfTexts("cap", sideEffects...) }

// SideEffect runs a traversal, or a function such as func(graph.Node), for each result and passes the result on.
// The function takes what that of [Traversal.Filter] does, and may return an error.
func (t Traversal) SideEffect(effect any) Traversal { return t.Step("sideEffect", effect) }

// Sack moves to the sack or, with an operator, combines the sack with By.
func (t Traversal) Sack(operator ...gremlin.Token) Traversal {
	return t.Step("sack", list(operator)...)
}

// Barrier reads all results before any goes on, and merges equal ones.
func (t Traversal) Barrier(args ...any) Traversal { return t.Step("barrier", args...) }

// Fail ends the traversal with an error if any result reaches it.
func (t Traversal) Fail(message ...string) Traversal { return t.stepOfTexts("fail", message...) }
