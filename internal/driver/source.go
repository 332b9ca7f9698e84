package driver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/stage"
)

const standardInput = "standard input"

// Source is an open input, seen as cells.
type Source struct {
	Name string
	Kind Kind // of the input
	Meta Meta // whole once Each has returned

	request  *Request
	in       *input.File
	capture  *captureStream // for a capture
	stored   *stage.Reader  // for a stage file
	matrix   *mat.CDense    // for a covariance
	steering *mat.CDense    // the file of --steering

	redoSpikes bool          // flags have outdated the stored spikes
	noise      []*mat.CDense // for each bin, the scatter to whiten by
	truth      *truthFile
	bins       []binView
	counted    []Warning
	progress   *console.Progress
}

// Open opens path for the command called command, which takes the kinds of
// input given. A covariance counts as a scatter.
func Open(command, path string, r *Request, takes ...Kind) (*Source, error) {
	in, err := openInput(path)
	if err != nil {
		return nil, err
	}
	return openSource(command, in, r, takes)
}

// openInput refuses an empty pipe, which is what a failed stage leaves.
func openInput(path string) (*input.File, error) {
	in, err := input.Open(path)
	if err == nil && in.Name == standardInput && len(in.Peek(1)) == 0 {
		return nil, errors.New("standard input is empty")
	}
	return in, err
}

// openSource takes charge of in, and closes it on failure.
func openSource(command string, in *input.File, r *Request, takes []Kind) (*Source, error) {
	s := &Source{Name: in.Name, request: r, in: in}
	if err := s.open(command, takes); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Source) open(command string, takes []Kind) (err error) {
	r := s.request
	if err := s.recognise(); err != nil {
		return err
	}
	if kind := s.Kind; !slices.Contains(takes, kind) && !(kind == Covariance && slices.Contains(takes, Scatter)) {
		return wrongKind(command, s.Name, kind, takes)
	}
	if s.Meta.Geometry, err = r.Array.Geometry(s.Meta.Geometry); err != nil {
		return err
	}
	wanted := s.Meta.Geometry.sensors()
	if r.Weights.Steering != "" {
		if s.steering, err = readMatrixFile(r.Weights.Steering, parseComplex); err != nil {
			return err
		}
		s.steering = joinPairs(s.steering)
		wanted = cmp.Or(wanted, vectorLength(s.steering))
	}
	switch s.Kind {
	case Capture:
		err = s.openCapture(wanted)
	case Covariance:
		err = s.openCovariance()
	default:
		err = s.checkStored()
	}
	if err != nil {
		return err
	}
	g, c := &s.Meta.Geometry, s.Meta.Capture
	g.Positions, g.Calibration = pick(c, g.Positions), pick(c, g.Calibration)
	if err := g.check(s.Name, s.Meta.Sensors, r.Array); err != nil {
		return err
	}
	s.adoptSpikesFlags()
	if err := s.loadNoise(); err != nil {
		return err
	}
	if r.Truth != "" {
		s.truth, err = readTruth(r.Truth, s)
	}
	return err
}

// recognise sets Kind, and Meta as far as a stage file gives it.
func (s *Source) recognise() error {
	stored, err := stage.Open(s.in)
	if errors.Is(err, stage.ErrNotStage) {
		s.Kind, s.Meta.FormatVersion = Capture, stage.Version
		if s.request.Capture.Covariance {
			s.Kind = Covariance
		}
		return nil
	}
	if err != nil {
		return err
	}
	s.stored, s.Kind = stored, Kind(stored.Kind)
	s.Meta, err = parseMeta(s.Name, stored.Meta)
	return err
}

// adoptSpikesFlags lays the flags over the settings that the input carries.
func (s *Source) adoptSpikesFlags() {
	m, r := &s.Meta, s.request
	s.redoSpikes = r.Spikes != SpikesFlags{} || r.Preparation != PreparationFlags{}
	m.Preparation.ForwardBackward = m.Preparation.ForwardBackward || r.Preparation.ForwardBackward
	m.Preparation.Smooth = cmp.Or(r.Preparation.Smooth, m.Preparation.Smooth)
	m.Spikes = cmp.Or(m.Spikes, new(SpikesSettings))
	if sources := r.Spikes.Sources; sources != nil {
		if m.Spikes.Sources = nil; *sources >= 0 {
			m.Spikes.Sources = sources
		}
	}
	if noise := r.Spikes.Noise; noise != nil {
		if m.Spikes.Noise = nil; *noise > 0 {
			m.Spikes.Noise = noise
		}
	}
}

// wrongKind says what a command got and what it needs.
func wrongKind(command, name string, got Kind, takes []Kind) error {
	needs := string(takes[0])
	for i, kind := range takes[1:] {
		separator := ", "
		if i == len(takes)-2 {
			separator = " or "
		}
		needs += separator + string(kind)
	}
	return fault.WithHint(fmt.Errorf("%s is a %s file, but %s needs a %s file", name, got, command, needs),
		"the stages run in the order scatter, spikes, weights, apply; `bfkit info` says what a file holds")
}

// Close releases the input and any scratch space.
func (s *Source) Close() {
	if s.capture != nil {
		s.capture.Close()
	}
	if s.stored != nil {
		s.stored.Close()
	}
	s.in.Close()
}
