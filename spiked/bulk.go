package spiked

import (
	"math"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

const (
	// Above mostAtoms snapshots, those with nearly the same u·τ are merged.
	// The error is of second order in the width of a group: under 1e-8.
	mostAtoms = 1 << 14
	// burstFactor is how many times the median texture makes a burst.
	burstFactor = 50
	// mostSteps bounds Newton iterations, which converge from one side.
	mostSteps = 100
)

// atom is a share p of the snapshots, with weight u and b = u·τ.
type atom struct{ p, u, b float64 }

// Bulk is the law of the noise eigenvalues of a scatter, for unit noise power.
//
// Its formulas use z = −1/δ in place of the paper's δ. The eigenvalue
// x(z) = c·z + mean(b·z/(z − b)) is then convex above the largest b, so that
// Newton's method stays on the rising branch, where the one valid root lies.
type Bulk struct {
	bs, pu, pbb          []float64 // b, p·u and p·b² of each atom
	snapshots            int
	c                    float64 // sensors over snapshots
	mean                 float64 // of b
	weight               float64 // the mean of u
	square, weightSquare float64 // the means of b² and u²
	turn                 float64 // the z at which x is least
	edge                 float64 // x(turn)
	quiet                float64
}

// NewBulk returns the bulk of a scatter of the given size, from the weight u and
// texture τ of each snapshot. Snapshots with u = 0 are skipped. Empty u and tau
// stand for the sample covariance, where all are 1.
func NewBulk(sensors, snapshots int, u, tau []float64) *Bulk {
	count, top, alike := 0, 0.0, true
	for j, weight := range u {
		if weight > 0 {
			count, alike = count+1, alike && weight == 1 && tau[j] == 1
			if b := weight * tau[j]; b > top {
				top = b
			}
		}
	}
	if top == 0 || alike {
		return bulkOf(sensors, snapshots, []atom{{1, 1, 1}}, 1)
	}
	quiet := quietMean(u, tau, count)
	if count > mostAtoms {
		return bulkOf(sensors, snapshots, merged(u, tau, count, top), quiet)
	}
	b, share := newBulk(sensors, snapshots, count, quiet), 1/float64(count)
	for j, weight := range u {
		if weight > 0 {
			b.add(atom{share, weight, weight * tau[j]})
		}
	}
	b.findEdge(top * (1 + math.Sqrt(share/b.c)))
	return b
}

// newBulk returns a bulk with room for so many atoms.
func newBulk(sensors, snapshots, atoms int, quiet float64) *Bulk {
	room := make([]float64, 3*atoms)
	return &Bulk{
		bs: room[:0], pu: room[atoms:atoms], pbb: room[2*atoms : 2*atoms],
		snapshots: snapshots, c: float64(sensors) / float64(snapshots), quiet: quiet,
	}
}

func bulkOf(sensors, snapshots int, atoms []atom, quiet float64) *Bulk {
	b, start := newBulk(sensors, snapshots, len(atoms), quiet), 0.0
	for _, a := range atoms {
		b.add(a)
		start = max(start, a.b*(1+math.Sqrt(a.p/b.c)))
	}
	b.findEdge(start)
	return b
}

func (b *Bulk) add(a atom) {
	pu, pb := a.p*a.u, a.p*a.b
	b.bs, b.pu, b.pbb = append(b.bs, a.b), append(b.pu, pu), append(b.pbb, pb*a.b)
	b.mean += pb
	b.square += pb * a.b
	b.weight += pu
	b.weightSquare += pu * a.u
}

// findEdge solves F(z) = mean(b²/(z − b)²) = c, from a z at which one atom alone
// makes F = c. F^(−½) is concave and nearly straight.
func (b *Bulk) findEdge(start float64) {
	b.turn = start
	for range mostSteps {
		_, f, slope := kernel.Poles(len(b.bs), b.pbb, b.bs, b.turn)
		step := f / slope * (math.Sqrt(f/b.c) - 1)
		b.turn += step
		if step < 1e-11*b.turn {
			break
		}
	}
	b.edge, _ = b.eigenvalue(b.turn)
}

// Mean returns the mean noise eigenvalue, which is the mean of u·τ.
func (b *Bulk) Mean() float64 { return b.mean }

// Weight returns the mean of u: the power of a strong source in the scatter,
// over its power in the data.
func (b *Bulk) Weight() float64 { return b.weight }

// Spread returns mean(b²)/mean(b)² for b = u·τ: the variance of the noise
// eigenvalues, over that of a sample covariance of Gaussian noise.
func (b *Bulk) Spread() float64 { return b.square / (b.mean * b.mean) }

// Efficiency returns mean(u)²/mean(u²): the share of the snapshots that an equal
// weighting would need, to measure the sources as well as the scatter does.
func (b *Bulk) Efficiency() float64 { return b.weight * b.weight / b.weightSquare }

// Quiet returns the mean of the textures under 50 times their median: the share
// of the noise power that is left when bursts are left out.
func (b *Bulk) Quiet() float64 { return b.quiet }

// eigenvalue returns x(z) and its derivative, which is c times the paper's slack.
func (b *Bulk) eigenvalue(z float64) (x, slope float64) {
	first, second, _ := kernel.Poles(len(b.bs), b.pbb, b.bs, z)
	return b.c*z + b.mean + first, b.c - second
}

// locate returns the z at which x(z) = lambda, which must be above the edge.
func (b *Bulk) locate(lambda float64) float64 {
	z := (lambda - b.mean) / b.c
	for range mostSteps {
		x, slope := b.eigenvalue(z)
		step := (x - lambda) / slope
		if !(step > 0 && z-step > b.turn) {
			break
		}
		if z -= step; step < 1e-8*(z-b.turn) {
			break
		}
	}
	return z
}

// spike returns the strength t and the overlap s of the spike at z.
func (b *Bulk) spike(z float64) (t, s float64) {
	first, second, _ := kernel.Poles(len(b.bs), b.pu, b.bs, z)
	_, used, _ := kernel.Poles(len(b.bs), b.pbb, b.bs, z)
	return b.c / first, max(first*(1-used/b.c)/(z*second), 1e-12)
}

// merged returns an atom for each narrow range of b up to top, given the count of used snapshots.
func merged(u, tau []float64, count int, top float64) (atoms []atom) {
	sums := make([]atom, mostAtoms)
	for j, weight := range u {
		if b := weight * tau[j]; weight > 0 {
			a := &sums[int(b/top*(mostAtoms-1))]
			a.p, a.u, a.b = a.p+1, a.u+weight, a.b+b
		}
	}
	for _, a := range sums {
		if a.p > 0 {
			atoms = append(atoms, atom{a.p / float64(count), a.u / a.p, a.b / a.p})
		}
	}
	return atoms
}

// quietMean returns the mean of the τ under burstFactor times their median, given the count
// of used snapshots. The median of a very long capture is that of an even sample of it.
func quietMean(u, tau []float64, count int) float64 {
	stride := count>>18 | 1
	room := kernel.NewDirtyBuffer[float64](count/stride + 1)
	defer room.Release()
	sample, skip := room.Data[:0], 0
	for j, weight := range u {
		if weight > 0 {
			if skip == 0 {
				sample, skip = append(sample, tau[j]), stride
			}
			skip--
		}
	}
	limit := burstFactor * linalg.Median(sample)
	var sum, kept float64
	for j, weight := range u {
		if weight > 0 && tau[j] < limit {
			sum, kept = sum+tau[j], kept+1
		}
	}
	if sum == 0 {
		return 1
	}
	return sum / kept
}
