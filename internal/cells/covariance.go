package cells

import (
	"fmt"
	"io"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"bfkit/beam"
	"bfkit/internal/frontend"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

// openCovariance reads the input as a bare covariance matrix.
func (s *Source) openCovariance(f options.Flags, g meta.Geometry) (l options.Layout, err error) {
	flags := f.Capture
	switch {
	case flags.Snapshots == 0:
		return l, fault.WithHint(fault.Usagef("--covariance needs --snapshots"),
			"give the number of snapshots that the matrix was averaged over; for a correlator, bandwidth × time")
	case flags.Block != 0 || flags.FFT != 0 || flags.Rows != "" || flags.DropBad || flags.RemoveMean || f.ScatterFlag != "":
		return l, fault.WithHint(fault.Usagef("a covariance matrix has no snapshots to pick, split or weigh"),
			"leave out --block, --fft, --rows, --drop-bad, --remove-mean and the estimator's flags")
	case flags.Join != "" || flags.Time != nil || flags.Resample != 0:
		return l, fault.WithHint(fault.Usagef("a covariance matrix is no time series"), "leave out --join, --time and --resample")
	}
	square := flags.Reader(0)
	square.SensorAxis, square.Rows = new(1), square.Channels
	reader, err := frontend.Open(s.in, square, false)
	if err != nil {
		return l, err
	}
	defer reader.Close()
	for i, text := range reader.Warnings {
		s.Log.Warn(fmt.Sprint("capture-", i), "%s", text)
	}
	warn := options.Warn(s.Log.Warn)
	warn.Idle(flags.SensorAxis != nil, "--sensor-axis", "on a covariance matrix; --conjugate takes its transpose")
	warn.Idle(flags.Band != nil, "--band", "on a covariance matrix")
	warn.Idle(flags.IgnoreTimes, "--ignore-times", "on a covariance matrix")
	warn.Idle(flags.Rate != 0, "--rate", "on a covariance matrix")
	n := reader.Sensors
	all, err := reader.Next(n + 1)
	if err != nil {
		return l, fault.WithHint(err, "every entry of a covariance must be finite; --channels leaves a sensor out")
	}
	if all.Rows != n {
		return l, fault.WithHint(fmt.Errorf("%s is not a covariance matrix, which is square: it holds %s", s.Name, reader.Layout),
			"pick one matrix of a stack with --select, as in --select 0; for a capture, leave out --covariance and --snapshots")
	}
	s.outcome.snapshots = flags.Snapshots
	s.reader = &covariance{matrix: mat.NewCDense(n, n, all.Bins[0]), averaged: flags.Snapshots}
	return flags.Layout(reader.Info, g), nil
}

// covariance is both the reader of a covariance matrix and the content of its one cell.
type covariance struct {
	matrix   *mat.CDense
	averaged int // the snapshots behind it
	given    bool
}

func (c *covariance) next() (*Cell, error) {
	if c.given {
		return nil, io.EOF
	}
	c.given = true
	return &Cell{content: c}, nil
}

func (c *covariance) snapshots() (*mat.CDense, error) { return nil, noSnapshots(meta.Covariance) }

func (c *covariance) model(settings beam.Settings) (*beam.Model, error) {
	return beam.FromCovariance(c.matrix, c.averaged, settings)
}

// looksLikeCovariance reports whether x is Hermitian, and not so small or so
// nearly diagonal that it could be by chance or by design.
func looksLikeCovariance(x *mat.CDense) bool {
	rows, columns := x.Dims()
	if rows != columns || rows < 3 {
		return false
	}
	var energy, skew float64
	for i := range rows {
		for j := range i {
			energy = math.Hypot(energy, cmplx.Abs(x.At(i, j)))
			skew = math.Hypot(skew, cmplx.Abs(x.At(i, j)-cmplx.Conj(x.At(j, i))))
		}
		skew = math.Hypot(skew, imag(x.At(i, i)))
	}
	return skew < 1e-3*energy
}
