// Permissions decides who may do what, where groups contain groups and folders contain folders, and says why.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/gremlin"
)

// Each fact is an edge. A grant is an edge named for its action, and covers all that its target contains.
var facts = [][3]string{
	{"ada", "memberOf", "backend"},
	{"bo", "memberOf", "staff"},
	{"backend", "memberOf", "engineers"},
	{"engineers", "memberOf", "staff"},
	{"wiki", "contains", "designs"},
	{"designs", "contains", "storage.md"},
	{"staff", "read", "wiki"},
	{"engineers", "write", "designs"},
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
	for _, fact := range facts {
		if err := add(ctx, db, fact[0], fact[1], fact[2]); err != nil {
			return err
		}
	}
	fmt.Println("refused:", add(ctx, db, "staff", "memberOf", "backend"))

	for _, ask := range [][3]string{{"ada", "write", "storage.md"}, {"bo", "read", "storage.md"}, {"bo", "write", "storage.md"}} {
		chain, err := why(ctx, db.G(), ask[0], ask[1], ask[2])
		if errors.Is(err, wend.ErrNoResult) {
			chain = []string{"no"}
		} else if err != nil {
			return err
		}
		fmt.Printf("may %s %s %s? %s\n", ask[0], ask[1], ask[2], strings.Join(chain, " > "))
	}

	// The same edges, walked backwards, answer an audit.
	writers, err := wend.Collect[string](ctx, db.G().V("storage.md").
		BreadthFirst(gremlin.In, "contains").In("write").BreadthFirst(gremlin.In, "memberOf").Dedup().ID())
	fmt.Println("who may write storage.md?", writers)
	return err
}

// add stores a fact, unless it closes a cycle. The error rolls back all that the transaction wrote.
func add(ctx context.Context, db *wend.DB, from, relation, to string) error {
	return db.Update(ctx, func(tx *wend.Tx) error {
		cycles, err := wend.First[int](ctx, tx.G().
			MergeV(map[any]any{gremlin.ID: from}).As("from").
			MergeV(map[any]any{gremlin.ID: to}).AddE(relation).From("from").
			InV().BreadthFirst(relation).HasID(from).Count())
		if err == nil && cycles > 0 {
			return fmt.Errorf("%s %s %s would make a cycle", from, relation, to)
		}
		return err
	})
}

// why returns a chain from the user, through groups, a grant and folders, to the resource. It stops at the first.
func why(ctx context.Context, g wend.Traversal, user, action, resource string) ([]string, error) {
	return wend.First[[]string](ctx, g.V(user).
		Emit().Repeat(__.Out("memberOf")).
		Out(action).
		Emit().Repeat(__.Out("contains")).
		HasID(resource).Path().By(gremlin.ID))
}
