package main

func Example() {
	main()
	// Output:
	// [2 4 8 16 32 64] <nil>
	// [2 4 8] <nil>
	// [1 3 4] <nil>
	// line 1, column 13: takeWhile(): it takes one predicate
}
