package storage

// typeCounts count a list's links by type, as far as that fits in four spare bytes. They know how many have the
// type of the first. If only one other type occurs, the rest have that: of five links with main "knows", other
// "likes" and ofMain 3, two are "likes". With a third type, only the count of the main one is known.
type typeCounts struct {
	ofMain      uint16
	main, other typeMark
}

// A typeMark is a TypeID plus one, or 0 for none yet.
type typeMark uint8

// severalTypes marks a mixture, and any one type whose ID is too large for a mark.
const severalTypes = ^typeMark(0)

func markOf(id TypeID) typeMark { return typeMark(min(id, TypeID(severalTypes-1)) + 1) }

// with returns the counts after some links are added. In a hub ofMain may overflow, so the hub has a wider copy.
func (c typeCounts) with(links []Link) typeCounts {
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
func (c typeCounts) countMain(links []Link) (n int) {
	for i := range links {
		if markOf(links[i].Type) == c.main {
			n++
		}
	}
	return n
}

// knownDegree returns the number of links of a type, if the counts can tell.
func (l *linkList) knownDegree(id TypeID) (n int, known bool) {
	mark, ofMain, degree := markOf(id), int(l.ofMain), int(l.length)
	if l.capacity == isHub {
		ofMain, degree = l.hub().ofMain, l.hub().degree
	}
	if l.other == mark {
		n = degree - ofMain
	}
	if l.main == mark {
		n = ofMain
	}
	return n, mark != severalTypes && (l.other != severalTypes || l.main == mark)
}

func (l *linkList) countType(id TypeID) (n int) {
	for links := range l.parts() {
		for i := range links {
			if links[i].Type == id {
				n++
			}
		}
	}
	return n
}
