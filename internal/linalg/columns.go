package linalg

import (
	"math"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// Columns is a small matrix X of snapshots, stored one sensor after another with a snapshot in each
// lane. It needs no factorisation and no padding of the sensors, which at this size would cost more
// than the products. It is for one goroutine at a time.
type Columns struct {
	rows, cols int
	stride     int // the groups in a column
	count      int // and the lanes in them
	data       kernel.Buffer[kernel.Group]
	reals      kernel.Buffer[float64]

	weighted      []kernel.Group // one or two columns times the weights
	weights, sums []float64      // for each lane
	parts, shares []float64      // a pair for each column
	pivots        []float64      // each column's weighted power, as Whiten left it
}

func newColumns(rows, cols int) *Columns {
	c := &Columns{rows: rows, cols: cols, stride: ceilDiv(rows, lanes), count: roundUp(rows, lanes)}
	c.data = kernel.NewDirtyBuffer[kernel.Group]((cols + 2) * c.stride)
	c.reals = kernel.NewBuffer[float64](2*c.count + 5*cols)
	rest := c.reals.Data[2*c.count:]
	c.weighted, c.weights, c.sums = c.column(cols), c.reals.Data[:c.count], c.reals.Data[c.count:2*c.count]
	c.parts, c.shares, c.pivots = rest[:2*cols], rest[2*cols:4*cols], rest[4*cols:]
	return c
}

// NewColumns returns a copy of the snapshots in the rows of x.
func NewColumns(x cblas128.General) *Columns {
	c := newColumns(x.Rows, x.Cols)
	for g := range c.stride {
		var rows [lanes][]complex128
		for lane := range rows {
			if j := g*lanes + lane; j < x.Rows {
				rows[lane] = x.Data[j*x.Stride:][:x.Cols]
			} else {
				rows[lane] = make([]complex128, x.Cols)
			}
		}
		transpose(c.data.Data[g:], c.stride, (*[4][]complex128)(rows[:4]), 0)
		transpose(c.data.Data[g:], c.stride, (*[4][]complex128)(rows[4:]), 4)
	}
	return c
}

// transpose puts four rows into the lanes from first on, of groups that are stride apart.
func transpose(groups []kernel.Group, stride int, rows *[4][]complex128, first int) {
	n := len(rows[0])
	a, b, c, d := rows[0], rows[1][:n], rows[2][:n], rows[3][:n]
	for i := range a {
		g := &groups[i*stride]
		re, im := (*[4]float64)(g.Re[first&4:]), (*[4]float64)(g.Im[first&4:])
		re[0], re[1], re[2], re[3] = real(a[i]), real(b[i]), real(c[i]), real(d[i])
		im[0], im[1], im[2], im[3] = imag(a[i]), imag(b[i]), imag(c[i]), imag(d[i])
	}
}

// Clone returns a copy of c.
func (c *Columns) Clone() *Columns {
	out := newColumns(c.rows, c.cols)
	copy(out.data.Data, c.data.Data[:c.cols*c.stride])
	return out
}

// Release gives the memory up for reuse.
func (c *Columns) Release() {
	c.data.Release()
	c.reals.Release()
}

// column returns the columns from i on.
func (c *Columns) column(i int) []kernel.Group { return c.data.Data[i*c.stride:] }

// Norms sets dst[j] to the squared norm of row j.
func (c *Columns) Norms(dst []float64) {
	clear(dst[:c.rows])
	kernel.AddSquares(c.cols, c.rows, dst, c.column(0), c.stride)
}

// Divide divides row j by the root of squares[j].
func (c *Columns) Divide(squares []float64) {
	kernel.InverseRoots(c.rows, c.weights, squares)
	kernel.Weigh(c.cols, c.count, c.column(0), c.stride, c.column(0), c.stride, c.weights)
}

// Mean returns the mean of w_j·x_j·x_jᴴ over the rows x_j.
func (c *Columns) Mean(w []float64) *mat.CDense {
	copy(c.weights, w[:c.rows])
	n, rows := c.cols, float64(c.rows)
	out := make([]complex128, n*n)
	fill := func(k int, parts []float64) {
		for i := range n - k {
			re, im := parts[2*i]/rows, parts[2*i+1]/rows
			out[k*n+k+i], out[(k+i)*n+k] = complex(re, -im), complex(re, im)
		}
		out[k*n+k] = complex(parts[0]/rows, 0)
	}
	// Loads are the limit, so columns go two at a time. After an odd last one, the second's parts are not used.
	for k := 0; k < n; k += 2 {
		kernel.Weigh(min(2, n-k), c.count, c.weighted, c.stride, c.column(k), c.stride, c.weights)
		kernel.ProjectTwo(n-k, c.count, c.column(k), c.stride, c.weighted, c.weighted[c.stride:], c.parts, c.shares)
		if fill(k, c.parts); k+1 < n {
			fill(k+1, c.shares[2:])
		}
	}
	return mat.NewCDense(n, n, out)
}

// Whiten sets norms as Block.Whiten does, by modified Gram-Schmidt. It leaves the columns
// orthogonal under the weights, but at any scale. On ErrNotPositive they are spoilt.
func (c *Columns) Whiten(w, norms []float64) error {
	copy(c.weights, w[:c.rows])
	clear(c.sums)
	power := kernel.Pivot(c.count, c.column(0), c.weighted, c.column(0), c.weights, c.sums, 0, 0, 0)
	kernel.Project(c.cols-1, c.count, c.column(1), c.stride, c.weighted, c.parts[2:])
	for k := 1; ; k++ {
		if !(power >= 0x1p-1022 && power <= math.MaxFloat64) {
			return ErrNotPositive
		}
		// Column k−1 is done. Take it from the later ones, and find their parts along column k.
		done, inverse := c.column(k-1), 1/power
		if c.pivots[k-1] = power; k == c.cols {
			kernel.Pivot(c.count, done, c.weighted, done, c.weights, c.sums, 0, 0, inverse)
			copy(norms[:c.rows], c.sums)
			return nil
		}
		parts, shares := c.parts[2*k:], c.shares[:2*(c.cols-k)]
		for i := range shares {
			shares[i] = inverse * parts[i]
		}
		power = kernel.Pivot(c.count, c.column(k), c.weighted, done, c.weights, c.sums, shares[0], shares[1], inverse)
		kernel.Sweep(c.cols-k-1, c.count, c.column(k+1), c.stride, c.weighted, done, shares[2:], parts[2:])
	}
}

// Independence returns the least share of a column's weighted power that those before it do not
// explain. c must have just been whitened, from a copy of original.
func (c *Columns) Independence(original *Columns) float64 {
	kernel.Powers(c.cols, c.count, original.column(0), c.stride, c.weights, c.parts)
	least := 1.0
	for i, pivot := range c.pivots {
		least = min(least, pivot/c.parts[i])
	}
	return least
}
