package detect

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Threshold returns the level that the statistic passes with probability pfa,
// where there is no target and no sensor is dead.
func (d *Detector) Threshold(pfa float64) float64 { return d.thresholdFor(pfa, d.values()) }

func (d *Detector) thresholdFor(pfa float64, values int) float64 {
	n, share := float64(d.Training.Cells), d.independence()
	if d.Kind == OS {
		return solve(pfa, orderedPfa(share*n, share*float64(rank(d.Training.Cells))))
	}
	if d.Kind == CA {
		values = 1
	}
	// Correlation costs only the cells that are left once the others have adapted.
	dim := float64(values)
	n = dim - 1 + share*(n-dim+1)
	if d.Kind != ANMF {
		return solve(pfa, overLoss(n, dim, func(loss float64) float64 { return loss / n }))
	}
	// Tyler's scatter of n cells acts as the sample covariance of n·N/(N+1)
	// (Pascal et al. 2008). The law is that of the odds λ/(1 − λ).
	odds := solve(pfa, overLoss(n*dim/(dim+1), dim, func(loss float64) float64 { return 1 - loss }))
	return odds / (1 + odds)
}

// rank returns the place, from the smallest, of the power that OS takes among n.
func rank(n int) int { return (3*n + 3) / 4 }

// rankMean returns the mean of that power, for exponential ones of mean 1.
func rankMean(n int) float64 {
	return mathext.Digamma(float64(n+1)) - mathext.Digamma(float64(n-rank(n)+1))
}

// orderedPfa returns Π (n − i)/(n − i + t) over i < k, as a function of t, for
// any real n and k.
func orderedPfa(n, k float64) func(float64) float64 {
	return func(t float64) float64 { return math.Exp(mathext.Lbeta(n-k+1+t, k) - mathext.Lbeta(n-k+1, k)) }
}

// overLoss returns E[(1 + t·scale(ρ))^−L] as a function of t, with L = n − N + 1.
// The loss ρ of a beam adapted on n cells is Beta(L+1, N−1) (Reed, Mallett and
// Brennan 1974), and given ρ, each adaptive statistic has a tail of this form.
func overLoss(n, dim float64, scale func(loss float64) float64) func(float64) float64 {
	l := n - dim + 1
	weights, scales := []float64{1}, []float64{scale(1)}
	if dim > 1 {
		// The trapezoid rule converges fast over the log-odds of ρ.
		a, b := l+1, dim-1
		step, norm := min(0.25, math.Sqrt(1/a+1/b)/2), mathext.Lbeta(a, b)
		weights, scales = nil, nil
		for s := -36.0; s < 36; s += step {
			if w := step * math.Exp(-a*math.Log1p(math.Exp(-s))-b*math.Log1p(math.Exp(s))-norm); w > 1e-40 {
				weights, scales = append(weights, w), append(scales, scale(1/(1+math.Exp(-s))))
			}
		}
	}
	return func(t float64) (pfa float64) {
		for i, w := range weights {
			pfa += w * math.Exp(-l*math.Log1p(t*scales[i]))
		}
		return pfa
	}
}

// solve returns the t > 0 at which the falling function tail is pfa.
func solve(pfa float64, tail func(float64) float64) float64 {
	low, high := 0.0, 1.0
	for tail(high) > pfa && high < 1e30 {
		low, high = high, 2*high
	}
	for range 45 {
		if middle := (low + high) / 2; tail(middle) > pfa {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
