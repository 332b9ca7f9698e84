package driver

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/spool"
	"bfkit/io/input"
	"bfkit/io/stage"
)

// WeightsFile is a file of weights: bfkit's own, or a bare array of the user's.
type WeightsFile struct {
	Name string
	Meta Meta // zero for a bare array

	command string // that opened it
	in      *input.File
	stored  *stage.Reader
	bare    *mat.CDense
	scratch spool.Buffer // weights that were made on the spot
}

// OpenWeights opens a file of weights for the command called command. If r says
// where to look, the file may be of an earlier kind, and the missing stages are run.
func OpenWeights(command, path string, r *Request) (*WeightsFile, error) {
	in, err := openInput(path)
	if err != nil {
		return nil, err
	}
	f := &WeightsFile{Name: in.Name, command: command, in: in}
	if r.Weights.Aimed() {
		// The capture flags describe the capture to be beamformed, which this may not be.
		training := *r
		training.CaptureFlag = ""
		var s *Source
		if s, err = openSource(command+" with --look or --steering", in, &training, []Kind{Capture, Scatter, Spikes}); err != nil {
			return nil, err
		}
		defer s.Close()
		err = f.design(s)
	} else {
		err = f.open()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// design makes f the weights of s.
func (f *WeightsFile) design(s *Source) error {
	if err := s.WriteWeights(&f.scratch, string(stage.NPZ)); err != nil {
		return err
	}
	f.in = input.FromReader(s.Name, f.scratch.Reader())
	return f.open()
}

func (f *WeightsFile) open() (err error) {
	if f.stored, err = stage.Open(f.in); errors.Is(err, stage.ErrNotStage) {
		if f.bare, err = readMatrix(f.in, parseComplex); err == nil && looksLikeCovariance(f.bare) {
			console.Warn(f.Name + ": each row is taken as a beam, but this is a Hermitian matrix, as a scatter is")
		}
		return err
	}
	if err != nil {
		return err
	}
	if kind := Kind(f.stored.Kind); kind != Weights {
		err := wrongKind(f.command, f.Name, kind, []Kind{Weights})
		if kind == Scatter || kind == Spikes {
			err = fault.WithHint(err, "pass it through `bfkit weights` first")
		}
		return err
	}
	if f.Meta, err = parseMeta(f.Name, f.stored.Meta); err != nil {
		return err
	}
	return f.Meta.checkAgainst(f.Name, f.stored)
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
		return vectorLength(f.bare)
	}
	return f.Meta.Sensors
}

// Next returns the beams of the next cell, one a row, for the input s, with
// their steering vectors if the file has them. A bare array serves for any
// number of cells; a stage file ends with io.EOF.
func (f *WeightsFile) Next(s *Source) (weights *mat.CDense, steering []complex128, err error) {
	n := s.Meta.Sensors
	if f.bare != nil {
		beams, err := s.sensorVectors(f.Name, f.bare)
		if err != nil {
			return nil, nil, err
		}
		return mat.NewCDense(len(beams), n, slices.Concat(beams...)), nil, nil
	}
	if f.Meta.Sensors != n {
		return nil, nil, mismatch(f.title(), f.Meta.Sensors, s.Name, n)
	}
	cell, err := f.stored.Next("weights", "steering")
	if err != nil {
		return nil, nil, err
	}
	m, shape := &members{cell: cell}, cell[0].Shape
	h, a := m.get("weights", stage.Complex, shape...), m.get("steering", stage.Complex, shape...)
	if m.err == nil && len(h.Complex) == 0 {
		m.err = errors.New("it holds no beams")
	}
	if m.err != nil {
		return nil, nil, damaged(f.Name, m.err)
	}
	return mat.NewCDense(len(h.Complex)/n, n, h.Complex), a.Complex, nil
}

// Close releases the file.
func (f *WeightsFile) Close() {
	if f.stored != nil {
		f.stored.Close()
	}
	if f.in != nil {
		f.in.Close()
	}
	f.scratch.Close()
}
