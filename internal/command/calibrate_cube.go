package command

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/calibrate"
	"bfkit/internal/cells"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/linalg"
	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
)

// findInCube takes every pulse of some range bins, in every frame, as the snapshots of one cell.
func (c *calibrator) findInCube(bins []int) error {
	s, o := c.source, &c.source.Options
	switch {
	case s.Kind != meta.Cube:
		return fault.WithHint(fmt.Errorf("%s holds each range cell apart, and a calibration is of several together", s.Name), "give the cube itself")
	case bins == nil && c.look != nil && o.Capture.Select == "":
		return fault.WithHint(fault.Usagef("the strongest echo in a cube may be leakage or clutter, and not the source at --look"),
			"give --range-bins FROM:TO about that source; `bfkit detect` lists its bin")
	case bins == nil:
		bins = []int{0, o.Bins}
	case bins[1] > o.Bins:
		return fault.WithHint(fault.Usagef("--range-bins %d:%d is beyond the %d range bins of %s", bins[0], bins[1], o.Bins, s.Name), "they count from 0, after any --select")
	}
	sum := calibrate.Covariance{Matrix: mat.NewCDense(o.Sensors, o.Sensors, nil)}
	err := cells.EachFrame(s, func(f *cube.Frame) calibrate.Covariance {
		f.Align(o.Cube.Turns)
		var x []complex128
		for bin := bins[0]; bin < bins[1]; bin++ {
			x = f.AppendSnapshots(x, bin, 1)
		}
		n := len(x) / o.Sensors
		return calibrate.Covariance{Matrix: linalg.Gram(mat.NewCDense(n, o.Sensors, x), slices.Repeat([]float64{1}, n)), Snapshots: float64(n)}
	}, func(_ int, _ *cube.Frame, part calibrate.Covariance) error {
		cmplxs.Add(sum.Matrix.RawCMatrix().Data, part.Matrix.RawCMatrix().Data)
		sum.Snapshots += part.Snapshots
		return nil
	})
	if err != nil {
		return err
	}
	a := o.Views[0].Settings.Array
	finding, err := calibrate.Find([]calibrate.Covariance{sum}, a, c.steering(a))
	finding.Frequency = o.Geometry.Frequency
	c.keep(finding, a)
	return err
}
