package scene

import (
	"errors"
	"io"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/scatter"
)

// partRows is how many rows are held at a time, of a capture or of a scan.
const partRows = 1024

// snapshots is a capture in memory or in a stream. Both are cut into the same parts,
// so that their sums round alike.
type snapshots struct {
	rows, sensors int
	matrix        *mat.CDense // or
	source        scatter.Source
	count         int // the rows that are not all zero, once read
}

// each visits the rows that are not all zero, in parts that last until the next.
func (x *snapshots) each(visit func(*mat.CDense)) error {
	var buffer []complex128
	if x.source != nil {
		buffer = make([]complex128, min(x.rows, partRows)*x.sensors)
		if err := x.source.Rewind(); err != nil {
			return err
		}
	}
	for first := 0; first < x.rows; first += partRows {
		part, err := x.part(first, min(partRows, x.rows-first), buffer)
		if err != nil {
			return err
		}
		if part = withoutZeroRows(part); part != nil {
			visit(part)
		}
	}
	return nil
}

// part returns so many rows from first on, which a stream reads into buffer.
func (x *snapshots) part(first, rows int, buffer []complex128) (*mat.CDense, error) {
	if x.source == nil {
		return x.matrix.Slice(first, first+rows, 0, x.sensors).(*mat.CDense), nil
	}
	for read := 0; read < rows; {
		more, err := x.source.Read(buffer[read*x.sensors : rows*x.sensors])
		if read += more; errors.Is(err, io.EOF) && read < rows {
			return nil, io.ErrUnexpectedEOF
		} else if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	return mat.NewCDense(rows, x.sensors, buffer[:rows*x.sensors]), nil
}

// withoutZeroRows returns the other rows of x: x itself if that is all, and nil if none.
func withoutZeroRows(x *mat.CDense) *mat.CDense {
	rows, _ := x.Dims()
	zero := func(j int) bool { return !slices.ContainsFunc(linalg.Row(x, j), linalg.NotZero) }
	first := 0
	for first < rows && !zero(first) {
		first++
	}
	if first == rows {
		return x
	}
	kept := make([]int, 0, rows)
	for j := range rows {
		if !zero(j) {
			kept = append(kept, j)
		}
	}
	if len(kept) == 0 {
		return nil
	}
	_, sensors := x.Dims()
	y := mat.NewCDense(len(kept), sensors, nil)
	for i, j := range kept {
		copy(linalg.Row(y, i), linalg.Row(x, j))
	}
	return y
}

// covariance returns the mean of w_j·y_j·y_jᴴ, where y is x filtered by ρ. Nil weights are all 1.
func (x *snapshots) covariance(rho complex128, weights []float64) (*mat.CDense, error) {
	var sum *mat.CDense
	last, count := make([]complex128, x.sensors), 0
	err := x.each(func(part *mat.CDense) {
		rows, _ := part.Dims()
		var own []float64
		if weights != nil {
			own = weights[count:][:rows]
		}
		filtered, room := filter(part, rho, last, count == 0)
		defer room.Release()
		if gram := linalg.Gram(filtered, own); sum == nil {
			sum = gram
		} else {
			cmplxs.Add(elements(sum), elements(gram))
		}
		copy(last, linalg.Row(part, rows-1))
		count += rows
	})
	if err != nil {
		return nil, err
	}
	if x.count = count; count == 0 {
		return nil, scatter.ErrNoData
	}
	cmplxs.ScaleReal(1/float64(count), elements(sum))
	return sum, nil
}
