package scene

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
)

func TestPhasorIsExact(t *testing.T) {
	for turns := -3.0; turns < 3; turns += 0.0137 {
		if miss := cmplx.Abs(phasor(turns) - cmplx.Rect(1, 2*math.Pi*turns)); miss > 1e-14 {
			t.Fatalf("at %g turns it is off by %g", turns, miss)
		}
	}
}

func TestResponsesAreTheArraysSteeringVectors(t *testing.T) {
	d := array.Direction{Azimuth: 25, Elevation: 35}
	for name, a := range shapes() {
		for _, focus := range []float64{0, 9} {
			a.Focus, a.Conjugate, a.Gains = focus, focus > 0, elements(noise(seeded(1), 1, 12))
			m := newManifold(a, nil)
			response := unit(elements(m.responses([]place{m.at(d)}, nil)))
			back, distance := m.direction(m.at(d))
			if match := min(overlap(response, a.Steering(d)), overlap(response, a.Steering(back))); match < 1-1e-12 || math.Abs(distance-focus) > 1e-9 {
				t.Errorf("%s, focus %g: the match is %.14f, from %v at the range %g", name, focus, match, back, distance)
			}
		}
	}
}

// perturbed returns a fitter and a state that has every kind of parameter.
func perturbed(t *testing.T, a *array.Array, whitener *mat.CDense) (*fitter, *state) {
	random := seeded(2)
	a.Focus = 9
	f := &fitter{manifold: newManifold(a, whitener), root: noise(random, 12, 12), snapshots: 50}
	e := newSensorErrors(12)
	step := make([]float64, 12*kinds)
	for i := range step {
		step[i] = 0.1 * random.NormFloat64()
	}
	waves := []wave{
		{at: f.at(array.Direction{Azimuth: 20, Elevation: 40}), power: 3},
		{at: f.at(array.Direction{Azimuth: -30, Elevation: 30}), power: 0.5, distortion: elements(noise(random, 1, 12)), variance: 2},
	}
	s := f.evaluate(waves, floats.Span(make([]float64, 12), 0.5, 2), e.moved(step, 1))
	if math.IsNaN(s.cost) {
		t.Fatal("the cost is NaN")
	}
	return f, s
}

func TestCostIsTheGaussianLikelihood(t *testing.T) {
	f, s := perturbed(t, shapes()["plane"], nil)
	r := linalg.Gram(s.responses, nil)
	for i, d := range s.floor {
		linalg.Row(r, i)[i] += complex(d, 0)
	}
	want := invert(r) + trace(linalg.Mul(r, linalg.Plain, linalg.Gram(f.root, nil), linalg.Plain))
	if math.Abs(s.cost-want) > 1e-9 {
		t.Errorf("the cost is %.12g, and log det R + tr(WS) is %.12g", s.cost, want)
	}
}

func TestScoreIsTheGradientOfThePosterior(t *testing.T) {
	whitener := linalg.Gram(noise(seeded(3), 40, 12), slices.Repeat([]float64{1. / 40}, 40))
	for name, a := range shapes() {
		f, s := perturbed(t, a, map[string]*mat.CDense{"plane": whitener}[name])
		y := f.newScoring(s)
		score := y.score()
		for l, want := range score {
			const h = 1e-6
			step := make([]float64, len(score))
			step[l] = h
			up, down := y.moved(step, 1), y.moved(step, -1)
			got := (f.snapshots*(down.cost-up.cost) + down.penalty() - up.penalty()) / (2 * h)
			if math.Abs(got-want) > 1e-4*(1+math.Abs(want)) {
				t.Errorf("%s: unknown %d has the score %g, and the slope %g", name, l, want, got)
			}
		}
	}
}

func TestInformationIsThatOfTheCovariance(t *testing.T) {
	f, s := perturbed(t, shapes()["line"], nil)
	y, random := f.newScoring(s), seeded(4)
	step, image := make([]float64, len(y.prior)), make([]float64, len(y.prior))
	prior := 0.0
	for l := range step {
		step[l] = random.NormFloat64()
		prior += y.prior[l] * step[l] * step[l]
	}
	y.inform(image, step)
	// It is n·tr(W·δR·W·δR), in weighted terms.
	const h = 1e-6
	change, w := linalg.Gram(y.moved(step, h).b, nil), linalg.Gram(s.b, nil)
	subtract(change, linalg.Gram(y.moved(step, -h).b, nil))
	cmplxs.ScaleReal(1/(2*h), elements(change))
	addIdentity(w, 1)
	invert(w)
	product := linalg.Mul(w, linalg.Plain, change, linalg.Plain)
	got, want := floats.Dot(step, image)-prior, f.snapshots*trace(linalg.Mul(product, linalg.Plain, product, linalg.Plain))
	if math.Abs(got/want-1) > 1e-6 {
		t.Errorf("the information along a step is %g, want %g", got, want)
	}
}

func TestAModelInDoubtGivesNoSuperdirectiveBeam(t *testing.T) {
	random, line := seeded(1), array.Line(8, 0.05)
	x := noise(random, 400, 8)
	emit(x, random, line.Steering(azimuth(0)), 1e3)
	emit(x, random, line.Steering(azimuth(30)), 1e4)
	m := fitted(t, x, Options{Array: line})
	for _, fits := range []bool{true, false} {
		signal := m.Signal(Look{Sector: 5})
		signal.Fits = fits
		h, _, err := m.Beam(signal, 0)
		if size := linalg.Energy(h); err != nil || size > dominant != fits || math.Abs(overlap(h, signal.Response)-1) > 1e-9 {
			t.Errorf("if the model fits is %v, ‖h‖² is %.1f: %v", fits, size, err)
		}
	}
}
