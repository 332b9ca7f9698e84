// Package linalg holds the complex linear algebra that gonum lacks or runs slowly.
//
// Functions accept strided views, and leave their inputs alone unless they say otherwise.
package linalg

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/lapack"
	lapackgonum "gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// Op says how an operand enters a product.
type Op int

// The forms of an operand A.
const (
	Plain     Op = iota // A
	Transpose           // Aᵀ
	Adjoint             // Aᴴ
	Conjugate           // conj(A)
)

// ErrNotPositive reports a matrix that is not positive definite.
var ErrNotPositive = errors.New("matrix is not positive definite")

// Kernel names the vector kernel in use.
func Kernel() string { return "portable" }

func formed(a *mat.CDense, op Op) *mat.CDense {
	r, c := a.Dims()
	if op == Transpose || op == Adjoint {
		r, c = c, r
	}
	out := mat.NewCDense(r, c, nil)
	for i := range r {
		for j := range c {
			var v complex128
			if op == Transpose || op == Adjoint {
				v = a.At(j, i)
			} else {
				v = a.At(i, j)
			}
			if op == Adjoint || op == Conjugate {
				v = cmplx.Conj(v)
			}
			out.Set(i, j, v)
		}
	}
	return out
}

// Mul returns opA(a)·opB(b).
func Mul(a *mat.CDense, opA Op, b *mat.CDense, opB Op) *mat.CDense {
	l, r := formed(a, opA).RawCMatrix(), formed(b, opB).RawCMatrix()
	if l.Cols != r.Rows {
		panic(mat.ErrShape)
	}
	out := mat.NewCDense(l.Rows, r.Cols, nil)
	cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, l, r, 0, out.RawCMatrix())
	return out
}

// MulVec returns op(a)·v.
func MulVec(a *mat.CDense, op Op, v []complex128) []complex128 {
	return Mul(a, op, mat.NewCDense(len(v), 1, v), Plain).RawCMatrix().Data
}

// Gram returns Σ w_j x_j x_jᴴ over the rows x_j of x. A nil w is all ones.
func Gram(x *mat.CDense, w []float64) *mat.CDense {
	y := formed(x, Conjugate)
	raw := y.RawCMatrix()
	for j, v := range w {
		for i := range raw.Cols {
			raw.Data[j*raw.Cols+i] *= complex(v, 0)
		}
	}
	g := Mul(x, Transpose, y, Plain)
	for i := range raw.Cols {
		g.Set(i, i, complex(real(g.At(i, i)), 0))
		for j := range i {
			g.Set(j, i, cmplx.Conj(g.At(i, j)))
		}
	}
	return g
}

// Cholesky is the factorisation A = L Lᴴ.
type Cholesky struct{ l *mat.CDense }

// NewCholesky factorises the Hermitian matrix a, or returns ErrNotPositive.
func NewCholesky(a *mat.CDense) (*Cholesky, error) {
	n, _ := a.Dims()
	l := make([]complex128, n*n)
	for i := range n {
		for j := range i + 1 {
			s := a.At(i, j)
			for k := range j {
				s -= l[i*n+k] * cmplx.Conj(l[j*n+k])
			}
			if j < i {
				l[i*n+j] = s / l[j*n+j]
			} else if real(s) > 0 {
				l[i*n+i] = complex(math.Sqrt(real(s)), 0)
			} else {
				return nil, ErrNotPositive
			}
		}
	}
	return &Cholesky{mat.NewCDense(n, n, l)}, nil
}

func (c *Cholesky) triangle() cblas128.Triangular {
	r := c.l.RawCMatrix()
	return cblas128.Triangular{N: r.Rows, Stride: r.Stride, Data: r.Data, Uplo: blas.Lower, Diag: blas.NonUnit}
}

// SolveVec returns A⁻¹b.
func (c *Cholesky) SolveVec(b []complex128) []complex128 {
	v := cblas128.Vector{N: len(b), Inc: 1, Data: slices.Clone(b)}
	cblas128.Trsv(blas.NoTrans, c.triangle(), v)
	cblas128.Trsv(blas.ConjTrans, c.triangle(), v)
	return v.Data
}

// Whiten returns the matrix whose row j is L⁻¹x_j.
func (c *Cholesky) Whiten(x *mat.CDense) *mat.CDense {
	y := formed(x, Plain)
	cblas128.Trsm(blas.Right, blas.Trans, 1, c.triangle(), y.RawCMatrix())
	return y
}

