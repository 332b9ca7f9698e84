package scan

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
)

// batch is how many steering vectors a spectrum is given at once.
const batch = 1024

// Spectrum returns the power from each of some unit steering vectors, one a row.
type Spectrum func(steering *mat.CDense) []float64

// Bin steers the array of one frequency over a grid. Goroutines may share it.
type Bin struct {
	grid             Grid
	array            *array.Array
	slowest, nearest float64
	batches          []func() *mat.CDense
}

// NewBin returns the bin of an array that is made for the grid's lowest speed and
// range. If keep is set, it computes the grid's steering vectors only once.
func NewBin(g Grid, a *array.Array, keep bool) *Bin {
	b := &Bin{grid: g, array: a, slowest: slices.Min(g.Axes[Speed]), nearest: slices.Min(g.Axes[Range])}
	for first := 0; first < g.Len(); first += batch {
		steer := func() *mat.CDense {
			points := make([]Point, min(batch, b.grid.Len()-first))
			for i := range points {
				points[i] = b.grid.At(first + i)
			}
			return b.steering(points)
		}
		if keep {
			steer = sync.OnceValue(steer)
		}
		b.batches = append(b.batches, steer)
	}
	return b
}

// steering returns the steering vector of each point, one a row.
func (b *Bin) steering(points []Point) *mat.CDense {
	a, n := *b.array, len(b.array.Positions)
	rows := make([]complex128, 0, len(points)*n)
	speed, shrink := b.slowest, 1.0
	for _, p := range points {
		if p[Speed] != speed {
			// Lengths are in wavelengths, which grow with the speed.
			speed, shrink = p[Speed], b.slowest/p[Speed]
			a.Positions = make([]r3.Vec, n)
			for i, position := range b.array.Positions {
				a.Positions[i] = r3.Scale(shrink, position)
			}
		}
		if b.nearest > 0 {
			a.Focus = b.array.Focus * shrink * (p[Range] / b.nearest)
		}
		rows = append(rows, a.Steering(b.grid.Direction(p))...)
	}
	return mat.NewCDense(len(points), n, rows)
}

// Cell is the spectrum of one bin in one block.
type Cell struct {
	power []float64               // on the grid
	at    func([]Point) []float64 // anywhere, less the floor
	share float64                 // of its block

	fitted  bool // it is of sources over a floor
	sources []located
	floor   float64
}

// Scan evaluates a spectrum on the grid.
func (b *Bin) Scan(s Spectrum) *Cell {
	c := &Cell{power: s(b.batches[0]()), at: func(points []Point) []float64 { return s(b.steering(points)) }}
	c.power = slices.Grow(c.power, b.grid.Len()-len(c.power))
	for _, steering := range b.batches[1:] {
		c.power = append(c.power, s(steering())...)
	}
	return c
}
