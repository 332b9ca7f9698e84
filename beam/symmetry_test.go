package beam

import (
	"slices"
	"testing"

	"bfkit/array"
)

func TestSymmetriesOfAShuffledLine(t *testing.T) {
	line := array.Line(5, 0.5)
	line.Positions[1], line.Positions[2] = line.Positions[2], line.Positions[1]
	if got := mirrorImages(line); !slices.Equal(got, []int{4, 1, 3, 2, 0}) {
		t.Errorf("the mirror is %v", got)
	}
	if got := lineOrder(line); !slices.Equal(got, []int{0, 2, 1, 3, 4}) {
		t.Errorf("the order is %v", got)
	}
	line.Positions[3].X = 0.2
	if mirrorImages(line) != nil || lineOrder(line) != nil {
		t.Error("a bent line has symmetries")
	}
}
