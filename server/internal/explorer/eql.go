package explorer

import (
	"context"

	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/pipe"
)

// eqlLanguage needs no check for a read-only server, since EQL cannot write.
type eqlLanguage struct{ Explorer }

func (l eqlLanguage) run(ctx context.Context, text string, table *Table) error {
	rows, err := eql.Query(ctx, l.DB, text)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if !table.addCells(rows.Labels(), rows.Row()) {
			return nil
		}
	}
	return rows.Err()
}

func (l eqlLanguage) plan(ctx context.Context, text string) (string, error) {
	return eql.Explain(ctx, l.DB, text)
}

func (l eqlLanguage) profile(ctx context.Context, text string) (pipe.Profile, error) {
	return eql.Profile(ctx, l.DB, text)
}
