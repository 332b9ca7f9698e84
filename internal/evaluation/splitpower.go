package evaluation

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/evaluation/holdout"
	"bfkit/internal/linalg"
)

// responseError is the share of a source's response that the model is expected to miss,
// as gain errors of 10 % would.
const responseError = 0.01

// faintest is the least SINR of a source that the model has found.
const faintest = 0.1

// powerSplitter splits the held-out output of any beam into the wanted source and the
// rest, by regression on the output z of a reference beam, which is auto's.
type powerSplitter struct {
	folds     holdout.Folds
	response  []complex128
	reference [][]complex128 // in each fold, passing the response unchanged
	z         [][]complex128 // in each fold, without outliers

	signal, noise float64 // the two parts of the power of z
	doubt         float64 // noise, over what it would be with no leak
}

// newPowerSplitter takes the reference weights of each fold. They were trained on so many snapshots.
func newPowerSplitter(folds holdout.Folds, source *wantedSource, reference [][]complex128, snapshots int) *powerSplitter {
	s := &powerSplitter{folds: folds, response: source.response}
	for _, g := range reference {
		s.reference = append(s.reference, cmplxs.ScaleTo(make([]complex128, len(g)), 1/cmplxs.Dot(source.response, g), g))
	}
	z := folds.Output(s.reference)
	s.z = folds.Inliers(z)
	power := folds.MeanPower(z)
	sinr := max(power/source.noise-1, faintest)
	// A null that is set from n snapshots leaks 1/n of the signal's power, by their chance correlation.
	s.doubt = 1 + sinr*float64(source.leaks)/float64(snapshots)
	sinr /= s.doubt
	s.signal, s.noise = power*sinr/(1+sinr), power/(1+sinr)
	return s
}

// split returns the power of the source in the held-out output of the weights h, and that of the rest.
//
// With z = s + e, of powers P and Q, the output is y = αs + βe + w. Least squares gives
// the slope b = (Pα + Qβ)/(P + Q) of y on z, and a residual of power r, but cannot part
// α from β. Both start from c, the beam's gain toward the model's response, and share
// b − c with the sampling error by their variances (a Wiener filter). That of α is from
// responseError. That of β is r/4Q, as if a quarter of r could be correlated with e.
// So a weak source is scored by output power, and a strong one by the residual.
func (s *powerSplitter) split(h [][]complex128) (source, rest float64) {
	var sources, rests mean
	p, q := s.signal, s.noise
	for k, y := range s.folds.Inliers(s.folds.Output(h)) {
		z, n := s.z[k], float64(len(y))
		if n < 2 || linalg.Energy(z) == 0 {
			continue
		}
		b, c := cmplxs.Dot(z, y)/complex(linalg.Energy(z), 0), cmplxs.Dot(h[k], s.response)
		cmplxs.AddScaled(y, -b, z)
		r := linalg.Energy(y) / (n - 1)
		apart := cmplxs.AddScaledTo(make([]complex128, len(h[k])), h[k], -cmplx.Conj(c), s.reference[k])
		// The variances of Pα, of Qβ and of the error in (P + Q)b.
		ofSignal := p * p * responseError * linalg.Energy(apart) * linalg.Energy(s.response) / float64(len(apart))
		ofNoise, ofChance := q*r/4, (p+q)*r/n
		alpha, beta := c, c
		if total := ofSignal + ofNoise + ofChance; total > 0 {
			step := (b - c) * complex((p+q)/total, 0)
			alpha, beta = c+step*complex(ofSignal/p, 0), c+step*complex(ofNoise/q, 0)
		}
		w := max(r-linalg.AbsSquared(alpha-beta)*p*q/(p+q), r/2)
		sources, rests = sources.with(p*linalg.AbsSquared(alpha), n), rests.with(q*linalg.AbsSquared(beta)+w, n)
	}
	return sources.value(), rests.value()
}
