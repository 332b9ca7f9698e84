// Package scatter estimates the scatter matrix of array snapshots robustly.
package scatter

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"

	"bfkit/internal/linalg"

	"gonum.org/v1/gonum/mat"
)

// Estimator names a weight function.
type Estimator string

// The estimators.
const (
	Maronna Estimator = "maronna"
	Tyler   Estimator = "tyler"
	Huber   Estimator = "huber"
	SCM     Estimator = "scm"
)

// Options tunes an estimate. Zero values are the defaults.
type Options struct {
	Estimator            Estimator
	Alpha, Quantile, Tol float64
	MaxIter              int
	Progress             func(iteration int, change float64)
}

// Result is an estimate.
type Result struct {
	Scatter     *mat.CDense
	U, Tau      []float64
	Gamma       float64
	Snapshots   int
	Dead        []int
	Iterations  int
	Residual    float64
	Regularised string
}

// Source is a capture that can be read more than once.
type Source interface {
	Dims() (snapshots, sensors int)
	Rewind() error
	Read(dst []complex128) (rows int, err error)
}

// Errors that estimates wrap.
var (
	ErrNoConvergence = errors.New("no convergence")
	ErrNoData        = errors.New("no data")
)

// EstimateStream is Estimate for a Source.
func EstimateStream(src Source, o Options) (*Result, error) {
	n, sensors := src.Dims()
	if err := src.Rewind(); err != nil {
		return nil, err
	}
	data := make([]complex128, n*sensors)
	for at := 0; at < n; {
		rows, err := src.Read(data[at*sensors:])
		at += rows
		if err != nil && (err != io.EOF || at < n) {
			return nil, err
		}
	}
	return Estimate(mat.NewCDense(n, sensors, data), o)
}

// Estimate solves Z = (1/n) Σ u_j x_j x_jᴴ over the rows of x.
func Estimate(x *mat.CDense, o Options) (*Result, error) {
	all, sensors := x.Dims()
	if o.Alpha == 0 {
		o.Alpha = 0.2
	}
	if o.Tol == 0 {
		o.Tol = 1e-8
	}
	if o.MaxIter == 0 {
		o.MaxIter = 1000
	}
	r := &Result{U: make([]float64, all), Tau: make([]float64, all), Gamma: 1}
	var rows, cols []int
	live := make([]bool, sensors)
	for j := range all {
		used := false
		for i := range sensors {
			v := x.At(j, i)
			if cmplx.IsNaN(v) || cmplx.IsInf(v) {
				return nil, fmt.Errorf("row %d, sensor %d is not finite", j, i)
			}
			if v != 0 {
				used, live[i] = true, true
			}
		}
		if used {
			rows = append(rows, j)
		}
	}
	for i, ok := range live {
		if ok {
			cols = append(cols, i)
		} else {
			r.Dead = append(r.Dead, i)
		}
	}
	n, dim := len(rows), len(cols)
	if n == 0 {
		return nil, fmt.Errorf("%w: every sample is zero", ErrNoData)
	}
	r.Snapshots = n
	y := mat.NewCDense(n, dim, nil)
	u, q := make([]float64, n), make([]float64, n)
	for j, row := range rows {
		u[j], q[j] = 1, 1
		for i, col := range cols {
			y.Set(j, i, x.At(row, col))
		}
	}
	if o.Estimator != SCM {
		if err := iterate(y, u, q, o, r); err != nil {
			return nil, err
		}
	}
	r.Gamma = 0
	for _, v := range q {
		r.Gamma += v / float64(n)
	}
	w := make([]float64, all)
	for j, row := range rows {
		r.U[row], r.Tau[row], w[row] = u[j], q[j]/r.Gamma, u[j]/float64(n)
	}
	r.Scatter = linalg.Gram(x, w)
	return r, nil
}

func median(v []float64) float64 {
	s := slices.Sorted(slices.Values(v))
	return (s[len(s)/2] + s[(len(s)-1)/2]) / 2
}

func iterate(y *mat.CDense, u, q []float64, o Options, r *Result) error {
	n, dim := y.Dims()
	c := float64(dim) / float64(n)
	if chol, err := linalg.NewCholesky(linalg.Gram(y, nil)); err != nil || (1+o.Alpha)*c >= 1 {
		r.Regularised = "short or rank-deficient capture"
	} else {
		y = chol.Whiten(y)
	}
	for r.Iterations = 1; r.Iterations <= o.MaxIter; r.Iterations++ {
		z := linalg.Gram(y, u)
		if r.Regularised != "" {
			e, err := linalg.NewEigen(z)
			if err != nil {
				return err
			}
			for i := range dim {
				z.Set(i, i, z.At(i, i)+complex(max(median(e.Values[:min(n, dim)])/10, 1e-7*e.Values[0]), 0))
			}
		}
		chol, err := linalg.NewCholesky(z)
		if err != nil {
			return err
		}
		d, mean := make([]float64, n), 0.0
		for k, v := range chol.Whiten(y).RawCMatrix().Data {
			d[k/dim] += (real(v)*real(v) + imag(v)*imag(v)) / c
		}
		for j := range d {
			q[j] = d[j] / (1 - c*u[j]*d[j])
			mean += (1 + o.Alpha) * d[j] / (o.Alpha + d[j]) / float64(n)
		}
		scale := 1 / (mean * mean * mean)
		if r.Regularised != "" {
			d, scale = q, 1/median(q)
		}
		r.Residual = 0
		for j := range d {
			next := (1 + o.Alpha) / (o.Alpha + d[j]*scale)
			r.Residual, u[j] = max(r.Residual, math.Abs(next/u[j]-1)), next
		}
		if r.Residual < o.Tol {
			return nil
		}
	}
	return ErrNoConvergence
}
