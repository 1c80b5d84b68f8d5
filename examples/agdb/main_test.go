package main

func Example() {
	main()
	// Output:
	// Slots has 9 likes
	// Pipes has 7 likes
	// written by [bo ada]
}
