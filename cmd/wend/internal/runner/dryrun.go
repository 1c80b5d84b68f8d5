package runner

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

// DryRun imports files into a copy of the graph that is then dropped, and prints what it made of each.
func (r *Runner) DryRun(ctx context.Context, files []string, to io.Writer) error {
	scratch := graph.New()
	if r.DB.Missing() == nil {
		g, err := r.Graph()
		if err != nil {
			return err
		}
		scratch = g.Clone()
	}
	progress := r.Progress("reading", true)
	options := r.importOptions(progress)
	var descriptions []format.Description
	options.Describe = func(d format.Description) { descriptions = append(descriptions, d) }
	report, err := exchange.Import(ctx, scratch, files, options)
	progress.Clear()
	if err != nil {
		return err
	}
	var text strings.Builder
	shown := map[string]bool{}
	for _, d := range descriptions {
		describe(&text, d)
		for _, note := range d.Report.Notes {
			shown[d.File+": "+note] = true
		}
	}
	for _, note := range slices.DeleteFunc(report.Notes, func(note string) bool { return shown[note] }) {
		fmt.Fprintln(&text, "note:", output.Visible(note))
	}
	_, err = fmt.Fprintf(to, "%sdry run: would have %s\n", text.String(), Summary(report))
	return err
}

func describe(text *strings.Builder, d format.Description) {
	fmt.Fprintf(text, "%s: %s, %s; %s\n", output.Visible(d.File), d.Format, d.Role, strings.TrimPrefix(Summary(d.Report), "added "))
	var table strings.Builder
	columns := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	if len(d.Columns) > 0 {
		fmt.Fprintln(columns, "  column\trole\ttype\tvalues")
	}
	for _, c := range d.Columns {
		values := ""
		if strings.HasSuffix(c.Role, "prop") {
			values = strconv.Itoa(c.Values)
		}
		fmt.Fprintf(columns, "  %s\t%s\t%s\t%s\n", output.Visible(c.Name), c.Role, strings.Join(c.Types, ", "), values)
	}
	_ = columns.Flush() // a Builder does not fail
	for line := range strings.Lines(table.String()) {
		fmt.Fprintln(text, strings.TrimRight(line, " \n"))
	}
	for _, note := range d.Report.Notes {
		fmt.Fprintln(text, "  note:", output.Visible(note))
	}
	fmt.Fprintln(text)
}
