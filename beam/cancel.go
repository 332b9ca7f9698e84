package beam

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/scene/locate"
)

// moments are those of the spikes' channels Eᴴx and of the output y of a beam.
type moments struct {
	channels    *mat.CDense  // covariance of Eᴴx
	cross       []complex128 // correlation of Eᴴx with y
	power       float64      // of y
	independent float64      // how many snapshots they are worth
}

// scatterMoments returns the moments of the beam h in the scatter.
func (q sceneRequest) scatterMoments(h []complex128) moments {
	m := moments{channels: mat.NewCDense(len(q.basis), len(q.basis), nil), power: q.output(h), independent: q.independent()}
	m.cross, _ = q.basis.Split(h)
	for i, value := range q.modes.Values {
		m.channels.Set(i, i, complex(value, 0))
		m.cross[i] *= complex(value, 0)
	}
	return m
}

// output returns hᴴZh for the scatter Z.
func (v *view) output(h []complex128) float64 {
	return max(real(cmplxs.Dot(h, linalg.MulVec(v.scatter, linalg.Plain, h))), v.floor()*linalg.Energy(h)/100)
}

// canceller removes what a beam still passes of the spikes. It is a sidelobe
// canceller with a prior, so that it trusts the snapshots only where the geometry
// leaves more doubt than they do.
//
// Let z be the spikes' channels without the signal, with powers Λ, and y the output,
// with power P. Their sample correlation is r = Λl + Px + noise, where l is the leak
// of the interferers into y, and x that of the signal into z. The misfit gives the
// covariances V of l and v·I of x, and the noise has PΛ/n. With M = ΛVΛ + P²v·I + PΛ/n,
// the best estimates are l = VΛM⁻¹r and x = Pv·M⁻¹r.
type canceller struct {
	moments
	start       rebuilt
	basis       locate.Span
	alpha       []complex128   // the signal's response in the spikes
	mixes       [][]complex128 // z_j = mixes_jᴴ(Eᴴx − α·y)
	powers      []float64      // Λ
	correlation []complex128   // r
	prior       *mat.CDense    // V
	spill       float64        // v
	unseen      float64        // the share of V that too few residual dimensions may hide
}

func (q sceneRequest) newCanceller(r rebuilt, m moments) (*canceller, error) {
	sensors, spikes := float64(len(q.a)), float64(len(q.basis))
	room := sensors - float64(len(q.fit.Points))
	c := &canceller{moments: m, start: r, basis: q.basis, spill: r.mismatch / (sensors - spikes), unseen: min(1, spikes*spikes/(room*room))}
	c.alpha, _ = q.basis.Split(r.response)
	if err := c.separate(q); err != nil || len(c.mixes) == 0 {
		return c, err
	}
	leaks := make([][]complex128, len(c.mixes))
	for j, mix := range c.mixes {
		c.correlation = append(c.correlation, cmplxs.Dot(mix, m.cross)-cmplxs.Dot(mix, c.alpha)*complex(m.power, 0))
		// A spike is as far from the geometry along the beam as along any other dimension.
		for _, misfit := range q.fit.Misfit {
			leaks[j] = append(leaks[j], cmplxs.Dot(misfit, mix)*complex(math.Sqrt(linalg.Energy(r.weights)/room), 0))
		}
	}
	c.prior = locate.Products(leaks)
	return c, nil
}

// separate finds the uncorrelated mixes that do not hear the sources to be spared.
func (c *canceller) separate(q sceneRequest) error {
	m := len(c.alpha)
	var span locate.Span
	if c.start.present {
		span.Extend(c.alpha, 0)
	}
	for _, k := range c.start.others {
		inside, _ := q.basis.Split(q.fit.Vectors[k])
		span.Extend(inside, 1e-9)
	}
	spared, covariance := len(span), mat.NewCDense(m, m, nil)
	for i, a := range c.alpha {
		axis := make([]complex128, m)
		axis[i] = 1
		span.Extend(axis, 0.1/float64(m))
		for j, b := range c.alpha {
			covariance.Set(i, j, c.channels.At(i, j)+a*cmplx.Conj(b*complex(c.power, 0)-c.cross[j])-c.cross[i]*cmplx.Conj(b))
		}
	}
	free := span[spared:]
	if len(free) == 0 {
		return nil
	}
	basis := locate.Matrix(free)
	eigen, err := linalg.NewEigen(hermitian(linalg.Mul(basis, linalg.Adjoint, linalg.Mul(covariance, linalg.Plain, basis, linalg.Plain), linalg.Plain)))
	if err != nil {
		return err
	}
	for j, mix := range locate.Columns(eigen.Vectors(len(free)), len(free)) {
		c.mixes, c.powers = append(c.mixes, locate.Combine(m, free, mix)), append(c.powers, max(eigen.Values[j], q.modes.Floor/100))
	}
	return nil
}

