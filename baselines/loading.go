package baselines

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/linalg"
)

// shares returns each eigenvalue, the floor included, and the energy of a at it.
func (r Modes) shares(a []complex128) (values, shares []float64) {
	parts, rest := r.split(a)
	values = append(values, r.Values...)
	for _, part := range parts {
		shares = append(shares, linalg.AbsSquared(part))
	}
	if rest != nil {
		outside := 0.0
		for _, part := range rest {
			outside += linalg.AbsSquared(part)
		}
		values, shares = append(values, r.Floor), append(shares, outside)
	}
	return values, shares
}

// RobustLoading returns the loading of the robust Capon beamformer (Li, Stoica
// and Wang 2003). That beam is the MVDR beam toward the vector b of most power
// with ‖b − a‖² ≤ ε‖a‖², for 0 < ε < 1. Its loading γ solves
//
//	‖γ(R + γI)⁻¹a‖² = ε‖a‖².
func (r Modes) RobustLoading(a []complex128, epsilon float64) float64 {
	values, shares := r.shares(a)
	target, odds := epsilon*floats.Sum(shares), math.Sqrt(epsilon)/(1-math.Sqrt(epsilon))
	low, high := odds*floats.Min(values), odds*floats.Max(values)
	for range 50 {
		middle, moved := math.Sqrt(low)*math.Sqrt(high), 0.0
		for i, value := range values {
			ratio := middle / (value + middle)
			moved += shares[i] * ratio * ratio
		}
		if moved < target {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// OracleLoading returns the loading whose beam toward a has the least cost, such
// as its true output power. It searches all of (1 − φ)R + φI for φ in [0, 1], but
// on the logarithm of the loading φ/(1 − φ), so that the units of R do not matter.
func (r Modes) OracleLoading(a []complex128, cost func(h []complex128) float64) float64 {
	values, _ := r.shares(a)
	at := func(exponent float64) float64 { return cost(r.Weights(a, math.Pow(10, exponent))) }
	// Four decades beyond the eigenvalues, the beam has stopped changing.
	step, best, least := 0.25, 0.0, math.Inf(1)
	try := func(exponent float64) {
		if c := at(exponent); c < least {
			best, least = exponent, c
		}
	}
	for e := math.Log10(floats.Min(values)) - 4; e < math.Log10(floats.Max(values))+4; e += step {
		try(e)
	}
	for range 10 {
		step /= 2
		centre := best
		try(centre - step)
		try(centre + step)
	}
	return math.Pow(10, best)
}
