package cells

import (
	"errors"
	"fmt"
	"slices"

	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
	"bfkit/io/input"
)

const standardInput = "standard input"

// OpenInput opens a file, or with "-" standard input. It refuses an empty pipe, which is what a failed stage leaves.
func OpenInput(path string) (*input.File, error) {
	in, err := input.Open(path)
	if err == nil && in.Name == standardInput && len(in.Peek(1)) == 0 {
		return nil, errors.New("standard input is empty")
	}
	return in, err
}

// wrongKind says what a command got and what it needs.
func wrongKind(command, name string, got meta.Kind, takes ...meta.Kind) error {
	if takes[0] == meta.Capture { // which a cube counts as
		takes = slices.DeleteFunc(slices.Clone(takes), func(kind meta.Kind) bool { return kind == meta.Cube })
	}
	needs := string(takes[0])
	for i, kind := range takes[1:] {
		separator := ", "
		if i == len(takes)-2 {
			separator = " or "
		}
		needs += separator + string(kind)
	}
	return fault.WithHint(fmt.Errorf("%s is a %s file, but %s needs a %s file", name, got, command, needs),
		"the stages run in the order scatter, spikes, weights, apply; `bfkit info` says what a file holds")
}
