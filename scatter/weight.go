package scatter

import (
	"math"
	"slices"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/stat/distuv"
)

// weight is an estimator's weight function, written in terms of the
// leave-one-out form q = d/(1 − c·u·d). With c = 0 it is u(d) itself.
type weight struct {
	estimator  Estimator
	c          float64
	alpha      float64 // Maronna's
	full, knee float64 // Huber's 1/β and k
}

// fallback takes the place of a weight function that leads nowhere. It is bounded.
func fallback(o Options) weight { return weight{estimator: Maronna, alpha: o.Alpha} }

func newWeight(o Options, dim int, c float64) weight {
	w := weight{estimator: o.Estimator, c: c, alpha: o.Alpha}
	if o.Estimator == Huber {
		// For Gaussian data, d follows the gamma law of shape and rate N, and β = E[min(d, k)].
		n := float64(dim)
		w.knee = distuv.Gamma{Alpha: n, Beta: n}.Quantile(o.Quantile)
		w.full = 1 / (distuv.Gamma{Alpha: n + 1, Beta: n}.CDF(w.knee) + w.knee*(1-o.Quantile))
	}
	return w
}

// at returns the weight of a snapshot whose form is q.
func (w *weight) at(q float64) float64 {
	switch w.estimator {
	case Tyler:
		return 1 / ((1 - w.c) * q)
	case Huber:
		limit := w.full * w.knee
		if room := (1 - w.c*limit) * q; room > w.knee {
			return limit / room
		}
		return w.full
	}
	top := 1 + w.alpha
	if w.c == 0 {
		return top / (w.alpha + q)
	}
	// u is the positive root of α·c·q·u² + b·u − (1+α), taken so that nothing cancels or overflows.
	a, b := w.alpha*w.c*q, w.alpha+q*(1-top*w.c)
	if b > 1e100 {
		return top / b
	}
	root := math.Sqrt(b*b + 4*a*top)
	if b < 0 {
		return (root - b) / (2 * a)
	}
	return 2 * top / (root + b)
}

// vectorised reports whether the kernels for Maronna's function, which take no
// care of cancellation or overflow, serve for the forms scale·q_j.
func (w *weight) vectorised(q []float64, scale float64) bool {
	const bound = 1e50
	if w.estimator != Maronna || (1+w.alpha)*w.c > 1 || w.alpha < 1/bound || w.alpha > bound {
		return false
	}
	sum, _, _ := kernel.Range(len(q), q)
	return scale*sum < bound
}

// all sets u_j to the weight of the form scale·q_j.
func (w *weight) all(u, q []float64, scale float64) {
	if w.vectorised(q, scale) {
		kernel.Maronna(len(q), u, q, scale, w.alpha*w.c, 1-(1+w.alpha)*w.c, w.alpha)
		return
	}
	for j, form := range q {
		u[j] = w.at(scale * form)
	}
}

// influences sums influence over the forms scale·q_j that are not 0.
func (w *weight) influences(q []float64, scale float64) (psi, slope float64) {
	if w.vectorised(q, scale) {
		psi, slope = kernel.Influence(len(q), q, scale, w.alpha*w.c, 1-(1+w.alpha)*w.c, w.alpha)
		return psi, w.alpha * slope
	}
	for _, form := range q {
		if form > 0 {
			value, rise := w.influence(scale * form)
			psi, slope = psi+value, slope+rise
		}
	}
	return psi, slope
}

// influence returns ψ = u·d for a snapshot whose form is q, and dψ/d(log q).
func (w *weight) influence(q float64) (psi, slope float64) {
	u := w.at(q)
	inflation := 1 + w.c*u*q
	psi = u * q / inflation
	if w.estimator == Maronna {
		slope = psi * u * w.alpha / (1 + w.alpha)
	} else if u == w.full {
		slope = psi
	}
	return psi, slope / (1 + w.c*slope*inflation)
}

// balance returns the factor s for which the forms s·q_j have mean ψ = 1, as
// they do at the solution. Left to the iteration, the scale would be by far its
// slowest mode. All but so many forms are 0, being those of unused rows.
func (w *weight) balance(q []float64, used int, guess float64) float64 {
	if w.estimator == Tyler {
		return guess
	}
	const longestStep = 4
	low, s, high := 0.0, guess, math.Inf(1)
	for range 200 {
		psi, slope := w.influences(q, s)
		excess := psi - float64(used)
		if excess > 0 {
			high = s
		} else {
			low = s
		}
		step := max(-longestStep, min(longestStep, -excess/max(slope, math.SmallestNonzeroFloat64)))
		// Newton's error is the square of its step in log s, and the steps shrink as the iteration converges.
		if !(math.Abs(step) > 1e-3) {
			return s * (1 + step)
		}
		if s *= math.Exp(step); s <= low || s >= high {
			s = math.Sqrt(low) * math.Sqrt(high)
		}
	}
	return s
}

// typical returns the geometric mean of the positive elements of v, or 1 if there are none.
func typical(v []float64) float64 {
	const fractionBits, bias = 52, 1023
	product, exponents, count := 1.0, 0, 0
	for _, x := range v {
		if x > 0 {
			// The fractions lie in [1, 2), so some hundreds of them can be multiplied.
			bits := math.Float64bits(x)
			product *= math.Float64frombits(bits&(1<<fractionBits-1) | bias<<fractionBits)
			exponents += int(bits>>fractionBits) - bias
			if count++; product > 0x1p512 {
				product, exponents = product*0x1p-512, exponents+512
			}
		}
	}
	return math.Exp2((math.Log2(product) + float64(exponents)) / float64(max(count, 1)))
}

// median returns the median of the positive elements of v, or 0 if there are none.
func median(v []float64) float64 {
	positive := slices.DeleteFunc(slices.Clone(v), func(x float64) bool { return x <= 0 })
	if len(positive) == 0 {
		return 0
	}
	return linalg.Median(positive)
}
