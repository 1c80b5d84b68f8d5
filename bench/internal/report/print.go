package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
)

const legend = "Times are medians for one run; † marks fewer than three runs. " +
	"×N is wend's figure over the other, so less is better, and a target is the most that it may be."

// A style is a way to lay out a report.
type style struct {
	code  func(string) string
	table func(out *strings.Builder, title Section, lines [][]string)
}

// Text writes the report for a terminal.
func (r *Report) Text(w io.Writer) error {
	return r.print(w, style{func(text string) string { return text }, textTable})
}

// Markdown writes the report as a part of a page.
func (r *Report) Markdown(w io.Writer) error {
	return r.print(w, style{codeSpan, markdownTable})
}

func (r *Report) print(w io.Writer, s style) error {
	var out strings.Builder
	fmt.Fprintf(&out, "%s on %s. Graph S has %d people.\n%s\n", s.code(r.Command), r.Machine, r.People, legend)
	for _, section := range []Section{LSQB, SNB, Gremlin, Spellings, Cores, Points, Agdb, EQL, Algorithms, Storage, Growth, File} {
		rows := slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Section != section })
		if len(rows) > 0 {
			s.table(&out, section, table(section, rows, s.code))
		}
		if lead, count := leadOverFastest(rows); count > 0 && (section == LSQB || section == SNB) {
			fmt.Fprintf(&out, "\nOver %d queries, wend is %s times as fast as the faster peer, by geometric mean.\n", count, digits(lead))
		}
	}
	if met, judged := r.tally(); judged > 0 {
		fmt.Fprintf(&out, "\nTargets met: %d of the %d that this run could judge.\n", met, judged)
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&out, "\n%s\n", note)
	}
	for _, row := range r.Rows {
		if row.Error != "" {
			fmt.Fprintf(&out, "\nFAILED %s: %s\n", row.Name, s.code(row.Error))
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// leadOverFastest returns the geometric mean of how many times faster wend is than the fastest other, and over how many rows.
func leadOverFastest(rows []Row) (lead float64, count int) {
	logs := 0.0
	for _, row := range rows {
		worst := 0.0
		for _, c := range row.Against {
			worst = max(worst, c.Ratio)
		}
		if worst > 0 {
			logs -= math.Log(worst)
			count++
		}
	}
	return math.Exp(logs / float64(count)), count
}

func (r *Report) tally() (met, judged int) {
	for _, row := range r.Rows {
		for _, c := range row.Against {
			if c.Met != nil {
				if judged++; *c.Met {
					met++
				}
			}
		}
	}
	return met, judged
}

func textTable(out *strings.Builder, title Section, lines [][]string) {
	fmt.Fprintf(out, "\n%s\n", title)
	aligned := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, cells := range lines {
		fmt.Fprintln(aligned, strings.Join(cells, "\t"))
	}
	_ = aligned.Flush() // a Builder cannot fail
}

func markdownTable(out *strings.Builder, title Section, lines [][]string) {
	fmt.Fprintf(out, "\n### %s\n\n", title)
	for _, cells := range slices.Insert(lines, 1, slices.Repeat([]string{"---"}, len(lines[0]))) {
		for _, cell := range cells {
			fmt.Fprintf(out, "| %s ", strings.ReplaceAll(cell, "|", `\|`))
		}
		out.WriteString("|\n")
	}
}

func codeSpan(text string) string {
	fence, space := "`", ""
	for strings.Contains(text, fence) {
		fence, space = fence+"`", " "
	}
	return fence + space + strings.ReplaceAll(text, "\n", " ") + space + fence
}
