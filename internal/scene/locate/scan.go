package locate

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/parallel"
)

const (
	// mostScanned bounds points times sensors. An array so sparse as to need more
	// is not searched, and all its spikes stay unmatched.
	mostScanned = 1 << 26
	// phaseSteps is the resolution of phase in a scan, which Climb makes good.
	phaseSteps = 256
)

var phasors = sync.OnceValue(func() (table *[phaseSteps]complex128) {
	table = new([phaseSteps]complex128)
	for i := range table {
		table[i] = cmplx.Rect(1, 2*math.Pi*(float64(i)+0.5)/phaseSteps)
	}
	return table
})

// lattice returns points about a step apart, wherever a source can be.
func (m *Manifold) lattice(step float64) []Point {
	var counts [4]int
	size := float64(len(m.offsets))
	for k := range m.axes {
		// A small array still gets a few points, as its sources may differ by much less than a beam.
		count := math.Ceil(max(m.scale[k]/step, 3*m.scale[k]/m.scale[0]))
		counts[k], size = int(min(count, mostScanned)), size*(2*count+1)
	}
	ranges := math.Round(m.nearest * m.scale[curvature] / (1.5 * step))
	if size*(ranges+1) > mostScanned {
		return nil
	}
	var points []Point
	for i := -counts[0]; i <= counts[0]; i++ {
		for j := -counts[1]; j <= counts[1]; j++ {
			for k := -counts[2]; k <= counts[2]; k++ {
				p, visible := m.cell([3]int{i, j, k}, counts)
				for r := 0.0; visible && r <= ranges; r++ {
					p[curvature] = (r + 0.25) / (ranges + 0.5) * m.nearest * m.scale[curvature]
					points = append(points, p)
				}
			}
		}
	}
	return points
}

// cell returns a point of the lattice, and whether its cell holds any real direction.
func (m *Manifold) cell(index [3]int, counts [4]int) (p Point, visible bool) {
	var nearest, farthest float64
	for k := range m.axes {
		cosine, half := float64(index[k])/float64(counts[k]), 0.5/float64(counts[k])
		p[k] = cosine * m.scale[k]
		low, high := max(math.Abs(cosine)-half, 0), math.Abs(cosine)+half
		nearest, farthest = nearest+low*low, farthest+high*high
	}
	return p, nearest <= 1 && (len(m.axes) < 3 || farthest >= 1)
}

// scan returns, at each point, the share of the response outside known that lies in target.
func (m *Manifold) scan(points []Point, known, target Span) []float64 {
	sensors := len(m.offsets)
	basis, shares := Matrix(slices.Concat(known, target)), make([]float64, len(points))
	chunk := max(32, 1<<13/sensors)
	parallel.For((len(points)+chunk-1)/chunk, func(c int) {
		part := points[c*chunk : min((c+1)*chunk, len(points))]
		buffer := buffers.Get().(*[]complex128)
		defer buffers.Put(buffer)
		*buffer = slices.Grow((*buffer)[:0], len(part)*sensors)[:len(part)*sensors]
		for j, p := range part {
			m.rough((*buffer)[j*sensors:][:sensors], p)
		}
		responses := mat.NewCDense(len(part), sensors, *buffer)
		if m.whitener != nil {
			responses = linalg.Mul(responses, linalg.Plain, m.whitener, linalg.Transpose)
		}
		raw, whole := responses.RawCMatrix(), 0.0
		parts := linalg.Mul(responses, linalg.Plain, basis, linalg.Conjugate).RawCMatrix()
		for j := range part {
			// Every plane wave has the same energy, until it is whitened.
			if j == 0 || m.whitener != nil || m.geometry.Focus > 0 {
				whole = linalg.Energy(raw.Data[j*raw.Stride:][:sensors])
			}
			row := parts.Data[j*parts.Stride:][:parts.Cols]
			// The margin keeps the rough phases from making peaks at the known sources.
			shares[c*chunk+j] = linalg.Energy(row[len(known):]) / (whole*(1+1e-3) - linalg.Energy(row[:len(known)]))
		}
	})
	return shares
}

var buffers = sync.Pool{New: func() any { return new([]complex128) }}

// rough overwrites a with the response at p before whitening, its phases rounded.
func (m *Manifold) rough(a []complex128, p Point) {
	// The offset makes the conversion to an integer round down, and is whole turns.
	const offset = 1 << 40
	w, table, turn := m.wave(p), phasors(), m.turn()/(2*math.Pi)*phaseSteps
	if w.kappa == 0 {
		x, y, z := turn*w.cosines[0], turn*w.cosines[1], turn*w.cosines[2]
		for i := range m.offsets[:len(a)] {
			q := &m.offsets[i]
			a[i] = table[int64(q[0]*x+q[1]*y+(q[2]*z+offset))&(phaseSteps-1)]
		}
	} else {
		for i := range a {
			lead, ratio := w.path(&m.offsets[i])
			a[i] = table[int64(turn*lead+offset)&(phaseSteps-1)] * complex(1/ratio, 0)
		}
	}
	if m.geometry.Gains != nil {
		cmplxs.Mul(a, m.geometry.Gains)
	}
}

// peaks returns up to count points of high share, no two of them in one beam, and
// none under a third of the best. It overwrites shares.
func peaks(points []Point, shares []float64, count int, apart float64) []Point {
	var found []Point
	for least := floats.Max(shares) / 3; len(found) < count; {
		best := floats.MaxIdx(shares)
		if !(shares[best] > least) {
			break
		}
		found = append(found, points[best])
		for j, p := range points {
			if shares[j] > least && p.Distance(points[best]) < apart {
				shares[j] = 0
			}
		}
	}
	return found
}
