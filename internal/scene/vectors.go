package scene

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

// elements returns the storage of a, which must not be a view.
func elements(a *mat.CDense) []complex128 { return a.RawCMatrix().Data }

func scale(f float64, v complex128) complex128 { return complex(f*real(v), f*imag(v)) }

// realDot returns Re aᴴb.
func realDot(a, b []complex128) (sum float64) {
	for i, z := range a {
		sum += real(z)*real(b[i]) + imag(z)*imag(b[i])
	}
	return sum
}

// unit returns a copy of v of unit norm.
func unit(v []complex128) []complex128 {
	u, f := make([]complex128, len(v)), 1/math.Sqrt(linalg.Energy(v))
	for i, z := range v {
		u[i] = scale(f, z)
	}
	return u
}

// overlap returns |aᴴb|².
func overlap(a, b []complex128) float64 { return linalg.AbsSquared(cmplxs.Dot(a, b)) }

func clone(a *mat.CDense) *mat.CDense {
	rows, columns := a.Dims()
	if len(elements(a)) == rows*columns {
		return mat.NewCDense(rows, columns, slices.Clone(elements(a)))
	}
	c := mat.NewCDense(rows, columns, nil)
	c.Copy(a)
	return c
}

// subtract takes b from a.
func subtract(a, b *mat.CDense) {
	from := elements(a)
	for i, v := range elements(b) {
		from[i] -= v
	}
}

// addIdentity adds f·I to the square a.
func addIdentity(a *mat.CDense, f float64) {
	n, _ := a.Dims()
	for i := range n {
		linalg.Row(a, i)[i] += complex(f, 0)
	}
}

func trace(a *mat.CDense) (sum float64) {
	n, _ := a.Dims()
	for i := range n {
		sum += real(a.At(i, i))
	}
	return sum
}

// median returns the middle value, or the upper of two.
func median(values []float64) float64 {
	room := kernel.NewDirtyBuffer[float64](len(values))
	defer room.Release()
	copy(room.Data, values)
	return linalg.Select(room.Data, len(values)/2)
}

// invert overwrites the positive definite a with its inverse, by Gauss-Jordan
// elimination, and returns the logarithm of its determinant: NaN if a is not positive.
func invert(a *mat.CDense) (logDet float64) {
	n, _ := a.Dims()
	for k := range n {
		own := linalg.Row(a, k)
		pivot := real(own[k])
		logDet += math.Log(pivot)
		own[k] = 1
		for j, v := range own {
			own[j] = scale(1/pivot, v)
		}
		for i := range n {
			if other := linalg.Row(a, i); i != k {
				f := other[k]
				other[k] = 0
				for j, v := range own {
					other[j] -= f * v
				}
			}
		}
	}
	return logDet
}

var phasors = func() (table [256]complex128) {
	for i := range table {
		table[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/256)
	}
	return table
}()

// phasor returns exp(j2π·turns) to rounding, from a table and a short series.
func phasor(turns float64) complex128 {
	k := math.Floor(256*turns + 0.5)
	x := (256*turns - k) * (2 * math.Pi / 256)
	y := x * x
	return phasors[int64(k)&255] * complex(1+y*(-1./2+y*(1./24-y*(1./720))), x*(1+y*(-1./6+y*(1./120))))
}
