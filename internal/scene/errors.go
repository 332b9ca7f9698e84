package scene

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// The kinds of error that a sensor has. They add gain + j·(phase + Σ shift_c·u_c)
// to the logarithm of its response to a source with the direction cosines u.
const (
	gain = iota
	phase
	shift // and the next two
	kinds = shift + 3
)

// sensorErrors are the errors of every sensor, and their Gaussian prior.
type sensorErrors struct {
	values   [][kinds]float64
	levels   []float64      // exp(gain)
	variance [kinds]float64 // of each kind over the sensors
}

func newSensorErrors(sensors int) *sensorErrors {
	e := &sensorErrors{values: make([][kinds]float64, sensors), levels: slices.Repeat([]float64{1}, sensors)}
	for c := range kinds {
		e.variance[c] = usualError
	}
	return e
}

// turns returns the error of phase of sensor i, in turns, toward the direction cosines u.
func (e *sensorErrors) turns(i int, u [3]float64) float64 {
	own := &e.values[i]
	return (own[phase] + own[shift]*u[0] + own[shift+1]*u[1] + own[shift+2]*u[2]) * (1 / (2 * math.Pi))
}

// moved returns a copy of e after the share of a step, which lists the kinds sensor by sensor.
func (e *sensorErrors) moved(step []float64, share float64) *sensorErrors {
	if e == nil {
		return nil
	}
	next := &sensorErrors{values: slices.Clone(e.values), levels: make([]float64, len(e.levels)), variance: e.variance}
	for i := range next.values {
		for c := range kinds {
			next.values[i][c] += share * step[i*kinds+c]
		}
		next.levels[i] = math.Exp(next.values[i][gain])
	}
	return next
}

// size returns the mean squared error of a sensor, of all kinds.
func (e *sensorErrors) size() (sum float64) {
	for _, own := range e.values {
		sum += floats.Dot(own[:], own[:])
	}
	return sum / float64(len(e.values))
}

// penalty returns the negative logarithm of the prior, less a constant.
func (e *sensorErrors) penalty() (sum float64) {
	if e == nil {
		return 0
	}
	for _, own := range e.values {
		for c, v := range own {
			sum += v * v / (2 * e.variance[c])
		}
	}
	return sum
}

// errorBlocks is the Fisher information of each sensor's errors on their own,
// with the prior's. Sensor i has weights[i]·M + Σ⁻¹ for one matrix M, and
// Σ^½·M·Σ^½ = V·diag(values)·Vᵀ inverts them all.
type errorBlocks struct {
	weights []float64
	values  [kinds]float64
	modes   [kinds][kinds]float64 // the columns of Σ^½·V
}

func (f *fitter) newErrorBlocks(s *state, e *sensorErrors) *errorBlocks {
	b := &errorBlocks{weights: s.unexplained()}
	for i := range b.weights {
		if b.weights[i] *= 2 * f.snapshots * e.levels[i] * e.levels[i] / s.floor[i]; f.array.Gains != nil {
			b.weights[i] *= linalg.AbsSquared(f.array.Gains[i])
		}
	}
	information := mat.NewSymDense(kinds, nil)
	for k, w := range s.waves {
		u, power := f.cosines(w.at), w.power*(1-real(s.doubt.At(k, k)))
		shape := [kinds]float64{0, 1, u[0], u[1], u[2]}
		information.SetSym(gain, gain, information.At(gain, gain)+power*e.variance[gain])
		for c := phase; c < kinds; c++ {
			for d := c; d < kinds; d++ {
				information.SetSym(c, d, information.At(c, d)+power*shape[c]*shape[d]*math.Sqrt(e.variance[c]*e.variance[d]))
			}
		}
	}
	var eigen mat.EigenSym
	if eigen.Factorize(information, true) {
		for l, v := range eigen.RawValues() {
			b.values[l] = max(v, 0)
			for c := range kinds {
				b.modes[l][c] = math.Sqrt(e.variance[c]) * eigen.RawQ().At(c, l)
			}
		}
	}
	return b
}

// solve sets dst to the inverse of the blocks times v.
func (b *errorBlocks) solve(dst, v []float64) {
	clear(dst)
	for i, weight := range b.weights {
		to, from := (*[kinds]float64)(dst[i*kinds:]), (*[kinds]float64)(v[i*kinds:])
		for l := range b.modes {
			mode, part := &b.modes[l], 0.0
			for c := range kinds {
				part += mode[c] * from[c]
			}
			part /= 1 + weight*b.values[l]
			for c := range kinds {
				to[c] += part * mode[c]
			}
		}
	}
}

// measured returns how many errors of each kind the data determine, rather than the prior.
func (b *errorBlocks) measured(e *sensorErrors) (counts [kinds]float64) {
	for l, mode := range b.modes {
		sum := 0.0
		for _, weight := range b.weights {
			sum += 1 - 1/(1+weight*b.values[l])
		}
		for c, v := range mode {
			counts[c] += sum * v * v / e.variance[c]
		}
	}
	return counts
}

// followEvidence sets each variance to the sum of the squared errors over the
// number of them that the data determine.
func (e *sensorErrors) followEvidence(b *errorBlocks) {
	for c, count := range b.measured(e) {
		sum := 0.0
		for _, own := range e.values {
			sum += own[c] * own[c]
		}
		if count > 0 {
			e.variance[c] = min(max(sum/count, dynamicRange), largestError)
		}
	}
}
