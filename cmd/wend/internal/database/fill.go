package database

import (
	"context"
	"errors"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide/sample"
	"github.com/wendgraph/wend/persist/exchange"
)

// Samples lists the names of the built-in graphs.
var Samples = []string{"norse"}

// A Filling is what to add to a database.
type Filling struct {
	Sample  string // one of Samples, or empty
	Files   []string
	Options exchange.Options // for the files

	Declarations []graph.Declaration // with plain indexes; one that is there already is passed over
}

// HasElements reports whether there is more to add than declarations.
func (f Filling) HasElements() bool { return f.Sample != "" || len(f.Files) > 0 }

// Fill adds the files, the sample and the declarations in one transaction. If there is nothing to add it does
// not open the database for writing.
func (h *Handle) Fill(ctx context.Context, f Filling) (report exchange.Report, err error) {
	if !f.HasElements() && len(f.Declarations) == 0 {
		return report, nil
	}
	if !f.HasElements() && h.Missing() == nil {
		db, err := h.Reader()
		isNew := func(d graph.Declaration) bool { return !isDeclared(Current(db), d) }
		if err != nil || !slices.ContainsFunc(f.Declarations, isNew) {
			return report, err
		}
	}
	err = h.Write(func(db *wend.DB) error {
		again := false
		return db.Update(ctx, func(tx *wend.Tx) (err error) {
			if again {
				if err := checkRereadable(f.Files); err != nil {
					return err
				}
			}
			again = true
			report, err = f.addTo(ctx, tx)
			return err
		})
	})
	return report, err
}

func (f Filling) addTo(ctx context.Context, tx *wend.Tx) (report exchange.Report, err error) {
	g := tx.Graph()
	if f.Sample != "" && g.NodeCount() > 0 {
		return report, errors.New("--sample fills only an empty database, and this one has nodes: leave the flag out")
	}
	if len(f.Files) > 0 {
		report, err = exchange.Import(ctx, g, f.Files, f.Options)
		if err != nil {
			return report, err
		}
	}
	if f.Sample != "" { // after the files, whose IDs would otherwise update its nodes
		err = sample.Norse(g)
		if err != nil {
			return report, err
		}
	}
	for _, d := range f.Declarations {
		err = declare(ctx, tx, d)
		if err != nil {
			break
		}
	}
	return report, err
}

// DeclareOnCreation puts off the declarations of a database that does not exist until a write creates it.
func (h *Handle) DeclareOnCreation(declarations []graph.Declaration) { h.declarations = declarations }

func (h *Handle) addDeclarations() error {
	if len(h.declarations) == 0 {
		return nil
	}
	ctx := context.Background()
	return h.db.Update(ctx, func(tx *wend.Tx) error {
		_, err := Filling{Declarations: h.declarations}.addTo(ctx, tx)
		return err
	})
}
