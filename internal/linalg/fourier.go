package linalg

import (
	"math"
	"math/bits"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Fourier does eight discrete Fourier transforms at once, one in each lane of a
// kernel.Group. It is for one goroutine at a time.
type Fourier struct {
	// Points are the input, and then the output. After a transform, one more point repeats the first.
	Points []kernel.Group

	spare    []kernel.Group
	twiddles []float64 // of each pass in turn

	general *fourier.CmplxFFT // for a size that is no power of two
	lane    []complex128
}

// NewFourier returns the transforms of n points.
func NewFourier(n int) *Fourier {
	f := &Fourier{Points: kernel.NewBuffer[kernel.Group](n + 1).Data}
	if bits.OnesCount(uint(n)) != 1 {
		f.general, f.lane = fourier.NewCmplxFFT(n), make([]complex128, n)
		return f
	}
	f.spare = kernel.NewBuffer[kernel.Group](n + 1).Data
	for ; n >= 4; n /= 4 {
		for p := range n / 4 {
			for k := 1; k < 4; k++ {
				w := Twiddle(k*p, n)
				f.twiddles = append(f.twiddles, real(w), imag(w))
			}
		}
	}
	return f
}

// Twiddle returns exp(−2πi·k/n) for k ≥ 0, exactly at the quarter turns.
func Twiddle(k, n int) complex128 {
	sin, cos := math.Sincos(math.Pi / 2 * float64(4*k%n) / float64(n))
	return complex(cos, -sin) * [...]complex128{1, -1i, -1, 1i}[4*k/n%4]
}

// Transform sets point k to Σ x_j·exp(−2πi·jk/n), in at least the first so many lanes.
// Points may then be other memory. Read from the last point back, it is n times the inverse.
func (f *Fourier) Transform(lanes int) {
	n := len(f.Points) - 1
	if f.general == nil {
		f.stockham(n)
	} else {
		f.laneByLane(lanes)
	}
	f.Points[n] = f.Points[0]
}

// stockham splits the transforms in four at each pass, which leaves the points in order.
func (f *Fourier) stockham(size int) {
	n, stride, twiddles, quarter := size, 1, f.twiddles, size/4
	for ; n >= 4; n, stride = n/4, 4*stride {
		x, y := f.Points, f.spare
		kernel.Radix4(n/4, stride*lanes,
			y, 4*stride, y[stride:], 4*stride, y[2*stride:], 4*stride, y[3*stride:], 4*stride,
			x, stride, x[quarter:], stride, x[2*quarter:], stride, x[3*quarter:], stride, twiddles)
		f.Points, f.spare, twiddles = y, x, twiddles[6*n/4:]
	}
	if n == 2 {
		kernel.Radix2(stride*lanes, f.Points, f.Points[stride:])
	}
}

func (f *Fourier) laneByLane(count int) {
	for lane := range count {
		for j := range f.lane {
			f.lane[j] = at(&f.Points[j], lane)
		}
		for k, v := range f.general.Coefficients(f.lane, f.lane) {
			put(&f.Points[k], lane, v)
		}
	}
}
