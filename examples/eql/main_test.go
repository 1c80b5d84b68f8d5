package main

func Example() {
	main()
	// Output:
	// == Overdue
	// Reader Name  City   Book Name  Due
	// Bo           York   Emma       2024-02-14
	// Ada          Leeds  Emma       2024-03-01
	// == Loans by book
	// Book Name    Loans
	// Emma         2
	// Dracula      1
	// Middlemarch  0
	// == Readers without a loan
	// Reader Name
	// Cy
}
