package evaluation

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/units"
)

// How far apart the look and the test signal are set.
const (
	offsetFraction = 0.2 // of the half-power beamwidth
	maxOffset      = 5.0 // degrees

	// GainError is the deviation of each sensor's complex gain that stands in for
	// an offset when there is no geometry.
	GainError = 0.2
)

// StrongLevel is that of the strong test signal, in dB over the output of delay-and-sum.
const StrongLevel = 20

// testSignal is a Gaussian source that is added to the real snapshots.
type testSignal struct {
	power  float64
	source []complex128 // the steering vector of the source in the main lobe, or nil
	dead   []int        // sensors that receive none of it
	random *rand.Rand

	// unexplained is set if a few sources do not explain the data. The level of the
	// wanted signal is then in doubt, so a method must keep a strong one too.
	unexplained bool
}

// level returns the test signal's level in dB. It must be strong enough to cause self-cancellation.
// A source in the main lobe causes that already, and a signal 10 dB over it would change the scene.
func (t testSignal) level(c Config) float64 {
	switch {
	case c.TestSNR != nil:
		return *c.TestSNR
	case t.source != nil:
		return 0
	}
	return 10
}

// testGeometry is, for each fold, the look and the test signal's direction of arrival.
type testGeometry struct{ looks, arrivals []beam.Look }

// test sets four SINRs of each beam for the test signal: trained with it on the look,
// with a pointing error, with that error and a far stronger signal, and without it. The
// last stands for a weak signal, which some methods cannot estimate. All are quoted at
// one level of the signal, so that they compare.
func (s *crossValidation) test(l *scoredLook, look beam.Look, t testSignal, c Config) {
	geometry := s.cell.settings.Array
	if l.offset = c.TestOffset; geometry == nil {
		l.offset = math.NaN()
	} else if l.offset == 0 {
		l.offset = min(maxOffset, offsetFraction*geometry.Beamwidth(look.Direction))
	}
	everyFold := func(look beam.Look) []beam.Look { return slices.Repeat([]beam.Look{look}, len(s.folds)) }
	on := testGeometry{everyFold(look), everyFold(t.zeroDead(look))}
	signalOff := testGeometry{looks: on.looks}
	for k := range s.folds {
		side := float64(1 - 2*((s.first+k)%2))
		signalOff.arrivals = append(signalOff.arrivals, t.zeroDead(t.offLook(look, geometry, side*l.offset)))
	}
	// A test signal beside a real source would be an interferer, and rightly nulled. So the
	// pointing error moves the look instead, and the test signal arrives with any such source.
	lookOff := testGeometry{signalOff.arrivals, on.arrivals}
	if t.source != nil {
		lookOff.arrivals = everyFold(beam.Look{Steering: t.source})
	}
	beams := l.runnable()
	onWeights, offWeights := s.trainWithSignal(beams, t.power, t.random, on), s.trainWithSignal(beams, t.power, t.random, lookOff)
	strongWeights := s.trainWithSignal(beams, l.das.burstFreePower*units.FromDecibels(StrongLevel), t.random, lookOff)
	for i, b := range beams {
		if b.cannotRun != "" {
			continue
		}
		// Output power saved by cancelling a real source must not count as a gain.
		if b.unseen = results.Decibels(t.power / b.burstFreePower); !math.IsNaN(b.source) {
			b.unseen += b.source
		}
		b.on, _ = s.testSINR(onWeights[i], on, t)
		// A user's weights cannot be steered, so the signal moves. Likewise for das, so that equal weights score alike.
		if b.fixed || b.options.Method == "das" {
			b.off, b.kept = s.testSINR(b.folded, signalOff, t)
			b.strong = b.off
		} else {
			var keptStrong float64
			b.off, b.kept = s.testSINR(offWeights[i], lookOff, t)
			if b.strong, keptStrong = s.testSINR(strongWeights[i], lookOff, t); t.unexplained {
				b.kept = min(b.kept, keptStrong)
			}
		}
		if t.source == nil {
			b.estimate = (b.on + b.off + b.strong + b.unseen) / 4
		}
	}
}

// trainWithSignal returns the weights of each beam in each fold, trained with the test signal added.
func (s *crossValidation) trainWithSignal(beams []*scoredBeam, power float64, random *rand.Rand, e testGeometry) [][][]complex128 {
	weights := make([][][]complex128, len(beams))
	for k, f := range s.folds {
		model := beam.FromSnapshots(f.Inject(e.arrivals[k].Steering, power, random), s.cell.settings)
		for i, b := range beams {
			weights[i] = append(weights[i], b.trainInFold(model, e.looks[k]))
		}
	}
	return weights
}

// testSINR returns the SINR of the test signal under the weights h, and its level over that in delay-and-sum, in dB.
func (s *crossValidation) testSINR(h [][]complex128, e testGeometry, t testSignal) (sinr, kept float64) {
	var passed, das float64
	var arrivals [][]complex128
	for k, arrival := range e.arrivals {
		a, n := t.zeroDead(e.looks[k]).Steering, float64(len(s.folds[k].Held))
		arrivals = append(arrivals, arrival.Steering)
		passed += n * Response(h[k], arrival.Steering)
		das += n * Response(a, arrival.Steering) / linalg.Energy(a) / linalg.Energy(a)
	}
	return results.Decibels(s.folds.SINR(h, arrivals, t.power)), results.Decibels(passed / das)
}

// offLook returns look moved by offset degrees, or with random gain errors if there is
// no array. The steering vector keeps its norm.
func (t testSignal) offLook(look beam.Look, geometry *array.Array, offset float64) beam.Look {
	near := beam.Look{Steering: slices.Clone(look.Steering), Direction: look.Direction}
	if geometry != nil {
		near.Direction.Azimuth += offset
		near.Steering = geometry.Steering(near.Direction)
	} else {
		for i := range near.Steering {
			near.Steering[i] *= 1 + GainError*sim.Gaussian(t.random)
		}
	}
	cmplxs.ScaleReal(math.Sqrt(linalg.Energy(look.Steering)/linalg.Energy(near.Steering)), near.Steering)
	return near
}

// zeroDead returns look with zeros at the dead sensors.
func (t testSignal) zeroDead(look beam.Look) beam.Look {
	look.Steering = slices.Clone(look.Steering)
	for _, i := range t.dead {
		look.Steering[i] = 0
	}
	return look
}
