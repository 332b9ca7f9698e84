package sim

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
)

// RandomScenes is a family of scenes on one shape of array. N is from 16 to 128 and n/N
// from 0.5 to 10, both uniform in the logarithm. There are 1 to 8 interferers of 10 to
// 40 dB outside the main lobe. The SNR is from −10 to 30 dB, the pointing error is up
// to a third of the half-power beamwidth, and β is 5.
type RandomScenes struct {
	Shape Shape

	// Elevated raises half of the sources by up to 50°, and stands half of the
	// planes upright. A line cannot resolve elevation, and ignores it.
	Elevated bool
}

// Scene returns scene number trial. The same seed and trial give the same scene.
func (f RandomScenes) Scene(seed, trial uint64) Scene {
	r := rand.New(rand.NewPCG(seed, uint64(len(Shapes))*trial+uint64(f.Shape)))
	between := func(from, to float64) float64 { return from + (to-from)*r.Float64() }
	geometry := f.Shape.Array(int(16 * math.Pow(8, r.Float64())))
	if f.Elevated && f.Shape == Plane && r.IntN(2) == 0 {
		for i, p := range geometry.Positions {
			geometry.Positions[i].X, geometry.Positions[i].Z = 0, p.X
		}
	}
	direction := func(from, to float64) array.Direction {
		d := array.Direction{Azimuth: between(from, to)}
		if f.Elevated && f.Shape != Line && r.IntN(2) == 0 {
			d.Elevation = between(0, 50)
		}
		return d
	}
	from, to := geometry.AzimuthRange()
	look := direction(from/2, to/2)
	// A raised beam is wider in azimuth, and may leave no room for interferers.
	for f.Elevated && geometry.Beamwidth(look) > 45 {
		look = direction(from/2, to/2)
	}
	width := geometry.Beamwidth(look)
	scene := Scene{
		Array:         geometry,
		Snapshots:     int(math.Ceil(float64(len(geometry.Positions)) / 2 * math.Pow(20, r.Float64()))),
		Signal:        Source{Direction: look, Power: between(-10, 30)},
		PointingError: between(-width/3, width/3),
		Beta:          5,
	}
	a := geometry.Steering(look)
	for count := 1 + r.IntN(8); len(scene.Interferers) < count; {
		d := direction(from, to)
		// The first null lies 1.13 half-power widths out, and grating lobes count as main.
		if math.Abs(d.Azimuth-look.Azimuth) > 1.13*width && cmplx.Abs(cmplxs.Dot(a, geometry.Steering(d))) < 0.5 {
			scene.Interferers = append(scene.Interferers, Source{Direction: d, Power: between(10, 40)})
		}
	}
	return scene
}
