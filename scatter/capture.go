package scatter

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/parallel"

	"gonum.org/v1/gonum/blas/cblas128"
)

type triangle = linalg.Triangle[complex128]

// capture makes passes over a matrix or a Source.
//
// A pass goes a slab of rows at a time. A slab is cut into parts, each small
// enough to stay in cache, which are worked on at once while the next slab is
// read. The cuts depend only on the size of the capture, so sums come out the
// same with any number of cores, and from memory or from a stream.
type capture struct {
	rows, sensors int
	matrix        cblas128.General
	source        Source          // nil if there is a matrix
	slabs         [2][]complex128 // the source's rows
	parts         []part
}

// view selects what a pass sees of each snapshot.
type view struct {
	dim        int
	sensors    []int         // these sensors, if not nil
	projection *linalg.Beams // or these combinations of all sensors, if not nil
}

// part is some consecutive rows of a capture, and the workspace that goes with them.
type part struct {
	first   int              // the number of the first row
	raw     cblas128.General // the rows as given
	block   *linalg.Block[complex128]
	weights []float64 // one for each row
	sum     *triangle
	err     error
}

func (c *capture) partRows() int { return min(c.rows, max(256, 1<<14/c.sensors)) }

func (c *capture) slabParts() int { return max(2, min(16, 2048/c.sensors)) }

func (c *capture) release() {
	for _, p := range c.parts {
		p.block.Release()
	}
}

// prepare gives each part a block of dim columns.
func (c *capture) prepare(dim int) {
	if c.parts != nil {
		if _, cols := c.parts[0].block.Dims(); cols == dim {
			return
		}
		c.release()
	}
	height := c.partRows()
	c.parts = make([]part, min((c.rows+height-1)/height, c.slabParts()))
	for i := range c.parts {
		c.parts[i] = part{block: linalg.NewBlock[complex128](height, dim), weights: make([]float64, height)}
	}
}

// slab returns the slab that starts at row first. Its memory is reused two slabs later.
func (c *capture) slab(first int) (cblas128.General, error) {
	height := c.slabParts() * c.partRows()
	rows := min(height, c.rows-first)
	if c.source == nil {
		return rowsOf(c.matrix, first, rows), nil
	}
	buffer := &c.slabs[first/height%2]
	if *buffer == nil {
		*buffer = make([]complex128, rows*c.sensors)
	}
	slab := cblas128.General{Rows: rows, Cols: c.sensors, Stride: c.sensors, Data: (*buffer)[:rows*c.sensors]}
	if first == 0 {
		if err := c.source.Rewind(); err != nil {
			return slab, err
		}
	}
	for done := 0; done < rows; {
		count, err := c.source.Read(slab.Data[done*c.sensors:])
		done += count
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return slab, err
		case done < rows && err != nil:
			return slab, fmt.Errorf("the capture ended after %d of %d snapshots: %w", first+done, c.rows, io.ErrUnexpectedEOF)
		case count == 0:
			return slab, io.ErrNoProgress
		}
	}
	return slab, nil
}

func rowsOf(m cblas128.General, first, count int) cblas128.General {
	m.Rows, m.Data = count, m.Data[first*m.Stride:]
	return m
}

// pass calls visit, concurrently, for every part of the capture as v sees it.
func (c *capture) pass(v view, visit func(*part) error) error {
	c.prepare(v.dim)
	height := c.partRows()
	next, readErr := c.slab(0)
	for first := 0; first < c.rows && readErr == nil; {
		slab, readers := next, 0
		if first+slab.Rows < c.rows {
			readers = 1
		}
		parts := c.parts[:(slab.Rows+height-1)/height]
		parallel.For(readers+len(parts), func(task int) {
			if task < readers {
				next, readErr = c.slab(first + slab.Rows)
				return
			}
			p, at := &parts[task-readers], (task-readers)*height
			p.load(first+at, rowsOf(slab, at, min(height, slab.Rows-at)), v)
			p.err = visit(p)
		})
		for i := range parts {
			if err := parts[i].err; err != nil {
				return err
			}
		}
		first += slab.Rows
	}
	return readErr
}

func (p *part) load(first int, raw cblas128.General, v view) {
	p.first, p.raw, p.weights = first, raw, p.weights[:raw.Rows]
	p.block.Reset(raw.Rows)
	if v.projection != nil {
		p.project(v)
		return
	}
	for j := range raw.Rows {
		dst, src := p.block.Fill(j), p.row(j)
		if v.sensors == nil {
			copy(dst, src)
		}
		for i, sensor := range v.sensors {
			dst[i] = src[sensor]
		}
	}
}

// project fills the block with combinations of the sensors, a few rows at a time.
func (p *part) project(v view) {
	const batch = 8
	in, out := make([]complex128, 0, batch*p.raw.Cols), make([]complex128, batch*v.dim)
	for first := 0; first < p.raw.Rows; first += batch {
		count := min(batch, p.raw.Rows-first)
		in = in[:0]
		for j := range count {
			in = append(in, p.row(first+j)...)
		}
		v.projection.Apply128(out, in)
		for j := range count {
			copy(p.block.Fill(first+j), out[j*v.dim:])
		}
	}
}

// row returns row j of the part, as given.
func (p *part) row(j int) []complex128 { return p.raw.Data[j*p.raw.Stride:][:p.raw.Cols] }

// gram makes a pass, and returns Σ w_j·y_j·y_jᴴ over the rows y_j of the blocks
// and the weights w_j of the parts, both as weigh leaves them.
func (c *capture) gram(v view, weigh func(*part) error) (*triangle, error) {
	err := c.pass(v, func(p *part) error {
		if err := weigh(p); err != nil {
			return err
		}
		if p.sum == nil {
			p.sum = linalg.NewTriangle[complex128](v.dim)
		}
		p.sum.AddGram(p.block, p.weights)
		return nil
	})
	if err != nil {
		return nil, err
	}
	var total *triangle
	for i := range c.parts {
		sum := c.parts[i].sum
		c.parts[i].sum = nil
		if total = cmp.Or(total, sum); total != sum {
			total.Add(sum)
			sum.Release()
		}
	}
	return total, nil
}
