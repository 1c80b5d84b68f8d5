package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A column gives the cell of each row. One whose cells are all empty is left out.
type column struct {
	heading string
	cell    func(Row) string
}

// table returns the headings and then the cells of each row. code marks text that must be shown as it is.
func table(section Section, rows []Row, code func(string) string) [][]string {
	lines := make([][]string, 1+len(rows))
	for _, c := range columns(section, rows, code) {
		if !slices.ContainsFunc(rows, func(r Row) bool { return c.cell(r) != "" }) {
			continue
		}
		lines[0] = append(lines[0], c.heading)
		for i, row := range rows {
			lines[i+1] = append(lines[i+1], c.cell(row))
		}
	}
	return lines
}

func columns(section Section, rows []Row, code func(string) string) []column {
	all := []column{
		{"Workload", func(r Row) string { return r.Name }},
		{"wend", func(r Row) string { return amount(r.Value, r.Unit) + few(r.Runs) }},
		{"Allocs", allocated(func(m *Memory) string { return strconv.FormatFloat(m.Allocs, 'f', 0, 64) })},
		{"Allocated", allocated(func(m *Memory) string { return cmp.Or(amount(m.Bytes, Bytes), "0 B") })},
		{"From new text", func(r Row) string { return amount(r.NewText, Nanoseconds) }},
	}
	if section == Storage || section == Growth {
		all = append(all, column{"Against", Row.comparisons})
	} else {
		all = append(all, rivalColumns(rows)...)
	}
	what := func(r Row) string { return r.What }
	if section == Gremlin || section == Spellings || section == Cores || section == EQL || section == File {
		what = func(r Row) string { return code(r.What) }
	}
	return append(all,
		column{"Targets", Row.verdict},
		column{"Recorded elsewhere, not measured by this run", func(r Row) string { return r.Recorded }},
		column{"What", what},
	)
}

func allocated(show func(*Memory) string) func(Row) string {
	return func(r Row) string {
		if r.Memory == nil {
			return ""
		}
		return show(r.Memory)
	}
}

// rivalColumns returns a column for each thing that some row is compared with.
func rivalColumns(rows []Row) (rivals []column) {
	for _, row := range rows {
		for _, c := range row.Against {
			if slices.ContainsFunc(rivals, func(rival column) bool { return rival.heading == c.Name }) {
				continue
			}
			rivals = append(rivals, column{c.Name, func(r Row) string {
				if at := slices.IndexFunc(r.Against, func(other Comparison) bool { return other.Name == c.Name }); at >= 0 {
					return r.Against[at].describe(r.Unit)
				}
				return ""
			}})
		}
	}
	return rivals
}

func (r Row) comparisons() string {
	var parts []string
	for _, c := range r.Against {
		parts = append(parts, c.Name+": "+c.describe(r.Unit))
	}
	return strings.Join(parts, "; ")
}

func (c Comparison) describe(unit Unit) string {
	if c.Missing != "" {
		return c.Missing
	}
	return fmt.Sprintf("%s%s (×%s)", amount(c.Value, unit), few(c.Runs), digits(c.Ratio))
}

func (r Row) verdict() string {
	var parts []string
	for _, c := range r.Against {
		if c.MaxRatio == 0 {
			continue
		}
		outcome := "not judged"
		if c.Met != nil {
			outcome = map[bool]string{true: "met", false: "MISSED"}[*c.Met]
		}
		parts = append(parts, fmt.Sprintf("%s ×%.3g %s", c.Name, c.MaxRatio, outcome))
	}
	if r.Error != "" {
		parts = append(parts, "FAILED")
	}
	return strings.Join(parts, ", ")
}

// few marks a time that rests on too few runs to be a median.
func few(runs int) string {
	if runs == 1 || runs == 2 {
		return "†"
	}
	return ""
}

func amount(value float64, unit Unit) string {
	if value == 0 {
		return ""
	}
	names, step := []string{"ns", "µs", "ms", "s"}, 1000.0
	if unit == Bytes {
		names, step = []string{"B", "KiB", "MiB", "GiB"}, 1024
	}
	for len(names) > 1 && value >= step {
		names, value = names[1:], value/step
	}
	return digits(value) + " " + names[0]
}

// digits rounds to three significant digits, and uses no exponent.
func digits(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
