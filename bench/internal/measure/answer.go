package measure

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
)

// An Answer stands for the rows of a result. Two answers are equal if all their rows are.
type Answer struct {
	rows int
	head string
	sum  uint64
}

var seed = maphash.MakeSeed()

// Ordered returns the answer that has these rows in this order.
func Ordered[T comparable](rows []T) Answer {
	var sum maphash.Hash
	var head []string
	sum.SetSeed(seed)
	for _, row := range rows {
		if maphash.WriteComparable(&sum, row); len(head) < 2 {
			head = append(head, fmt.Sprint(row))
		}
	}
	return Answer{len(rows), strings.Join(head, ", "), sum.Sum64()}
}

// Unordered returns the answer that has these rows in any order.
func Unordered(rows []string) Answer { return Ordered(slices.Sorted(slices.Values(rows))) }

// Number returns the answer that is one number, as text, which is how peers give it.
func Number(n int64) Answer { return Ordered([]string{fmt.Sprint(n)}) }

// Counts returns the answer that has a row "key=count" for each key, in any order.
func Counts(counts map[string]int64) Answer {
	rows := make([]string, 0, len(counts))
	for key, count := range counts {
		rows = append(rows, fmt.Sprintf("%s=%d", key, count))
	}
	return Unordered(rows)
}

// String returns the only row, or the number of rows and the first two.
func (a Answer) String() string {
	switch a.rows {
	case 0:
		return "0 rows"
	case 1:
		return a.head
	}
	return fmt.Sprintf("%d rows: %s", a.rows, a.head)
}

// Fits reports whether a summary is the answer's String, or its start: "10 rows", or "10 rows: FRA".
func (a Answer) Fits(summary string) bool {
	rest, found := strings.CutPrefix(a.String(), summary)
	return found && (rest == "" || rest[0] == ':' || rest[0] == ',')
}
