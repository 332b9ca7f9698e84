package options

import (
	"cmp"
	"math"

	"bfkit/internal/frontend"
	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
)

// Layout says what an input's sensors are, and how it is cut into cells.
type Layout struct {
	Sensors  int
	Real     bool
	Rate     float64
	Bins     int // the length of the inner axis; 0 if the input is one cell
	Capture  meta.CaptureSettings
	Geometry meta.Geometry
	Cube     *meta.CubeSettings // nil unless the cells are a cube's
}

// Axis is one of the two along which cells lie. The outer one may be of any length,
// and is streamed. A capture's are block and bin, and a cube's frame and range.
type Axis struct {
	Name string

	// Member names the array of a stage file that holds At for each place. It is
	// empty for an axis that the input is not cut along.
	Member string
	At     func(place int) float64
}

// LayoutOf returns the layout that a file records.
func LayoutOf(m meta.Meta) Layout {
	return Layout{Sensors: m.Sensors, Real: m.Real, Rate: m.Rate, Bins: m.Bins, Capture: m.Capture, Geometry: m.Geometry, Cube: m.Cube}
}

// Record undoes LayoutOf.
func (l Layout) Record(m *meta.Meta) {
	m.Cube = l.Cube
	m.Sensors, m.Real, m.Rate, m.Bins, m.Capture, m.Geometry = l.Sensors, l.Real, l.Rate, l.Bins, l.Capture, l.Geometry
}

// Layout returns that of a capture, or of a covariance, as the flags read it. It has no bins yet.
func (f CaptureFlags) Layout(info capture.Info, g meta.Geometry) Layout {
	l := Layout{Sensors: info.Sensors, Geometry: g, Capture: meta.CaptureSettings{
		Selection: f.Selection, DropBad: f.DropBad, RemoveMean: f.RemoveMean, Carrier: info.Frequency, Block: f.Block, FFT: f.FFT, Band: f.Band, Covariance: f.Covariance,
	}}
	if f.Channels != "" {
		l.Capture.Picked, l.Capture.Stored = info.Channels, info.StoredSensors
	}
	if f.Resample > 0 || f.Time != nil {
		l.Capture.GivenRate = f.Rate
	}
	if !f.Covariance {
		l.Real, l.Rate, l.Geometry.Frequency = info.Real, f.RateOf(info), cmp.Or(g.Frequency, info.Frequency)
	}
	if !g.Described() && info.Positions != nil {
		l.Geometry.Positions, l.Geometry.FromCapture = info.Positions, true
	}
	return l
}

// RateOf returns the sample rate of a capture that the flags have opened. With
// --resample, --rate is that of the files.
func (f CaptureFlags) RateOf(info capture.Info) float64 {
	if f.Resample > 0 {
		return info.Rate
	}
	return cmp.Or(f.Rate, info.Rate)
}

// WithBins returns l with the bins of its transform and band. The input is called name.
func (l Layout) WithBins(name string) (Layout, error) {
	f, err := l.Framing().WithBand(name, l.Capture.Band)
	l.Capture.FirstBin, l.Bins = f.FirstBin, f.Bins
	if c := l.Capture; err == nil && f.BandPass() && c.Resample > 0 {
		err = fault.WithHint(fault.Usagef("--resample %g filters out the band from %g to %g Hz", c.Resample, c.Band[0], c.Band[1]),
			"keep the rate above twice the top of --band; a band-pass sampled capture cannot be resampled")
	}
	return l, err
}

// Framing returns the layout as the front end takes it. A receiver whose phase
// has the opposite sign mirrors a complex spectrum.
func (l Layout) Framing() frontend.Framing {
	start := 0.0
	if stretch := l.Capture.Time; len(stretch) > 0 && l.Rate > 0 {
		start = math.Ceil(stretch[0]*l.Rate-1e-6) / l.Rate
	}
	return frontend.Framing{
		Start: start,
		Real:  l.Real, Rate: l.Rate, Carrier: l.Geometry.Frequency, Mirrored: l.Geometry.Conjugate && !l.Real,
		Block: l.Capture.Block, FFT: l.Capture.FFT, FirstBin: l.Capture.FirstBin, Bins: l.Bins,
	}
}

// Gridded reports whether the cells lie along axes, and are not just one.
func (l Layout) Gridded() bool { return l.Bins > 0 }

// Axes returns the axes of the cells, for a capture of so many samples.
func (l Layout) Axes(samples int) (outer, inner Axis) {
	if l.Cube != nil {
		return Axis{Name: "frame"}, Axis{Name: "range", Member: "ranges", At: l.RangeAt}
	}
	f := l.Framing()
	outer, inner = Axis{Name: "block", At: func(block int) float64 { return f.BlockTime(block, samples) }}, Axis{Name: "bin", At: f.Frequency}
	if f.Block > 0 {
		outer.Member = "times"
	}
	if f.FFT > 0 {
		inner.Member = "frequencies"
	}
	return outer, inner
}
