package sim

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat/distuv"
)

// Generator draws the snapshots of one trial of a scene.
type Generator struct {
	Truth  *Truth // over the whole trial
	Errors Errors

	scene   Scene
	random  *rand.Rand
	emitted [][]complex128 // √p·a of each source that is in the snapshots
	drawn   int
	last    []complex128 // the snapshot before, where they are correlated
}

// Errors are the draws that last for a whole trial.
type Errors struct {
	Gains   []complex128 // of each sensor
	Phases  []float64    // of each reflection, in radians
	Shifts  []r3.Vec     // of each sensor, in spacings; nil if none moves
	Offsets []complex128 // of each sensor; nil if there are none
}

// Start begins trial number trial. The same scene, seed and trial give the same draws.
func (s Scene) Start(seed, trial uint64) *Generator {
	g := &Generator{random: NewRandom(seed, trial)}
	for range s.Array.Positions {
		g.Errors.Gains = append(g.Errors.Gains, 1+complex(s.GainError, 0)*Gaussian(g.random))
	}
	for range s.Reflections {
		g.Errors.Phases = append(g.Errors.Phases, 2*math.Pi*g.random.Float64())
	}
	s.draw(&g.Errors, g.random)
	g.scene = s.displaced(g.Errors)
	g.Truth, g.emitted = s.TruthOver(g.Errors, 0, 1), g.scene.emitters(g.Errors)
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
	for x := range slices.Chunk(rows, len(g.Errors.Gains)) {
		g.noise(x, g.texture)
		g.addSources(x, g.scene, g.emitted, g.scene.pulses(len(g.scene.Interferers), g.random), (float64(g.drawn)+0.5)/float64(g.scene.Snapshots))
		g.correlate(x)
		if g.Errors.Offsets != nil {
			cmplxs.Add(x, g.Errors.Offsets)
		}
		if g.random.Float64() < g.scene.BurstRate {
			g.addBurst(x)
		}
		g.drawn++
	}
}

// correlate makes x the next step of a first-order autoregression of the same power.
func (g *Generator) correlate(x []complex128) {
	rho := g.scene.TimeCorrelation
	if rho == 0 {
		return
	}
	if g.last != nil {
		cmplxs.ScaleReal(math.Sqrt(1-rho*rho), x)
		cmplxs.AddScaled(x, complex(rho, 0), g.last)
	}
	g.last = append(g.last[:0], x...)
}

// noise overwrites x with one snapshot of noise of unit mean power a sensor.
func (g *Generator) noise(x []complex128, texture func() float64) {
	for i := range x {
		x[i] = Gaussian(g.random)
	}
	if !math.IsInf(g.scene.Beta, 1) {
		cmplxs.ScaleReal(math.Sqrt(texture()*float64(len(x)))/cmplxs.Norm(x, 2), x)
	}
	if rho := g.scene.NoiseCorrelation; rho != 0 {
		for i := 1; i < len(x); i++ {
			x[i] = complex(rho, 0)*x[i-1] + complex(math.Sqrt(1-rho*rho), 0)*x[i]
		}
	}
	if g.scene.NoisySensor != 0 {
		x[len(x)/2] *= complex(g.scene.noiseLevel(len(x)/2, len(x)), 0)
	}
}

// texture draws τ, whose mean is 1.
func (g *Generator) texture() float64 {
	beta := g.scene.Beta
	if math.IsInf(beta, 1) {
		return 1
	}
	t := distuv.StudentsT{Sigma: 1, Nu: beta, Src: g.random}.Rand()
	return t * t * (beta - 2) / beta
}

// addSources adds the emitters of s to x, at a moment from 0 to 1 of the trial.
// The interferers have the amplitudes in pulses, unless that is nil.
func (g *Generator) addSources(x []complex128, s Scene, emitted [][]complex128, pulses []float64, moment float64) {
	for i, a := range emitted {
		if i == 0 && s.drifts() {
			a = scaled(s.interferer(g.Errors, 0, moment), s.Interferers[0].Power)
		}
		wave := Gaussian(g.random)
		if i < len(pulses) {
			wave *= complex(pulses[i], 0)
		}
		cmplxs.AddScaled(x, wave, a)
	}
}

func (g *Generator) addBurst(x []complex128) {
	level := complex(amplitude(g.scene.BurstPower), 0)
	for i := range x {
		x[i] += level * Gaussian(g.random)
	}
}

// NewRandom returns the random stream of a trial. It scrambles its arguments,
// since PCG streams with nearby seeds start alike.
func NewRandom(seed, trial uint64) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], trial)
	mixer := rand.NewChaCha8(key)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// Gaussian draws a circular complex normal of unit power.
func Gaussian(random *rand.Rand) complex128 {
	return complex(random.NormFloat64()/math.Sqrt2, random.NormFloat64()/math.Sqrt2)
}
