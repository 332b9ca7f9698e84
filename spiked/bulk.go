package spiked

import (
	"math"
	"slices"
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
	atoms                []atom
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
	atoms := atomsOf(u, tau)
	if len(atoms) == 0 {
		return newBulk(sensors, snapshots, []atom{{1, 1, 1}}, 1)
	}
	return newBulk(sensors, snapshots, atoms, quietMean(u, tau))
}

func newBulk(sensors, snapshots int, atoms []atom, quiet float64) *Bulk {
	b := &Bulk{atoms: atoms, snapshots: snapshots, c: float64(sensors) / float64(snapshots), quiet: quiet}
	for _, a := range atoms {
		b.mean += a.p * a.b
		b.square += a.p * a.b * a.b
		b.weightSquare += a.p * a.u * a.u
		b.weight += a.p * a.u
		b.turn = max(b.turn, a.b*(1+math.Sqrt(a.p/b.c)))
	}
	// Solve F(z) = mean(b²/(z − b)²) = c. F^(−½) is concave and nearly straight.
	for range mostSteps {
		var f, slope float64
		for _, a := range atoms {
			inverse := 1 / (b.turn - a.b)
			term := a.p * a.b * a.b * inverse * inverse
			f, slope = f+term, slope+term*inverse
		}
		step := f / slope * (math.Sqrt(f/b.c) - 1)
		b.turn += step
		if step < 1e-11*b.turn {
			break
		}
	}
	b.edge, _ = b.eigenvalue(b.turn)
	return b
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
	x, slope = b.c*z+b.mean, b.c
	for _, a := range b.atoms {
		r := a.b / (z - a.b)
		x += a.p * a.b * r
		slope -= a.p * r * r
	}
	return x, slope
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
	var first, second, used float64
	for _, a := range b.atoms {
		inverse := 1 / (z - a.b)
		r := z * inverse
		first += a.p * a.u * r
		second += a.p * a.u * r * r
		used += a.p * a.b * a.b * inverse * inverse
	}
	return b.c * z / first, max(first*(1-used/b.c)/second, 1e-12)
}

// atomsOf returns one atom a snapshot, or one for each narrow range of b.
func atomsOf(u, tau []float64) []atom {
	count, top := 0, 0.0
	for j, weight := range u {
		if weight > 0 {
			count, top = count+1, max(top, weight*tau[j])
		}
	}
	if top == 0 {
		return nil
	}
	atoms, share, next := make([]atom, min(count, mostAtoms)), 1/float64(count), 0
	for j, weight := range u {
		if weight <= 0 {
			continue
		}
		b := weight * tau[j]
		if count > mostAtoms {
			next = int(b / top * (mostAtoms - 1))
		}
		a := &atoms[next]
		a.p, a.u, a.b = a.p+1, a.u+weight, a.b+b
		next++
	}
	for i, a := range atoms {
		atoms[i] = atom{a.p * share, a.u / a.p, a.b / a.p}
	}
	return slices.DeleteFunc(atoms, func(a atom) bool { return a.p == 0 })
}

// quietMean returns the mean of the τ under burstFactor times their median. The
// median of a very long capture is that of an even sample of it.
func quietMean(u, tau []float64) float64 {
	used := func(yield func(float64) bool) {
		for j, weight := range u {
			if weight > 0 && !yield(tau[j]) {
				return
			}
		}
	}
	count := 0
	for range used {
		count++
	}
	stride := count>>18 | 1
	sample, seen := make([]float64, 0, count/stride+1), 0
	for t := range used {
		if seen%stride == 0 {
			sample = append(sample, t)
		}
		seen++
	}
	slices.Sort(sample)
	limit := burstFactor * (sample[len(sample)/2] + sample[(len(sample)-1)/2]) / 2
	var sum, kept float64
	for t := range used {
		if t < limit {
			sum, kept = sum+t, kept+1
		}
	}
	if sum == 0 {
		return 1
	}
	return sum / kept
}
