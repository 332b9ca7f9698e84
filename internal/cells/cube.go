package cells

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/frontend"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/frontend/recording"
	"bfkit/internal/linalg"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sidefile"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/parallel"
	"bfkit/io/capture"
)

// cubeReader gives the frames of a cube, and its (frame, range) cells.
type cubeReader struct {
	options.Compression
	source       *Source
	samples      *recording.Cube // nil for a cube file
	meter        *frontend.Meter // of those samples
	removeStatic bool
	dropBad      bool
	guessedLanes bool // a card's file is read as two lanes, and four would fit it too
	frames       int  // read so far

	frame *cube.Frame // whose cells are being given
	cell  int         // the next of them
}

// recogniseCube takes a capture for a cube if the flags read it as one, and checks that they suit it.
func (s *Source) recogniseCube(f options.Flags, use Use) error {
	switch {
	case s.stored == nil && f.Capture.Cube.Reads():
		s.Kind = meta.Cube
	case s.Kind == meta.Capture && use.Takes[0] == meta.Cube:
		return fault.WithHint(fault.Usagef("%s needs a cube, and %s does not say what its axes are", use.Command, s.Name),
			"name them, as in --axes pulse,sensor,sample; for a capture card's file, give its .cfg with --radar")
	}
	return f.CheckCube(s.Name, s.Kind, s.carried)
}

// openCube opens the input as a cube, for an array g.
func (s *Source) openCube(flags options.Flags, g meta.Geometry) (l options.Layout, err error) {
	f := flags.Capture
	r := &cubeReader{source: s, removeStatic: f.Cube.RemoveStatic, dropBad: f.DropBad}
	s.reader, s.cube = r, r
	if s.stored != nil {
		l = options.LayoutOf(s.carried)
		l.Geometry = g
		r.Spread, err = s.carried.ReadCube(s.Name, s.stored)
		if err == nil && l.Cube.Pulsed { // the sidelobes are as long as the pulse
			r.Spread.Fade = max(0, len(r.Spread.Sidelobes)-1)
		}
	} else {
		l, err = r.openSamples(f, g)
	}
	if err != nil {
		return l, err
	}
	return l.WithCells(s.Name, f.Cube, r.Spread)
}

func (r *cubeReader) openSamples(f options.CaptureFlags, g meta.Geometry) (l options.Layout, err error) {
	s, mark := r.source, fingerprint(r.source.in)
	layout, err := f.Cube.CubeLayout()
	if err != nil {
		return l, err
	}
	if r.samples, err = recording.OpenCube(s.in, f.Reader(0), layout); err != nil {
		return l, err
	}
	h := r.samples.Header
	r.meter = frontend.NewMeter(h.Sensors, h.Real, h.FullScale, h.Midpoint)
	for i, text := range h.Warnings {
		s.Log.Warn(fmt.Sprint("capture-", i), "%s", text)
	}
	if p := layout.Profile; p != nil && !p.Real && layout.Axes == nil && layout.IQ == "" && !f.QFirst {
		r.guessedLanes = h.Receivers == cube.Lanes && h.Samples == p.Samples && wholeChirps(h.Channels)
		if p.QFirst {
			s.Log.Warn("q-first", "it is read as I I Q Q, though adcbufCfg asks for Q first; if ranges come out backward, give --iq qqii, and if not --iq iiqq")
		}
	}
	l, r.Compression, err = f.CubeOf(s.Name, h, layout.Profile, g)
	l.Capture.Fingerprint, s.outcome.outer = mark, max(0, h.Snapshots)
	return l, err
}

// wholeChirps reports whether the channels are the four receivers in order, of one transmitter after another.
func wholeChirps(channels []int) bool {
	for i, channel := range channels {
		if lane := i % cube.Lanes; channel%cube.Lanes != lane || channel-lane != channels[i-lane] {
			return false
		}
	}
	return len(channels)%cube.Lanes == 0
}

// setAsideGains takes from f a calibration that is a table, which only the cube's axes can put in order.
func (s *Source) setAsideGains(f *options.ArrayFlags) func(options.Layout) (options.Layout, error) {
	name := f.Calibration
	if s.Kind == meta.Cube || s.carried.Cube != nil {
		if table := sidefile.GainTable(name); table != nil {
			f.Calibration = ""
			return func(l options.Layout) (options.Layout, error) { return l.WithGainTable(name, table) }
		}
	}
	return func(l options.Layout) (options.Layout, error) { return l, nil }
}

