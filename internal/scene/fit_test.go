package scene

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/internal/linalg"
)

func byAzimuth(m *Model) []Source {
	return slices.SortedFunc(slices.Values(m.Sources), func(a, b Source) int { return cmp.Compare(a.Azimuth, b.Azimuth) })
}

func TestSourcesAndFloorAreFoundInAnyUnits(t *testing.T) {
	line, azimuths, powers := array.Line(16, 0.5), []float64{-40, 10, 13}, []float64{1e6, 10, 30}
	for _, amplitude := range []float64{1e-100, 1, 1e100} {
		random := seeded(1)
		x := noise(random, 400, 16)
		for k := range azimuths {
			emit(x, random, line.Steering(azimuth(azimuths[k])), powers[k])
		}
		for j := range 400 {
			own := linalg.Row(x, j)
			own[3], own[9] = 0, own[9]+10*gaussian(random)
		}
		cmplxs.ScaleReal(amplitude, elements(x))
		m, level := fitted(t, x, Options{Array: line}), amplitude*amplitude
		if len(m.Sources) != 3 || !m.Fits() || m.Calibrated() {
			t.Fatalf("%d sources, a misfit of %.2f, calibrated %v", len(m.Sources), m.Misfit, m.Calibrated())
		}
		for k, s := range byAzimuth(m) {
			if math.Abs(s.Azimuth-azimuths[k]) > 0.15 || math.Abs(s.Power/level/powers[k]-1) > 0.2 || s.Response[3] != 0 {
				t.Errorf("the source at %g° is at %.2f°, with %.2f of its power", azimuths[k], s.Azimuth, s.Power/level/powers[k])
			}
		}
		if math.Abs(m.Floor[0]/level-1) > 0.1 || m.Floor[3] != 0 || math.Abs(m.Floor[9]/level/101-1) > 0.2 {
			t.Errorf("the floor is %.3g", m.Floor)
		}
	}
}

func TestNoiseAloneSeldomHasASource(t *testing.T) {
	found := 0
	for seed := range uint64(200) {
		m := fitted(t, noise(seeded(seed), 48, 12), Options{Array: array.Line(12, 0.5)})
		if len(m.Sources) > 0 || !m.Fits() {
			found++
		}
	}
	if found > 4 {
		t.Errorf("%d of 200 draws have a source, or a misfit", found)
	}
}

func TestSensorErrorsAreFound(t *testing.T) {
	random, nominal, actual := seeded(2), array.Line(16, 0.5), array.Line(16, 0.5)
	for range 16 {
		actual.Gains = append(actual.Gains, 1+0.2*gaussian(random))
	}
	x := noise(random, 200, 16)
	for _, degrees := range []float64{-35, 5, 40} {
		emit(x, random, actual.Steering(azimuth(degrees)), 100)
	}
	m := fitted(t, x, Options{Array: nominal})
	if !m.Calibrated() || !m.Fits() || len(m.Sources) != 3 {
		t.Fatalf("%d sources, a misfit of %.2f, calibrated %v", len(m.Sources), m.Misfit, m.Calibrated())
	}
	// The gains and the directions share a tilt, which cancels in the response.
	source := byAzimuth(m)[1]
	nominal.Gains = m.Gains(source.Direction)
	if match := overlap(nominal.Steering(source.Direction), actual.Steering(azimuth(5))); match < 0.9995 {
		t.Errorf("the gains give a response that matches by %.4f", match)
	}
}

func TestACrowdedModelsErrorsDoNotMoveTheLook(t *testing.T) {
	random, nominal, actual := seeded(2), array.Line(8, 0.5), array.Line(8, 0.5)
	for range 8 {
		actual.Gains = append(actual.Gains, 1+0.2*gaussian(random))
	}
	x, look := noise(random, 400, 8), Look{Direction: azimuth(-10), Absent: true}
	for count, degrees := range []float64{-35, 15, 40, -60} {
		emit(x, random, actual.Steering(azimuth(degrees)), 100)
		if count < 2 {
			continue
		}
		m := fitted(t, x, Options{Array: nominal})
		moved := overlap(m.Signal(look).Response, nominal.Steering(look.Direction)) < 0.999
		if crowded := count == 3; !m.Calibrated() || !m.Fits() || m.Crowded() != crowded || moved == crowded {
			t.Errorf("%d sources: calibrated %v, fits %v, crowded %v, the look moved %v", count+1, m.Calibrated(), m.Fits(), m.Crowded(), moved)
		}
	}
}

