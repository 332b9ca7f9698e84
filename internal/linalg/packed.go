package linalg

import "bfkit/internal/linalg/kernel"

// packed is the right factor B of a product, in panels of Width columns.
type packed[C kernel.Complex] struct {
	shape      kernel.Shape
	rows, cols int
	width      int // the stride of a panel: less than Width if B is narrow
	buf        kernel.Buffer[C]
}

func pack[C kernel.Complex](b operand[complex128]) *packed[C] {
	shape := kernel.ShapeOf[C]()
	p := &packed[C]{shape: shape, rows: b.rows, cols: b.cols, width: min(shape.Width, roundUp(b.cols, shape.Step))}
	p.buf = kernel.NewBuffer[C](roundUp(b.cols, p.width) * b.rows)
	sign := 1.0
	if b.conjugate {
		sign = -1
	}
	run(ceilDiv(b.cols, p.width), 32*b.rows*b.cols, func(i int) {
		from := i * p.width
		for k := range b.rows {
			dst := p.buf.Data[from*b.rows+k*p.width:][:min(p.width, b.cols-from)]
			src := b.data[k*b.row+from*b.col:]
			for j := range dst {
				v := src[j*b.col]
				dst[j] = C(complex(real(v), sign*imag(v)))
			}
		}
	})
	return p
}

// multiply sets the row-major dst to A·B. Every element is summed in the same
// order, wherever its row lies in A.
func (p *packed[C]) multiply(dst []C, a operand[C]) {
	edge := kernel.NewDirtyBuffer[C](stripRows * p.width)
	defer edge.Release()
	whole := a.rows - a.rows%p.shape.Rows
	for j := 0; j < whole; j += stripRows {
		p.multiplyStrip(dst[j*p.cols:], a.strip(j, min(stripRows, whole-j)), edge.Data)
	}
	for j := whole; j < a.rows; j++ {
		single := a.strip(j, 1)
		single.row = 0 // the same row fills the tile
		p.multiplyStrip(dst[j*p.cols:], single, edge.Data)
	}
}

// multiplyStrip is multiply for one strip. Tiles that would overhang dst go by way of edge.
func (p *packed[C]) multiplyStrip(dst []C, a operand[C], edge []C) {
	mode, rows := kernel.Set, roundUp(a.rows, p.shape.Rows)
	if a.conjugate {
		mode = kernel.Conj
	}
	for from := 0; from < p.cols; from += p.width {
		count := min(p.width, p.cols-from)
		cols, panel := roundUp(count, p.shape.Step), p.buf.Data[from*p.rows:]
		if rows == a.rows && cols == count {
			kernel.Product(mode, rows, cols, p.rows, dst[from:], p.cols, a.data, a.row, a.col, panel, p.width)
			continue
		}
		kernel.Product(mode, rows, cols, p.rows, edge, p.width, a.data, a.row, a.col, panel, p.width)
		for j := range a.rows {
			if count == 1 { // one beam is common, and a call to copy would double its cost
				dst[j*p.cols+from] = edge[j*p.width]
			} else {
				copy(dst[j*p.cols+from:][:count], edge[j*p.width:])
			}
		}
	}
}
