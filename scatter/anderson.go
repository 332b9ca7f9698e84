package scatter

import (
	"math"

	"gonum.org/v1/gonum/floats"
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
type anderson struct {
	depth   int
	history []secant // the oldest first
	spare   []secant
	last    secant  // the last image and residual themselves
	norm    float64 // of the last residual
	leap    float64 // a bound on the relative change that the last mixture made

	setbacks int
	pause    int // plain steps still to take
}

// secant is the difference between two steps.
type secant struct {
	g, f []float64
	size float64 // a bound on the relative change in g
}

// newAnderson returns a mixer for vectors of the given length. Long ones get less history.
func newAnderson(length int) *anderson {
	return &anderson{depth: max(1, min(maxDepth, 1<<21/length))}
}

// mix overwrites the image g with the next x. The residual f holds relative changes.
func (a *anderson) mix(g, f []float64) {
	norm := math.Sqrt(floats.Dot(f, f))
	if len(a.history) > 0 && !(norm < setback*a.norm) {
		// The last mixture made matters worse. Take the plain step that it
		// replaced, and more plain steps each time that this happens.
		copy(g, a.last.g)
		a.setbacks++
		a.leap = 0
		a.spare, a.history, a.pause = append(a.spare, a.history...), nil, a.setbacks
		return
	}
	a.remember(g, f)
	a.norm = norm
	coefficients := a.fit(f)
	var distance float64
	for i, s := range a.history {
		distance += math.Abs(coefficients[i]) * s.size
	}
	a.leap = min(distance, reach)
	for i, s := range a.history {
		floats.AddScaled(g, -coefficients[i]*min(1, reach/distance), s.g)
	}
}

// remember adds a step to the history, unless the next step should be plain.
func (a *anderson) remember(g, f []float64) {
	size := largest(f)
	switch {
	case a.last.f == nil:
		a.last = secant{g: make([]float64, len(g)), f: make([]float64, len(f))}
	case a.pause > 0:
		a.pause--
	case a.last.size > reach:
		a.spare, a.history = append(a.spare, a.history...), nil
	default:
		s := a.recycled()
		floats.SubTo(s.g, g, a.last.g)
		floats.SubTo(s.f, f, a.last.f)
		s.size = a.leap + size
		a.history = append(a.history, s)
	}
	copy(a.last.g, g)
	copy(a.last.f, f)
	a.last.size = size
}

// recycled returns room for a secant, dropping the oldest if the history is full.
func (a *anderson) recycled() (s secant) {
	switch {
	case len(a.history) == a.depth:
		s, a.history = a.history[0], a.history[1:]
	case len(a.spare) > 0:
		s, a.spare = a.spare[0], a.spare[1:]
	default:
		s = secant{g: make([]float64, len(a.last.g)), f: make([]float64, len(a.last.f))}
	}
	return s
}

// fit returns the coefficients with which the history's residuals best match f.
// A little ridge keeps the normal equations solvable without pivoting.
func (a *anderson) fit(f []float64) (coefficients [maxDepth]float64) {
	const ridge = 1e-9
	var normal [maxDepth][maxDepth]float64
	n := len(a.history)
	for i, s := range a.history {
		coefficients[i] = floats.Dot(s.f, f)
		for j := i; j < n; j++ {
			normal[i][j] = floats.Dot(s.f, a.history[j].f)
		}
		normal[i][i] = normal[i][i]*(1+ridge) + math.SmallestNonzeroFloat64
	}
	for i := range n {
		for j := i + 1; j < n; j++ {
			ratio := normal[i][j] / normal[i][i]
			floats.AddScaled(normal[j][j:n], -ratio, normal[i][j:n])
			coefficients[j] -= ratio * coefficients[i]
		}
	}
	for i := n - 1; i >= 0; i-- {
		coefficients[i] = (coefficients[i] - floats.Dot(normal[i][i+1:n], coefficients[i+1:n])) / normal[i][i]
	}
	return coefficients
}

// largest returns the largest absolute value in v, or NaN if v holds one.
func largest(v []float64) float64 {
	var bits uint64
	for _, x := range v {
		bits = max(bits, math.Float64bits(math.Abs(x)))
	}
	return math.Float64frombits(bits)
}