func TestOneSourceDoesNotCalibrateUnlessAsked(t *testing.T) {
	random, line := seeded(3), array.Line(16, 0.5)
	a := line.Steering(azimuth(20))
	for i := range a {
		a[i] *= 1 + 0.2*gaussian(random)
	}
	x := noise(random, 200, 16)
	emit(x, random, unit(a), 100)
	for _, asked := range []bool{false, true} {
		m := fitted(t, x, Options{Array: line, Calibrate: asked})
		if len(m.Sources) != 1 || m.Calibrated() != asked || (m.Sources[0].Distortion > 0.01) == asked || overlap(m.Sources[0].Response, unit(a)) < 0.9995 {
			t.Errorf("asked %v: calibrated %v, with the sources %v", asked, m.Calibrated(), m.Sources)
		}
	}
}

func TestANearSourceGetsARange(t *testing.T) {
	random, near := seeded(4), array.Line(24, 0.5)
	near.Focus = 100
	x := noise(random, 100, 24)
	emit(x, random, near.Steering(azimuth(25)), 100)
	m := fitted(t, x, Options{Array: array.Line(24, 0.5)})
	if s := m.Sources[0]; len(m.Sources) != 1 || math.Abs(s.Range-100) > 3 || math.Abs(s.Azimuth-25) > 0.3 {
		t.Errorf("%d sources, the first at %.1f° and %.1f wavelengths", len(m.Sources), s.Azimuth, s.Range)
	}
}

func TestTheSignalIsTheSourceInTheSector(t *testing.T) {
	random, line := seeded(5), array.Line(16, 0.5)
	both := line.Steering(azimuth(1.5))
	cmplxs.AddScaled(both, cmplx.Rect(0.6, 1), line.Steering(azimuth(-30)))
	x := noise(random, 200, 16)
	emit(x, random, both, 10)
	emit(x, random, line.Steering(azimuth(45)), 1000)
	m := fitted(t, x, Options{Array: line})
	if w := m.Signal(Look{}); !w.Fits || len(w.Paths) != 1 || math.Abs(w.Offset-1.5) > 0.1 || overlap(w.Response, unit(both)) < 0.999 {
		t.Errorf("the signal is %.2f° off, by %d more paths, and matches by %.4f", w.Offset, len(w.Paths), overlap(w.Response, unit(both)))
	}
	for _, look := range []Look{{Absent: true}, {Sector: 1}, {Direction: azimuth(20)}} {
		if w := m.Signal(look); w.Source >= 0 || overlap(w.Response, line.Steering(look.Direction)) < 1-1e-9 {
			t.Errorf("%+v wants source %d", look, w.Source)
		}
	}
	if w := m.Signal(Look{Direction: azimuth(30), Sector: 20}); w.Source < 0 || math.Abs(m.Sources[w.Source].Azimuth-45) > 0.1 {
		t.Errorf("a wide sector wants source %d", w.Source)
	}
}

func TestCoherentPathsAboutTheLookAreTheSignal(t *testing.T) {
	for _, together := range []bool{true, false} {
		random, line := seeded(5), array.Line(16, 0.5)
		x, left, right := noise(random, 200, 16), line.Steering(azimuth(-3)), line.Steering(azimuth(3))
		if together {
			cmplxs.AddScaled(left, cmplx.Rect(1, cmplx.Phase(cmplxs.Dot(right, left))), right) // in phase at the centre
		} else {
			emit(x, random, right, 100)
		}
		emit(x, random, left, 100)
		m := fitted(t, x, Options{Array: line})
		if w := m.Signal(Look{Sector: 2}); len(m.Sources) != 2 || (w.Source >= 0) != together {
			t.Errorf("coherent %v: the signal is source %d of %d", together, w.Source, len(m.Sources))
		}
	}
}

func TestAnArrayTooSparseToSearchDoesNotFit(t *testing.T) {
	random, wide := seeded(6), array.Line(8, 1e6)
	x := noise(random, 100, 8)
	emit(x, random, wide.Steering(azimuth(20)), 100)
	if m := fitted(t, x, Options{Array: wide}); len(m.Sources) > 0 || m.Fits() {
		t.Errorf("%d sources, and a misfit of %.2f", len(m.Sources), m.Misfit)
	}
}
