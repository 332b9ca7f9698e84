package evaluation

import (
	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/evaluation/holdout"
	"bfkit/internal/linalg"
	"bfkit/internal/method/locate"
)

// listener splits the output of any beam into the capture's own source, and the rest.
type listener struct {
	*ownSource
	folds holdout.Folds
	z     [foldCount][]complex128 // the output of the source's beam, without stray bursts
	floor float64                 // σ², the noise power at a sensor
	power float64                 // of z
	noise float64                 // the part of that which is noise
}

// listen returns nil if there is no source, or if it does not stand out of the noise in its beam.
func (s *split) listen(own *ownSource) *listener {
	if own == nil {
		return nil
	}
	l := &listener{ownSource: own, folds: s.folds}
	var power, outside mean
	for fold, f := range s.folds {
		for j, x := range f.Held {
			if !f.Outlier[j] {
				z := cmplxs.Dot(own.beam, x)
				l.z[fold], power = append(l.z[fold], z), power.with(linalg.AbsSquared(z), 1)
				outside = outside.with(locate.Energy(x)-locate.Energy(linalg.MulVec(s.span.vectors, linalg.Adjoint, x)), 1)
			}
		}
	}
	// The spikes take their share of the noise with them.
	l.floor = outside.value() / s.span.spare * outside.weight / max(1, outside.weight-float64(len(s.span.levels)))
	l.power = power.value()
	l.floor = max(l.floor, 1e-14*l.power/locate.Energy(own.beam))
	if l.noise = l.floor * locate.Energy(own.beam); !(l.power > 1.7*l.noise) {
		return nil
	}
	return l
}

// through returns the power of the source in the beam h, by its signature. Unlike
// hear, this holds for a beam whose output is mostly interference.
func (l *listener) through(h []complex128) float64 {
	return (l.power - l.noise) * Response(h, l.signature) / Response(l.beam, l.signature)
}

// hear returns the power of the source in the held-back output y of the weights h, and that of the rest.
//
// In each fold y = βz + e by least squares. With P the power of z, q its noise, and g its
// beam, the source has |βP − σ²hᴴg|²/(P − q) of y, since the two beams share some noise.
// The doubt is added to the rest, so that differences finer than it count for little.
func (l *listener) hear(y []complex128, h [][]complex128) (source, rest float64) {
	var sources, rests mean
	for fold, z := range l.z {
		var kept []complex128
		for j, stray := range l.folds[fold].Outlier {
			if !stray {
				kept = append(kept, y[j])
			}
		}
		y = y[len(l.folds[fold].Outlier):]
		n := float64(len(z))
		if n < 2 || locate.Energy(z) == 0 {
			continue
		}
		beta := cmplxs.Dot(z, kept) / complex(locate.Energy(z), 0)
		cmplxs.AddScaled(kept, -beta, z)
		residual := locate.Energy(kept) / (n - 1)
		passed := linalg.AbsSquared(beta*complex(l.power, 0)-complex(l.floor, 0)*cmplxs.Dot(h[fold], l.beam)) / (l.power - l.noise)
		others := max(residual+linalg.AbsSquared(beta)*l.power-passed, residual/2+linalg.AbsSquared(beta)*l.noise/2)
		// Chance alone lends any output a little of z.
		chance := residual / locate.Energy(z) * l.power
		sources, rests = sources.with(max(passed-chance, passed/10), n), rests.with(others+linalg.AbsSquared(beta)*l.noise*l.doubt, n)
	}
	return sources.value(), rests.value()
}
