package agdb_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
)

type User struct {
	ID   agdb.ID
	Name string `agdb:"name"`
	Age  uint8  `agdb:"age"`
}

func Example() {
	ctx, store := context.Background(), wend.OpenMemory()
	db := agdb.New(store)

	err := db.TransactionMut(ctx, func(tx *agdb.TxMut) error {
		if _, err := tx.ExecMut(ctx, agdb.Insert().Nodes().Aliases("users").Query()); err != nil {
			return err
		}
		added, err := tx.ExecMut(ctx, agdb.Insert().Elements(User{Name: "Ada", Age: 36}, User{Name: "Bo", Age: 17}).Query())
		if err != nil {
			return err
		}
		_, err = tx.ExecMut(ctx, agdb.Insert().Edges().From("users").To(added).Query())
		return err
	})
	if err != nil {
		log.Fatal(err)
	}

	adults := agdb.Search().From("users").Where().Key("age").Value(agdb.GreaterThan(uint(17))).Query()
	result, err := db.Exec(ctx, agdb.Select().Elements(User{}).IDs(adults).Query())
	if err != nil {
		log.Fatal(err)
	}
	var users []User
	err = result.Decode(&users)
	fmt.Println(users, err)

	// The same graph, in Gremlin.
	fmt.Println(wend.Collect[string](ctx, adults.Traverse(store.G()).In().Out().Values("name")))
	// Output:
	// [{2 Ada 36}] <nil>
	// [Ada Bo] <nil>
}

func ExampleDB_Explain() {
	db := agdb.New(wend.OpenMemory())
	plan, err := db.Explain(agdb.Select().Search().From("users").OrderBy(agdb.Desc("age")).Limit(10).Where().Neighbor().And().Not().Keys("left").Query())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan)
	// Output:
	// start("users")
	// breadthFirst(outE(), Distance Equal 2 and Not Keys(left))
	// top(10, age desc)
	// range(0, 10)
	// selectValues()
}

func ExampleDecoder() {
	store := wend.OpenMemory()
	decoder := agdb.NewDecoder(strings.NewReader(`{"InsertNodes":{"aliases":["a"]}}`), store.Limits())
	statement, err := decoder.Next()
	if err != nil {
		log.Fatal(err)
	}
	results, err := agdb.New(store).Run(context.Background(), statement)
	if err != nil {
		log.Fatal(err)
	}
	if err := statement.WriteResults(os.Stdout, results); err != nil {
		log.Fatal(err)
	}
	// Output: {"result":1,"elements":[{"id":1,"from":null,"to":null,"values":[]}]}
}
