package scene

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
	"bfkit/scatter"
)

// Options holds what is known beforehand. Only Array is needed.
type Options struct {
	Array *array.Array
	// Whitener is the Hermitian matrix that the snapshots were multiplied by, or nil.
	Whitener *mat.CDense
	Sources  *int    // the most to fit
	Noise    float64 // the least power of the floor
	// Calibrate fits the sensors' errors from the first source on. Otherwise two
	// independent sources must agree on them.
	Calibrate bool
}

// fitter holds what a fit starts from. The covariance is scaled to a mean diagonal of 1.
type fitter struct {
	*manifold
	root        *mat.CDense // the rows f_j of S = Σ f_j f_jᴴ
	snapshots   float64
	dispersion  float64 // 1 + the misfit, at the last round
	leastFloor  float64
	mostSources int
	calibrate   bool          // the sensors' errors are fitted, whatever the data
	trusted     bool          // they are not
	places      []place       // the grid
	nominal     []*mat.CDense // the responses on it, once known
	spare       []*mat.CDense // N×N, for reuse
}

// Fit returns the model of a covariance that is worth so many independent snapshots,
// such as Moments.Cleaned. Dead (all-zero) sensors are left out.
func Fit(covariance *mat.CDense, snapshots float64, o Options) (*Model, error) {
	m := &Model{}
	if m.sensors, _ = covariance.Dims(); len(o.Array.Positions) != m.sensors {
		return nil, fmt.Errorf("the array has %d sensors, but the data have %d", len(o.Array.Positions), m.sensors)
	}
	geometry := &array.Array{Conjugate: o.Array.Conjugate, Focus: o.Array.Focus}
	for i := range m.sensors {
		if power := real(covariance.At(i, i)); power > 0 || o.Whitener != nil {
			m.live, m.level = append(m.live, i), m.level+math.Abs(power)
			if geometry.Positions = append(geometry.Positions, o.Array.Positions[i]); o.Array.Gains != nil {
				geometry.Gains = append(geometry.Gains, o.Array.Gains[i])
			}
		}
	}
	sensors := len(m.live)
	if !(m.level > 0) {
		return nil, scatter.ErrNoData
	}
	m.level /= float64(sensors)
	scaled := mat.NewCDense(sensors, sensors, nil)
	for k, i := range m.live {
		to, from := linalg.Row(scaled, k), linalg.Row(covariance, i)
		for l, j := range m.live {
			to[l] = scale(1/m.level, from[j])
		}
	}
	lower, err := factor(scaled, 0)
	if err != nil {
		return nil, fmt.Errorf("factorising the covariance: %w", err)
	}
	f := &fitter{manifold: newManifold(geometry, o.Whitener), root: scaled, snapshots: snapshots, calibrate: o.Calibrate}
	for i := range sensors {
		for j, v := range linalg.Row(lower, i) {
			elements(f.root)[j*sensors+i] = v
		}
	}
	f.leastFloor, f.mostSources, f.places = max(dynamicRange*float64(sensors), o.Noise/m.level), sensors-1, f.grid()
	if o.Sources != nil {
		f.mostSources = min(f.mostSources, *o.Sources)
	}
	m.describe(f, f.grow())
	if !o.Calibrate && m.Calibrated() && !m.witnessed() && m.s.errors.size() > -math.Log(coreEdge) {
		// Large errors can make any one wave plane, at the cost of all others.
		f.trusted, m.Sources, m.places, m.powers, m.blurs = true, nil, nil, nil, nil
		m.describe(f, f.grow())
	}
	return m, nil
}

// factor returns the Cholesky factor of c + loading·I, loaded besides against rounding.
func factor(c *mat.CDense, loading float64) (*mat.CDense, error) {
	sensors, _ := c.Dims()
	room := kernel.NewDirtyBuffer[complex128](sensors * sensors)
	defer room.Release()
	loaded := mat.NewCDense(sensors, sensors, room.Data)
	for i := range sensors {
		copy(linalg.Row(loaded, i), linalg.Row(c, i))
	}
	size := 0.0
	for i := range sensors {
		size += cmplx.Abs(c.At(i, i))
	}
	addIdentity(loaded, loading)
	// Whitening can leave a singular matrix further from definite than rounding alone does.
	for share := dynamicRange; ; share *= significant {
		addIdentity(loaded, share*size)
		cholesky, err := linalg.NewCholesky(loaded)
		if err == nil {
			defer cholesky.Release()
			return cholesky.Lower(), nil
		}
		if share > 1/dynamicRange {
			return nil, err
		}
	}
}
