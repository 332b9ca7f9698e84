package cells

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/stage"
)

// WeightsFile is a file of weights: bfkit's own, or a bare array of the user's.
type WeightsFile struct {
	Name string
	Meta meta.Meta // zero for a bare array

	in     *input.File
	stored *stage.Reader
	bare   *mat.CDense
}

// OpenWeights opens a file of weights, or FILE:VARIABLE, for the command called command.
func OpenWeights(command, path string) (*WeightsFile, error) {
	path, variable := sidefile.Split(path)
	in, err := OpenInput(path)
	if err != nil {
		return nil, err
	}
	if variable == "" {
		return WeightsFrom(command, in)
	}
	f := &WeightsFile{Name: in.Name, in: in}
	if f.bare, err = sidefile.Weights(in, variable); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// WeightsFrom is OpenWeights for an open input. It takes charge of in, and closes it on failure.
func WeightsFrom(command string, in *input.File) (*WeightsFile, error) {
	f := &WeightsFile{Name: in.Name, in: in}
	if err := f.open(command); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *WeightsFile) open(command string) (err error) {
	if f.stored, err = stage.Open(f.in); errors.Is(err, stage.ErrNotStage) {
		if f.bare, err = sidefile.Weights(f.in, ""); err == nil && looksLikeCovariance(f.bare) {
			console.Warn(f.Name + ": each row is taken as a beam, but this is a Hermitian matrix, as a scatter is")
		}
		return err
	}
	if err != nil {
		return err
	}
	if kind := meta.Kind(f.stored.Kind); kind != meta.Weights {
		err := wrongKind(command, f.Name, kind, meta.Weights)
		if kind == meta.Scatter || kind == meta.Spikes {
			err = fault.WithHint(err, "pass it through `bfkit weights` first")
		}
		return err
	}
	if f.Meta, err = meta.Parse(f.Name, f.stored.Meta); err != nil {
		return err
	}
	return f.Meta.Check(f.Name, f.stored)
}

// title names the file in a message that also names the capture.
func (f *WeightsFile) title() string {
	if f.Name == standardInput {
		return "the weights file on " + f.Name
	}
	return f.Name
}

// sensors returns the number of sensors that the weights fix, or 0.
func (f *WeightsFile) sensors() int {
	if f.bare != nil {
		return sidefile.Length(f.bare)
	}
	return f.Meta.Sensors
}

// Next returns the beams of the next cell, one a row, for the input s, with
// their steering vectors if the file has them. A bare array serves for any
// number of cells; a stage file ends with io.EOF.
func (f *WeightsFile) Next(s *Source) (weights *mat.CDense, steering []complex128, err error) {
	n := s.Options.Sensors
	if f.bare != nil {
		beams, err := s.Options.SensorVectors(s.Name, f.Name, f.bare)
		if err != nil {
			return nil, nil, err
		}
		return mat.NewCDense(len(beams), n, slices.Concat(beams...)), nil, nil
	}
	if f.Meta.Sensors != n {
		return nil, nil, options.Mismatch(f.title(), f.Meta.Sensors, s.Name, n)
	}
	cell, err := f.stored.Next("weights", "steering")
	if err != nil {
		return nil, nil, err
	}
	m, shape := &meta.Members{Cell: cell}, cell[0].Shape
	h, a := m.Get("weights", stage.Complex, shape...), m.Get("steering", stage.Complex, shape...)
	if m.Err == nil && len(h.Complex) == 0 {
		m.Err = errors.New("it holds no beams")
	}
	if m.Err != nil {
		return nil, nil, meta.Damaged(f.Name, m.Err)
	}
	return mat.NewCDense(len(h.Complex)/n, n, h.Complex), a.Complex, nil
}

// Close releases the file.
func (f *WeightsFile) Close() {
	if f.stored != nil {
		f.stored.Close()
	}
	f.in.Close()
}
