package spiked

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"bfkit/internal/linalg"
)

// Limit is what the beamformer tends to as sensors and snapshots grow together.
// Output powers ρ are relative to the noise, for a steering vector of unit norm.
type Limit struct {
	Rho       float64   // ρ̄(w̄*), the paper's Theorem 1 at the weights of its Theorem 2
	RhoMin    float64   // the output power of the oracle MVDR beam
	Shrinkage []float64 // w̄*
	Gamma     float64   // γ, the scale of Maronna's scatter
	Edge      float64   // S, where the noise bulk ends
}

// Equivalent returns the deterministic equivalent of the beam toward a.
//
// The covariance is the true I + Σ t_i v_i v_iᴴ of all sources, the wanted one
// included, over noise of unit power. The scatter is Maronna's with the given
// alpha, and needs (1 + alpha)·N < snapshots. The noise has the texture
// τ = t²(β − 2)/β, with t Student's on beta > 2 degrees of freedom; an infinite
// beta stands for Gaussian noise.
func Equivalent(covariance *mat.CDense, a []complex128, snapshots int, alpha, beta float64) (*Limit, error) {
	c := float64(len(a)) / float64(snapshots)
	if !(alpha > 0 && beta > 2 && c > 0 && (1+alpha)*c < 1) {
		return nil, fmt.Errorf("the equivalent needs α > 0, β > 2 and (1 + α)·N < n, but α = %g, β = %g, N = %d and n = %d",
			alpha, beta, len(a), snapshots)
	}
	eigen, err := linalg.NewEigen(covariance)
	if err != nil {
		return nil, fmt.Errorf("eigenvalues of the covariance: %w", err)
	}
	gamma, atoms := studentAtoms(c, alpha, beta)
	bulk := bulkOf(len(a), snapshots, atoms, 1)
	var t, s, k []float64
	for _, value := range eigen.Values {
		if value-1 > 1e-6+resolution*eigen.Values[0] {
			t, s = append(t, value-1), append(s, bulk.overlap(value-1))
		}
	}
	outside := 1.0
	if len(t) > 0 {
		for _, part := range linalg.MulVec(eigen.Vectors(len(t)), linalg.Adjoint, a) {
			share := math.Pow(cmplx.Abs(part)/cmplxs.Norm(a, 2), 2)
			k, outside = append(k, share), outside-share
		}
	}
	outside = max(0, outside)
	w := shrink(t, s, k, outside)
	power, gain, capon := 1.0, 1.0, outside
	for i := range t {
		power += k[i] * (t[i] + s[i]*w[i]*(2*(1+t[i])+w[i]*(1+t[i]*s[i])))
		gain += w[i] * s[i] * k[i]
		capon += k[i] / (1 + t[i])
	}
	return &Limit{Rho: power / (gain * gain), RhoMin: 1 / capon, Shrinkage: w, Gamma: gamma, Edge: bulk.edge}, nil
}

// overlap returns s for a spike of true strength t: 0 if it sinks into the bulk.
func (b *Bulk) overlap(t float64) float64 {
	strength := func(z float64) float64 {
		t, _ := b.spike(z)
		return t
	}
	if t <= strength(b.turn) {
		return 0
	}
	_, s := b.spike(rising(strength, t, b.turn))
	return s
}

// studentAtoms returns γ, and the law of the weights u = v(τγ) on the texture.
func studentAtoms(c, alpha, beta float64) (float64, []atom) {
	shares, textures := studentTexture(beta)
	// v(q) = u(d), where d is the positive root of d² + (α − q(1 − c(1 + α)))d − qα.
	v := func(q float64) float64 {
		half := (q*(1-c*(1+alpha)) - alpha) / 2
		return (1 + alpha) / (alpha + half + math.Sqrt(half*half+q*alpha))
	}
	gamma := rising(func(gamma float64) (mean float64) {
		for i, tau := range textures {
			psi := tau * gamma * v(tau*gamma)
			mean += shares[i] * psi / (1 + c*psi)
		}
		return mean
	}, 1, 1e-3)
	atoms := make([]atom, len(textures))
	for i, tau := range textures {
		atoms[i] = atom{shares[i], v(tau * gamma), tau * v(tau*gamma)}
	}
	return gamma, atoms
}

// studentTexture is a quadrature for τ: the trapezium rule in log|t|.
func studentTexture(beta float64) (shares, textures []float64) {
	if math.IsInf(beta, 1) {
		return []float64{1}, []float64{1}
	}
	const step = 0.05
	student := distuv.StudentsT{Sigma: 1, Nu: beta}
	for y := -25.0; y < 25; y += step {
		t := math.Exp(y)
		if share := 2 * step * t * student.Prob(t); share > 1e-12 {
			shares, textures = append(shares, share), append(textures, t*t*(beta-2)/beta)
		}
	}
	return shares, textures
}

// rising returns the x above low at which the rising function f equals target.
func rising(f func(float64) float64, target, low float64) float64 {
	high := 2 * low
	for f(high) < target && high < 1e300 {
		low, high = high, 2*high
	}
	for range 52 {
		if middle := (low + high) / 2; f(middle) < target {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
