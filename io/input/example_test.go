package input_test

import (
	"fmt"
	"io"
	"log"
	"strings"

	"bfkit/io/input"
)

// A pipe can be looked into, and then read at any offset as well as in sequence.
func Example() {
	in := input.FromReader("a pipe", strings.NewReader("PAR1 and the rest"))
	defer in.Close()
	fmt.Printf("%s %t\n", in.Peek(4), in.Seekable())

	whole, err := in.Section()
	if err != nil {
		log.Fatal(err)
	}
	all, err := io.ReadAll(in)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d bytes: %s\n", whole.Size(), all)
	// Output:
	// PAR1 false
	// 17 bytes: PAR1 and the rest
}
