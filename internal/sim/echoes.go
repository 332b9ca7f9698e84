package sim

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"bfkit/array"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/frontend/fft"
	"bfkit/internal/linalg"
)

// Target is a point echo of steady amplitude, whose phase is new in each frame.
type Target struct {
	Range, Doppler float64 // in bins
	array.Direction
	SNR float64 // in dB, with the gains of the array, the pulses and the compression included
}

// Echoes describes the frames of a radar or an active sonar, whose noise has unit power.
type Echoes struct {
	cube.Shape
	Array   *array.Array
	Turns   cube.Turns
	Targets []Target
	Jammers []Source // white over range and pulses

	// Clutter is the power, at each sensor, of echoes from every azimuth θ, whose
	// Doppler is Ridge·sin(θ)/2. It is not in dB, so 0 is none.
	Clutter, Ridge float64

	// Texture is the shape ν of a K distribution, or 0 for a Gaussian one. In each
	// range cell, a Gamma(ν) draw of mean 1 scales the power of the clutter; or
	// if there is none, that of the noise and the jammers.
	Texture float64

	// The frames hold range cells, with each target in the nearest, unless they
	// hold samples of FMCW beats, or of the echoes of Pulse.
	FMCW  bool
	Pulse []complex128
	Real  bool // of either kind
}

// Draw returns one frame. The same scene, seed and frame give the same draws.
func (e Echoes) Draw(seed, frame uint64) *cube.Frame {
	random := NewRandom(seed, frame)
	f, returns := cube.NewFrame(e.Shape), cube.NewFrame(e.Shape)
	defer returns.Release()
	clear(returns.Data)
	e.background(f, random)
	if e.Clutter > 0 {
		e.clutter(returns, random)
		e.roughen(returns, random)
	} else {
		e.roughen(f, random)
	}
	if e.FMCW {
		beat(f)
		beat(returns)
	}
	for _, t := range e.Targets {
		e.addTarget(returns, t, 2*math.Pi*random.Float64())
	}
	if e.Pulse != nil {
		convolve(returns, e.Pulse)
	}
	cmplxs.Add(f.Data, returns.Data)
	if e.Real {
		for i, v := range f.Data {
			f.Data[i] = complex(math.Sqrt2*real(v), 0)
		}
	}
	return f
}

// background sets f to noise and jammers.
func (e Echoes) background(f *cube.Frame, random *rand.Rand) {
	for i := range f.Data {
		f.Data[i] = Gaussian(random)
	}
	wave := make([]complex128, e.Ranges)
	for _, jammer := range e.Jammers {
		a := scaled(e.Array.Steering(jammer.Direction), jammer.Power)
		for pulse := range e.Pulses {
			for sensor, response := range a {
				if sensor == 0 || e.Turns != nil && e.Turns[sensor] != e.Turns[sensor-1] {
					for i := range wave {
						wave[i] = Gaussian(random)
					}
				}
				cmplxs.AddScaled(f.Echo(pulse, sensor), response, wave)
			}
		}
	}
}

// Patches returns the number of azimuths that the clutter comes from. Four to
// each beam in angle and in Doppler are as good as a continuum.
func (e Echoes) Patches() int {
	return 4 * int(math.Ceil(4*e.Array.Radius()+1+math.Abs(e.Ridge)*float64(e.Pulses)))
}

// ClutterPatches returns the clutter as a matrix C, of one column for each of
// many azimuths, so that a whole range cell has the covariance C·Cᴴ.
func (e Echoes) ClutterPatches() *mat.CDense {
	patches := e.Patches()
	c := mat.NewCDense(e.Pulses*e.Sensors, patches, nil)
	level := complex(math.Sqrt(e.Clutter*float64(e.Pulses*e.Sensors)/float64(patches)), 0)
	for k := range patches {
		sine := float64(2*k+1)/float64(patches) - 1
		a := e.Array.Steering(array.Direction{Azimuth: math.Asin(sine) * 180 / math.Pi})
		for i, v := range e.Turns.Steering(a, e.Ridge*sine/2, e.Pulses) {
			c.Set(i, k, level*v)
		}
	}
	return c
}

func (e Echoes) clutter(f *cube.Frame, random *rand.Rand) {
	c := e.ClutterPatches()
	_, patches := c.Dims()
	echoes := make([]complex128, patches*e.Ranges)
	for i := range echoes {
		echoes[i] = Gaussian(random)
	}
	mat.NewCDense(e.Pulses*e.Sensors, e.Ranges, f.Data).Copy(linalg.Mul(c, linalg.Plain, mat.NewCDense(patches, e.Ranges, echoes), linalg.Plain))
}

// roughen gives each range cell its texture.
func (e Echoes) roughen(f *cube.Frame, random *rand.Rand) {
	if e.Texture == 0 {
		return
	}
	levels := make([]complex128, e.Ranges)
	for r := range levels {
		levels[r] = complex(math.Sqrt(distuv.Gamma{Alpha: e.Texture, Beta: e.Texture, Src: random}.Rand()), 0)
	}
	for echo := range slices.Chunk(f.Data, e.Ranges) {
		cmplxs.Mul(echo, levels)
	}
}

func (e Echoes) addTarget(f *cube.Frame, t Target, phase float64) {
	level := cmplx.Rect(amplitude(t.SNR), phase)
	if e.Real { // half of whose power is in the mirror image
		level *= math.Sqrt2
	}
	first, profile := int(math.Round(t.Range)), []complex128{level}
	if e.FMCW {
		first, profile = 0, make([]complex128, e.Ranges)
		for i := range profile {
			profile[i] = level * cmplx.Rect(1/math.Sqrt(float64(e.Ranges)), 2*math.Pi*t.Range*float64(i)/float64(e.Ranges))
		}
	}
	for i, v := range e.Turns.Steering(e.Array.Steering(t.Direction), t.Doppler/float64(e.Pulses), e.Pulses) {
		cmplxs.AddScaled(f.Data[i*e.Ranges+first:][:len(profile)], v, profile)
	}
}

// beat turns range cells into the FMCW samples that they are the transform of, with the same power.
func beat(f *cube.Frame) {
	b := fft.NewPlan(f.Ranges).NewBuffer()
	for echo := range slices.Chunk(f.Data, f.Ranges) {
		b.Load(echo, nil)
		b.Inverse()
		b.Store(echo)
		cmplxs.ScaleReal(1/math.Sqrt(float64(f.Ranges)), echo)
	}
}

// convolve makes each range cell the start of a copy of the pulse, with the cell's energy.
func convolve(f *cube.Frame, pulse []complex128) {
	size := fft.Size(f.Ranges + len(pulse))
	b, spectrum := fft.NewPlan(size).NewBuffer(), make([]complex128, size)
	b.Load(pulse, nil)
	b.Forward()
	b.Store(spectrum)
	cmplxs.ScaleReal(1/(cmplxs.Norm(pulse, 2)*float64(size)), spectrum)
	for echo := range slices.Chunk(f.Data, f.Ranges) {
		b.Load(echo, nil)
		b.Forward()
		b.Multiply(spectrum)
		b.Inverse()
		b.Store(echo)
	}
}
