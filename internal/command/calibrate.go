package command

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/calibrate"
	"bfkit/internal/cells"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
	"bfkit/scatter"
)

// worstGainError is the standard error of a gain over which a calibration would do more harm than good.
const worstGainError = 0.2

// worstDiscord is how far the bins may be from a calibration, as a share of a gain, without a warning.
const worstDiscord = 0.1

// CalibrateFlags says where the source to calibrate on is.
type CalibrateFlags struct {
	Look      *float64 // its angle, or nil
	RangeBins []int    // of a cube: the first, and the one after the last
}

// calibrator is one run of calibrate.
type calibrator struct {
	source *cells.Source
	look   *array.Direction // nil if no source's direction is known

	findings []calibrate.Finding // of the cells that gave gains
	arrays   []*array.Array      // and theirs
	sourced  int                 // cells with a source, whether they gave gains or not
}

// Calibrate writes each sensor's gain, and with several bins its delay, as the sources
// of the input show them.
func Calibrate(path string, f options.Flags, flags CalibrateFlags, out Output) error {
	f.Scatter.Estimator = string(scatter.SCM) // the cheapest: the moments have their own guard against bursts
	s, err := cells.Open(path, f, cells.Use{Command: "calibrate", Takes: trainable, Need: options.NeedArray})
	if err != nil {
		return err
	}
	defer s.Close()
	c := &calibrator{source: s}
	if err := c.check(out); err != nil {
		return err
	}
	if flags.Look != nil {
		directions, err := options.Directions(s.Options.Geometry, "--look", []float64{*flags.Look})
		if err != nil {
			return err
		}
		c.look = &directions[0]
	}
	switch {
	case s.Options.Cube != nil:
		err = c.findInCube(flags.RangeBins)
	case flags.RangeBins != nil:
		err = fault.WithHint(fault.Usagef("--range-bins is for a cube, but %s is read as a %s", s.Name, s.Kind), "say what its axes are with --axes, or pick snapshots with --rows")
	default:
		err = cells.Each(s, c.find, func(cell *cells.Cell, f calibrate.Finding) error {
			c.keep(f, cell.Settings.Array)
			return nil
		})
	}
	if err != nil {
		return err
	}
	found, err := c.join()
	if err != nil {
		return err
	}
	if err := writeGains(out, c.withGiven(found)); err != nil {
		return err
	}
	c.report(found)
	return nil
}

func (c *calibrator) check(out Output) error {
	switch s, o := c.source, &c.source.Options; {
	case o.Sensors < 2:
		return fault.WithHint(fmt.Errorf("%s has one sensor, and gains are of one against another", s.Name), "a capture is (snapshots, sensors); see --sensor-axis")
	case o.Capture.Block > 0:
		return fault.WithHint(fmt.Errorf("%s is cut into blocks, and a calibration is of the whole", s.Name), "give the capture, or a scatter made without --block")
	case o.Capture.FFT > 0 && o.Rate == 0:
		return fault.WithHint(fault.Usagef("delays are in seconds, but %s does not record its sample rate", s.Name), "give --rate in hertz with the capture")
	case out.Format == "npy" && (c.wideband() || o.Geometry.Delays != nil):
		return fault.WithHint(fault.Usagef("an npy file of gains cannot hold the delays"), "write .csv")
	}
	return nil
}

func (c *calibrator) find(cell *cells.Cell) (calibrate.Finding, error) {
	a := cell.Settings.Array
	if c.source.Options.Capture.FFT > 0 && (a.Radius() == 0 || c.source.Options.Real && c.isReal(cell)) {
		return calibrate.Finding{}, nil
	}
	covariances, err := covariancesOf(cell)
	if err != nil {
		return calibrate.Finding{}, cell.Survive(err)
	}
	finding, err := calibrate.Find(covariances, a, c.steering(a))
	if finding.Frequency = cell.Frequency; c.source.Options.Geometry.Conjugate {
		finding.Frequency = -cell.Frequency
	}
	return finding, cell.Survive(err)
}

// steering returns that of the source whose direction is known, or nil.
func (c *calibrator) steering(a *array.Array) []complex128 {
	if c.look == nil {
		return nil
	}
	return a.Steering(*c.look)
}

