package study

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/internal/geometry"
	"bfkit/internal/sim"
)

// random returns a plan that draws a new scene for every trial.
func random() Plan {
	p := Plan{Name: Random, Description: "A new scene for each trial: N from 16 to 128, n/N from 0.5 to 10, SNR from -10 to 30 dB, " +
		"1 to 8 interferers of 10 to 40 dB outside the main lobe, a pointing error of up to a third of a beamwidth, and β = 5."}
	for k, shape := range []struct {
		name  string
		build func(int) *geometry.Array
	}{{"line", func(n int) *geometry.Array { return geometry.Line(n, 0.5) }}, {"circle", circle}, {"plane", plane}} {
		p.Cases = append(p.Cases, Case{Name: shape.name, vary: func(seed, trial uint64) sim.Scene {
			return randomScene(rand.New(rand.NewPCG(seed, 3*trial+uint64(k))), shape.build)
		}})
	}
	return p
}

func randomScene(r *rand.Rand, build func(sensors int) *geometry.Array) sim.Scene {
	between := func(from, to float64) float64 { return from + (to-from)*r.Float64() }
	array := build(int(16 * math.Pow(8, r.Float64())))
	from, to := array.AzimuthRange()
	look := geometry.Direction{Azimuth: between(from/2, to/2)}
	width := array.Beamwidth(look)
	scene := sim.Scene{
		Array:         array,
		Snapshots:     int(math.Ceil(float64(len(array.Positions)) / 2 * math.Pow(20, r.Float64()))),
		Signal:        sim.Source{Direction: look, Power: between(-10, 30)},
		PointingError: between(-width/3, width/3),
		Beta:          5,
	}
	a := array.Steering(look)
	for count := 1 + r.IntN(8); len(scene.Interferers) < count; {
		d := geometry.Direction{Azimuth: between(from, to)}
		// The first null lies 1.13 half-power widths out, and grating lobes count as main.
		if math.Abs(d.Azimuth-look.Azimuth) > 1.13*width && cmplx.Abs(cmplxs.Dot(a, array.Steering(d))) < 0.5 {
			scene.Interferers = append(scene.Interferers, sim.Source{Direction: d, Power: between(10, 40)})
		}
	}
	return scene
}

// circle returns a ring of sensors half a wavelength apart.
func circle(sensors int) *geometry.Array {
	a := new(geometry.Array)
	for i := range sensors {
		p := cmplx.Rect(float64(sensors)/(4*math.Pi), 2*math.Pi*float64(i)/float64(sensors))
		a.Positions = append(a.Positions, r3.Vec{X: real(p), Y: imag(p)})
	}
	return a
}

// plane returns a level, nearly square grid of sensors half a wavelength apart.
func plane(sensors int) *geometry.Array {
	a, side := new(geometry.Array), int(math.Sqrt(float64(sensors)))
	for i := range sensors {
		a.Positions = append(a.Positions, r3.Vec{X: float64(i/side) / 2, Y: float64(i%side) / 2})
	}
	return a
}
