package linalg

import (
	"errors"
	"math"
	"slices"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// Eigen is the eigendecomposition of a Hermitian matrix. It is safe for concurrent use.
type Eigen struct {
	Values []float64 // falling

	reduced *tridiagonal
	shifts  []float64 // the eigenvalues of reduced, which is scaled
}

// NewEigen finds the eigenvalues of the Hermitian matrix whose lower triangle is that of a.
func NewEigen(a *mat.CDense) (*Eigen, error) {
	raw := a.RawCMatrix()
	if raw.Rows != raw.Cols {
		panic(mat.ErrSquare)
	}
	// Without their signs, the bits of floats are in the order of their sizes, NaN last.
	var largest uint64
	for i := range raw.Rows {
		for _, v := range raw.Data[i*raw.Stride:][:i+1] {
			largest = max(largest, math.Float64bits(real(v))<<1, math.Float64bits(imag(v))<<1)
		}
	}
	size := math.Float64frombits(largest >> 1)
	if !(size <= math.MaxFloat64) {
		return nil, errors.New("matrix holds NaN or infinity")
	}
	// A power of two keeps squares in range, and rounds nothing.
	_, exponent := math.Frexp(size)
	scale := math.Ldexp(1, min(-exponent, 1023))

	e := &Eigen{Values: make([]float64, raw.Rows), reduced: reduce(raw, scale)}
	e.shifts = slices.Clone(e.reduced.diagonal)
	if !(gonum.Implementation{}).Dsterf(raw.Rows, e.shifts, slices.Clone(e.reduced.off)) {
		return nil, errors.New("eigenvalues did not converge")
	}
	slices.Reverse(e.shifts)
	for i, v := range e.shifts {
		e.Values[i] = v / scale
	}
	return e, nil
}

// Vectors computes orthonormal eigenvectors for the first m eigenvalues, and
// returns them in the columns of an N×m matrix, or nil if m is 0. In each, the
// first element that comes near the largest in size is real and positive.
func (e *Eigen) Vectors(m int) *mat.CDense {
	if m == 0 {
		return nil
	}
	t, n := e.reduced, len(e.shifts)
	z, overlaps := t.vectors(e.shifts, m), t.overlaps()
	defer overlaps.Release()
	width := t.reflectors.shape.Width
	out := make([]complex128, n*m)
	run(ceilDiv(m, width), n*n*m, func(p int) {
		first, count := p*width, min(width, m-p*width)
		panel := kernel.NewBuffer[complex128](t.reflectors.padded * width)
		defer panel.Release()
		for k := range count {
			for i, v := range z[(first+k)*n:][:n] {
				panel.Data[i*width+k] = scaled(v, t.phases[i])
			}
		}
		t.reflect(panel.Data, count, overlaps.Data)
		for k := range count {
			fixPhase(panel.Data[k:], n, width)
		}
		for i := range n {
			copy(out[i*m+first:][:count], panel.Data[i*width:])
		}
	})
	return mat.NewCDense(n, m, out)
}

// overlaps returns UᴴU for each panel U of reflectors, one under another.
func (t *tridiagonal) overlaps() kernel.Buffer[complex128] {
	width := t.reflectors.shape.Width
	out := kernel.NewDirtyBuffer[complex128](t.reflectors.padded * width)
	for p := range t.reflectors.panels() {
		u, from, to := t.reflectors.panel(p)
		kernel.Product(kernel.Conj, to-from, to-from, to, out.Data[from*width:], width, u, 1, width, u, width)
	}
	return out
}

// reflect multiplies the first count columns of a panel C by Q. A panel U of
// reflectors acts at once, as C −= U·Y, where (I + the strict lower triangle of UᴴU)·Y = UᴴC.
func (t *tridiagonal) reflect(c []complex128, count int, overlaps []complex128) {
	width, cols := t.reflectors.shape.Width, roundUp(count, t.reflectors.shape.Step)
	y := kernel.NewDirtyBuffer[complex128](width * width)
	defer y.Release()
	for p := range t.reflectors.panels() {
		u, from, to := t.reflectors.panel(p)
		kernel.Product(kernel.Conj, to-from, cols, to, y.Data, width, u, 1, width, c, width)
		for k := 1; k < to-from; k++ {
			row := y.Data[k*width:][:count]
			for l, overlap := range overlaps[(from+k)*width:][:k] {
				for j, v := range y.Data[l*width:][:count] {
					row[j] -= overlap * v
				}
			}
		}
		kernel.Product(kernel.Sub, to, cols, to-from, c, width, u, width, 1, y.Data, width)
	}
}

// fixPhase turns a vector of n elements to the phase that Vectors promises. The
// largest element itself would not do: those of a steering vector are all equal.
func fixPhase(v []complex128, n, stride int) {
	var largest float64
	for i := range n {
		largest = max(largest, AbsSquared(v[i*stride]))
	}
	pivot := 0
	for AbsSquared(v[pivot]) < 0.6*largest {
		pivot += stride
	}
	size := math.Sqrt(AbsSquared(v[pivot]))
	turn := scaled(1/size, conj(v[pivot]))
	for i := range n {
		v[i*stride] *= turn
	}
	v[pivot] = complex(size, 0)
}
