package main

func Example() {
	main()
	// Output:
	// import each other: [[auth session token]]
	// to break a cycle, token must stop importing auth
	// build in this order: [token config session log store template auth mail api jobs app]
	// most rests on: [config log auth]
	// a change to store reaches, by distance: map[0:[store] 1:[api jobs auth] 2:[app token] 3:[session]]
}
