package parallel

import (
	"errors"
	"io"
	"runtime"
	"slices"
	"testing"
)

func counter(n int, end error) func() (int, error) {
	i := -1
	return func() (int, error) {
		if i++; i == n {
			return 0, end
		}
		return i, nil
	}
}

func TestForVisitsEachIndexOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	visits := make([]int, 1000)
	For(len(visits), func(i int) { visits[i]++ })
	if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Error("an index was missed or repeated")
	}
}

func TestOrderedKeepsOrderAndTheEarliestError(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	early, late := errors.New("early"), errors.New("late")
	for _, c := range []struct {
		failAt, emitted int
		end, want       error
	}{{-1, 50, io.EOF, nil}, {-1, 50, late, late}, {48, 48, late, early}} {
		for _, run := range []func(func() (int, error), func(int) (int, error), func(int) error) error{Ordered[int, int], Batched[int, int]} {
			var got []int
			err := run(counter(50, c.end), func(i int) (int, error) {
				if i == c.failAt {
					return 0, early
				}
				return i, nil
			}, func(i int) error {
				got = append(got, i)
				return nil
			})
			if err != c.want || len(got) != c.emitted || !slices.IsSorted(got) {
				t.Errorf("%+v: got %v after %v", c, err, got)
			}
		}
	}
}

func TestPanicsReachTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for name, run := range map[string]func(){
		"For":     func() { For(100, func(int) { panic("boom") }) },
		"Ordered": func() { _ = Ordered(counter(9, io.EOF), func(int) (int, error) { panic("boom") }, nil) },
		"emit": func() {
			_ = Batched(counter(999, io.EOF), func(i int) (int, error) { return i, nil }, func(int) error { panic("boom") })
		},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if got := recover(); got != "boom" {
					t.Errorf("recovered %v", got)
				}
			}()
			run()
		})
	}
}
