package capture

import (
	"fmt"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/mmwave"
	"bfkit/io/npy"
)

// maxFrame is the most values in a frame, which is held in memory.
const maxFrame = 1 << 27

// check returns a usage error if l can describe no array.
func (l CubeLayout) check() error {
	has := func(name string) bool { return slices.Contains(l.Axes, name) }
	problem := ""
	for i, name := range l.Axes {
		if !slices.Contains([]string{"frame", "pulse", "tx", "rx", "sensor", "sample", "range"}, name) {
			problem = fmt.Sprintf("there is no axis called %q", name)
		} else if slices.Index(l.Axes, name) < i {
			problem = name + " is named twice"
		}
	}
	switch {
	case problem != "":
	case has("sample") == has("range"):
		problem = "one axis must be sample or range"
	case has("sensor") && (has("tx") || has("rx")):
		problem = "sensor stands for tx and rx together"
	}
	if problem != "" {
		return fault.WithHint(fault.Usagef("--axes: %s", problem),
			"name each stored axis as frame, pulse, tx, rx, sensor, sample (fast time) or range (compressed), as in --axes pulse,sensor,sample")
	}
	if !slices.Contains([]string{"", "iq", "qi", "iiqq", "qqii", "planar"}, l.IQ) {
		return fault.Usagef("--iq %s is none of iq, qi, iiqq, qqii and planar", l.IQ)
	}
	size, free := 1.0, 0
	for _, length := range l.Shape {
		if size *= float64(max(length, 1)); length == -1 {
			free++
		}
		if length == 0 || length < -1 || free > 1 || size > 1<<50 {
			return fault.WithHint(fault.Usagef("--shape %s is not that of an array", npy.FormatShape(l.Shape)), "give lengths above 0, and -1 for one axis at most")
		}
	}
	return nil
}

// fit is a shape that the stored values must fill.
type fit struct {
	shape     []int
	frameAxis int             // or −1
	profile   *mmwave.Profile // if the shape is its
	parts     int             // the stored values in one of the shape
}

// reshape gives a the shape, if there is one. If paired is set and a is real,
// its last axis is twice as long, to hold I and Q.
func (f *fit) reshape(a *array, paired, measured bool) error {
	free := slices.Index(f.shape, -1)
	if a.endless() && (measured || free != 0 || f.frameAxis != 0) {
		if err := a.measure(); err != nil {
			return err
		}
	}
	if f.shape == nil {
		return nil
	}
	if long := slices.DeleteFunc(slices.Clone(a.shape), func(n int) bool { return n == 1 }); len(long) < 2 {
		a.fortran = a.format == formatMAT
	} else if a.fortran && a.format != formatMAT {
		return fault.WithHint(fault.Usagef("--shape cannot cut up an array in Fortran order"), "save it in the shape that you want, or through numpy.ascontiguousarray")
	}
	shape := slices.Clone(f.shape)
	if f.parts = 1; paired && !a.complex {
		f.parts = 2
	}
	if held, unit := product(a.shape), product(shape)*f.parts; !a.endless() {
		if held%unit != 0 || free < 0 && held != unit {
			return f.misfitOf(a, held)
		}
		if free >= 0 {
			shape[free] = held / unit
		}
	}
	shape[len(shape)-1] *= f.parts
	a.shape = shape
	return nil
}

// product multiplies the lengths that are known.
func product(shape []int) int {
	n := 1
	for _, length := range shape {
		if length >= 0 {
			n *= length
		}
	}
	return n
}

// misfitOf is the error for so many stored values of a. Raw data is measured in bytes.
func (f *fit) misfitOf(a *array, held int) error {
	if a.format != formatRaw {
		return f.misfit(int64(held), int64(f.parts), "values")
	}
	width := a.planes[0].pitch
	return f.misfit(int64(held)*width, int64(f.parts)*width, "bytes")
}

// misfit is the error for so many units of data, of which a value of the shape takes width.
func (f *fit) misfit(held, width int64, unit string) error {
	whole := int64(product(f.shape)) * width
	frame, wants := whole, fmt.Sprintf("--shape %s takes %d", npy.FormatShape(f.shape), whole)
	if slices.Contains(f.shape, -1) {
		wants = fmt.Sprintf("--shape %s takes a multiple of %d", npy.FormatShape(f.shape), whole)
	}
	if 0 <= f.frameAxis && f.frameAxis < len(f.shape) {
		frame /= int64(max(1, f.shape[f.frameAxis]))
	}
	remedy := "check --shape, --dtype and --iq"
	if unit != "bytes" {
		remedy = "check --shape and --iq; if they are right, cut the file to its whole frames"
	}
	if f.profile != nil {
		wants, remedy = fmt.Sprintf("a frame of the profile (%s) takes %d", f.profile, frame), "check that this is the capture's profile, and --iq"
	}
	if whole := held - held%frame; unit == "bytes" && 0 < whole && whole < held {
		remedy += fmt.Sprintf("; if they are right, the capture is cut, and `head -c %d` keeps its whole frames", whole)
	}
	frames := "frames"
	if held/frame == 1 {
		frames = "frame"
	}
	return fault.WithHint(fmt.Errorf("holds %d %s, but %s: that is %d whole %s and %d %s over", held, unit, wants, held/frame, frames, held%frame, unit), "%s", remedy)
}