// Lower returns a copy of L.
func (c *Cholesky) Lower() *mat.CDense { return formed(c.l, Plain) }

// Eigen is the eigendecomposition of a Hermitian matrix.
type Eigen struct {
	Values  []float64 // falling
	vectors *mat.CDense
}

// NewEigen decomposes the Hermitian matrix a.
func NewEigen(a *mat.CDense) (*Eigen, error) {
	n, _ := a.Dims()
	w := formed(a, Plain).RawCMatrix().Data
	q := make([]complex128, n*n)
	for i := range n {
		q[i*n+i] = 1
	}
	vec := func(v []complex128) cblas128.Vector { return cblas128.Vector{N: len(v), Inc: 1, Data: v} }
	for k := 0; k < n-2; k++ {
		v, p := make([]complex128, n), make([]complex128, n)
		for i := k + 1; i < n; i++ {
			v[i] = w[i*n+k]
		}
		norm := cblas128.Nrm2(vec(v))
		if norm == 0 {
			continue
		}
		v[k+1] += cmplx.Rect(norm, cmplx.Phase(v[k+1]))
		cblas128.Dscal(math.Sqrt2/cblas128.Nrm2(vec(v)), vec(v))
		for _, m := range [][]complex128{w, q} {
			g := cblas128.General{Rows: n, Cols: n, Stride: n, Data: m}
			cblas128.Gemv(blas.NoTrans, 1, g, vec(v), 0, vec(p))
			cblas128.Gerc(-1, vec(p), vec(v), g)
		}
		g := cblas128.General{Rows: n, Cols: n, Stride: n, Data: w}
		cblas128.Gemv(blas.ConjTrans, 1, g, vec(v), 0, vec(p))
		cblas128.Gerc(-1, vec(v), vec(p), g)
	}
	d, e, z := make([]float64, n), make([]float64, n), make([]float64, n*n)
	phase := complex128(1)
	for k := range n {
		d[k] = real(w[k*n+k])
		for i := range n {
			q[i*n+k] *= phase
		}
		if k+1 < n {
			e[k] = cmplx.Abs(w[(k+1)*n+k])
			phase *= cmplx.Rect(1, cmplx.Phase(w[(k+1)*n+k]))
		}
		if math.IsNaN(d[k]+e[k]) || math.IsInf(d[k]+e[k], 0) {
			return nil, errors.New("matrix is not finite")
		}
	}
	if !(lapackgonum.Implementation{}).Dsteqr(lapack.EVTridiag, n, d, e, z, n, make([]float64, 2*n)) {
		return nil, errors.New("eigenvalues did not converge")
	}
	slices.Reverse(d)
	zc := mat.NewCDense(n, n, nil)
	for i := range n {
		for j := range n {
			zc.Set(i, j, complex(z[i*n+n-1-j], 0))
		}
	}
	return &Eigen{d, Mul(mat.NewCDense(n, n, q), Plain, zc, Plain)}, nil
}

// Vectors returns the leading m eigenvectors in columns, or nil if m is 0.
func (e *Eigen) Vectors(m int) *mat.CDense {
	if m == 0 {
		return nil
	}
	return formed(e.vectors.Slice(0, len(e.Values), 0, m).(*mat.CDense), Plain)
}

// Beams applies fixed weights to snapshots.
type Beams struct{ h cblas128.General }

// NewBeams packs the K×N weights, one beam a row.
func NewBeams(weights *mat.CDense) *Beams { return &Beams{formed(weights, Conjugate).RawCMatrix()} }

// Apply64 sets dst[j,k] = h_kᴴx_j, where x is rows×N and dst rows×K.
func (b *Beams) Apply64(dst, x []complex64) { apply(b.h, dst, x) }

// Apply128 is Apply64 in double precision.
func (b *Beams) Apply128(dst, x []complex128) { apply(b.h, dst, x) }

func apply[C complex64 | complex128](h cblas128.General, dst, x []C) {
	for j := range len(x) / h.Cols {
		for k := range h.Rows {
			var s complex128
			for i, v := range x[j*h.Cols:][:h.Cols] {
				s += h.Data[k*h.Cols+i] * complex128(v)
			}
			dst[j*h.Rows+k] = C(s)
		}
	}
}
