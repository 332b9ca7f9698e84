package scatter

import (
	"math"

	"bfkit/internal/linalg/kernel"
)

const (
	maxDepth = 5
	// reach is the relative change beyond which a linear model is not trusted.
	reach = 1.0
	// setback is the growth of the residual at which a mixture is undone.
	setback = 1.3
)

// anderson speeds up an iteration x ← g(x). It goes to the combination of the
// last few images g whose residuals f, combined alike, are least.
//
// Its history is a ring of secants: the differences between two steps.
type anderson struct {
	depth, length int
	memory        kernel.Buffer[float64]
	g, f          []float64 // of each secant in turn, and then of the last step itself
	added         int       // secants since the history was last dropped

	sizes  [maxDepth]float64           // a bound on the relative change in each secant's g
	normal [maxDepth][maxDepth]float64 // the inner products of their f
	norm   float64                     // of the last residual
	size   float64                     // its largest element; infinite before the first
	leap   float64                     // a bound on the relative change that the last mixture made

	setbacks int
	pause    int // plain steps still to take
}

// newAnderson returns a mixer for vectors of the given length. Long ones get less history.
func newAnderson(length int) *anderson {
	a := &anderson{depth: max(1, min(maxDepth, 1<<21/length)), length: length, size: math.Inf(1)}
	half := (a.depth + 1) * length
	a.memory = kernel.NewDirtyBuffer[float64](2 * half)
	a.g, a.f = a.memory.Data[:half], a.memory.Data[half:]
	return a
}

func (a *anderson) release() { a.memory.Release() }

// mix overwrites the image g with the next x. The residual f holds relative changes.
func (a *anderson) mix(g, f []float64) {
	square, size := kernel.Spread(a.length, f)
	norm, lastG, lastF := math.Sqrt(square), a.g[a.depth*a.length:], a.f[a.depth*a.length:]
	if a.added > 0 && !(norm < setback*a.norm) {
		// The last mixture made matters worse. Take the plain step that it
		// replaced, and more plain steps each time that this happens.
		copy(g, lastG)
		a.setbacks++
		a.added, a.leap, a.pause = 0, 0, a.setbacks
		return
	}
	plain := a.pause > 0 || a.size > reach
	a.norm, a.size = norm, size
	if plain {
		copy(lastG, g)
		copy(lastF, f)
		a.added, a.leap, a.pause = 0, 0, max(0, a.pause-1)
		return
	}
	newest := a.added % a.depth
	kernel.Secant(a.length, a.g[newest*a.length:], lastG, g)
	kernel.Secant(a.length, a.f[newest*a.length:], lastF, f)
	a.sizes[newest] = a.leap + size
	a.added++

	n := min(a.added, a.depth)
	coefficients := a.fit(f, n, newest)
	var distance float64
	for i := range n {
		distance += math.Abs(coefficients[i]) * a.sizes[i]
	}
	if a.leap = min(distance, reach); distance > reach {
		for i := range n {
			coefficients[i] *= reach / distance
		}
	}
	kernel.Combine(n, a.length, g, a.g, a.length, coefficients[:])
}

// fit returns the coefficients with which the residuals of n secants best match f.
// A little ridge keeps the normal equations solvable without pivoting.
func (a *anderson) fit(f []float64, n, newest int) (coefficients [maxDepth]float64) {
	const ridge = 1e-9
	var dots [2 * maxDepth]float64
	kernel.Dots(n, a.length, a.f, a.length, f, a.f[newest*a.length:], dots[:])
	for i := range n {
		coefficients[i], a.normal[i][newest], a.normal[newest][i] = dots[2*i], dots[2*i+1], dots[2*i+1]
	}
	a.normal[newest][newest] = a.normal[newest][newest]*(1+ridge) + 0x1p-1022
	normal := a.normal
	for i := range n {
		normal[i][i] = 1 / normal[i][i]
		for j := i + 1; j < n; j++ {
			ratio := normal[i][j] * normal[i][i]
			for k := j; k < n; k++ {
				normal[j][k] -= ratio * normal[i][k]
			}
			coefficients[j] -= ratio * coefficients[i]
		}
	}
	for i := n - 1; i >= 0; i-- {
		for j := i + 1; j < n; j++ {
			coefficients[i] -= normal[i][j] * coefficients[j]
		}
		coefficients[i] *= normal[i][i]
	}
	return coefficients
}
