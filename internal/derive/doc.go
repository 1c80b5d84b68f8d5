// Package derive keeps derived props true. A derived prop is defined by a traversal, which starts on an element
// of a label and whose first result is that element's value.
//
// A definition is analysed once, into the places where its gremlins can stand and what they read there.
// For both('knows').values('age').mean() those are
//
//	the person ── its outgoing knows edges ──┬── their far nodes, where age is read
//	           └─ its incoming knows edges ──┘
//
// A write is noted at each place that reads what it changes. To settle, the keeper follows the moves backwards
// from there to the first place, and computes the elements that it arrives at again.
//
// That walk needs only the graph as it is after the writes. If an element's value has changed, then the old and
// the new run of its traversal read the same up to some first read that differs, and the moves that led to that
// read are in both graphs. The read itself may be of an edge that is gone, so an edge that is about to change is
// followed back to its nodes at once.
package derive
