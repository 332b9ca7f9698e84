package main

import (
	"fmt"
	"testing"

	"bfkit/beam"
	"bfkit/internal/sys/fault"
)

func TestLibraryErrorsAreToldInFlags(t *testing.T) {
	err := inFlags(fmt.Errorf("x.npy: %w", beam.Options{Sector: 200}.Check()))
	if want := "x.npy: --sector is 200, but must be from 0 to 180 degrees"; err.Error() != want || !fault.IsUsage(err) {
		t.Errorf("got %q, want the usage error %q", err, want)
	}
	if hint := fault.Hint(inFlags(fmt.Errorf("x.npy: %w", beam.ErrAsymmetric))); hint != "leave out --forward-backward" {
		t.Errorf("the hint is %q", hint)
	}
	if hint := fault.Hint(inFlags(fault.WithHint(beam.ErrAsymmetric, "its own"))); hint != "its own" {
		t.Errorf("a hint was replaced by %q", hint)
	}
}
