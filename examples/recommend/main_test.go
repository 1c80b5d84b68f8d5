package main

func Example() {
	main()
	// Output:
	// for Ada:
	//   Carmilla (3)
	//   Emma (2)
	//   Moby-Dick (1)
	// for Di:
	//   Carmilla (1)
	//   Dracula (1)
	//   Frankenstein (1)
}
