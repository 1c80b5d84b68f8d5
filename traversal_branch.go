package wend

// Union gives the results of every traversal.
func (t Traversal) Union(arms ...Traversal) Traversal { return t.Step("union", list(arms)...) }

// Coalesce gives the results of the first traversal that has any.
func (t Traversal) Coalesce(choices ...Traversal) Traversal {
	return t.Step("coalesce", list(choices)...)
}

// Optional gives the results of a traversal, or the input if it has none.
func (t Traversal) Optional(child Traversal) Traversal { return t.Step("optional", child) }

// Local runs a traversal for each input by itself.
func (t Traversal) Local(child Traversal) Traversal { return t.Step("local", child) }

// Choose is Choose(test, then), Choose(test, then, otherwise), or Choose(value) followed by Option, of which the
// first that matches runs.
func (t Traversal) Choose(args ...any) Traversal { return t.Step("choose", args...) }

// Branch runs every Option that matches a value.
func (t Traversal) Branch(value any) Traversal { return t.Step("branch", value) }

// Option gives Choose or Branch a value or predicate and its traversal, or gives MergeV or MergeE a Merge token
// and its map.
func (t Traversal) Option(args ...any) Traversal { return t.Step("option", optionArgs(args)...) }

// Repeat runs a traversal again on its own results, a level at a time, as Times, Until and Emit say.
func (t Traversal) Repeat(nameAndBody ...any) Traversal { return t.Step("repeat", nameAndBody...) }

// Times ends the Repeat beside it after n passes.
func (t Traversal) Times(n int) Traversal { return t.Step("times", number(n)) }

// Until lets what passes a test out of the Repeat beside it. Before the Repeat, it tests before each pass.
func (t Traversal) Until(test any) Traversal { return t.Step("until", test) }

// Emit gives a copy of everything, or of what passes a test, in the Repeat beside it. Before the Repeat, it
// includes the start.
func (t Traversal) Emit(test ...any) Traversal { return t.Step("emit", test...) }

// RepeatBreadth runs body on the input and tests each result: again says whether to run body on it in turn, and
// emit, by default the same test, whether to give it. It works in queue order and keeps no visited set. A test is
// as for Filter.
func (t Traversal) RepeatBreadth(body Traversal, again any, emit ...any) Traversal {
	return t.Step("repeatBreadth", list(emit, body, again)...)
}

// RepeatDepth is RepeatBreadth in pre-order.
func (t Traversal) RepeatDepth(body Traversal, again any, emit ...any) Traversal {
	return t.Step("repeatDepth", list(emit, body, again)...)
}

// By tells the step before it what to use of each object: a key, a token, a traversal or a funcs.Projection, and
// for Order a direction.
func (t Traversal) By(args ...any) Traversal { return t.Step("by", args...) }

// From gives AddE its source, as a mark, a node or a traversal, or gives Path the mark to start at.
func (t Traversal) From(source any) Traversal { return t.Step("from", source) }

// To gives AddE its target, as a mark, a node or a traversal, or gives Path the mark to end at. With a direction
// and labels, it is Out, In or Both.
func (t Traversal) To(args ...any) Traversal { return t.Step("to", args...) }

// With sets an option of the step before it or, at the start, of the traversal.
func (t Traversal) With(key string, value ...any) Traversal {
	return t.Step("with", list(value, key)...)
}
