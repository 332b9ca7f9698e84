package beam

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/units"
	"bfkit/spiked"
)

// emit adds to x a Gaussian source of the given response and power in dB.
func emit(x *mat.CDense, random *rand.Rand, response []complex128, power float64) {
	n, _ := x.Dims()
	size := math.Pow(10, power/20) / math.Sqrt2
	for j := range n {
		cmplxs.AddScaled(linalg.Row(x, j), complex(size*random.NormFloat64(), size*random.NormFloat64()), response)
	}
}

// whiteNoise returns n snapshots of noise of unit power.
func whiteNoise(random *rand.Rand, n, sensors int) *mat.CDense {
	x := mat.NewCDense(n, sensors, nil)
	for i := range sensors {
		own := make([]complex128, sensors)
		own[i] = 1
		emit(x, random, own, 0)
	}
	return x
}

// The look is in a null of delay-and-sum toward an interferer that is a little off the
// geometry. With so strong a signal, the snapshots barely measure what leaks.
func TestAutoWeighsALeakAgainstChance(t *testing.T) {
	const draws = 40
	line := array.Line(8, 0.5)
	look := toward(line, 30)
	mean := map[string]float64{}
	for seed := range uint64(draws) {
		random := rand.New(rand.NewPCG(seed, 1))
		interferer := toward(line, 0).Steering
		for i := range interferer {
			interferer[i] *= complex(1+0.1*random.NormFloat64(), 0.1*random.NormFloat64())
		}
		x := whiteNoise(random, 64, 8)
		emit(x, random, interferer, 40)
		emit(x, random, look.Steering, 30)
		m := FromSnapshots(x, Settings{Array: line})
		for _, method := range []string{"das", "smi", "auto"} {
			h := must(m.Weights(look, Options{Method: method}))(t).Weights
			mean[method] += units.Decibels(1e4*overlap(h, interferer)+linalg.Energy(h)) / draws
		}
	}
	if mean["auto"] > min(mean["das"]-1, mean["smi"]-6) {
		t.Errorf("the mean leak and noise, in dB, are %v", mean)
	}
}

func TestAutoHearsATalkerInARoom(t *testing.T) {
	ring := array.Line(16, 0.5)
	for i := range ring.Positions {
		sin, cos := math.Sincos(math.Pi * float64(i) / 8)
		ring.Positions[i] = r3.Vec{X: 0.22 * cos, Y: 0.22 * sin}
	}
	random := rand.New(rand.NewPCG(1, 2))
	x, talker := whiteNoise(random, 300, 16), toward(ring, 50).Steering
	for azimuth := 0.0; azimuth < 360; azimuth += 15 {
		echo := ring.Steering(array.Direction{Azimuth: azimuth, Elevation: 60 * random.Float64()})
		emit(x, random, echo, 30)
		cmplxs.AddScaled(talker, cmplx.Rect(0.1, 2*math.Pi*random.Float64()), echo)
	}
	emit(x, random, talker, 55)
	m := FromSnapshots(x, Settings{Array: ring})
	for azimuth, heard := range map[float64]bool{50: true, 140: false} {
		look := toward(ring, azimuth)
		beam := must(m.Weights(look, Options{Method: "auto"}))(t)
		if kept := gain(beam.Weights, talker) - gain(look.Steering, talker); kept > -3 != heard {
			t.Errorf("toward %g° auto has %.1f dB of the talker that delay-and-sum has: %s", azimuth, kept, beam.Reason)
		}
	}
}

func TestDiffuseNoiseIsNotTakenForSources(t *testing.T) {
	line, random := array.Line(32, 0.5), rand.New(rand.NewPCG(1, 3))
	x := whiteNoise(random, 128, 32)
	for azimuth := -30.0; azimuth <= 30; azimuth++ {
		emit(x, random, toward(line, azimuth).Steering, 13)
	}
	look := toward(line, 10)
	emit(x, random, look.Steering, 15)
	beam := must(FromSnapshots(x, Settings{Array: line}).Weights(look, Options{Method: "auto"}))(t)
	if units.Decibels(linalg.Energy(beam.Weights)) > 0.5 {
		t.Errorf("auto has ‖h‖² = %.2f: %s", linalg.Energy(beam.Weights), beam.Reason)
	}
}

func TestAnAliasBeyondTheHorizonIsNotTheSignal(t *testing.T) {
	s := sim.Paper(100, 400)
	for i := range s.Array.Positions {
		s.Array.Positions[i] = r3.Vec{X: float64(i/10) / 2, Y: float64(i%10) / 2}
	}
	s.Signal, s.PointingError, s.Interferers = source(12, 5), 3.6, []sim.Source{source(170, 25)}
	if loss := meanLoss(t, s, Settings{Array: s.Array}, Options{Method: "auto"}); loss > 1 {
		t.Errorf("auto loses %.1f dB", loss)
	}
}

func TestSinglePrecisionIsNotTakenForNoise(t *testing.T) {
	line, random := array.Line(16, 0.5), rand.New(rand.NewPCG(1, 4))
	x := mat.NewCDense(100, 16, nil)
	emit(x, random, toward(line, 3).Steering, 0)
	emit(x, random, toward(line, 40).Steering, 10)
	for i, v := range x.RawCMatrix().Data {
		x.RawCMatrix().Data[i] = complex128(complex64(v))
	}
	for _, method := range []string{"smi", "mvdr", "dmr"} {
		h := must(FromSnapshots(x, Settings{}).Weights(toward(line, 3), Options{Method: method}))(t).Weights
		if norm := cmplxs.Norm(h, 2); norm > 1.1 {
			t.Errorf("%s has ‖h‖ = %.3g", method, norm)
		}
	}
}

// With about as many snapshots as sensors, a canceller can silence its training data by chance alone.
func TestAutoWithoutGeometryNeedsFewSnapshots(t *testing.T) {
	for _, snapshots := range []int{48, 70} {
		s := sim.Paper(64, snapshots)
		s.Beta, s.SignalAbsent = math.Inf(1), true
		if loss := meanLoss(t, s, Settings{}, Options{Method: "auto", Signal: spiked.Absent}); loss > 1.5 {
			t.Errorf("on %d snapshots auto loses %.1f dB", snapshots, loss)
		}
	}
}

func TestOneWildSampleDoesNotUndoTheNulls(t *testing.T) {
	s := small(20)
	s.Beta = math.Inf(1)
	for sensor := range 24 {
		x, truth := s.Draw(1, 0)
		x.Set(7, sensor, 1e4)
		beam := must(FromSnapshots(x, Settings{Array: s.Array}).Weights(toward(s.Array, 0), Options{Method: "auto"}))(t)
		if sinr := units.Decibels(truth.SINR(beam.Weights)); sinr < 19 {
			t.Errorf("with it at sensor %d the SINR is %.1f dB: %s", sensor, sinr, beam.Reason)
		}
	}
}
