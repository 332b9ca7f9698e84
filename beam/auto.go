package beam

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// noteMisfit notes a cell that the spiked model does not fit.
func (m *Model) noteMisfit(v *view) {
	spikes, why := len(v.spikes.T), ""
	switch {
	case v.space.averaged() || m.settings.Sources != nil:
		return // the eigenvalues are not those that the tests were made for
	case v.coloured(spikes):
		why = "the noise floor is not white"
	case v.crowded(spikes):
		why = fmt.Sprintf("%d spikes are many for %d sensors", spikes, len(v.space.kept))
	default:
		return
	}
	m.note(Note{Key: "try-auto", Hint: true, Text: why + ", so the spiked model may not fit"})
}

// auto blends the reconstructed beam with beams that assume less, by how well each
// does on snapshots that it has not seen. All pass the signal as the data show it,
// and not as the look has it, so that none gains by cancelling it.
func auto(m *Model, request request) (*design, error) {
	q, start, err := m.start(request, nearest)
	if err != nil {
		return nil, err
	}
	candidates, err := m.candidates(q, start)
	if err != nil {
		return nil, err
	}
	d, byChoice, fitted := q.design(make([]complex128, len(q.a)), start.wanted), map[string]float64{}, 0.0
	for k, share := range blend(candidates, q.independent(), m.reverberant(q)) {
		c := candidates[k]
		if share > 1e-4 {
			cmplxs.AddScaled(d.weights, complex(share, 0), c.weights())
		}
		fitted += share * c.freedom
		if byChoice[c.choice] += share; byChoice[c.choice] > byChoice[d.Choice] {
			d.Choice = c.choice
		}
	}
	d.Reason = q.explain(start)
	if len(candidates) == 1 {
		return d, nil
	}
	d.Reason += fmt.Sprintf("; held-back power gives %.0f %% of the blend to %s", 100*byChoice[d.Choice], choiceWords[d.Choice])
	m.restrain(d, q, start, fitted)
	return d, nil
}

// blend returns the share of each candidate: its posterior probability, when its
// held-back outputs are taken as errors of a Student law. The law is tried at two
// scales: that of the mean power, which a rare interferer sets, and that of the
// median, which bursts do not. In a reverberant cell the loud snapshots matter most,
// so it is nearly Gaussian, and at the mean alone. Without snapshots, the estimate
// of the mean stands for n Gaussian outputs.
func blend(candidates []candidate, n float64, reverberant bool) []float64 {
	if len(candidates) == 1 {
		return []float64{1}
	}
	best := slices.MinFunc(candidates, func(a, b candidate) int { return cmp.Compare(floats.Sum(a.powers), floats.Sum(b.powers)) }).powers
	mean := floats.Sum(best)/float64(len(best)) + 1e-300
	tails, typical := 20.0, mean
	if !reverberant {
		tails, typical = 3, slices.Sorted(slices.Values(best))[len(best)/2]/math.Ln2+1e-9*mean
	}
	odds := make([]float64, len(candidates))
	for k, c := range candidates {
		if len(c.powers) == 1 {
			odds[k] = c.prior - n*math.Log(max(c.powers[0]/mean, 1))
		} else {
			odds[k] = c.prior - (tails+1)/2*(sumLog1p(c.powers, 1/(tails*mean))+sumLog1p(c.powers, 1/(tails*typical)))
		}
	}
	total := floats.LogSumExp(odds)
	for k := range odds {
		odds[k] = math.Exp(odds[k] - total)
	}
	return odds
}

// sumLog1p returns Σ log(1 + scale·v), with few logarithms.
func sumLog1p(values []float64, scale float64) float64 {
	sum, product := 0.0, 1.0
	for _, v := range values {
		if product *= 1 + min(scale*v, 1e100); product > 1e100 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

// explain says in plain words what auto saw.
func (q sceneRequest) explain(r rebuilt) string {
	floor, spikes := "the floor is white", fmt.Sprintf("the %d spikes", len(q.basis))
	if q.coloured {
		floor = "the floor is not white"
	}
	if len(q.basis) == 1 {
		spikes = "the one spike"
	}
	switch {
	case len(q.basis) == 0:
		spikes = "no spike stands clear of it"
	case q.found.Diffuse:
		spikes += " hold a diffuse field"
	case q.manifold == nil:
		spikes = "there is no geometry to explain " + spikes
	case len(q.found.Misfit) > 0 || !q.found.Resolved:
		spikes = "the geometry does not fully explain " + spikes
	default:
		spikes = "the geometry explains " + spikes
	}
	signal := "no source shows at the look"
	switch {
	case r.keepsLook:
		signal = "a source in the sector is spared, but fits too badly to steer at"
	case len(r.paths) > 0:
		signal = fmt.Sprintf("the signal arrives by %d paths", len(r.paths)+1)
	case r.offset >= 0.05:
		signal = fmt.Sprintf("the signal is %.1f° from the look", r.offset)
	case r.present:
		signal = "the signal is at the look"
	}
	return strings.Join([]string{floor, spikes, signal}, "; ")
}
