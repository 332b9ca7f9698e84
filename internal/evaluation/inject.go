package evaluation

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/geometry"
	"bfkit/internal/method"
	"bfkit/internal/method/locate"
	"bfkit/internal/sim"
)

// How far apart the look and the test signal are set.
const (
	offsetShare  = 0.2 // of the half-power beamwidth
	widestOffset = 5.0 // degrees

	// GainError is the deviation of each sensor's complex gain that stands in for
	// an offset when there is no geometry.
	GainError = 0.2
)

// testSignal is a Gaussian source that is added to the real snapshots.
type testSignal struct {
	power  float64
	source []complex128 // the steering vector of the capture's own source in the main lobe, or nil
	dead   []int        // sensors that would not hear it
	random *rand.Rand
}

// level returns the test signal's level in dB. It must be strong enough to provoke
// cancellation, but a real source does that already, and ten times its power would
// test the methods on a scene unlike the capture's.
func (t testSignal) level(c Config) float64 {
	switch {
	case c.TestSNR != nil:
		return *c.TestSNR
	case t.source != nil:
		return 0
	}
	return 10
}

// encounter is, for each fold, where the beam looks and where the test signal comes from.
type encounter struct{ looks, arrivals [foldCount]method.Look }

// test trains each beam on snapshots that hold a test signal, first from the look
// direction and then from beside it. Its SINR is the power that the beam passes of
// that signal, over what it passes of the real snapshots held back. A third SINR
// is of the beam that trained without it, since some methods need a strong signal.
func (s *split) test(l *scoredLook, look method.Look, t testSignal, c Config) {
	array := s.cell.settings.Array
	if l.offset = c.TestOffset; array == nil {
		l.offset = math.NaN()
	} else if l.offset == 0 {
		l.offset = min(widestOffset, offsetShare*array.Beamwidth(look.Direction))
	}
	on := encounter{everyFold(look), everyFold(t.heard(look))}
	beside := on
	for fold := range foldCount {
		beside.arrivals[fold] = t.heard(t.beside(look, array, l.offset*float64(1-2*(fold%2))))
	}
	// Beside a real signal the test signal would be an interferer, and rightly nulled.
	// So it stays with any there is, and the beam is moved instead, where it can be.
	off := encounter{beside.arrivals, on.arrivals}
	if t.source != nil {
		off.arrivals = everyFold(method.Look{Steering: t.source})
	}
	onModels, offModels := s.inject(t, on), s.inject(t, off)
	for _, b := range l.running() {
		e := off
		// A user's weights cannot be moved. Delay-and-sum meets the signal as they do, so that equal weights score alike.
		if b.fixed || b.options.Method == "das" {
			e = beside
		}
		// A beam gets no credit for being quieter by what it takes from a real signal.
		if b.unseen = results.Decibels(t.power / b.steady); !math.IsNaN(b.source) {
			b.unseen += b.source
		}
		b.on, _ = s.meet(b, onModels, on, t)
		b.off, b.kept = s.meet(b, offModels, e, t)
		if t.source == nil {
			b.estimate = min(b.on, b.off, b.unseen)
		}
	}
}

// meet returns the SINR of the test signal in the beam b, and its level over that in delay-and-sum, in dB.
func (s *split) meet(b *beam, models [foldCount]*method.Model, e encounter, t testSignal) (sinr, kept float64) {
	h, err := s.weights(b, models, e.looks)
	if err != nil {
		b.refuseSplit(err)
		return math.NaN(), math.NaN()
	}
	var passed, plain float64
	var arrivals [][]complex128
	for fold, arrival := range e.arrivals {
		a, n := t.heard(e.looks[fold]).Steering, float64(len(s.folds[fold].Held))
		arrivals = append(arrivals, arrival.Steering)
		passed += n * Response(h[fold], arrival.Steering)
		plain += n * Response(a, arrival.Steering) / locate.Energy(a) / locate.Energy(a)
	}
	return results.Decibels(s.folds.SINR(h, arrivals, t.power)), results.Decibels(passed / plain)
}

// beside returns a look near the one given, with a steering vector of the same norm.
func (t testSignal) beside(look method.Look, array *geometry.Array, offset float64) method.Look {
	near := method.Look{Steering: slices.Clone(look.Steering), Direction: look.Direction}
	if array != nil {
		near.Direction.Azimuth += offset
		near.Steering = array.Steering(near.Direction)
	} else {
		for i := range near.Steering {
			near.Steering[i] *= 1 + GainError*sim.Gaussian(t.random)
		}
	}
	cmplxs.ScaleReal(math.Sqrt(locate.Energy(look.Steering)/locate.Energy(near.Steering)), near.Steering)
	return near
}

// heard returns look with nothing at the dead sensors.
func (t testSignal) heard(look method.Look) method.Look {
	look.Steering = slices.Clone(look.Steering)
	for _, i := range t.dead {
		look.Steering[i] = 0
	}
	return look
}

// inject returns a model for each fold, trained with the test signal added.
func (s *split) inject(t testSignal, e encounter) (models [foldCount]*method.Model) {
	for fold, arrival := range e.arrivals {
		models[fold] = method.FromSnapshots(s.folds[fold].Inject(arrival.Steering, t.power, t.random), s.cell.settings)
	}
	return models
}

func everyFold(look method.Look) (looks [foldCount]method.Look) {
	for fold := range looks {
		looks[fold] = look
	}
	return looks
}
