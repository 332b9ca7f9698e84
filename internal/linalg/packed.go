package linalg

import "bfkit/internal/linalg/kernel"

// packed is the right factor B of a product, in panels of Width columns.
type packed[C kernel.Complex] struct {
	shape      kernel.Shape
	rows, cols int
	data       []C
	width      int  // the columns of a panel: less than Width if B is narrow
	row, panel int  // the strides of data
	conjugate  bool // data holds conj(B)
	buf        kernel.Buffer[C]
}

// pack returns a copy of b.
func pack[C kernel.Complex](b operand[complex128]) packed[C] {
	shape := kernel.ShapeOf[C]()
	width := min(shape.Width, roundUp(b.cols, shape.Step))
	panels := ceilDiv(b.cols, width)
	buf := kernel.NewDirtyBuffer[C](panels * width * b.rows)
	if work := 32 * b.rows * b.cols; work >= fanOutWork {
		data, b := buf.Data, b
		run(panels, work, func(i int) { packPanel(data, b, i*width, width) })
	} else {
		for i := range panels { // small products are too quick to afford a closure
			packPanel(buf.Data, b, i*width, width)
		}
	}
	return packed[C]{shape, b.rows, b.cols, buf.Data, width, width, width * b.rows, b.conjugate, buf}
}

// packPanel packs the columns of b that begin at from, and pads them with zeros.
func packPanel[C kernel.Complex](data []C, b operand[complex128], from, width int) {
	panel, count := data[from*b.rows:][:width*b.rows], min(width, b.cols-from)
	if count < width {
		clear(panel)
	}
	for k := range b.rows {
		dst, src := panel[k*width:][:count], b.data[k*b.row+from*b.col:]
		for j := range dst {
			dst[j] = C(src[j*b.col])
		}
	}
}

// packIfNeeded is pack, but leaves b where it is if the kernel can read it there, and it stays in cache.
func packIfNeeded(b operand[complex128]) packed[complex128] {
	shape := kernel.ShapeOf[complex128]()
	if b.col != 1 || b.cols%shape.Step != 0 || b.rows*b.row > 1<<11 {
		return pack[complex128](b)
	}
	return packed[complex128]{shape: shape, rows: b.rows, cols: b.cols, data: b.data, width: shape.Width, row: b.row, panel: shape.Width, conjugate: b.conjugate}
}

// multiply sets the row-major dst to A·B. Every element is summed in the same
// order, wherever its row lies in A.
func (p *packed[C]) multiply(dst []C, a operand[C]) {
	tile := p.shape.Rows
	whole := a.rows - a.rows%tile
	var edge, last []C
	if whole < a.rows || p.cols%p.shape.Step != 0 {
		room := kernel.NewDirtyBuffer[C](stripRows*p.width + tile*a.cols)
		defer room.Release()
		edge, last = room.Data[:stripRows*p.width], room.Data[stripRows*p.width:]
	}
	for j := 0; j < whole; j += stripRows {
		p.multiplyStrip(dst[j*p.cols:], a.strip(j, min(stripRows, whole-j)), edge)
	}
	if whole == a.rows {
		return
	}
	// The last rows are copied, to make a whole tile.
	rest := a.strip(whole, tile)
	clear(last[rest.rows*a.cols:])
	for j := range rest.rows {
		to, from := last[j*a.cols:][:a.cols], rest.data[j*a.row:]
		for k := range to {
			to[k] = from[k*a.col]
		}
	}
	rest.data, rest.row, rest.col = last, a.cols, 1
	p.multiplyStrip(dst[whole*p.cols:], rest, edge)
}

// multiplyStrip is multiply for one strip. Tiles that would overhang dst go by way of edge.
func (p *packed[C]) multiplyStrip(dst []C, a operand[C], edge []C) {
	mode, rows := kernel.Set, roundUp(a.rows, p.shape.Rows)
	if a.conjugate {
		mode |= kernel.Conj
	}
	if p.conjugate {
		mode |= kernel.ConjB
	}
	for from, at := 0, 0; from < p.cols; from, at = from+p.width, at+p.panel {
		count := min(p.width, p.cols-from)
		cols := roundUp(count, p.shape.Step)
		if rows == a.rows && cols == count {
			kernel.Product(mode, rows, cols, p.rows, dst[from:], p.cols, a.data, a.row, a.col, p.data[at:], p.row)
			continue
		}
		kernel.Product(mode, rows, cols, p.rows, edge, p.width, a.data, a.row, a.col, p.data[at:], p.row)
		for j := range a.rows {
			if count == 1 { // one beam is common, and a call to copy would double its cost
				dst[j*p.cols+from] = edge[j*p.width]
			} else {
				copy(dst[j*p.cols+from:][:count], edge[j*p.width:])
			}
		}
	}
}
