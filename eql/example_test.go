package eql_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
)

func openPeople(ctx context.Context) *wend.DB {
	db := wend.OpenMemory()
	err := db.G().Parse(`g.addV('Company').property('name', 'Atlas').as('atlas').
		addV('Person').property('name', 'Ada').property('age', 36).addE('WorksAt').to('atlas').
		addV('Person').property('name', 'Bo').property('age', 41).addE('WorksAt').to('atlas')`).Iterate(ctx)
	if err != nil {
		log.Fatal(err)
	}
	return db
}

func ExampleRun() {
	ctx := context.Background()
	db := openPeople(ctx)
	defer db.Close()

	result, err := eql.Run(ctx, db, "get Person where age > @min show name, age", map[string]any{"min": 40})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q %v\n", result.Labels, result.Rows)
	// Output: ["Person Name" "Age"] [[Bo 41]]
}

func ExampleQuery() {
	ctx := context.Background()
	db := openPeople(ctx)
	defer db.Close()

	rows, err := eql.Query(ctx, db, "get Person traverse :WorksAt::Company end show name, Company:name")
	if err != nil {
		log.Fatal(err)
	}
	defer rows.Close()
	for rows.Next() {
		var person, company string
		if err := rows.Scan(&person, &company); err != nil {
			log.Fatal(err)
		}
		fmt.Println(person, "works at", company)
	}
	if err := rows.Err(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Ada works at Atlas
	// Bo works at Atlas
}

func ExampleExplain() {
	ctx := context.Background()
	db := openPeople(ctx)
	defer db.Close()

	plan, err := eql.Explain(ctx, db, "get Person where name = Ada traverse from:WorksAt:to: end show 2:n:name")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan)
	// Output:
	// scan(nodes)
	// filter(hasLabel(P.eq('Person')))
	// filter(attr:name = "Ada")
	// mark(1)
	// out(WorksAt)
	// mark(2)
	// row(2:n:name)
}

func ExampleSyntaxError() {
	ctx := context.Background()
	db := openPeople(ctx)
	defer db.Close()

	_, err := eql.Run(ctx, db, "get Person where age == 36")
	if mistake, ok := errors.AsType[*eql.SyntaxError](err); ok {
		fmt.Println(mistake)
		fmt.Println(mistake.Excerpt())
	}
	// Output:
	// line 1, column 22: equality is written "=", not "=="
	// get Person where age == 36
	//                      ^
}
