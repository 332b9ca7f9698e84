package linalg

import (
	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

// MulVec returns op(a)·v.
func MulVec(a *mat.CDense, op Op, v []complex128) []complex128 {
	form := operandOf(a, op)
	if form.cols != len(v) {
		panic(mat.ErrShape)
	}
	out, raw, sign := make([]complex128, form.rows), a.RawCMatrix(), 1.0
	if op.conjugates() {
		sign = -1
	}
	switch {
	case raw.Cols < lanes && op.transposes(): // too narrow for a vector, as the spikes' eigenvectors are
		for j := range out {
			out[j] = dotColumn(raw.Data[j:], raw.Stride, sign, v)
		}
	case raw.Cols < lanes:
		for j, c := range v {
			addColumn(out, c, raw.Data[j:], raw.Stride, sign)
		}
	case op.transposes():
		kernel.AddRows(raw.Rows, raw.Cols, out, raw.Data, raw.Stride, sign, kernel.Halves(v))
	default:
		kernel.DotRows(raw.Rows, raw.Cols, raw.Data, raw.Stride, sign, v, kernel.Halves(out))
	}
	return out
}

// dotColumn returns Σ x[i·stride]·v[i]. A sign of −1 conjugates x.
func dotColumn(x []complex128, stride int, sign float64, v []complex128) complex128 {
	var rr, ri, ir, ii float64
	for i, b := range v {
		a := x[i*stride]
		rr, ri, ir, ii = rr+real(a)*real(b), ri+real(a)*imag(b), ir+imag(a)*real(b), ii+imag(a)*imag(b)
	}
	return complex(rr-sign*ii, ri+sign*ir)
}

// addColumn adds c·x[i·stride] to y[i]. A sign of −1 conjugates x.
func addColumn(y []complex128, c complex128, x []complex128, stride int, sign float64) {
	turned := complex(-sign*imag(c), sign*real(c))
	for i := range y {
		a := x[i*stride]
		y[i] += scaled(real(a), c) + scaled(imag(a), turned)
	}
}
