package driver

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/scatter"
)

// openCovariance reads the input as a bare covariance matrix.
func (s *Source) openCovariance() error {
	flags := s.request.Capture
	switch {
	case flags.Snapshots == 0:
		return fault.WithHint(fault.Usagef("--covariance needs --snapshots"),
			"give the number of snapshots that the matrix was averaged over; for a correlator, bandwidth × time")
	case flags.Block != 0 || flags.FFT != 0 || flags.Rows != "" || flags.DropBad || s.request.ScatterFlag != "":
		return fault.WithHint(fault.Usagef("a covariance matrix has no snapshots to pick, split or weigh"),
			"leave out --block, --fft, --rows, --drop-bad and the estimator's flags")
	}
	options := flags.options(0)
	options.SensorAxis, options.Rows = new(1), options.Channels
	reader, err := capture.Open(s.in, options)
	if err != nil {
		return err
	}
	s.capture = &captureStream{Reader: reader, name: s.Name}
	n := reader.Sensors
	all, err := s.capture.next(n + 1)
	if err != nil {
		return fault.WithHint(err, "every entry of a covariance must be finite; --channels leaves a sensor out")
	}
	if all.rows != n {
		return fault.WithHint(fmt.Errorf("%s is not a covariance matrix, which is square: it holds %s", s.Name, reader.Layout),
			"pick one matrix of a stack with --select, as in --select 0; for a capture, leave out --covariance and --snapshots")
	}
	s.matrix = mat.NewCDense(n, n, all.bins[0])
	s.Meta.Snapshots, s.Meta.Capture = flags.Snapshots, CaptureSettings{Selection: flags.Selection, Covariance: true}
	s.Meta.setSensors(reader)
	s.Meta.Scatter = ScatterSettings{Estimator: string(scatter.SCM)}
	return nil
}

// refuseCovariance keeps a covariance matrix from being taken for snapshots.
func (s *Source) refuseCovariance(x *mat.CDense) error {
	if s.Meta.gridded() || s.Meta.Capture.SensorAxis != nil || !looksLikeCovariance(x) {
		return nil
	}
	return fault.WithHint(fmt.Errorf("%s is a Hermitian matrix, so it looks like a covariance and not a capture", s.Name),
		"give spikes, weights or scan the flags --covariance --snapshots n; if its rows are snapshots, give --sensor-axis 1")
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
