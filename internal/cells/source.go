// Package cells opens any input as a grid of cells, and holds the one loop over them.
//
// A cell is the data that one set of weights is designed from. Cells lie along two
// named axes, outer and inner: for a capture, block and bin. A command says what it
// wants of a cell, and the cell's model computes whatever the input lacks.
package cells

import (
	"cmp"
	"errors"
	"slices"

	"bfkit/internal/frontend"
	"bfkit/internal/frontend/recording"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sidefile"
	"bfkit/io/input"
	"bfkit/io/stage"
)

// Source is an open input, seen as cells.
type Source struct {
	Name    string
	Kind    meta.Kind
	Options options.Options
	Log     *Log
	Capture *frontend.Capture // nil unless the input is one

	in      *input.File
	stored  *stage.Reader // nil unless the input is a stage file
	carried meta.Meta     // what that file says of itself
	reader  reader
	cube    *cubeReader  // the same, if the input is a cube
	truth   *truthFile   // nil without --truth
	fixed   []fixedBeams // nil unless the method is delay-and-sum
	outcome outcome
	paired  []*WeightsFile // the weights that are applied to it, or scored on it
}

// reader gives the cells of one kind of input.
type reader interface {
	// next returns the next cell with its place and content, or io.EOF.
	next() (*Cell, error)
}

// Use is what a command wants of its input.
type Use struct {
	Command string
	Takes   []meta.Kind // a covariance counts as a scatter
	Need    options.Need
	Copies  bool // it estimates nothing, so a capture of any length will do
}

// Open opens the input at path, and makes the options of the run.
func Open(path string, f options.Flags, use Use) (*Source, error) {
	in, err := OpenInput(path)
	if err != nil {
		return nil, err
	}
	return From(in, f, use)
}

// From is Open for an open input. It takes charge of in, and closes it on failure.
func From(in *input.File, f options.Flags, use Use) (*Source, error) {
	s := &Source{Name: recording.Name(in.Name, f.Capture.More), in: in}
	if err := s.open(f, use); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Source) open(f options.Flags, use Use) (err error) {
	if err := s.recognise(f.Capture.Covariance); err != nil {
		return err
	}
	if err := s.recogniseCube(f, use); err != nil {
		return err
	}
	if !slices.Contains(use.Takes, s.Kind) && !(s.Kind == meta.Covariance && slices.Contains(use.Takes, meta.Scatter)) {
		return wrongKind(use.Command, s.Name, s.Kind, use.Takes...)
	}
	in := options.Input{Name: s.Name, Estimation: f.Estimation(s.carried), Warn: s.Log.Warn}
	addGains := s.setAsideGains(&f.Array)
	g, err := f.Array.Geometry(s.carried.Geometry)
	if err != nil {
		return err
	}
	wantSensors := g.Sensors()
	if f.Weights.Steering != "" {
		if in.Steering, err = sidefile.Steering(f.Weights.Steering); err != nil {
			return err
		}
		wantSensors = cmp.Or(wantSensors, sidefile.Length(in.Steering))
	}
	switch s.Kind {
	case meta.Capture:
		in.Layout, err = s.openCapture(f.Capture, g, wantSensors)
	case meta.Cube:
		in.Layout, err = s.openCube(f, g)
	case meta.Covariance:
		in.Layout, err = s.openCovariance(f, g)
	default:
		in.Layout, err = s.openStored(f, g)
	}
	if err != nil {
		return err
	}
	if !use.Copies {
		if err := s.checkFrame(in.Capture.FFT); err != nil {
			return err
		}
	}
	if in.Layout, err = addGains(in.Layout); err != nil {
		return err
	}
	if in.Layout, err = in.WithPicks(s.Name, f.Array); err != nil {
		return err
	}
	if in.Noise, in.Preparation.NoiseSnapshots, err = s.readNoise(f, in); err != nil {
		return err
	}
	if f.Truth != "" {
		if s.truth, err = readTruth(f.Truth, in); err != nil {
			return err
		}
	}
	if s.Options, err = options.New(f, in, use.Need); err == nil {
		f.WarnOfIdle(s.Options, use.Need, s.Log.Warn)
	}
	return err
}

// recognise finds the kind of the input, and takes over what a stage file carries.
func (s *Source) recognise(covariance bool) (err error) {
	switch s.stored, err = stage.Open(s.in); {
	case errors.Is(err, stage.ErrNotStage) && covariance:
		s.Kind, err = meta.Covariance, nil
	case errors.Is(err, stage.ErrNotStage):
		s.Kind, err = meta.Capture, nil
	case err == nil:
		s.Kind = meta.Kind(s.stored.Kind)
		s.carried, err = meta.Parse(s.Name, s.stored.Meta)
	}
	s.Log, s.outcome = newLog(s.Name, s.carried.Warnings), outcomeOf(s.carried)
	return err
}

// Meta returns the meta of an output of the kind given: what the input carried, the
// options, and what came of the run so far.
func (s *Source) Meta(kind meta.Kind) meta.Meta {
	m := s.carried
	m.FormatVersion, m.Kind, m.Warnings = cmp.Or(m.FormatVersion, stage.Version), kind, s.Log.warnings
	s.Options.Record(&m)
	s.outcome.record(&m, s.Options.Weights)
	return m
}

// Snapshots returns the length of the capture, or −1 if that is not known yet.
func (s *Source) Snapshots() int { return s.outcome.snapshots }

// Outer returns the length of the outer axis, or 0 if there is none or it is not known yet.
func (s *Source) Outer() int { return s.outcome.outer }

// count returns the number of cells, or 0 if that is not known yet.
func (s *Source) count() int {
	if !s.Options.Gridded() {
		return 1
	}
	return s.outcome.outer * s.Options.Bins
}

// AxisMembers returns the members that give each place along the axes, such as a block's time.
func (s *Source) AxisMembers() (members []stage.Array) {
	add := func(axis options.Axis, length int) {
		if axis.Member == "" {
			return
		}
		values := make([]float64, length)
		for i := range values {
			values[i] = axis.At(i)
		}
		members = append(members, meta.Reals(axis.Member, values))
	}
	outer, inner := s.Options.Axes(s.known())
	add(outer, s.outcome.outer)
	add(inner, s.Options.Bins)
	return members
}

// Close releases the input and any scratch space.
func (s *Source) Close() {
	s.cube.close()
	if s.Capture != nil {
		s.Capture.Close()
	}
	if s.stored != nil {
		s.stored.Close()
	}
	s.in.Close()
}
