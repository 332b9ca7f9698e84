package array

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestLineSteeringIsThePapers(t *testing.T) {
	for _, azimuth := range []float64{-70, 0, 5, 30} {
		for i, got := range Line(9, 0.5).Steering(Direction{Azimuth: azimuth}) {
			if want := cmplx.Rect(1.0/3, math.Pi*math.Sin(azimuth*degree)*float64(i)); cmplx.Abs(got-want) > 1e-14 {
				t.Errorf("%g°, sensor %d: got %g, want %g", azimuth, i, got, want)
			}
		}
	}
}

func TestNearFieldFollowsTheRanges(t *testing.T) {
	a := &Array{Positions: []r3.Vec{{}, {X: 1, Z: 2}, {Y: -3}}, Focus: 7}
	d := Direction{40, 25}
	got := a.Steering(d)
	for i, p := range a.Positions {
		r := r3.Norm(r3.Sub(r3.Scale(7, d.Unit()), p))
		if want := cmplx.Rect(7/r, 2*math.Pi*(7-r)); cmplx.Abs(got[i]/got[0]-want) > 1e-12 {
			t.Errorf("sensor %d: got %g of sensor 0, want %g", i, got[i]/got[0], want)
		}
	}
	distant, far := &Array{Positions: a.Positions, Focus: 1e13}, &Array{Positions: a.Positions}
	if !cmplxs.EqualApprox(distant.Steering(d), far.Steering(d), 1e-9) {
		t.Error("a distant focus is not the far field")
	}
}

func TestTowardInvertsUnit(t *testing.T) {
	want := Direction{-130, 35}
	if got := Toward(r3.Scale(3, want.Unit())); math.Hypot(got.Azimuth-want.Azimuth, got.Elevation-want.Elevation) > 1e-12 {
		t.Errorf("got %v", got)
	}
}

func TestBeamwidthOfALine(t *testing.T) {
	for _, azimuth := range []float64{0, 45} {
		want := 0.886 / (32 * math.Cos(azimuth*degree)) / degree
		if got := Line(64, 0.5).Beamwidth(Direction{Azimuth: azimuth}); math.Abs(got/want-1) > 0.01 {
			t.Errorf("%g°: got %g°, want %g°", azimuth, got, want)
		}
	}
	if got := Line(4, 0).Beamwidth(Direction{}); got != 360 {
		t.Errorf("a point has a beam of %g°", got)
	}
}

func TestAzimuthRangeAndSpacing(t *testing.T) {
	for name, c := range map[string]struct {
		second, third     r3.Vec
		from, to, spacing float64
	}{
		"along y":  {r3.Vec{Y: 1}, r3.Vec{Y: 2}, -90, 90, 1},
		"along -y": {r3.Vec{Y: -1}, r3.Vec{Y: -2}, -90, 90, 1},
		"along x":  {r3.Vec{X: 2}, r3.Vec{X: 4}, 0, 180, 2},
		"diagonal": {r3.Vec{X: 1, Y: 1}, r3.Vec{X: 2, Y: 2}, -135, 45, math.Sqrt2},
		"plane":    {r3.Vec{X: 1}, r3.Vec{Y: 1}, -180, 180, 1},
	} {
		a := &Array{Positions: []r3.Vec{{}, c.second, c.third}}
		if from, to := a.AzimuthRange(); from != c.from || to != c.to || math.Abs(a.Spacing()-c.spacing) > 1e-12 {
			t.Errorf("%s: got %g° to %g°, %g apart", name, from, to, a.Spacing())
		}
	}
}
