// Package social writes graph S, a synthetic social network, as Gremlin CSV.
package social

import (
	"bufio"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
)

const (
	// Standard is the number of people for which the benchmark's answers and targets are stated.
	Standard       = 200_000
	edgesPerPerson = 10
)

// Write puts nodes.csv and edges.csv into dir. The bytes depend on the number of people alone.
func Write(dir string, people int) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var random splitMix
	err := writeFile(filepath.Join(dir, "nodes.csv"), func(w *bufio.Writer) {
		fmt.Fprintln(w, "~id,~label,name:string,age:long,city:string")
		for id := 1; id <= people; id++ {
			fmt.Fprintf(w, "%d,person,p%d,%d,c%d\n", id, id, 18+random.next()%60, random.next()%1000)
		}
	})
	if err != nil {
		return err
	}
	return writeFile(filepath.Join(dir, "edges.csv"), func(w *bufio.Writer) {
		fmt.Fprintln(w, "~id,~from,~to,~label,since:long")
		for i := 1; i <= edgesPerPerson*people; i++ {
			from, to, label := random.person(people), random.person(people), "knows"
			if random.next()%5 == 0 {
				label = "follows"
			}
			fmt.Fprintf(w, "%d,%d,%d,%s,%d\n", people+i, from, to, label, 2000+random.next()%26)
		}
	})
}

func writeFile(path string, fill func(*bufio.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	fill(w)
	return errors.Join(w.Flush(), file.Close())
}

// splitMix is the state of the SplitMix64 generator.
type splitMix uint64

func (s *splitMix) next() uint64 {
	*s += 0x9E3779B97F4A7C15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

// person favours low IDs: it is 1 + draw² × people / 2¹²⁸, exactly.
func (s *splitMix) person(people int) uint64 {
	draw := s.next()
	squareHigh, squareLow := bits.Mul64(draw, draw)
	top, middle := bits.Mul64(squareHigh, uint64(people))
	fromLow, _ := bits.Mul64(squareLow, uint64(people))
	_, carry := bits.Add64(middle, fromLow, 0)
	return 1 + top + carry
}
