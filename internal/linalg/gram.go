package linalg

import (
	"slices"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

// Gram returns Σ w_j·x_j·x_jᴴ over the rows x_j of x, so that entry [a,b] is
// Σ w_j·x[j,a]·conj(x[j,b]). A nil w is all ones.
func Gram(x *mat.CDense, w []float64) *mat.CDense {
	rows, cols := x.Dims()
	if w != nil && len(w) != rows {
		panic(mat.ErrShape)
	}
	sum := NewTriangle[complex128](cols)
	defer sum.Release()
	height := min(rows, max(2*gramDepth, 1<<15/cols))
	b := NewBlock[complex128](height, cols)
	defer b.Release()
	part := slices.Repeat([]float64{1}, height)
	for first := 0; first < rows; first += height {
		b.Reset(min(height, rows-first))
		load(b, x, first)
		if w != nil {
			part = w[first:]
		}
		sum.AddGram(b, part[:b.rows])
	}
	return sum.Hermitian()
}

// AddGram adds Σ w_j·x_j·x_jᴴ over the rows x_j of b to t.
func (t *Triangle[C]) AddGram(b *Block[C], w []float64) {
	if least := t.addSigned(b, w, 1, kernel.Add); least < 0 {
		t.addSigned(b, w, -1, kernel.Sub)
	}
}

// addSigned is AddGram for the weights of one sign. It returns the least of all.
func (t *Triangle[C]) addSigned(b *Block[C], w []float64, sign float64, mode kernel.Mode) (least float64) {
	u := newUpdate(t, b, w, sign)
	defer u.release()
	run(u.groups(), b.triangularWork(), func(g int) { u.accumulate(g, mode) })
	return u.least
}

// gramDepth is the number of snapshots that one call of the kernel sums over.
// At this depth a panel of them stays in the first-level cache.
const gramDepth = 128

// update is a rank-k update in progress. Its tasks are groups of panels. Each
// packs its own columns of the snapshots, and reads those of earlier tasks.
type update[C kernel.Complex] struct {
	sum    *Triangle[C]
	block  *Block[C]
	roots  kernel.Buffer[float64] // √w
	least  float64                // of w
	packed kernel.Buffer[C]       // √w·X, in panels
	size   int                    // panels in a group
	gates  []gate                 // by group: its columns are packed
}

func newUpdate[C kernel.Complex](t *Triangle[C], b *Block[C], w []float64, sign float64) *update[C] {
	if t.n != b.cols {
		panic(mat.ErrShape)
	}
	u := &update[C]{
		sum: t, block: b,
		roots:  kernel.NewDirtyBuffer[float64](b.rows),
		packed: kernel.NewDirtyBuffer[C](t.panels() * b.rows * t.shape.Width),
		// Larger groups reread less from memory, and smaller ones share out better.
		size: max(1, t.panels()/14),
	}
	u.gates = make([]gate, u.groups())
	u.least = kernel.Roots(b.rows, u.roots.Data, w, sign)
	return u
}

func (u *update[C]) release() {
	u.roots.Release()
	u.packed.Release()
}

func (u *update[C]) groups() int { return ceilDiv(u.sum.panels(), u.size) }

// group returns the panels [first, last) of group g.
func (u *update[C]) group(g int) (first, last int) {
	return g * u.size, min((g+1)*u.size, u.sum.panels())
}

// columns returns the packed columns of panel p, from row j on.
func (u *update[C]) columns(p, j int) []C {
	return u.packed.Data[(p*u.block.rows+j)*u.sum.shape.Width:]
}

func (u *update[C]) pack(g int) {
	defer u.gates[g].open()
	for p, last := u.group(g); p < last; p++ {
		_, from, to := u.sum.panel(p)
		kernel.Scale(u.columns(p, 0), u.sum.shape.Width, u.block.buf.Data[from:], u.block.stride, to-from, u.roots.Data)
	}
}

// accumulate updates the panels of group g.
func (u *update[C]) accumulate(g int, mode kernel.Mode) {
	u.pack(g)
	first, last := u.group(g)
	for j := 0; j < u.block.rows; j += gramDepth {
		depth := min(gramDepth, u.block.rows-j)
		for left := range last {
			u.gates[left/u.size].wait()
			for right := max(first, left); right < last; right++ {
				u.multiply(mode|kernel.Conj, left, right, j, depth)
			}
		}
	}
}

// multiply updates one block of panel right, with depth snapshots from j on.
func (u *update[C]) multiply(mode kernel.Mode, left, right, j, depth int) {
	width, step := u.sum.shape.Width, u.sum.shape.Step
	panel, from, to := u.sum.panel(right)
	c, a, b := panel[left*width*width:], u.columns(left, j), u.columns(right, j)
	if left < right {
		kernel.Product(mode, width, to-from, depth, c, width, a, 1, width, b, width)
		return
	}
	for i := 0; i < to-from; i += step {
		kernel.Product(mode, step, to-from-i, depth, c[i*width+i:], width, a[i:], 1, width, b[i:], width)
	}
}