// beam returns the corrected beam, when each channel's leak has doubt more variance
// than the misfit gives it. A sidelobe of a beam that knows nothing has 1.
func (c *canceller) beam(doubt float64) (rebuilt, error) {
	r, size, sensors := c.start, len(c.mixes), len(c.start.weights)
	if size == 0 {
		return r, nil
	}
	prior, system, spills := mat.NewCDense(size, size, nil), mat.NewCDense(size, size, nil), make([]float64, size)
	prior.Copy(c.prior)
	r.trust = make([]float64, size)
	for j, lambda := range c.powers {
		own := real(prior.At(j, j))*(1+c.unseen) + doubt*linalg.Energy(r.weights)/float64(sensors)
		noise := c.power * lambda / c.independent
		// Leaks have heavier tails than the prior: one far beyond it widens it.
		widen := max(1, linalg.AbsSquared(c.correlation[j])/(lambda*lambda*own+c.power*c.power*c.spill+noise)/2)
		spills[j] = widen * c.power * c.spill
		prior.Set(j, j, complex(widen*own, 0))
		for k, other := range c.powers {
			system.Set(j, k, prior.At(j, k)*complex(lambda*other, 0))
		}
		system.Set(j, j, system.At(j, j)*(1+1e-12)+complex(c.power*spills[j]+noise, 0))
		r.trust[j] = lambda * lambda * widen * own / real(system.At(j, j))
	}
	factor, err := linalg.NewCholesky(system)
	if err != nil {
		return r, err
	}
	solution, spilt := factor.SolveVec(c.correlation), make([]complex128, size)
	for j := range solution {
		spilt[j] = solution[j] * complex(spills[j], 0)
		solution[j] *= complex(c.powers[j], 0)
	}
	leak := locate.Combine(len(c.alpha), c.mixes, linalg.MulVec(prior, linalg.Plain, solution))
	r.weights, r.response = slices.Clone(r.weights), slices.Clone(r.response)
	cmplxs.Scale(1+cmplxs.Dot(c.alpha, leak), r.weights)
	cmplxs.Sub(r.weights, locate.Combine(sensors, c.basis, leak))
	cmplxs.Add(r.response, locate.Combine(sensors, c.basis, locate.Combine(len(c.alpha), c.mixes, spilt)))
	locate.Normalise(r.response)
	distortionless(r.weights, r.response)
	return r, nil
}

// regression is the snapshots of a canceller, weighted for the output of one beam.
//
// The scatter's weights are low wherever any source is loud, which wastes the
// snapshots that say most about a leak. The best weight is the inverse of the
// variance of the output: the signal's power, plus the snapshot's own noise.
type regression struct {
	moments
	weights []float64
	inside  *mat.CDense  // row j is Eᴴx_j
	output  []complex128 // y_j
}

func (q sceneRequest) newRegression(x *mat.CDense, h []complex128) *regression {
	n, sensors := x.Dims()
	r := &regression{weights: make([]float64, n), inside: linalg.Mul(x, linalg.Plain, q.modes.Vectors, linalg.Conjugate), output: outputs(x, h)}
	gain := linalg.Energy(h)
	steady := q.output(h) * q.power()
	for j := range n {
		noise := max(linalg.Energy(linalg.Row(x, j))-linalg.Energy(linalg.Row(r.inside, j)), 0) / float64(sensors-len(q.basis))
		r.weights[j] = 1 / (1 + gain*noise/steady)
	}
	total := floats.Sum(r.weights)
	r.independent = total * total / floats.Dot(r.weights, r.weights)
	floats.Scale(q.bulk.Weight()/total, r.weights) // into the scatter's units
	r.channels, r.cross = linalg.Gram(r.inside, r.weights), make([]complex128, len(q.basis))
	for j, y := range r.output {
		cmplxs.AddScaled(r.cross, cmplx.Conj(y)*complex(r.weights[j], 0), linalg.Row(r.inside, j))
		r.power += r.weights[j] * linalg.AbsSquared(y)
	}
	r.power = max(r.power, q.modes.Floor*gain/100)
	return r
}

// leverages returns the share of each snapshot in the power of each channel of c.
func (r *regression) leverages(c *canceller) [][]float64 {
	shares := make([][]float64, len(c.mixes))
	for k, mix := range c.mixes {
		heard := cmplxs.Dot(mix, c.alpha)
		for j, z := range outputs(r.inside, mix) {
			shares[k] = append(shares[k], r.weights[j]*linalg.AbsSquared(z-heard*r.output[j])/c.powers[k])
		}
	}
	return shares
}

// outputs returns hᴴx_j for each row x_j.
func outputs(x *mat.CDense, h []complex128) []complex128 {
	n, _ := x.Dims()
	y := make([]complex128, n)
	for j := range y {
		y[j] = cmplxs.Dot(h, linalg.Row(x, j))
	}
	return y
}
