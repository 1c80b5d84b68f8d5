package main

import (
	"context"
	"fmt"
)

func Example() {
	fmt.Println(run(context.Background(), "Castle", "Airport"))
	fmt.Println(run(context.Background(), "Castle", "Moon"))
	// Output:
	// by minutes: Castle -tram-> Market -tram-> Harbour -metro-> Central -express-> Airport (35 minutes, fare 19)
	// by fare: Castle -tram-> University -bus-> Airport (44 minutes, fare 5)
	// <nil>
	// there is no route from Castle to Moon
}
