// Package cube turns the echoes of a radar or an active sonar into range cells,
// and those into Doppler bins and snapshots.
//
// A Doppler is in cycles a pulse, and positive where the phase grows from pulse
// to pulse.
package cube

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/frontend/fft"
	"bfkit/internal/linalg/kernel"
)

// Shape is the size of a frame. Before compression, Ranges counts samples.
type Shape struct{ Pulses, Sensors, Ranges int }

// Len returns the number of values in a frame.
func (s Shape) Len() int { return s.Pulses * s.Sensors * s.Ranges }

// Frame is a run of coherent pulses.
type Frame struct {
	Shape
	Data []complex128 // (pulses, sensors, ranges), in row-major order

	memory kernel.Buffer[complex128]
}

// NewFrame returns a frame whose values the caller must set.
func NewFrame(s Shape) *Frame {
	memory := kernel.NewDirtyBuffer[complex128](s.Len())
	return &Frame{Shape: s, Data: memory.Data, memory: memory}
}

// Release gives the frame's memory up for reuse. To call it is optional.
func (f *Frame) Release() {
	f.Data = nil
	f.memory.Release()
}

// Echo returns what a sensor received of a pulse, not a copy of it.
func (f *Frame) Echo(pulse, sensor int) []complex128 {
	return f.Data[(pulse*f.Sensors+sensor)*f.Ranges:][:f.Ranges]
}

// RemoveStatic takes off the mean over pulses.
func (f *Frame) RemoveStatic() {
	mean := make([]complex128, f.Ranges)
	for sensor := range f.Sensors {
		clear(mean)
		for pulse := range f.Pulses {
			cmplxs.Add(mean, f.Echo(pulse, sensor))
		}
		cmplxs.ScaleReal(1/float64(f.Pulses), mean)
		for pulse := range f.Pulses {
			cmplxs.Sub(f.Echo(pulse, sensor), mean)
		}
	}
}

// Turns holds how long after the start of a pulse interval each sensor's
// transmitter takes its turn, as a fraction of that interval. Nil is all zero.
type Turns []float64

// Advance returns exp(2πi·doppler·(tap + turn)), the phase that a target has
// gained at a sensor, tap pulses into a snapshot.
func (t Turns) Advance(doppler float64, tap, sensor int) complex128 {
	delay := float64(tap)
	if t != nil {
		delay += t[sensor]
	}
	return cmplx.Rect(1, 2*math.Pi*doppler*delay)
}

// Steering returns the space-time steering vector over taps pulses, sensors
// fastest, of the spatial one a. It has the norm of a.
func (t Turns) Steering(a []complex128, doppler float64, taps int) []complex128 {
	v, scale := make([]complex128, 0, taps*len(a)), complex(1/math.Sqrt(float64(taps)), 0)
	for tap := range taps {
		for sensor, response := range a {
			v = append(v, response*scale*t.Advance(doppler, tap, sensor))
		}
	}
	return v
}

// Align interpolates each sensor's pulses to the times of the first turn, so
// that a moving target has the steering vector of a still one.
func (f *Frame) Align(turns Turns) {
	if turns == nil || f.Pulses == 1 {
		return
	}
	b, delay := fft.NewPlan(f.Pulses).NewBuffer(), make([]complex128, f.Pulses)
	for sensor, turn := range turns {
		if turn == 0 {
			continue
		}
		for k := range delay {
			doppler := float64(signedBin(k, f.Pulses)) / float64(f.Pulses)
			delay[k] = cmplx.Conj(turns.Advance(doppler, 0, sensor)) / complex(float64(f.Pulses), 0)
		}
		for r := range f.Ranges {
			for pulse := range f.Pulses {
				b.Set(pulse, f.Echo(pulse, sensor)[r])
			}
			b.Forward()
			b.Multiply(delay)
			b.Inverse()
			for pulse := range f.Pulses {
				f.Echo(pulse, sensor)[r] = b.At(pulse)
			}
		}
	}
}

// signedBin returns bin k of a transform of n points, counted from −⌊n/2⌋.
func signedBin(k, n int) int { return (k+n/2)%n - n/2 }

// AppendSnapshots appends the snapshots of range cell r to dst: one for each
// run of taps pulses, sensors fastest.
func (f *Frame) AppendSnapshots(dst []complex128, r, taps int) []complex128 {
	for first := range f.Pulses - taps + 1 {
		for i := range taps * f.Sensors {
			dst = append(dst, f.Data[(first*f.Sensors+i)*f.Ranges+r])
		}
	}
	return dst
}
