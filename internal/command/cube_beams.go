package command

import (
	"errors"
	"io"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
)

// beamformCube writes the beams of every cell of a cube, as soon as it has a frame of them.
func beamformCube(s *cells.Source, out Output) error {
	return writeCubeBeams(s, out, func(c *cells.Cell) (*mat.CDense, error) {
		beams, err := c.Design()
		if err != nil {
			return nil, err
		}
		weights, _ := stack(beams, c.Looks)
		return mat.NewCDense(len(beams), s.Options.Sensors, weights), nil
	}, func(weights *mat.CDense) (*mat.CDense, error) { return weights, nil })
}

// applyCube is beamformCube with the weights of a file.
func applyCube(f *cells.WeightsFile, s *cells.Source, out Output) error {
	var weights *mat.CDense
	return writeCubeBeams(s, out, func(*cells.Cell) (*mat.CDense, error) { return nil, nil }, func(*mat.CDense) (_ *mat.CDense, err error) {
		if weights == nil || f.Meta.Gridded() {
			if weights, _, err = f.Next(s); errors.Is(err, io.EOF) {
				err = fault.WithHint(errors.New(s.Name+" has more frames than the weights"), "weights suit only the cube that they were made from")
			}
		}
		return weights, err
	})
}

// writeCubeBeams writes a cube whose sensors are beams: one output for each
// snapshot of each cell. design runs on all cores, and then choose in order.
func writeCubeBeams(s *cells.Source, out Output, design func(*cells.Cell) (*mat.CDense, error), choose func(designed *mat.CDense) (*mat.CDense, error)) error {
	if out.Format == "wav" || out.isPlot() {
		return fault.WithHint(fault.Usagef("the beams of a cube are no time series, so they make no %s file", out.Format), "write .npy, .npz or .parquet")
	}
	c := s.Options.Cube
	pulses := c.Pulses - max(1, c.Taps) + 1
	file := newCubeWriter(out, meta.Beams, pulses)
	defer file.discard()
	var frame *cube.Frame
	err := cells.Each(s, design, func(cell *cells.Cell, designed *mat.CDense) error {
		weights, err := choose(designed)
		if err != nil {
			return err
		}
		looks, _ := weights.Dims()
		if frame == nil {
			frame, file.flat = cube.NewFrame(cube.Shape{Pulses: pulses, Sensors: looks, Ranges: c.Ranges}), looks == 1
		}
		outputs := make([]complex128, pulses*looks)
		beam.NewBank(weights).Apply(outputs, cell.Own())
		for i, y := range outputs {
			frame.Data[i*c.Ranges+cell.Inner] = y
		}
		if !cell.Last() {
			return nil
		}
		return file.add(frame)
	})
	if err != nil {
		return err
	}
	return file.close(s.Meta(meta.Beams), s.AxisMembers())
}
