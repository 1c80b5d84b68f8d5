package graph

// A census counts a list's links by type, as far as that fits in the spare bytes of the list. It knows how
// many have the type of the first. If only one other type occurs, it knows that one's too.
type census struct {
	ofMain      uint16
	main, other typeMark
}

// A typeMark is a TypeID plus one, or 0 for none yet.
type typeMark uint8

// severalTypes marks a mixture, and any one type whose ID is too large for a mark.
const severalTypes = ^typeMark(0)

func markOf(id TypeID) typeMark { return typeMark(min(id, TypeID(severalTypes-1)) + 1) }

// with returns the census of a list that has more links. A hub's count may wrap around; see [hub.ofMain].
func (c census) with(links []Link) census {
	for i := range links {
		mark := markOf(links[i].Type)
		if c.main == 0 {
			c.main = mark
		}
		if mark == c.main {
			c.ofMain++
		} else if c.other == 0 {
			c.other = mark
		} else if c.other != mark {
			c.other = severalTypes
		}
	}
	return c
}

// countMain returns how many of some links have the main type.
func (c census) countMain(links []Link) (n int) {
	for i := range links {
		if markOf(links[i].Type) == c.main {
			n++
		}
	}
	return n
}

// degreeOf returns the number of links of a type, and reads them only where the census cannot tell.
func (l *linkList) degreeOf(id TypeID) (n int) {
	mark, ofMain, degree := markOf(id), int(l.ofMain), int(l.length)
	if l.capacity == isHub {
		ofMain, degree = l.hub().ofMain, l.hub().degree
	}
	if mark == severalTypes || l.other == severalTypes && l.main != mark {
		return l.countType(id)
	}
	if l.other == mark {
		n = degree - ofMain
	}
	if l.main == mark {
		n = ofMain
	}
	return n
}

func (l *linkList) countType(id TypeID) (n int) {
	for part, more := 0, true; more; part++ {
		var links []Link
		links, more = l.part(part)
		for i := range links {
			if links[i].Type == id {
				n++
			}
		}
	}
	return n
}
