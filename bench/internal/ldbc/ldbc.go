// Package ldbc has queries after two benchmarks of the Linked Data Benchmark Council, SNB Interactive and LSQB, and
// converts the council's data for them. They are no audited runs of those benchmarks.
package ldbc

import (
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// The graphs, both at scale factor 0.1.
const (
	SNB  = "snb"
	LSQB = "lsqb"
)

// A Query is one question in each language. The peers' programs read the Cypher and the SQL from the same file.
type Query struct {
	Name, Graph, Gremlin, Cypher, SQL string
	Params                            map[string]string // as literals
	Ordered                           bool
	// Digest stands for the right rows, which are TinkerGraph's for SNB and the published counts for LSQB.
	Digest string
	// Drawn is set for a short read, which is timed with another value each time.
	Drawn *Drawn
}

// Drawn says that a parameter takes the IDs of nodes with a label.
type Drawn struct {
	Param, Label string
	// Digest stands for the rows of all those runs, as Kuzu gives them.
	Digest string
}

//go:embed queries.jsonl
var lines string

// Queries returns all the queries.
func Queries() (all []Query) {
	for line := range strings.Lines(lines) {
		var q Query
		if err := json.Unmarshal([]byte(line), &q); err != nil {
			panic(err)
		}
		all = append(all, q)
	}
	return all
}

// Values returns the query's parameters, which are strings and integers.
func (q Query) Values() map[string]any {
	values := map[string]any{}
	for name, literal := range q.Params {
		if n, err := strconv.ParseInt(literal, 10, 64); err == nil {
			values[name] = n
		} else {
			values[name] = strings.Trim(literal, "'")
		}
	}
	return values
}

// Canonical returns rows, whose fields are joined by "=", in the form in which they are compared. Numbers keep
// 14 digits, since JavaScript has no more for the peers' dates.
func (q Query) Canonical(rows []string) []string {
	rows = slices.Clone(rows)
	for i, row := range rows {
		fields := strings.Split(row, "=")
		for j, field := range fields {
			if n, err := strconv.ParseFloat(field, 64); err == nil {
				fields[j] = strconv.FormatFloat(n, 'e', 13, 64)
			}
		}
		rows[i] = strings.Join(fields, "=")
	}
	if !q.Ordered {
		slices.Sort(rows)
	}
	return rows
}

// IsRight reports whether canonical rows are the right ones.
func (q Query) IsRight(rows []string) bool { return hasDigest(rows, q.Digest) }

// IsRight reports whether canonical rows are the right ones.
func (d Drawn) IsRight(rows []string) bool { return hasDigest(rows, d.Digest) }

func hasDigest(rows []string, digest string) bool {
	sum := sha256.Sum256([]byte(strings.Join(rows, "\n")))
	return hex.EncodeToString(sum[:8]) == digest
}
