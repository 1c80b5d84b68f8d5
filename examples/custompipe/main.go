// Custompipe adds a step that Gremlin lacks, takeWhile, and uses it from Go and from text.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// takeWhile passes gremlins on until one fails the test, and then asks for no more.
func takeWhile(test funcs.Predicate) pipe.Pipe {
	return pipe.New(fmt.Sprintf("takeWhile(%s)", test), func(*pipe.Run) pipe.Stage {
		return &whileStage{test: test}
	})
}

type whileStage struct {
	pipe.Input
	test   funcs.Predicate
	failed bool
}

func (s *whileStage) Next(int) (*pipe.Batch, pipe.Demand) {
	in := s.Take()
	for i := 0; in != nil && i < in.Len(); i++ {
		if !s.test.Test(in.Value(i)) {
			in.Truncate(i)
			s.failed = true
		}
	}
	if s.failed {
		return s.Answer(in, pipe.Done)
	}
	return s.Answer(in, pipe.Pull)
}

func (s *whileStage) Reset() {
	s.Input.Reset()
	s.failed = false
}

func define(db *wend.DB) error {
	return db.Compiler().DefineStep("takeWhile", gremlin.CustomStep{
		Pipe: func(args []gremlin.Arg) (pipe.Pipe, error) {
			if len(args) != 1 || args[0].Kind() != gremlin.ArgPredicate {
				return nil, errors.New("it takes one predicate")
			}
			return takeWhile(args[0].Predicate()), nil
		},
	})
}

func main() {
	ctx, db := context.Background(), wend.OpenMemory()
	defer db.Close()
	if err := define(db); err != nil {
		log.Fatal(err)
	}
	g, __ := db.G(), wend.Anon

	powers := g.Inject(1).Repeat(__.Math("_ * 2")).Emit() // endless, so a filter would never finish
	fmt.Println(wend.Collect[int](ctx, powers.Pipe(takeWhile(funcs.Lt(100)))))
	fmt.Println(wend.Collect[int](ctx, powers.Step("takeWhile", funcs.Lt(10))))
	fmt.Println(wend.Collect[int](ctx, g.Parse("g.inject([1, 9, 2], [3, 4]).local(unfold().takeWhile(lt(5)))")))
	fmt.Println(g.Parse("g.inject(1).takeWhile(5)").Iterate(ctx))
}
