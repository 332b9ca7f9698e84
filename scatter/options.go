package scatter

import (
	"cmp"
	"fmt"
	"math"
)

// Estimator names a weight function u(d).
type Estimator string

// The estimators.
const (
	// Maronna is u = (1+α)/(α+d).
	Maronna Estimator = "maronna"
	// Tyler is u = 1/d, with Z scaled so that the median weight is 1.
	Tyler Estimator = "tyler"
	// Huber is u = min(1, k/d)/β. For Gaussian data, k is a quantile of d, and
	// β makes Z the covariance.
	Huber Estimator = "huber"
	// SCM is the sample covariance matrix: u = τ = 1.
	SCM Estimator = "scm"
)

// The defaults of Options.
const (
	DefaultAlpha    = 0.2
	DefaultQuantile = 0.9
	DefaultTol      = 1e-8
)

// Options tunes an estimate. Zero values stand for the defaults.
type Options struct {
	Estimator Estimator // default Maronna
	Alpha     float64   // Maronna's α; default 0.2
	Quantile  float64   // the share of Gaussian snapshots that Huber gives full weight; default 0.9
	Tol       float64   // stop when no weight changes by this share of itself; default 1e-8
	MaxIter   int       // default 500
	// Progress, if not nil, is called after each iteration, on the caller's goroutine.
	Progress func(iteration int, change float64)
}

// complete fills in the defaults, and checks the rest.
func (o Options) complete() (Options, error) {
	o.Estimator = cmp.Or(o.Estimator, Maronna)
	o.Alpha = cmp.Or(o.Alpha, DefaultAlpha)
	o.Quantile = cmp.Or(o.Quantile, DefaultQuantile)
	o.Tol = cmp.Or(o.Tol, DefaultTol)
	o.MaxIter = cmp.Or(o.MaxIter, 500)
	switch {
	case o.Estimator != Maronna && o.Estimator != Tyler && o.Estimator != Huber && o.Estimator != SCM:
		return o, fmt.Errorf("unknown estimator %q", o.Estimator)
	case !(o.Alpha > 0) || math.IsInf(o.Alpha, 0):
		return o, fmt.Errorf("alpha must be positive and finite, not %g", o.Alpha)
	case !(o.Quantile > 0 && o.Quantile < 1):
		return o, fmt.Errorf("the quantile must lie between 0 and 1, not %g", o.Quantile)
	case !(o.Tol > 0):
		return o, fmt.Errorf("the tolerance must be positive, not %g", o.Tol)
	case o.MaxIter < 0:
		return o, fmt.Errorf("the limit on iterations must be positive, not %d", o.MaxIter)
	}
	return o, nil
}

// shortRatio is the largest n/N at which a capture counts as short. The theory
// of Maronna's estimator needs n > (1+α)·N.
func (o Options) shortRatio() float64 {
	if o.Estimator == Maronna {
		return min(1+o.Alpha, alwaysHeldRatio)
	}
	return 1.2
}
