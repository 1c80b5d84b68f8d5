// Command agdb keeps a small blog with agdb's queries, and reads the same graph with Gremlin.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
)

type user struct {
	ID   agdb.ID
	Name string `agdb:"name"`
}

type post struct {
	ID    agdb.ID
	Title string   `agdb:"title"`
	Tags  []string `agdb:"tags"`
	Likes int      `agdb:"likes"`
}

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	store := wend.OpenMemory()
	defer store.Close()
	db := agdb.New(store)

	_, err := db.Run(ctx, agdb.Statement{Queries: []agdb.Query{
		agdb.Insert().Nodes().Aliases("posts").Query(),
		agdb.Insert().Index("name").Query(),
		agdb.Insert().Elements(user{Name: "ada"}, user{Name: "bo"}).Query(),
	}})
	if err != nil {
		return err
	}
	for author, p := range map[string]post{
		"ada": {Title: "Pipes", Tags: []string{"go", "graphs"}, Likes: 7},
		"bo":  {Title: "Slots", Tags: []string{"graphs"}, Likes: 9},
	} {
		if err := publish(ctx, db, author, p); err != nil {
			return err
		}
	}

	popular := agdb.Search().From("posts").OrderBy(agdb.Desc("likes")).Limit(10).
		Where().Neighbor().And().Key("tags").Value(agdb.Contains("graphs")).Query()
	result, err := db.Exec(ctx, agdb.Select().Elements(post{}).IDs(popular).Query())
	if err != nil {
		return err
	}
	var posts []post
	if err := result.Decode(&posts); err != nil {
		return err
	}
	for _, p := range posts {
		fmt.Printf("%s has %d likes\n", p.Title, p.Likes)
	}

	authors, err := wend.Collect[string](ctx, popular.Traverse(store.G()).In().Values("name"))
	if err == nil {
		fmt.Println("written by", authors)
	}
	return err
}

// publish adds a post, and edges to it from its author and from the node of all posts.
func publish(ctx context.Context, db *agdb.DB, author string, p post) error {
	return db.TransactionMut(ctx, func(tx *agdb.TxMut) error {
		found, err := tx.Exec(ctx, agdb.Search().Index("name").Value(author).Query())
		if err != nil {
			return err
		}
		if found.Result == 0 {
			return fmt.Errorf("no user is called %s", author)
		}
		added, err := tx.ExecMut(ctx, agdb.Insert().Element(p).Query())
		if err != nil {
			return err
		}
		_, err = tx.ExecMut(ctx, agdb.Insert().Edges().From("posts", found).To(added).Query())
		return err
	})
}
