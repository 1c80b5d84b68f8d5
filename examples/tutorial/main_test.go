package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/persist/exchange"
)

func importTeam(ctx context.Context, path string) error {
	db, err := wend.Open(path)
	if err != nil {
		return err
	}
	err = db.Update(ctx, func(tx *wend.Tx) error {
		_, err := exchange.Import(ctx, tx.Graph(), []string{"people.csv", "knows.csv"}, exchange.Options{})
		return err
	})
	return errors.Join(err, db.Close())
}

func Example() {
	dir, err := os.MkdirTemp("", "wend")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	ctx, path := context.Background(), filepath.Join(dir, "team.wend")
	fmt.Println(errors.Join(importTeam(ctx, path), run(ctx, path), run(ctx, path)))
	// Output:
	// Di 52
	// Bo 41
	// Cy 29
	// Di 52
	// Bo 41
	// Cy 29
	// <nil>
}
