package scene

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// flaws holds score tests of the ways in which the sources may depart from plane
// waves. Each gives the log-likelihood that its parameters would gain.
type flaws struct {
	*fitter
	s      *state
	leaks  *mat.CDense // for each source, the residual that moves with it, outside the span of them all
	sizes  []float64   // the energy of each waveform
	shares []float64   // the diagonal of W
	gains  []float64   // of a distortion of each source
	worst  int         // the source that gains most
	chance float64     // what a distortion gains by chance
}

func (f *fitter) newFlaws(s *state) *flaws {
	t := &flaws{fitter: f, s: s, shares: s.unexplained()}
	t.leaks, t.chance = linalg.Mul(s.waveforms, linalg.Conjugate, s.residuals, linalg.Plain), floats.Sum(t.shares)
	s.solve(t.leaks)
	for k := range s.waves {
		t.sizes = append(t.sizes, max(linalg.Energy(linalg.Row(s.waveforms, k)), dynamicRange))
		t.gains = append(t.gains, f.snapshots*linalg.Energy(linalg.Row(t.leaks, k))/t.sizes[k])
	}
	t.worst = floats.MaxIdx(t.gains)
	return t
}

// miscalibrated reports whether independent sources agree on errors of the sensors:
// whether errors of gain, and of phase or of one shift, explain more of their
// distortions than any one of them holds, and more than rival.
func (t *flaws) miscalibrated(rival float64) bool {
	s, others := t.s, 0.0
	for k, g := range t.gains {
		if share, _ := t.coherence(s, k, t.worst); k != t.worst && share == 0 {
			others += g - t.chance
		}
	}
	if others < (agreement-1)*t.gains[t.worst] {
		return false
	}
	// An error of one kind multiplies the fitted signal at a sensor, with each source
	// times its shape. Gain and phase have the shape 1, and a shift has a direction cosine.
	leaks, sensors := t.whitened(s.weighted(t.leaks)), len(s.floor)
	waveforms := linalg.Mul(s.waveforms, linalg.Conjugate, s.waveforms, linalg.Transpose)
	var gains [kinds]float64
	for c := phase; c < min(shift+len(t.axes)+1, kinds); c++ {
		shaped := clone(s.raw)
		for k, w := range s.waves {
			if c >= shift {
				cmplxs.ScaleReal(t.cosines(w.at)[c-shift], linalg.Row(shaped, k))
			}
		}
		images := linalg.Mul(waveforms, linalg.Plain, shaped, linalg.Plain)
		for i := range sensors {
			var score, power complex128
			for k := range s.waves {
				v := cmplx.Conj(shaped.At(k, i))
				score, power = score+v*leaks.At(k, i), power+v*images.At(k, i)
			}
			if information := real(power) * t.shares[i] / s.floor[i] / t.snapshots; information > 0 {
				if gains[c] += imag(score) * imag(score) / information; c == phase {
					gains[gain] += real(score) * real(score) / information
				}
			}
		}
	}
	gained := gains[gain] + slices.Max(gains[phase:])
	return gained > max(needed(float64(sensors)), agreement*t.gains[t.worst], rival)
}

// bending returns what a range would gain for the worst source.
func (t *flaws) bending() float64 {
	if slices.Contains(t.free, curvature) {
		return 0
	}
	s, tangent := t.s, mat.NewCDense(1, len(t.s.floor), nil)
	t.slope(elements(tangent), linalg.Row(s.raw, t.worst), s.waves[t.worst].at, curvature, s.errors)
	tangent = s.weighted(t.whitened(tangent))
	s.solve(tangent)
	score := realDot(elements(tangent), linalg.Row(t.leaks, t.worst))
	return t.snapshots * score * score / (linalg.Energy(elements(tangent)) * t.sizes[t.worst])
}

// needed returns what parameters must gain, if chance gives them so much: enough that
// the flaw is clearly larger than the noise of measuring it.
func needed(chance float64) float64 { return (1+margin)*chance + significant/2 }

// distorted returns the sources that most need a distortion, if the worst gains more than rival.
func (t *flaws) distorted(rival float64) (chosen []int) {
	best := t.gains[t.worst] - t.chance
	for k, g := range t.gains {
		if t.s.waves[k].distortion == nil && best > rival && g > needed(t.chance) && dominant*(g-t.chance) > best && !t.multipath(k) {
			chosen = append(chosen, k)
		}
	}
	return chosen
}

// multipath reports whether source k is one of a few coherent paths, which between
// them leave almost nothing of their wave unexplained.
func (t *flaws) multipath(k int) bool {
	paths := 0
	for j := range t.s.waves {
		if share, _ := t.coherence(t.s, j, k); share > 1-coherent {
			if paths++; t.gains[k]/t.snapshots > dominant*usualError*real(t.s.gram.At(j, j)) {
				return false
			}
		}
	}
	return paths > 1 && dominant*paths <= len(t.s.floor)
}

// shared returns the state in which the distortion of the strongest source is taken
// for errors of the sensors, if that explains most of the other sources' flaws; or nil.
func (t *flaws) shared() *state {
	s, k := t.s, 0
	for j, w := range s.waves {
		if w.power > s.waves[k].power {
			k = j
		}
	}
	if t.trusted || len(s.waves) < 2 || s.errors != nil || s.waves[k].distortion == nil || t.whitener != nil {
		return nil
	}
	e, waves := newSensorErrors(len(s.floor)), slices.Clone(s.waves)
	for i, v := range linalg.Row(s.responses, k) {
		if ratio := v / s.raw.At(k, i); ratio != 0 && !linalg.NotFinite(ratio) {
			e.levels[i] = cmplx.Abs(ratio)
			e.values[i][gain], e.values[i][phase] = math.Log(e.levels[i]), cmplx.Phase(ratio)
		}
	}
	waves[k].distortion = nil
	next := t.evaluate(waves, s.floor, e)
	if t.snapshots*(s.cost-next.cost) > max((floats.Sum(t.gains)-t.gains[k])/margin, t.chance) {
		return next
	}
	return nil
}
