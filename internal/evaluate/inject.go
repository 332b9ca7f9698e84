package evaluate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/geometry"
	"bfkit/internal/method"
	"bfkit/internal/results"
)

// How far off the look direction the second test signal lies.
const (
	offsetShare  = 0.2 // of the half-power beamwidth
	widestOffset = 5.0 // degrees

	// GainError is the deviation of each sensor's complex gain that stands in for
	// an offset when there is no geometry.
	GainError = 0.2
)

// testSignal is a Gaussian source that is added to the real snapshots.
type testSignal struct {
	floor  float64 // the output power that its level is set against
	dead   []int   // sensors that would not hear it
	random *rand.Rand
}

// test trains each beam on snapshots that hold a test signal, first from the look
// direction and then from beside it. Its SINR is the power that the beam passes of
// that signal, over what it passes of the real snapshots held back.
func (s *split) test(l *scoredLook, look method.Look, t testSignal, c Config) {
	array, power := s.cell.settings.Array, t.floor*math.Pow(10, c.TestSNR/10)
	if l.offset = c.TestOffset; array == nil {
		l.offset = math.NaN()
	} else if l.offset == 0 {
		l.offset = min(widestOffset, offsetShare*array.Beamwidth(look.Direction))
	}
	var on, off [foldCount][]complex128
	for fold := range foldCount {
		on[fold] = slices.Clone(look.Steering)
		off[fold] = t.beside(look, array, l.offset*float64(1-2*(fold%2)))
	}
	for pass, arrivals := range [][foldCount][]complex128{on, off} {
		models := s.inject(t, arrivals, power)
		for _, b := range l.running() {
			y, h, err := s.output(b, models, look)
			if err != nil {
				b.refuseSplit(err)
				continue
			}
			passed := 0.0
			for fold, a := range arrivals {
				passed += Response(h[fold], a) * float64(len(s.held[fold]))
			}
			if sinr := results.Decibels(power * passed / energy(y)); pass == 0 {
				b.on = sinr
			} else {
				b.off, b.kept = sinr, results.Decibels(passed)
			}
		}
	}
	// The plain beam comes last, so it serves the others before it is zeroed itself.
	for _, b := range l.running() {
		b.kept -= l.plain.kept
	}
}

// beside returns a steering vector near the look's, and of the same norm.
func (t testSignal) beside(look method.Look, array *geometry.Array, offset float64) []complex128 {
	a := slices.Clone(look.Steering)
	if array != nil {
		a = array.Steering(geometry.Direction{Azimuth: look.Direction.Azimuth + offset, Elevation: look.Direction.Elevation})
	} else {
		for i := range a {
			a[i] *= 1 + GainError*t.gaussian()
		}
	}
	cmplxs.ScaleReal(math.Sqrt(energy(look.Steering)/energy(a)), a)
	return a
}

// inject returns a model for each fold, trained with a test signal of the given
// power along that fold's steering vector. It zeroes the vectors at dead sensors.
func (s *split) inject(t testSignal, arrivals [foldCount][]complex128, power float64) (models [foldCount]*method.Model) {
	for fold, a := range arrivals {
		for _, i := range t.dead {
			a[i] = 0
		}
		x := s.training(fold)
		for j := range x.RawCMatrix().Rows {
			cmplxs.AddScaled(row(x, j), complex(math.Sqrt(power), 0)*t.gaussian(), a)
		}
		models[fold] = method.FromSnapshots(x, s.cell.settings)
	}
	return models
}

func (t testSignal) gaussian() complex128 {
	return complex(t.random.NormFloat64()/math.Sqrt2, t.random.NormFloat64()/math.Sqrt2)
}
