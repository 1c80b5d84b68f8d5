package wend

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/gremlin"
)

// Has keeps the elements with a prop: Has(key), Has(key, test) or Has(label, key, test). A test is a value or a
// predicate, and the key may be [gremlin.ID] or [gremlin.Label].
func (t Traversal) Has(args ...any) Traversal { return t.Step("has", args...) }

// HasNot keeps the elements without a prop of this key.
func (t Traversal) HasNot(key string) Traversal { return t.Step("hasNot", key) }

// HasLabel keeps the elements with any of these labels, or with a label that passes a predicate.
func (t Traversal) HasLabel(labels ...any) Traversal { return t.Step("hasLabel", labels...) }

// HasID keeps the elements with any of these IDs, or with an ID that passes a predicate.
func (t Traversal) HasID(ids ...any) Traversal { return t.Step("hasId", ids...) }

// HasKey keeps the props with any of these keys, or with a key that passes a predicate.
func (t Traversal) HasKey(keys ...any) Traversal { return t.Step("hasKey", keys...) }

// HasValue keeps the props with any of these values, or with a value that passes a predicate.
func (t Traversal) HasValue(values ...any) Traversal { return t.Step("hasValue", values...) }

// Is keeps the objects that equal a value or pass a predicate.
func (t Traversal) Is(test any) Traversal { return t.Step("is", test) }

// Filter keeps what passes a test: a traversal that must have a result, a predicate, or a function such as
// func(graph.Node) bool, which may also return an error. Its argument is the object, as any type that [Collect]
// takes, or a pipe.Gremlin, which has the marks too.
func (t Traversal) Filter(test any) Traversal { return t.Step("filter", test) }

// Where keeps what has a result for a traversal, whose first and last marks refer to those set before.
// Where(predicate) and Where(mark, predicate) compare with the marks that the predicate names.
func (t Traversal) Where(args ...any) Traversal { return t.Step("where", args...) }

// Not keeps what has no result for a traversal.
func (t Traversal) Not(test Traversal) Traversal { return t.Step("not", test) }

// And keeps what has a result for every traversal. Without arguments it joins the steps on its two sides.
func (t Traversal) And(tests ...Traversal) Traversal { return t.Step("and", list(tests)...) }

// Or keeps what has a result for any traversal. Without arguments it joins the steps on its two sides.
func (t Traversal) Or(tests ...Traversal) Traversal { return t.Step("or", list(tests)...) }

// AllItems keeps the lists whose items all pass. It is Gremlin's all.
func (t Traversal) AllItems(test funcs.Predicate) Traversal { return t.Step("all", test) }

// Any keeps the lists that have an item that passes.
func (t Traversal) Any(test funcs.Predicate) Traversal { return t.Step("any", test) }

// None keeps the lists that have no item that passes.
func (t Traversal) None(test funcs.Predicate) Traversal { return t.Step("none", test) }

// Dedup keeps the first of equal objects, or of those with equal marks. With [gremlin.Local] first, it makes a set
// of a list.
func (t Traversal) Dedup(args ...any) Traversal { return t.Step("dedup", args...) }

// Unique is another name for Dedup.
func (t Traversal) Unique() Traversal { return t.Step("unique") }

// Limit keeps the first n results, or the first n items of each list.
func (t Traversal) Limit(n int, scope ...gremlin.Token) Traversal {
	return t.scoped("limit", scope, number(n))
}

// Take is another name for Limit.
func (t Traversal) Take(n int) Traversal { return t.Step("take", number(n)) }

// Skip drops the first n results, or the first n items of each list.
func (t Traversal) Skip(n int, scope ...gremlin.Token) Traversal {
	return t.scoped("skip", scope, number(n))
}

// Range keeps the results, or the items of each list, from low up to but without high. A high of -1 has no end.
func (t Traversal) Range(low, high int, scope ...gremlin.Token) Traversal {
	return t.scoped("range", scope, number(low), number(high))
}

// Tail keeps the last n results, or the last n items of each list.
func (t Traversal) Tail(n int, scope ...gremlin.Token) Traversal {
	return t.scoped("tail", scope, number(n))
}

// Coin keeps each result with this probability.
func (t Traversal) Coin(probability float64) Traversal { return t.Step("coin", probability) }

// Sample keeps n random results, weighted by By, or n random items of each list.
func (t Traversal) Sample(n int, scope ...gremlin.Token) Traversal {
	return t.scoped("sample", scope, number(n))
}

// TimeLimit keeps the results that arrive within this time of the first.
func (t Traversal) TimeLimit(milliseconds int) Traversal {
	return t.Step("timeLimit", number(milliseconds))
}

// SimplePath keeps what has no object twice in its path.
func (t Traversal) SimplePath() Traversal { return t.Step("simplePath") }

// CyclicPath keeps what has an object twice in its path.
func (t Traversal) CyclicPath() Traversal { return t.Step("cyclicPath") }

// Except drops what stands on the object with this mark. If the mark is not set, it passes.
func (t Traversal) Except(mark string) Traversal { return t.Step("except", mark) }

// Discard reads every result and keeps none.
func (t Traversal) Discard() Traversal { return t.Step("discard") }
