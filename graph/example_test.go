package graph_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/wendgraph/wend/graph"
)

func Example() {
	store := graph.NewStore(graph.StoreOptions{})
	err := store.Update(context.Background(), func(g *graph.Graph) error {
		ada, err := g.AddNode(graph.NodeSpec{ID: graph.String("ada"), Labels: []string{"person"}})
		if err != nil {
			return err
		}
		bo, err := g.AddNode(graph.NodeSpec{ID: graph.String("bo"), Labels: []string{"person"}})
		if err != nil {
			return err
		}
		knows, err := g.Connect(ada, "knows", bo)
		if err != nil {
			return err
		}
		return knows.Set("since", 2019)
	})
	if err != nil {
		log.Fatal(err)
	}

	ada, _ := store.Current().Node(graph.String("ada"))
	for edge := range ada.OutEdges() {
		fmt.Println(edge.Type(), edge.To().ID(), "since", edge.Get("since"))
	}
	// Output: knows bo since 2019
}

func ExampleStore_Update() {
	store := graph.NewStore(graph.StoreOptions{})
	err := store.Update(context.Background(), func(g *graph.Graph) error {
		if _, err := g.AddNode(graph.NodeSpec{}); err != nil {
			return err
		}
		fmt.Println("the writer sees", g.NodeCount(), "and readers see", store.Current().NodeCount())
		return errors.New("never mind")
	})
	fmt.Println(err, store.Current().NodeCount())
	// Output:
	// the writer sees 1 and readers see 0
	// never mind 0
}

func ExampleGraph_AddEdge() {
	g := graph.New()
	thor, _ := g.FindOrAddNode(graph.String("Thor"))
	odin, _ := g.FindOrAddNode(graph.String("Odin"))
	jord, _ := g.FindOrAddNode(graph.String("Jord"))

	parents, err := g.AddEdge(graph.EdgeSpec{Type: "parents", Nodes: []graph.Node{thor, odin, jord}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("mother:", parents.NodeAt(2).Data())
	fmt.Println(parents.Leaves(thor), parents.Enters(odin))
	// Output:
	// mother: Jord
	// true true
}

func ExampleNode_Withdraw() {
	g := graph.New()
	var nodes []graph.Node
	for _, name := range []string{"song", "Ada", "Bo"} {
		node, _ := g.AddNode(graph.NodeSpec{ID: graph.String(name)})
		nodes = append(nodes, node)
	}
	wrote, _ := g.AddEdge(graph.EdgeSpec{Type: "wrote", Nodes: nodes, Inverted: true})
	fmt.Println(slices.Collect(wrote.Sources()))

	if err := nodes[1].Withdraw(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Collect(wrote.Sources()))
	// Output:
	// [v[Ada] v[Bo]]
	// [v[Bo]]
}

func ExampleElement_AddProp() {
	ada, _ := graph.New().AddNode(graph.NodeSpec{})
	for i, city := range []string{"Oslo", "Turin"} {
		lived, _ := ada.AddProp(graph.PropSpec{Key: graph.String("city"), Value: graph.String(city)})
		if err := lived.Set("from", 2010+5*i); err != nil {
			log.Fatal(err)
		}
	}
	for prop := range ada.Props() {
		fmt.Println(prop.Key(), prop.Data(), prop.Get("from"))
	}
	// Output:
	// city Oslo 2010
	// city Turin 2015
}

func ExampleGraph_CreateIndex() {
	g, code := graph.New(), graph.String("code")
	if err := g.CreateIndex(code); err != nil {
		log.Fatal(err)
	}
	for _, airport := range []string{"OSL", "TRN"} {
		if _, err := g.AddNode(graph.NodeSpec{Props: []graph.Pair{{Key: code, Value: graph.String(airport)}}}); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(slices.Collect(g.WithProp(graph.KindNode, code, graph.String("TRN"))))
	// Output: [v[2]]
}

func ExampleLayer() {
	type Point struct{ X, Y float64 }
	layout := graph.NewLayer[Point]("layout")

	node, _ := graph.New().AddNode(graph.NodeSpec{})
	if err := layout.Set(node.Element, Point{3, 4}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(layout.Get(node.Element))
	// Output: {3 4} true <nil>
}

func ExampleValue_Decode() {
	v, _ := graph.ValueOf(map[string]any{"name": "Ada", "age": 36.0})
	var person struct {
		Name  string
		Years uint8 `wend:"age"`
	}
	err := v.Decode(&person)
	fmt.Println(v, person, err)
	// Output: {age=36.0, name=Ada} {Ada 36} <nil>
}
