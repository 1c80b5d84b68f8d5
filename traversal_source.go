package wend

import "github.com/wendgraph/wend/gremlin"

// WithSack gives every gremlin a sack. An operator says how the sacks of equal gremlins merge at a Barrier.
func (t Traversal) WithSack(initial any, merge ...gremlin.Token) Traversal {
	return t.Step("withSack", list(merge, initial)...)
}

// WithSideEffect gives a side effect its first value, and an operator to add to it with.
func (t Traversal) WithSideEffect(name string, initial any, operator ...gremlin.Token) Traversal {
	return t.Step("withSideEffect", list(operator, name, initial)...)
}

// WithBulk says whether gremlins that merge at a Barrier still count as many.
func (t Traversal) WithBulk(bulk bool) Traversal { return t.Step("withBulk", bulk) }

// WithPath keeps paths, whether or not a step reads them.
func (t Traversal) WithPath() Traversal { return t.Step("withPath") }

// WithStrategies applies strategies, such as SubgraphStrategy.
func (t Traversal) WithStrategies(strategies ...gremlin.Strategy) Traversal {
	return t.Step("withStrategies", list(strategies)...)
}

// WithoutStrategies removes strategies.
func (t Traversal) WithoutStrategies(strategies ...gremlin.Strategy) Traversal {
	return t.Step("withoutStrategies", list(strategies)...)
}
