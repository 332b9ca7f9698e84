package driver

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/fault"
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
		return fault.WithHint(fmt.Errorf("%s has %d columns but not as many rows, so it is not a covariance matrix", s.Name, n),
			"leave out --covariance and --snapshots if it is a capture")
	}
	s.matrix = mat.NewCDense(n, n, all.bins[0])
	s.Meta.Snapshots, s.Meta.Capture = flags.Snapshots, CaptureSettings{Selection: flags.Selection, Covariance: true}
	s.Meta.setSensors(reader)
	s.Meta.Scatter = ScatterSettings{Estimator: string(scatter.SCM)}
	return nil
}

// refuseCovariance keeps a covariance matrix from being taken for snapshots.
func (s *Source) refuseCovariance(x *mat.CDense) error {
	rows, columns := x.Dims()
	if rows != columns || rows < 3 || s.Meta.gridded() || s.Meta.Capture.SensorAxis != nil {
		return nil
	}
	var energy, skew float64
	for i := range rows {
		for j := range rows {
			v, mirror := x.At(i, j), x.At(j, i)
			d := v - complex(real(mirror), -imag(mirror))
			energy += real(v)*real(v) + imag(v)*imag(v)
			skew += real(d)*real(d) + imag(d)*imag(d)
		}
	}
	if skew >= 1e-6*energy {
		return nil
	}
	return fault.WithHint(fmt.Errorf("%s is a Hermitian matrix of %d × %d, so it looks like a covariance and not a capture", s.Name, rows, rows),
		"give --covariance --snapshots n; if its rows are snapshots, give --sensor-axis 1")
}
