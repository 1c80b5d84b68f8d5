package pipe

import "errors"

// A trial is work that can be given up and done again in another way, since it has no effect. It may move
// only so many gremlins, and no large values, since nothing counts those on their way.
// Package fast uses one to run a child pipeline over a whole batch.
type trial struct {
	active   bool
	left     int  // gremlins that may still pass between stages
	anyOrder bool // the order of the results does not matter
}

var errTrialTooLong = errors.New("the trial has used up its allowance")

// spend counts a batch that a stage has given against the trial, if there is one.
func (r *Run) spend(b *Batch) {
	if r.trial.active && b != nil {
		r.trial.left -= b.Len()
		if r.trial.left < 0 || r.metLarge {
			r.Fail(errTrialTooLong)
		}
	}
}

// try runs work as a trial, and reports whether it ended without an error. If not, the error is forgotten.
// Doing the work in the other way meets it again if it is real, and so does polling for a cancellation.
func (r *Run) try(allowance int, anyOrder bool, work func()) bool {
	if r.err != nil || r.metLarge {
		return false
	}
	outer := r.trial
	if outer.active {
		allowance = min(allowance, outer.left)
	}
	r.trial = trial{active: true, left: allowance, anyOrder: anyOrder}
	work()
	outer.left -= allowance - r.trial.left
	r.trial = outer
	if r.err == nil {
		return true
	}
	r.err, r.blamed = nil, false
	r.poll()
	return false
}