// read returns the next frame as it is stored, or io.EOF.
func (r *cubeReader) read() (*cube.Frame, error) {
	s := r.source
	shape := s.Options.Cube.Frame()
	if r.samples != nil {
		shape.Ranges = r.samples.Header.Samples
	}
	f := cube.NewFrame(shape)
	err := r.fill(f)
	if err == io.EOF {
		s.outcome.outer, s.outcome.snapshots = r.frames, r.frames*shape.Pulses
		if r.meter != nil {
			s.warnOfFaults(r.meter)
		}
		if bad := s.outcome.dropped.BadRows; bad > 0 {
			s.Log.Warn("bad-rows", "%s with NaN, infinity or null taken as 0", console.Plural(bad, "pulse"))
		}
	}
	if err != nil {
		return nil, err
	}
	if r.frames++; r.frames == 1 && r.guessedLanes && cube.LooksFourLane(f) {
		s.Log.Warn("lanes", "it is read as two lanes, but its spectrum is cleaner as four; for an xWR12xx or xWR14xx give --iq planar, and otherwise --iq iiqq")
	}
	return f, r.screen(f)
}

func (r *cubeReader) fill(f *cube.Frame) error {
	if r.samples != nil {
		return r.samples.Read(f.Data)
	}
	if r.frames == r.source.carried.Blocks {
		return io.EOF
	}
	return r.source.stored.Fill("cube", f.Data)
}

// screen refuses a pulse that is not finite, or with --drop-bad makes it zero.
func (r *cubeReader) screen(f *cube.Frame) error {
	for pulse := range f.Pulses {
		values := f.Data[pulse*f.Sensors*f.Ranges:][:f.Sensors*f.Ranges]
		if r.meter != nil {
			r.meter.AddSeries(values)
		}
		if linalg.Energy(values) <= math.MaxFloat64 {
			continue
		}
		at := slices.IndexFunc(values, linalg.NotFinite)
		switch name := r.source.Name; {
		case at < 0:
			return fault.WithHint(fmt.Errorf("%s: the power of frame %d, pulse %d overflows", name, r.frames-1, pulse), "check --dtype, or scale the cube down")
		case !r.dropBad:
			return fault.WithHint(fmt.Errorf("%s: frame %d, pulse %d, sensor %d holds NaN, infinity or null", name, r.frames-1, pulse, at/f.Ranges),
				"where the cube is first read, --drop-bad takes such pulses as 0, and --channels leaves a sensor out; all count from 0")
		}
		clear(values)
		r.source.outcome.dropped.BadRows++
	}
	return nil
}

// finish turns a frame that was read into range cells. It is safe for concurrent use.
func (r *cubeReader) finish(f *cube.Frame) {
	if r.Compressor != nil {
		r.Compressor.Compress(f)
	}
	if r.removeStatic {
		f.RemoveStatic()
	}
}

func (r *cubeReader) next() (_ *Cell, err error) {
	l := r.source.Options.Layout
	taps := max(1, l.Cube.Taps)
	if r.frame == nil {
		if r.frame, err = r.read(); err != nil {
			return nil, err
		}
		if r.finish(r.frame); taps == 1 { // across taps, the steering vectors allow for the turns
			r.frame.Align(l.Cube.Turns)
		}
	}
	f, at := r.frame, r.cell
	size := (f.Pulses - taps + 1) * l.Sensors
	own := f.AppendSnapshots(make([]complex128, 0, size), at, taps)
	training := own
	if l.Cube.Train > 0 {
		training = make([]complex128, 0, l.Cube.Train*size)
		for _, neighbour := range l.Training().Around(at, f.Ranges) {
			training = f.AppendSnapshots(training, neighbour, taps)
		}
	}
	if r.cell++; r.cell == f.Ranges {
		f.Release()
		r.frame, r.cell = nil, 0
	}
	held := &frontend.Cell{Training: mat.NewCDense(len(training)/l.Sensors, l.Sensors, training), Own: own}
	return &Cell{Outer: r.frames - 1, Inner: at, content: samples{held}}, nil
}

func (r *cubeReader) close() {
	if r != nil && r.samples != nil {
		r.samples.Close()
	}
}

// Spread returns that of the range bins of a cube.
func (s *Source) Spread() cube.Spread { return s.cube.Spread }

// EachFrame is Each for work that spans the ranges of a cube. A frame lasts until its emit returns.
func EachFrame[T any](s *Source, work func(*cube.Frame) T, emit func(index int, f *cube.Frame, result T) error) error {
	type done struct {
		frame  *cube.Frame
		result T
	}
	progress, index := console.StartProgress("frames", s.Outer()), 0
	defer progress.Done()
	return parallel.Ordered(s.cube.read, func(f *cube.Frame) (done, error) {
		s.cube.finish(f)
		return done{f, work(f)}, nil
	}, func(d done) error {
		defer d.frame.Release()
		progress.Add(1)
		index++
		return emit(index-1, d.frame, d.result)
	})
}

// Samples describes the file behind a cube that the flags have read.
func (s *Source) Samples() capture.Info { return s.cube.samples.Header.Info }
