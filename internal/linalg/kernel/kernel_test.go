package kernel

import (
	"slices"
	"testing"
	"unsafe"
)

// The arithmetic is tested through package linalg, on every set.

func TestChoose(t *testing.T) {
	sets := supported()
	for _, s := range sets {
		if got := choose(s.name); got != s {
			t.Errorf("asked for %s, got %s", s.name, got.name)
		}
	}
	for _, name := range []string{"", "unheard of"} {
		if got := choose(name); got != sets[0] {
			t.Errorf("asked for %q, got %s and not the fastest", name, got.name)
		}
	}
}

func TestProductChecksBounds(t *testing.T) {
	Each(func(name string) {
		step := ShapeOf[complex128]().Step
		for short := range 3 {
			var m [3][]complex128
			for i := range m {
				m[i] = make([]complex128, step*step)
			}
			m[short] = m[short][1:]
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s: no panic though operand %d is too short", name, short)
					}
				}()
				Product(Set, step, step, step, m[0], step, m[1], step, 1, m[2], step)
			}()
		}
	})
}

func TestBuffersAreAlignedAndZero(t *testing.T) {
	for _, n := range []int{1, 7, 7, 1000, 900, hugePage/8 + 1, hugePage/8 + 1} {
		b := NewBuffer[float64](n)
		if len(b.Data) != n || uintptr(unsafe.Pointer(&b.Data[0]))%cacheLine != 0 || slices.Max(b.Data) != 0 {
			t.Errorf("the buffer of %d is of another length, unaligned or not zero", n)
		}
		b.Data[n/2] = 1
		b.Release()
	}
}
