// Package fft computes discrete Fourier transforms of any length, in time that
// grows as n·log n.
package fft

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/tphakala/simd/f64"
	"gonum.org/v1/gonum/dsp/fourier"

	"bfkit/internal/linalg"
)

// Plan is the transform X[k] = Σ x[j]·exp(−2πi·jk/n) of one length n. It is
// safe for concurrent use.
type Plan struct {
	n, padded int          // padded is the power of two that is transformed
	vector    *f64.FFTPlan // nil if the kernel has no fused multiply-add

	// A length that is no power of two becomes a convolution (Bluestein 1970).
	chirp  []complex128 // exp(−πi·j²/n)
	filter []complex128 // the spectrum of its conjugate, over padded
}

// Size returns the least power of two that is at least n.
func Size(n int) int { return 1 << bits.Len(uint(n-1)) }

// NewPlan returns the plan for length n ≥ 1.
func NewPlan(n int) *Plan {
	p := &Plan{n: n, padded: n}
	if Size(n) != n {
		p.padded = Size(2*n - 1)
	}
	// The vector code's last bits depend on the processor's having FMA, so it
	// follows BFKIT_KERNEL, which promises the same bytes on unlike processors.
	if kernel := linalg.Kernel(); kernel == "avx2" || kernel == "avx512" {
		p.vector, _ = f64.NewFFTPlan(p.padded) // nil over 2²⁹ points
	}
	if p.padded == n {
		return p
	}
	b := p.NewBuffer()
	p.chirp, p.filter = make([]complex128, n), make([]complex128, p.padded)
	for j := range n {
		p.chirp[j] = cmplx.Rect(1, -math.Pi*float64(j*j%(2*n))/float64(n))
		b.Set(j, cmplx.Conj(p.chirp[j]))
		b.Set((p.padded-j)%p.padded, cmplx.Conj(p.chirp[j]))
	}
	b.radix2(b.re, b.im)
	for k := range p.filter {
		p.filter[k] = b.At(k) * complex(1/float64(p.padded), 0)
	}
	return p
}

// Buffer holds n values, which it transforms in place. It is for one goroutine.
type Buffer struct {
	plan   *Plan
	re, im []float64
	joined []complex128 // for gonum's transform
}

// NewBuffer returns a buffer of zeros.
func (p *Plan) NewBuffer() *Buffer {
	b := &Buffer{plan: p, re: make([]float64, p.padded), im: make([]float64, p.padded)}
	if p.vector == nil {
		b.joined = make([]complex128, p.padded)
	}
	return b
}

// At returns value i.
func (b *Buffer) At(i int) complex128 { return complex(b.re[i], b.im[i]) }

// Set sets value i.
func (b *Buffer) Set(i int, v complex128) { b.re[i], b.im[i] = real(v), imag(v) }

// Load sets the values to x under the window, or as it is if that is nil, and then zeros.
func (b *Buffer) Load(x []complex128, window []float64) {
	re, im := b.re[:len(x)], b.im[:len(x)]
	if window == nil {
		for i, v := range x {
			re[i], im[i] = real(v), imag(v)
		}
	} else {
		for i, w := range window[:len(x)] {
			re[i], im[i] = w*real(x[i]), w*imag(x[i])
		}
	}
	clear(b.re[len(x):])
	clear(b.im[len(x):])
}

// Store copies the first len(dst) values to dst.
func (b *Buffer) Store(dst []complex128) {
	re, im := b.re[:len(dst)], b.im[:len(dst)]
	for i := range dst {
		dst[i] = complex(re[i], im[i])
	}
}

// Gather sets the n values to x[0], x[stride], … under a window of that length.
func (b *Buffer) Gather(x []complex128, stride int, window []float64) {
	re, im := b.re[:len(window)], b.im[:len(window)]
	for i, w := range window {
		v := x[i*stride]
		re[i], im[i] = w*real(v), w*imag(v)
	}
}

// Scatter copies the n values to dst[0], dst[stride], ….
func (b *Buffer) Scatter(dst []complex128, stride int) {
	re, im := b.re[:b.plan.n], b.im[:b.plan.n]
	for i := range re {
		dst[i*stride] = complex(re[i], im[i])
	}
}

// Multiply multiplies each value by its factor.
func (b *Buffer) Multiply(factors []complex128) {
	for i, f := range factors {
		b.Set(i, b.At(i)*f)
	}
}

// Forward replaces the values by their transform.
func (b *Buffer) Forward() {
	p := b.plan
	if p.chirp == nil {
		b.radix2(b.re, b.im)
		return
	}
	b.Multiply(p.chirp)
	clear(b.re[p.n:])
	clear(b.im[p.n:])
	b.radix2(b.re, b.im)
	b.Multiply(p.filter)
	b.radix2(b.im, b.re)
	b.Multiply(p.chirp)
}

// Inverse undoes Forward, but leaves the values n times too large.
func (b *Buffer) Inverse() {
	b.re, b.im = b.im, b.re
	b.Forward()
	b.re, b.im = b.im, b.re
}

// radix2 transforms all the padded values; with re and im exchanged, backward.
func (b *Buffer) radix2(re, im []float64) {
	if vector := b.plan.vector; vector != nil {
		if vector.Forward(re, im) != len(re) {
			panic("fft: the buffer does not suit its plan")
		}
		return
	}
	for i := range b.joined {
		b.joined[i] = complex(re[i], im[i])
	}
	for i, v := range fourier.CoefficientsRadix2(b.joined) {
		re[i], im[i] = real(v), imag(v)
	}
}
