package wend_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/guide/sample"
	"github.com/wendgraph/wend/pipe"
)

// openNorse returns the graph of "wend query --sample norse".
func openNorse() *wend.DB {
	db := wend.OpenMemory()
	if err := db.Update(context.Background(), func(tx *wend.Tx) error { return sample.Norse(tx.Graph()) }); err != nil {
		log.Fatal(err)
	}
	return db
}

func ExampleTraversal() {
	ctx, g := context.Background(), openNorse().G()

	__ := wend.Anon
	children := g.V().Has("name", "Odin").In("parents")
	wielders := children.Where(__.Out("wields"))
	fmt.Println(wend.Collect[string](ctx, children.Values("name")))
	fmt.Println(wend.First[string](ctx, wielders.Values("name")))
	fmt.Println(wielders)
	// Output:
	// [Thor Baldr] <nil>
	// Thor <nil>
	// g.V().has('name', 'Odin').in('parents').where(__.out('wields'))
}

func ExampleCollect_structs() {
	ctx, g := context.Background(), openNorse().G()

	type god struct {
		Name string
		Home string `wend:"hall"`
	}
	fmt.Println(wend.Collect[god](ctx, g.V().Has("name", "Odin").In("parents")))

	type parent struct {
		Name     string
		Children []string
	}
	fmt.Println(wend.First[parent](ctx, g.V().Has("name", "Loki").
		Project("name", "children").By("name").By(wend.Anon.In("parents").Values("name").Fold())))
	// Output:
	// [{Thor Bilskirnir} {Baldr Breidablik}] <nil>
	// {Loki [Fenrir Jormungandr]} <nil>
}

func ExampleTraversal_All() {
	ctx, g := context.Background(), openNorse().G()

	for name, err := range g.V().HasLabel("dwarf").Values("name").All(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(name)
	}
	// Output:
	// Brokkr
	// Eitri
}

func ExampleTraversal_Parse() {
	ctx, g := context.Background(), openNorse().G()

	params := map[string]any{"names": []string{"Thor", "Sif"}}
	couple := g.Parse("g.V().has('name', within(names))", params)
	fmt.Println(wend.Collect[string](ctx, couple.Values("domain")))
	// Output:
	// [thunder harvest] <nil>
}

func ExampleTraversal_Parse_errors() {
	ctx, g := context.Background(), openNorse().G()

	err := g.Parse("g.V().otu()").Iterate(ctx)
	if syntax, ok := errors.AsType[*gremlin.SyntaxError](err); ok {
		fmt.Println(syntax)
		fmt.Println(syntax.Excerpt())
	}
	// Output:
	// line 1, column 7: unknown step otu(); did you mean out()?
	// g.V().otu()
	//       ^
}

func ExampleTraversal_Filter() {
	ctx, g := context.Background(), openNorse().G()

	short := func(name graph.Value) bool { return len(name.Text()) < 4 }
	fmt.Println(wend.Collect[string](ctx, g.V().Values("name").Filter(short)))
	fmt.Println(wend.Collect[string](ctx, g.V().Has("generation", funcs.Lt(2)).Values("name")))
	// Output:
	// [Bor Ve Sif] <nil>
	// [Buri Bor Bestla] <nil>
}

func ExampleDB_Update() {
	ctx, db := context.Background(), openNorse()

	err := db.Update(ctx, func(tx *wend.Tx) error {
		g := tx.G()
		err := g.AddV("artifact").Property("name", "Gungnir").As("spear").
			V().Has("name", "Odin").AddE("wields").To("spear").Iterate(ctx)
		if err != nil {
			return err
		}
		odin, err := wend.First[graph.Node](ctx, g.V().Has("name", "Gungnir").In("wields"))
		if err != nil {
			return err
		}
		return odin.Set("eyes", 1) // the core API, in the same transaction
	})
	fmt.Println(err)
	fmt.Println(wend.Collect[string](ctx, db.G().V().Has("eyes", 1).Out("wields").Values("name")))
	// Output:
	// <nil>
	// [Gungnir] <nil>
}

func ExampleTraversal_Explain_index() {
	ctx, db := context.Background(), openNorse()

	err := db.Update(ctx, func(tx *wend.Tx) error { return tx.Graph().CreateIndex(graph.String("name")) })
	if err != nil {
		log.Fatal(err)
	}
	plan, _ := db.G().V().Has("name", "Thor").Out("parents").Count().Explain()
	fmt.Println(plan)
	// Output:
	// index(nodes, name)
	// filter(has(name, P.eq('Thor')))
	// weigh(out(parents))
	// count
}

