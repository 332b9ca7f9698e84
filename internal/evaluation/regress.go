package evaluation

import (
	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/evaluation/holdout"
	"bfkit/internal/linalg"
)

// sourceEstimator splits the output power of any beam into the source in the main lobe
// and the rest, by regression on the output z of that source's reference beam.
type sourceEstimator struct {
	*mainLobeSource
	folds holdout.Folds
	z     [foldCount][]complex128 // without isolated bursts
	floor float64                 // σ², the noise power at a sensor
	power float64                 // of z
	noise float64                 // the part of that which is noise
}

// newSourceEstimator returns nil if there is no source, or if the output of its
// reference beam is not clearly above the noise.
func (s *crossValidation) newSourceEstimator(source *mainLobeSource) *sourceEstimator {
	if source == nil {
		return nil
	}
	e := &sourceEstimator{mainLobeSource: source, folds: s.folds}
	var power, noiseEnergy mean
	for fold, f := range s.folds {
		for j, x := range f.Held {
			if !f.Outlier[j] {
				z := cmplxs.Dot(source.beam, x)
				e.z[fold], power = append(e.z[fold], z), power.with(linalg.AbsSquared(z), 1)
				noiseEnergy = noiseEnergy.with(linalg.Energy(x)-linalg.Energy(linalg.MulVec(s.subspace.vectors, linalg.Adjoint, x)), 1)
			}
		}
	}
	// Fitting m spikes uses up m of the n degrees of freedom.
	e.floor = noiseEnergy.value() / s.subspace.noiseDims * noiseEnergy.weight / max(1, noiseEnergy.weight-float64(len(s.subspace.levels)))
	e.power = power.value()
	e.floor = max(e.floor, 1e-14*e.power/linalg.Energy(source.beam))
	if e.noise = e.floor * linalg.Energy(source.beam); !(e.power > 1.7*e.noise) {
		return nil
	}
	return e
}

// sourcePower returns the power of the source in the beam h, from its spatial signature.
// Unlike splitPower, this holds for a beam whose output is mostly interference.
func (e *sourceEstimator) sourcePower(h []complex128) float64 {
	return (e.power - e.noise) * Response(h, e.signature) / Response(e.beam, e.signature)
}

// splitPower returns the power of the source in the held-out output y of the weights h, and that of the rest.
//
// In each fold y = βz + r by least squares. With P the power of z, q its noise, and g the
// reference beam, the source has |βP − σ²hᴴg|²/(P − q) of y, since the two beams share some noise.
// The reference beam's leakage is added to the rest, so that smaller differences count for little.
func (e *sourceEstimator) splitPower(y []complex128, h [][]complex128) (source, rest float64) {
	var sources, rests mean
	for fold, z := range e.z {
		var kept []complex128
		for j, isolated := range e.folds[fold].Outlier {
			if !isolated {
				kept = append(kept, y[j])
			}
		}
		y = y[len(e.folds[fold].Outlier):]
		n := float64(len(z))
		if n < 2 || linalg.Energy(z) == 0 {
			continue
		}
		beta := cmplxs.Dot(z, kept) / complex(linalg.Energy(z), 0)
		cmplxs.AddScaled(kept, -beta, z)
		residual := linalg.Energy(kept) / (n - 1)
		passed := linalg.AbsSquared(beta*complex(e.power, 0)-complex(e.floor, 0)*cmplxs.Dot(h[fold], e.beam)) / (e.power - e.noise)
		others := max(residual+linalg.AbsSquared(beta)*e.power-passed, residual/2+linalg.AbsSquared(beta)*e.noise/2)
		// Sampling error biases |β|² upward, even if y is independent of z.
		bias := residual / linalg.Energy(z) * e.power
		sources, rests = sources.with(max(passed-bias, passed/10), n), rests.with(others+linalg.AbsSquared(beta)*e.noise*e.leakage, n)
	}
	return sources.value(), rests.value()
}
