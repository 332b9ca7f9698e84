package sim

import (
	"encoding/binary"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"bfkit/internal/geometry"
)

// Generator draws the snapshots of one trial of a scene.
type Generator struct {
	Truth *Truth

	scene   Scene
	random  *rand.Rand
	emitted [][]complex128 // √p·a of each source that is in the snapshots
}

// Start begins trial number trial. The same scene, seed and trial give the same draws.
func (s Scene) Start(seed, trial uint64) *Generator {
	g := &Generator{scene: s, random: newRandom(seed, trial)}
	gains := drawGains(g.random, len(s.Array.Positions), s.GainError)
	response := func(d geometry.Direction) []complex128 {
		a := s.Array.Steering(d)
		cmplxs.Mul(a, gains)
		return a
	}
	arrival := s.Signal.Direction
	arrival.Azimuth += s.PointingError
	signal := response(arrival)
	for _, r := range s.Reflections {
		cmplxs.AddScaled(signal, cmplx.Rect(amplitude(r.Power), 2*math.Pi*g.random.Float64()), response(r.Direction))
	}
	g.Truth = &Truth{Signal: signal, SignalPower: math.Pow(10, s.Signal.Power/10), SignalAbsent: s.SignalAbsent}
	emit := func(a []complex128, decibels float64) []complex128 {
		return cmplxs.ScaleRealTo(make([]complex128, len(a)), amplitude(decibels), a)
	}
	for _, source := range s.Interferers {
		a := response(source.Direction)
		g.Truth.Interferers = append(g.Truth.Interferers, a)
		g.Truth.Azimuths = append(g.Truth.Azimuths, source.Azimuth)
		g.emitted = append(g.emitted, emit(a, source.Power))
	}
	g.Truth.Interference = covariance(len(signal), s.NoiseCorrelation, g.emitted)
	if !s.SignalAbsent {
		g.emitted = append(g.emitted, emit(signal, s.Signal.Power))
	}
	return g
}

// Draw returns all the snapshots of one trial, one a row, and their truth.
func (s Scene) Draw(seed, trial uint64) (*mat.CDense, *Truth) {
	g := s.Start(seed, trial)
	x := mat.NewCDense(s.Snapshots, len(s.Array.Positions), nil)
	g.Fill(x.RawCMatrix().Data)
	return x, g.Truth
}

// Fill overwrites rows with the next len(rows)/N snapshots.
func (g *Generator) Fill(rows []complex128) {
	for n := len(g.Truth.Signal); len(rows) >= n; rows = rows[n:] {
		x := rows[:n]
		g.noise(x)
		for _, a := range g.emitted {
			cmplxs.AddScaled(x, gaussian(g.random), a)
		}
		if g.random.Float64() < g.scene.BurstRate {
			level := complex(amplitude(g.scene.BurstPower), 0)
			for i := range x {
				x[i] += level * gaussian(g.random)
			}
		}
	}
}

// noise overwrites x with one snapshot of noise of unit mean power a sensor.
func (g *Generator) noise(x []complex128) {
	for i := range x {
		x[i] = gaussian(g.random)
	}
	if beta := g.scene.Beta; !math.IsInf(beta, 1) {
		cmplxs.ScaleReal(math.Sqrt(texture(g.random, beta)*float64(len(x)))/cmplxs.Norm(x, 2), x)
	}
	if rho := g.scene.NoiseCorrelation; rho != 0 {
		for i := 1; i < len(x); i++ {
			x[i] = complex(rho, 0)*x[i-1] + complex(math.Sqrt(1-rho*rho), 0)*x[i]
		}
	}
}

// newRandom scrambles its arguments, since PCG streams with nearby seeds start alike.
func newRandom(seed, trial uint64) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], trial)
	mixer := rand.NewChaCha8(key)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// gaussian draws a circular complex normal of unit power.
func gaussian(random *rand.Rand) complex128 {
	return complex(random.NormFloat64()/math.Sqrt2, random.NormFloat64()/math.Sqrt2)
}

// texture draws τ, whose mean is 1.
func texture(random *rand.Rand, beta float64) float64 {
	t := distuv.StudentsT{Sigma: 1, Nu: beta, Src: random}.Rand()
	return t * t * (beta - 2) / beta
}

func drawGains(random *rand.Rand, sensors int, deviation float64) []complex128 {
	gains := make([]complex128, sensors)
	for i := range gains {
		gains[i] = 1 + complex(deviation, 0)*gaussian(random)
	}
	return gains
}

// covariance returns [ρ^|a−b|] + Σ v vᴴ over the sources v.
func covariance(sensors int, rho float64, sources [][]complex128) *mat.CDense {
	r := mat.NewCDense(sensors, sensors, nil)
	for a := range sensors {
		for b := range sensors {
			sum := complex(math.Pow(rho, math.Abs(float64(a-b))), 0)
			for _, v := range sources {
				sum += v[a] * cmplx.Conj(v[b])
			}
			r.Set(a, b, sum)
		}
	}
	return r
}
