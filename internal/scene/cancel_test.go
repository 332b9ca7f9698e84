package scene

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/baselines"
	"bfkit/internal/linalg"
)

func cancellerOf(t *testing.T, x *mat.CDense) (Canceller, *mat.CDense) {
	n, _ := x.Dims()
	s := linalg.Gram(x, slices.Repeat([]float64{1 / float64(n)}, n))
	return Canceller{must(baselines.Decompose(s))(t), float64(n)}, s
}

func TestChannelsAreBlindAndUncorrelated(t *testing.T) {
	line := array.Line(10, 0.5)
	a := line.Steering(azimuth(0))
	for _, n := range []int{4, 40} {
		random := seeded(1)
		x := noise(random, n, 10)
		emit(x, random, line.Steering(azimuth(30)), 1e6)
		emit(x, random, a, 100)
		c, s := cancellerOf(t, x)
		b := newBlocked(c.Modes, a)
		r, _ := b.correlations(a)
		channels := make([][]complex128, len(r))
		for i := range r {
			weights := make([]complex128, len(r))
			channels[i], weights[i] = make([]complex128, 10), -1
			b.subtract(channels[i], weights)
			image := linalg.MulVec(s, linalg.Plain, channels[i])
			if overlap(channels[i], a) > 1e-16 || cmplx.Abs(cmplxs.Dot(image, a)-r[i]) > 1e-6*cmplx.Abs(r[i]) {
				t.Errorf("n = %d: channel %d hears the look, or has another correlation than %v", n, i, r[i])
			}
			for j, other := range channels[:i+1] {
				got := cmplxs.Dot(other, image) / complex(math.Sqrt(b.powers[i]*b.powers[j]), 0)
				if want := map[bool]complex128{true: 1}[i == j]; cmplx.Abs(got-want) > 1e-6 {
					t.Errorf("n = %d: channels %d and %d have the correlation %v", n, i, j, got)
				}
			}
		}
		if len(r) != min(n, 9) {
			t.Errorf("%d snapshots give %d channels", n, len(r))
		}
	}
}

func TestSelfLoadedIsLoadedByHalfItsOutput(t *testing.T) {
	random, line := seeded(2), array.Line(8, 0.5)
	a, x := line.Steering(azimuth(0)), noise(random, 100, 8)
	emit(x, random, line.Steering(azimuth(20)), 100)
	emit(x, random, line.Steering(azimuth(1)), 3)
	c, s := cancellerOf(t, x)
	c.Snapshots = math.Inf(1) // so that chance explains nothing
	h, loading := c.SelfLoaded(a)
	output := realDot(h, linalg.MulVec(s, linalg.Plain, h))
	if miss := cmplxs.Distance(h, c.Modes.Weights(a, output/2), 2); miss > 1e-6 || math.Abs(2*loading/output-1) > 1e-6 {
		t.Errorf("the beam is %g from that loaded by half of %g, and its loading is %g", miss, output, loading)
	}
}

func TestCancellersKeepAStrongSignalOffTheLook(t *testing.T) {
	random, line := seeded(3), array.Line(16, 0.5)
	a, signal, jammer := line.Steering(azimuth(0)), line.Steering(azimuth(0.8)), line.Steering(azimuth(25))
	x := noise(random, 500, 16)
	emit(x, random, signal, 100)
	emit(x, random, jammer, 1e5)
	c, _ := cancellerOf(t, x)
	loaded, _ := c.SelfLoaded(a)
	cancelled, _ := c.Cancel(Start{Weights: a, Response: a})
	for name, h := range map[string][]complex128{"self-loaded": loaded, "cancelled": cancelled} {
		if overlap(h, signal) < 0.7 || overlap(h, jammer) > 1e-4 {
			t.Errorf("%s passes %.2f of the signal, and %.1g of the jammer", name, overlap(h, signal), overlap(h, jammer))
		}
	}
	if h, _ := c.Cancel(Start{Weights: a, Response: a, Absent: true}); overlap(h, signal) > 0.01 {
		t.Errorf("told that there is no signal, it passes %.2f of a source", overlap(h, signal))
	}
}
