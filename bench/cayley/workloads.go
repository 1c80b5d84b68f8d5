package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cayleygraph/cayley/graph/iterator"
	"github.com/cayleygraph/cayley/query/path"
	"github.com/cayleygraph/cayley/query/shape"
	"github.com/cayleygraph/quad"
)

const (
	kind, code, country, dist = quad.IRI("kind"), quad.IRI("code"), quad.IRI("country"), quad.IRI("dist")
	name, age, city           = quad.IRI("name"), quad.IRI("age"), quad.IRI("city")
	route, knows, follows     = quad.IRI("route"), quad.IRI("knows"), quad.IRI("follows")
)

// Cayley's paths cannot group, or sort by a property, so Go does that with their results.
var workloads = map[string]func(*store) []string{
	"load": (*store).load,

	"A2": func(s *store) []string {
		return s.distinct(s.with(code, "AUS").Out(route).Unique().Out(route).Unique().Out(route))
	},
	"A3": func(s *store) (rows []string) {
		for key, count := range tally(s.texts(s.with(kind, "airport").Out(country))) {
			rows = append(rows, fmt.Sprintf("%s=%d", key, count))
		}
		return rows
	},
	"A4": func(s *store) []string {
		return highest(tally(s.texts(s.at().In(route).Out(code)))) // an airport's code, once for each route from it
	},
	"A5": func(s *store) (rows []string) {
		reached := s.with(code, "AUS").FollowRecursive(route, -1, []string{"routes"})
		s.eachTagged(reached.Has(code, quad.String("WLG")).Limit(1), func(tags map[string]quad.Value) {
			rows = []string{fmt.Sprint(int64(tags["routes"].(quad.Int)) + 1)}
		})
		return rows
	},
	"A6": func(s *store) []string {
		home, err := s.with(code, "AUS").Iterate(s.ctx).FirstValue(s.quads)
		s.note(err)
		return s.count(s.at(home).Out(route).Out(route).Has(route, home))
	},
	"A7": func(s *store) []string {
		return s.count(s.with(kind, "route").Out(dist).Filter(iterator.CompareGT, quad.Int(4000)))
	},

	"S1": func(s *store) []string { return s.count(over30(s.at().Out(knows, follows)).Limit(10)) },
	"S2": func(s *store) []string { return s.distinct(over30(s.at(quad.IRI("1000")).Out(knows).Out(knows))) },
	"S3": func(s *store) []string { return s.count(s.at(quad.Int(30)).In(age).In(knows)) },
	"S4": func(s *store) []string {
		return s.distinct(s.at(quad.IRI("1")).FollowRecursive(path.StartMorphism().Out(knows, follows), -1, nil))
	},
	"S5": func(s *store) []string { return []string{fmt.Sprint(len(tally(s.texts(s.at().Out(city)))))} },
	"S6": func(s *store) []string {
		ages := map[string]int64{}
		s.eachTagged(s.with(kind, "person").Save(age, "age").Save(name, "name"), func(tags map[string]quad.Value) {
			ages[text(tags["name"])] = int64(tags["age"].(quad.Int))
		})
		return highest(ages)
	},
	"S8": func(s *store) []string { return s.count(s.at().Out(knows, follows).Out(knows, follows)) },
}

var pointQueries = map[string]func(*store, string) []string{
	"A1": func(s *store, x string) []string { return s.texts(s.with(code, x).Out(route).Out(code)) },
	"S7": func(s *store, x string) []string { return s.texts(s.with(name, x).Out(age)) },
}

func (s *store) at(values ...quad.Value) *path.Path { return path.StartPath(s.quads, values...) }

func (s *store) with(prop quad.IRI, value string) *path.Path {
	return s.at(quad.String(value)).In(prop)
}

func over30(p *path.Path) *path.Path {
	return p.HasFilter(age, false, shape.Comparison{Op: iterator.CompareGT, Val: quad.Int(30)})
}

// count counts the ways to each result, and distinct the results.
func (s *store) count(p *path.Path) []string { return s.total(p.Iterate(s.ctx)) }
func (s *store) distinct(p *path.Path) []string {
	return s.total(p.Unique().Iterate(s.ctx).Paths(false))
}

func (s *store) total(results *iterator.Chain) []string {
	count, err := results.Count()
	s.note(err)
	return []string{fmt.Sprint(count)}
}

func (s *store) texts(p *path.Path) (rows []string) {
	s.note(p.Iterate(s.ctx).EachValue(s.quads, func(v quad.Value) error {
		rows = append(rows, text(v))
		return nil
	}))
	return rows
}

func (s *store) eachTagged(p *path.Path, use func(map[string]quad.Value)) {
	s.note(p.Iterate(s.ctx).TagValues(s.quads, func(tags map[string]quad.Value) error {
		use(tags)
		return nil
	}))
}

func text(v quad.Value) string {
	if s, ok := v.(quad.String); ok {
		return string(s)
	}
	return fmt.Sprint(v.Native())
}

func tally(keys []string) map[string]int64 {
	counts := map[string]int64{}
	for _, key := range keys {
		counts[key]++
	}
	return counts
}

// highest returns the ten keys with the highest values.
func highest(values map[string]int64) []string {
	type entry struct {
		key   string
		value int64
	}
	entries := make([]entry, 0, len(values))
	for key, value := range values {
		entries = append(entries, entry{key, value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(a.key, b.key)) })
	var keys []string
	for _, e := range entries[:min(10, len(entries))] {
		keys = append(keys, e.key)
	}
	return keys
}
