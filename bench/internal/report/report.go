// Package report holds the figures of a run of the benchmark, and prints them as text, Markdown or JSON.
package report

import (
	"encoding/json"
	"io"
)

// A Section is one table of the report.
type Section string

// The sections, in the order of printing.
const (
	LSQB       Section = "LSQB"
	SNB        Section = "SNB"
	Gremlin    Section = "Gremlin"
	Spellings  Section = "The slowest spelling of each question"
	Cores      Section = "Large totals on two cores"
	Points     Section = "Point queries, with a new value each time"
	Agdb       Section = "agdb queries"
	EQL        Section = "EQL"
	Algorithms Section = "Algorithms, with the building of the view"
	Storage    Section = "Loading and storage"
	Growth     Section = "Growth"
	File       Section = "Queries of the file, slowest first"
)

// A Unit is what a figure counts.
type Unit string

// The units of figures. In both, less is better.
const (
	Nanoseconds Unit = "ns"
	Bytes       Unit = "bytes"
)

// A Report is everything that one run measured.
type Report struct {
	Command string   `json:"command"`
	Machine string   `json:"machine"`
	People  int      `json:"people"`
	Notes   []string `json:"notes,omitempty"`
	Rows    []Row    `json:"rows"`
}

// A Row is one measurement of wend, and what it is compared with.
type Row struct {
	Section Section `json:"section"`
	Name    string  `json:"name"`
	What    string  `json:"what"`
	Answer  string  `json:"answer,omitempty"`
	Error   string  `json:"error,omitempty"`

	Unit    Unit    `json:"unit,omitempty"`
	Value   float64 `json:"value,omitempty"` // a median, if it is a time
	Runs    int     `json:"runs,omitempty"`
	Memory  *Memory `json:"allocated,omitempty"`
	NewText float64 `json:"fromNewText,omitempty"` // the time to parse, plan and run a text that is in no cache

	Against  []Comparison `json:"against,omitempty"`
	Recorded string       `json:"recordedElsewhere,omitempty"` // another system's time, which this run did not measure
}

// Memory is what one run allocates.
type Memory struct {
	Allocs float64 `json:"allocs"`
	Bytes  float64 `json:"bytes"`
}

// A Comparison sets a row's value against another of the same run, or against a fixed bound.
type Comparison struct {
	Name     string  `json:"name"`
	Value    float64 `json:"value,omitempty"`
	Runs     int     `json:"runs,omitempty"`
	Ratio    float64 `json:"ratio,omitempty"`    // the row's value over this one
	MaxRatio float64 `json:"maxRatio,omitempty"` // the target, if there is one
	Met      *bool   `json:"met,omitempty"`
	Missing  string  `json:"missing,omitempty"` // why there is no value
}

// Compare adds a comparison, and works out its ratio and whether it meets its target.
func (r *Row) Compare(c Comparison) {
	if c.Value > 0 {
		c.Ratio = r.Value / c.Value
		if c.MaxRatio > 0 {
			c.Met = new(c.Ratio <= c.MaxRatio)
		}
	}
	r.Against = append(r.Against, c)
}

// JSON writes the whole report as one object.
func (r *Report) JSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
