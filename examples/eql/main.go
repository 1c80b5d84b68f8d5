// Command eql brings over a lending library's database from EliasDB's JSON, and prints reports written in EQL.
package main

import (
	"context"
	_ "embed"
	"fmt"
	"log"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

//go:embed library.json
var export string

var reports = []struct{ title, query string }{
	{"Overdue", `get Reader
		traverse borrower:Loan:item:Book where eattr:due < @today end
		show name, @objget(1, address, city) as City, Book:name, Loan:due
		with ordering(ascending Loan:due)`},
	{"Loans by book", `get Book show name, @count(1, item:Loan::) as Loans with ordering(descending 1:n:key)`},
	{"Readers without a loan", `get Reader where @count(borrower:::) = 0 show name`},
}

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	db := wend.OpenMemory()
	defer db.Close()
	err := db.Update(ctx, func(tx *wend.Tx) error {
		files := []format.File{{Name: "library.json", Reader: strings.NewReader(export)}}
		_, err := exchange.Read(ctx, tx.Graph(), files, exchange.Options{})
		return err
	})
	if err != nil {
		return err
	}
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, report := range reports {
		result, err := eql.Run(ctx, db, report.query, map[string]any{"today": "2024-04-01"})
		if err != nil {
			return fmt.Errorf("%s: %w", report.title, err)
		}
		fmt.Fprintf(out, "== %s\n%s\n", report.title, strings.Join(result.Labels, "\t"))
		for _, row := range result.Rows {
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = cell.String()
			}
			fmt.Fprintln(out, strings.Join(cells, "\t"))
		}
	}
	return out.Flush()
}
