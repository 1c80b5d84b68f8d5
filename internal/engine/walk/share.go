package walk

import "sync"

// A Share is the part of a plan's first scan that one run covers, while others cover the rest.
type Share struct {
	From, To int // of Whole
	// Refused is set by a scan that would lose too much by being divided. It then gives nothing.
	Refused bool
	// Team holds what the runs can use together, under keys of their stages' own.
	Team *sync.Map
}

// Whole is the size of a whole scan, in the units of a share.
const Whole = 1 << 16

// Of returns the share's part of some number of candidates. A nil share has them all.
func (s *Share) Of(candidates int) (from, to int) {
	if s == nil {
		return 0, candidates
	}
	return cut(candidates, s.From), cut(candidates, s.To)
}

func cut(candidates, at int) int {
	const page = 512 // the loops over columns are quickest on whole pages
	position := int(int64(candidates) * int64(at) / Whole)
	if at < Whole && candidates > 256*page {
		return position &^ (page - 1)
	}
	return position
}

// TakeShare returns the run's share to the first scan that is started after it was offered, and nil to any other.
func (s *Scope) TakeShare() *Share {
	if !s.offered {
		return nil
	}
	s.offered = false
	return s.Share
}

// Offer calls start, which starts stages, and has the first scan among them cover only a share.
func (s *Scope) Offer(share *Share, start func()) {
	s.Share, s.offered = share, true
	start()
	s.offered = false
}
