package command

import (
	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/spool"
	"bfkit/io/input"
	"bfkit/io/stage"
)

// trainable are the kinds of input that beams can be designed from.
var trainable = []meta.Kind{meta.Capture, meta.Cube, meta.Scatter, meta.Spikes}

// Weights writes the beams of every cell.
func Weights(path string, f options.Flags, out Output) error {
	s, err := cells.Open(path, f, cells.Use{Command: "weights", Takes: trainable, Need: options.NeedBeams})
	if err != nil {
		return err
	}
	defer s.Close()
	return writeWeights(s, out)
}

func writeWeights(s *cells.Source, out Output) error {
	return writeStage(s, out, meta.Weights, func(c *cells.Cell) (stage.Cell, error) {
		beams, err := c.Design()
		if err != nil {
			return nil, err
		}
		return weightsMembers(beams, c.Looks), nil
	})
}

// weightsMembers returns the members of one cell. A lone look has no axis of its own.
func weightsMembers(beams []*beam.Beam, looks []beam.Look) stage.Cell {
	weights, steering := stack(beams, looks)
	width := 0
	for _, b := range beams {
		width = max(width, len(b.Shrinkage))
	}
	shrinkage := make([]float64, len(beams)*width)
	for k, b := range beams {
		copy(shrinkage[k*width:], b.Shrinkage)
	}
	shape := func(length int) []int {
		if len(beams) == 1 {
			return []int{length}
		}
		return []int{len(beams), length}
	}
	n := len(weights) / len(beams)
	return stage.Cell{
		{Name: "weights", Shape: shape(n), Complex: weights},
		{Name: "shrinkage", Shape: shape(width), Real: shrinkage},
		{Name: "steering", Shape: shape(n), Complex: steering},
	}
}

// stack returns the weights and steering vectors of a cell, one look a row.
func stack(beams []*beam.Beam, looks []beam.Look) (weights, steering []complex128) {
	for k, b := range beams {
		weights, steering = append(weights, b.Weights...), append(steering, looks[k].Steering...)
	}
	return weights, steering
}

// designInto designs the beams of s into scratch space, and opens them as a weights file.
func designInto(scratch *spool.Buffer, s *cells.Source) (*cells.WeightsFile, error) {
	if err := writeWeights(s, Output{Writer: scratch, Format: string(stage.NPZ)}); err != nil {
		return nil, err
	}
	return cells.WeightsFrom("apply", input.FromReader(s.Name, scratch.Reader()))
}
