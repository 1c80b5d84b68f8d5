package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan/pattern"
)

// A place is what a gremlin stands on, or has marked: the element of a variable, or a value of that. The lowered steps
// know the places that they have made themselves. Any other is given, which means that it comes from the input.

// givenVar returns the variable for a mark of the input, or for its object.
func (l *lowering) givenVar(mark string) (pattern.Var, bool) {
	if i := slices.IndexFunc(l.given, func(b pattern.Binding) bool { return b.Mark == mark }); i >= 0 {
		return l.given[i].Var, true
	}
	v, ok := l.newVar(graph.KindNull)
	l.given = append(l.given, pattern.Binding{Var: v, Mark: mark})
	return v, ok
}

// current returns the variable that the gremlin stands on.
func (l *lowering) current() (pattern.Var, bool) {
	if l.standing == onInput {
		return l.givenVar("")
	}
	return l.resolve(l.at), l.standing == onVariable
}

// place is current for a step that can also take a value.
func (l *lowering) place() (pattern.Binding, bool) {
	v, ok := l.current()
	if l.standing == onValue {
		return pattern.Binding{Var: v, Key: l.key}, true
	}
	return pattern.Binding{Var: v}, ok
}

// ownMark returns the place that the lowered steps last gave a mark.
func (l *lowering) ownMark(name string) (pattern.Binding, bool) {
	for _, b := range slices.Backward(l.trail) {
		if b.Mark == name {
			return pattern.Binding{Var: l.resolve(b.Var), Key: b.Key}, true
		}
	}
	return pattern.Binding{}, false
}

// marked returns the place that a name stands for.
func (l *lowering) marked(name string) (place pattern.Binding, ok bool) {
	if name == "" || l.IsEffect(name) {
		return place, false
	}
	if l.standing == onInput { // on a map, the name would be a key
		if _, ok := l.current(); !ok {
			return place, false
		}
	}
	if i := slices.IndexFunc(l.entries, func(b pattern.Binding) bool { return b.Mark == name }); i >= 0 {
		return pattern.Binding{Var: l.resolve(l.entries[i].Var), Key: l.entries[i].Key}, true
	}
	if own, ok := l.ownMark(name); ok {
		return own, true
	}
	place.Var, ok = l.givenVar(name)
	return place, ok
}

func (l *lowering) moveTo(place pattern.Binding) {
	l.at, l.key, l.standing = place.Var, place.Key, onVariable
	l.entries = nil
	if place.IsValue() {
		l.standing = onValue
	}
	l.trail = append(l.trail, place)
}

func (l *lowering) mark(name string) bool {
	place, ok := l.place()
	place.Mark = name
	l.trail = append(l.trail, place)
	return ok && name != ""
}

func (l *lowering) setsMarks() bool {
	return slices.ContainsFunc(l.trail, func(b pattern.Binding) bool { return b.Mark != "" })
}
