package main

func Example() {
	main()
	// Output:
	// refused: staff memberOf backend would make a cycle
	// may ada write storage.md? ada > backend > engineers > designs > storage.md
	// may bo read storage.md? bo > staff > wiki > designs > storage.md
	// may bo write storage.md? no
	// who may write storage.md? [engineers backend ada]
}
