package beam

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/internal/units"
	"bfkit/scatter"
)

// cramerRao returns the RMS bound, in degrees, on two Gaussian sources of equal power in
// unit Gaussian noise: the diagonal of (2n·Re[(DᴴΠD) ∘ (P·AᴴR⁻¹A·P)ᵀ])⁻¹, where D is the
// derivative of A and Π projects off A.
func cramerRao(line *array.Array, azimuths [2]float64, power float64, snapshots int) float64 {
	var a, d [2][]complex128
	for k, azimuth := range azimuths {
		const h = 1e-5
		a[k], d[k] = line.Steering(array.Direction{Azimuth: azimuth}), line.Steering(array.Direction{Azimuth: azimuth + h})
		cmplxs.Sub(d[k], line.Steering(array.Direction{Azimuth: azimuth - h}))
		cmplxs.ScaleReal(0.5/h, d[k])
	}
	c, p := cmplxs.Dot(a[0], a[1]), complex(power, 0)
	for _, v := range d {
		along0, along1, det := cmplxs.Dot(a[0], v), cmplxs.Dot(a[1], v), 1-c*cmplx.Conj(c)
		cmplxs.AddScaled(v, -(along0-c*along1)/det, a[0])
		cmplxs.AddScaled(v, -(along1-cmplx.Conj(c)*along0)/det, a[1])
	}
	// P·AᴴR⁻¹A·P = P − (P⁻¹ + AᴴA)⁻¹.
	det := (1+1/p)*(1+1/p) - c*cmplx.Conj(c)
	own, cross := real(p-(1+1/p)/det), real(cmplxs.Dot(d[0], d[1])*cmplx.Conj(c/det))
	first, second := own*linalg.Energy(d[0]), own*linalg.Energy(d[1])
	return math.Sqrt((first + second) / 2 / (first*second - cross*cross) / float64(2*snapshots))
}

// With -v this prints the figures of docs/sonar.md.
func TestCloseSourcesReachTheCramerRaoBound(t *testing.T) {
	const sensors, snapshots, trials, power = 16, 64, 100, 160.0
	line := array.Line(sensors, 0.5)
	truth := [2]float64{10, 10 + line.Beamwidth(array.Direction{Azimuth: 10})/2}
	fine := floats.Span(make([]float64, 1001), 7, 17)
	var steering []complex128
	for _, azimuth := range fine {
		steering = append(steering, line.Steering(array.Direction{Azimuth: azimuth})...)
	}
	// music returns its two highest peaks, or twice the one that it has.
	music := func(x *mat.CDense, estimator scatter.Estimator) [2]float64 {
		spectrum, err := FromSnapshots(x, Settings{Sources: new(2), Scatter: scatter.Options{Estimator: estimator}}).Spectrum("music", mat.NewCDense(len(fine), sensors, steering))
		if err != nil {
			t.Fatal(err)
		}
		var peaks []int
		for i := 1; i+1 < len(fine); i++ {
			if spectrum[i] > max(spectrum[i-1], spectrum[i+1]) {
				peaks = append(peaks, i)
			}
		}
		slices.SortFunc(peaks, func(i, j int) int { return cmp.Compare(spectrum[j], spectrum[i]) })
		peaks = append(peaks, floats.MaxIdx(spectrum), floats.MaxIdx(spectrum))
		return [2]float64{fine[peaks[0]], fine[peaks[1]]}
	}
	// Student's noise of ν degrees of freedom and unit power has a scatter of (ν − 2)/ν. Its
	// bound is no lower than that of Gaussian noise of that power.
	for _, nu := range []float64{math.Inf(1), 3} {
		random, level := sim.NewRandom(5, 0), 1-2/nu
		var squares [3]float64
		var powers float64
		for range trials {
			x := mat.NewCDense(snapshots, sensors, nil)
			for j := range snapshots {
				texture := 1.0
				if nu == 3 {
					texture = 1 / floats.Norm([]float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}, 2)
				}
				for i := range sensors {
					x.Set(j, i, complex(texture, 0)*sim.Gaussian(random))
				}
				for _, azimuth := range truth {
					cmplxs.AddScaled(linalg.Row(x, j), complex(math.Sqrt(power), 0)*sim.Gaussian(random), line.Steering(array.Direction{Azimuth: azimuth}))
				}
			}
			found, _, err := FromSnapshots(x, Settings{Array: line}).Sources()
			if err != nil || len(found) < 2 {
				t.Fatalf("ν = %g: %d sources, %v", nu, len(found), err)
			}
			powers += (found[0].Power + found[1].Power) / (2 * trials)
			for k, pair := range [][2]float64{{found[0].Azimuth, found[1].Azimuth}, music(x, scatter.Maronna), music(x, scatter.SCM)} {
				slices.Sort(pair[:])
				squares[k] += math.Pow(floats.Distance(pair[:], truth[:], 2), 2) / (2 * trials)
			}
		}
		bound, off := cramerRao(line, truth, power/level, snapshots), units.Decibels(powers/power)
		t.Logf("ν = %g: the bound is %.4f°; over it, the model has %.2f, MUSIC %.2f, and MUSIC on the sample covariance %.2f; powers are %.2f dB out",
			nu, bound, math.Sqrt(squares[0])/bound, math.Sqrt(squares[1])/bound, math.Sqrt(squares[2])/bound, off)
		if ratio := math.Sqrt(squares[0]) / bound; ratio < 0.8 || ratio > 1.5 || math.Abs(off) > 0.3 {
			t.Errorf("ν = %g: the model's errors or powers are out of bounds", nu)
		}
	}
}

func TestAPulsedSourceKeepsItsMeanPower(t *testing.T) {
	s := sim.Paper(16, 2000)
	s.Signal.Power, s.Interferers, s.Duty = 15, s.Interferers[2:3], 0.1
	x, _ := s.Draw(1, 0)
	found, _, err := FromSnapshots(x, Settings{Array: s.Array}).Sources()
	if err != nil || len(found) != 2 {
		t.Fatalf("got %d sources, %v", len(found), err)
	}
	for k, want := range []sim.Source{s.Interferers[0], s.Signal} {
		if got := found[k]; math.Abs(got.Azimuth-want.Azimuth) > 0.1 || math.Abs(units.Decibels(got.Power)-want.Power) > 0.7 {
			t.Errorf("got %.1f dB at %.2f°, want %v", units.Decibels(got.Power), got.Azimuth, want)
		}
	}
	if _, _, err := FromSnapshots(x, Settings{}).Sources(); !errors.Is(err, ErrNeedsGeometry) {
		t.Errorf("with no array: %v", err)
	}
}

func TestAFasterWaveKeepsItsSteering(t *testing.T) {
	random := sim.NewRandom(6, 0)
	var positions []r3.Vec
	for range 12 {
		positions = append(positions, r3.Vec{X: 2 * random.Float64(), Y: 2 * random.Float64(), Z: random.Float64() / 5})
	}
	s := sim.Scene{Array: array.New(positions, 300, 380), Snapshots: 200, Beta: 5, Signal: sim.Source{Direction: array.Direction{Azimuth: 70}, Power: 25}}
	x, _ := s.Draw(1, 0)
	found, _, err := FromSnapshots(x, Settings{Array: array.New(positions, 300, 300)}).Sources()
	if err != nil || len(found) != 1 || cmplx.Abs(cmplxs.Dot(found[0].Steering, s.Array.Steering(s.Signal.Direction))) < 0.9999 {
		t.Errorf("got %v, %v", found, err)
	}
}
