// Recommend suggests books to a reader: those liked by others who like the same books.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/gremlin"
)

var shelves = map[string][]string{
	"Ada": {"Dracula", "Frankenstein"},
	"Bo":  {"Dracula", "Frankenstein", "Carmilla", "Emma"},
	"Cy":  {"Dracula", "Carmilla", "Moby-Dick"},
	"Di":  {"Emma", "Persuasion"},
}

var __ = wend.Anon

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	db := wend.OpenMemory()
	defer db.Close()
	if err := db.Update(ctx, func(tx *wend.Tx) error { return load(ctx, tx.G()) }); err != nil {
		return err
	}
	for _, reader := range []string{"Ada", "Di"} {
		suggestions, err := wend.Collect[suggestion](ctx, suggest(db.G(), reader).Limit(3))
		if err != nil {
			return err
		}
		fmt.Printf("for %s:\n", reader)
		for _, s := range suggestions {
			fmt.Printf("  %s (%d)\n", s.Title, s.Score)
		}
	}
	return nil
}

func load(ctx context.Context, g wend.Traversal) error {
	for reader, titles := range shelves {
		shelf := g.AddV("reader").Property(gremlin.ID, reader).As("reader")
		for _, title := range titles {
			shelf = shelf.MergeV(map[any]any{gremlin.Label: "book", gremlin.ID: title}).AddE("likes").From("reader")
		}
		if err := shelf.Iterate(ctx); err != nil {
			return err
		}
	}
	return nil
}

type suggestion struct {
	Title string `wend:"title"`
	Score int    `wend:"score"`
}

// suggest scores each new book by the walks that reach it, so a reader who shares two books counts twice.
func suggest(g wend.Traversal, reader string) wend.Traversal {
	return g.V(reader).Out("likes").Aggregate("read").
		In("likes").Out("likes").Where(funcs.Without("read")).
		GroupCount().By(gremlin.ID).Unfold().
		Project("title", "score").By(__.Select(gremlin.Keys)).By(__.Select(gremlin.Values)).
		Order().By("score", gremlin.Desc).By("title")
}
