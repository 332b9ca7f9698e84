package geometry

import (
	"slices"
	"testing"
)

func TestSymmetriesOfAShuffledLine(t *testing.T) {
	array := Line(5, 0.5)
	array.Positions[1], array.Positions[2] = array.Positions[2], array.Positions[1]
	if got := Mirror(array.Positions); !slices.Equal(got, []int{4, 1, 3, 2, 0}) {
		t.Errorf("the mirror is %v", got)
	}
	if got := array.LineOrder(); !slices.Equal(got, []int{0, 2, 1, 3, 4}) {
		t.Errorf("the order is %v", got)
	}
	array.Positions[3].X = 0.2
	if Mirror(array.Positions) != nil || array.LineOrder() != nil {
		t.Error("a bent line has symmetries")
	}
}