func ExampleTraversal_Profile() {
	ctx, g := context.Background(), openNorse().G()

	profile, _ := g.V().HasLabel("aesir").Out("parents").Dedup().Profile(ctx)
	for _, measure := range profile {
		fmt.Println(measure.Rows, measure.Pipe)
	}
	// Output:
	// 10 pattern to n2
	//   n1: scan(nodes), hasLabel(P.eq('aesir'))  [12 rows]
	//   n2: n1.out(parents), distinct n2  [10 rows]
	// 10 dedup(identity)
}

func ExampleTraversal_OutWhere() {
	ctx, g := context.Background(), openNorse().G()

	thor, parents := g.V().Has("name", "Thor"), wend.Anon.HasLabel("parents")
	mother := thor.OutWhere(parents, funcs.Eq(2)) // slot 2 of a parents edge
	siblings := thor.As("me").Out("parents").In("parents").Except("me").Unique()
	fmt.Println(wend.Collect[string](ctx, mother.Values("name")))
	fmt.Println(wend.Collect[string](ctx, siblings.Values("name")))
	// Output:
	// [Jord] <nil>
	// [Baldr] <nil>
}

func ExampleTraversal_DepthFirst() {
	ctx, g := context.Background(), openNorse().G()

	magni := g.V().Has("name", "Magni")
	fmt.Println(wend.Collect[string](ctx, magni.BreadthFirst("parents").Times(2).Values("name")))
	fmt.Println(wend.Collect[string](ctx, magni.DepthFirst(wend.Anon.HasLabel("giant"), "parents").Values("name")))
	toLoki := magni.CheapestPath(wend.Anon.Has("name", "Loki"), gremlin.Both)
	fmt.Println(wend.Collect[string](ctx, toLoki.Unfold().Values("name")))
	// Output:
	// [Magni Thor Jarnsaxa Odin Jord] <nil>
	// [Bestla Jord Jarnsaxa] <nil>
	// [Magni Thor Odin Loki] <nil>
}

func ExampleTraversal_Pipe() {
	ctx, g := context.Background(), openNorse().G()

	words := pipe.FlatMap("words", func(*pipe.Run) pipe.Expand {
		return func(out []graph.Value, in pipe.Gremlin) []graph.Value {
			for word := range strings.FieldsSeq(in.Value.Text()) {
				out = append(out, graph.String(word))
			}
			return out
		}
	})
	fmt.Println(wend.Collect[string](ctx, g.E().Values("material").Pipe(words).Tail(2)))
	// Output:
	// [of Ymir] <nil>
}

func ExampleDB_Compiler_alias() {
	ctx, db := context.Background(), openNorse()

	err := db.Compiler().DefineAlias("ancestors", func(args []gremlin.Arg) (gremlin.Program, error) {
		if len(args) != 1 {
			return gremlin.Program{}, errors.New("it takes the number of generations")
		}
		return wend.Anon.Repeat(wend.Anon.Out("parents")).Emit().Step("times", args[0]).Dedup().Program()
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(wend.Collect[string](ctx, db.G().V().Has("name", "Thor").Step("ancestors", 1).Values("name")))
	fmt.Println(wend.Collect[string](ctx, db.G().Parse("g.V().has('name', 'Thor').ancestors(2).values('name')")))
	// Output:
	// [Odin Jord] <nil>
	// [Odin Jord Bor Bestla] <nil>
}

func ExampleDB_Compiler_rewrite() {
	ctx, db := context.Background(), openNorse()

	// Old queries still say "home" for the key that is now "hall".
	old, renamed := gremlin.ValueArg(graph.String("home")), gremlin.ValueArg(graph.String("hall"))
	db.Compiler().AddRewrite(func(p gremlin.Program) gremlin.Program {
		var steps []gremlin.Step
		for _, step := range p.Steps {
			if step.Name == "values" && len(step.Args) == 1 && step.Args[0].Equal(old) {
				step.Args = []gremlin.Arg{renamed}
			}
			steps = append(steps, step)
		}
		return gremlin.Program{Steps: steps}
	})
	fmt.Println(wend.Collect[string](ctx, db.G().Parse("g.V().has('name', 'Odin').values('home')")))
	// Output:
	// [Valhalla] <nil>
}

func ExampleTraversal_Filter_layer() {
	ctx, db := context.Background(), openNorse()

	type Point struct{ X, Y float64 }
	layout := graph.NewLayer[Point]("layout")
	err := db.Update(ctx, func(tx *wend.Tx) error {
		thor, err := wend.First[graph.Node](ctx, tx.G().V().Has("name", "Thor"))
		if err != nil {
			return err
		}
		return layout.Set(thor.Element, Point{3, 4})
	})
	if err != nil {
		log.Fatal(err)
	}
	placed := func(v graph.Value) bool {
		_, ok, _ := layout.Get(v.Element())
		return ok
	}
	fmt.Println(wend.Collect[string](ctx, db.G().V().Filter(placed).Values("name")))
	// Output:
	// [Thor] <nil>
}