// wideband reports whether the input has several frequencies.
func (c *calibrator) wideband() bool {
	return c.source.Options.Capture.FFT > 0 && c.source.Options.Bins > 1
}

// isReal reports whether a bin of real samples is its own mirror image, and so has no phase.
func (c *calibrator) isReal(cell *cells.Cell) bool {
	f := c.source.Options.Framing()
	return (f.FirstBin+cell.Inner)%(f.FFT/2) == 0
}

// covariancesOf returns the sample covariance of a cell, and the one that is cleaned of
// bursts; or the scatter, if that is all it has.
func covariancesOf(cell *cells.Cell) ([]calibrate.Covariance, error) {
	model, err := cell.Model()
	if err != nil {
		return nil, err
	}
	r, _ := model.Scatter() // which Model has made
	moments, err := model.Moments()
	if moments == nil {
		return []calibrate.Covariance{{Matrix: r.Scatter, Snapshots: float64(r.Snapshots)}}, err
	}
	// Snapshots with the correlation ρ measure a covariance as well as (1 − ρ²)/(1 + ρ²) as many independent ones.
	rho2 := moments.Correlation * moments.Correlation
	independent := max(min(2, float64(r.Snapshots)), float64(r.Snapshots)*(1-rho2)/(1+rho2))
	return []calibrate.Covariance{{Matrix: moments.Sample, Snapshots: independent}, {Matrix: moments.Cleaned, Snapshots: max(2, moments.Independent)}}, err
}

func (c *calibrator) keep(f calibrate.Finding, a *array.Array) {
	if f.Sourced {
		c.sourced++
	}
	if f.Gains != nil {
		c.findings, c.arrays = append(c.findings, f), append(c.arrays, a)
	}
}

// join returns the calibration that the cells agree on, or says why there is none.
func (c *calibrator) join() (found calibrate.Calibration, err error) {
	const stronger = "record a stronger source, or for longer; --rows, and with --fft --band, pick out where there is one"
	name, o := c.source.Name, &c.source.Options
	switch {
	case c.sourced == 0:
		return found, fault.WithHint(fmt.Errorf("%s: no source is strong enough to calibrate on: none stands out of the noise", name), stronger)
	case c.findings == nil && c.look != nil:
		return found, fault.WithHint(fmt.Errorf("%s has several sources of like strength, and none is found toward --look", name),
			"check --look and the array, or use a stretch or a band in which that source is 10 dB over the rest")
	case c.findings == nil:
		return found, fault.WithHint(fmt.Errorf("%s: no source is strong enough, and enough like a wave, to calibrate on", name), "check the array; or give --look, if a source's direction is known")
	}
	if found = calibrate.Join(c.estimates(), o.Rate/float64(cmp.Or(o.Capture.FFT, 1))); !(found.Error <= worstGainError) {
		return found, fault.WithHint(fmt.Errorf("%s: no source is strong enough to calibrate on: the gains would be out by %.0f %%", name, math.Min(100*found.Error, 100)), stronger)
	}
	return found, nil
}

func (c *calibrator) estimates() []calibrate.Estimate {
	estimates := make([]calibrate.Estimate, len(c.findings))
	for i, f := range c.findings {
		estimates[i] = f.Estimate
	}
	return estimates
}

// withGiven returns what was found on top of any --calibration, so that the output replaces that.
func (c *calibrator) withGiven(found calibrate.Calibration) calibrate.Calibration {
	g := c.source.Options.Geometry
	found.Gains = slices.Clone(found.Gains)
	for i, gain := range g.Calibration {
		found.Gains[i] *= complex(gain[0], gain[1])
	}
	if g.Delays != nil {
		delays := make([]float64, len(g.Delays))
		copy(delays, found.Delays)
		for i, delay := range g.Delays {
			if g.DelaysInSamples {
				delay /= c.source.Options.Rate
			}
			delays[i] += delay
		}
		found.Delays = delays
	}
	return found
}

// responseOf returns the response to the first source of finding i, with the gains found.
func (c *calibrator) responseOf(i int, found calibrate.Calibration) []complex128 {
	response := found.At(c.findings[i].Frequency)
	cmplxs.Mul(response, c.findings[i].Waves[0])
	return response
}
