package scatter

import (
	"math"
	"slices"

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
// slowest mode. Forms of 0 are those of unused rows.
func (w *weight) balance(q []float64, guess float64) float64 {
	if w.estimator == Tyler {
		return guess
	}
	const longestStep = 4
	low, at, high := math.Inf(-1), math.Log(guess), math.Inf(1)
	for range 200 {
		var excess, slope float64
		s := math.Exp(at)
		for _, form := range q {
			if form > 0 {
				psi, rise := w.influence(s * form)
				excess += psi - 1
				slope += rise
			}
		}
		if excess > 0 {
			high = at
		} else {
			low = at
		}
		step := max(-longestStep, min(longestStep, -excess/max(slope, math.SmallestNonzeroFloat64)))
		// Newton's error is the square of its step, and the steps shrink as the iteration converges.
		if at += step; !(math.Abs(step) > 1e-3) {
			break
		}
		if at <= low || at >= high {
			at = (low + high) / 2
		}
	}
	return math.Exp(at)
}

// typical returns the geometric mean of the positive elements of v, or 1 if there are none.
func typical(v []float64) float64 {
	product, exponents, count := 1.0, 0, 0
	for _, x := range v {
		if x > 0 {
			var exponent int
			product, exponent = math.Frexp(product * x)
			exponents += exponent
			count++
		}
	}
	return math.Exp2((math.Log2(product) + float64(exponents)) / float64(max(count, 1)))
}

// median returns the median of the positive elements of v, or 0 if there are none.
func median(v []float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(v), func(x float64) bool { return x <= 0 })
	if len(sorted) == 0 {
		return 0
	}
	slices.Sort(sorted)
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
