package beam

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"bfkit/baselines"
	"bfkit/internal/linalg"
)

// What auto may choose.
const (
	choiceRebuilt = "reconstruct"
	choiceSpikes  = "subspace"
	choiceLoaded  = "loaded"
	choiceSample  = "loaded-scm"
	choicePlain   = "das"
)

var choiceWords = map[string]string{
	choiceRebuilt: "interference rebuilt from its directions",
	choiceSpikes:  "nulls fitted to the spikes",
	choiceLoaded:  "the loaded scatter",
	choiceSample:  "the loaded sample covariance",
}

// candidate is a beam that auto may use. All pass the signal's response with gain 1.
type candidate struct {
	choice  string
	weights func() []complex128
	freedom float64   // how many coefficients it fitted to the snapshots
	prior   float64   // the log of its odds against the reconstructed beam, beforehand
	powers  []float64 // its output power at each snapshot held back, or one estimate of their mean
}

// doubts are the extra variances of a leak that are tried where the geometry does not fit.
var doubts = []float64{0, 0.01, 0.1, 1, 10, 1000}

// candidates returns the beams worth trying, the reconstructed one first.
func (m *Model) candidates(q sceneRequest, start rebuilt) ([]candidate, error) {
	// Loading differs from the other beams only in what it does under the spikes.
	spikes := len(q.basis)
	load := !start.keepsLook && (q.coloured || q.found.Diffuse || q.crowded(spikes) || 4*spikes > len(q.a) && !q.clean() || m.recurring(q))
	if !load && q.settled() {
		return []candidate{{choice: q.rebuiltChoice(), weights: func() []complex128 { return start.weights }}}, nil
	}
	if load && q.found.Diffuse && !start.present {
		return m.loadedCandidates(q, start.response, 0) // directions help only against a strong signal
	}
	// Fitting a coefficient by chance costs 1/n of the output, most of which may be
	// the signal. The larger that cost is against the beam's residual noise and
	// interference, the lower the prior on fitting.
	penalty := math.Log1p(q.output(start.weights) / (q.independent() * q.residue(start.weights)))
	if !q.found.Resolved {
		penalty = 0 // such a fit says nothing of what is left
	}
	all, response, err := m.rebuiltCandidates(q, start, penalty)
	if err != nil || !load {
		return all, err
	}
	loaded, err := m.loadedCandidates(q, response, penalty)
	return append(all, loaded...), err
}

// settled reports whether the geometry leaves nothing of the spikes to cancel.
func (q sceneRequest) settled() bool {
	return q.found.Resolved && len(q.found.Misfit)+len(q.fit.Misfit) == 0 || len(q.basis) == 0
}

// rebuiltChoice names the first candidate, which is no reconstruction without directions.
func (q sceneRequest) rebuiltChoice() string {
	if q.manifold == nil || len(q.found.Points) == 0 && len(q.basis) > 0 {
		return choiceSpikes
	}
	return choiceRebuilt
}

// residue returns the noise and interference that the misfit leads one to expect of the beam h.
func (q sceneRequest) residue(h []complex128) float64 {
	power := q.modes.Floor
	for _, misfit := range q.fit.Misfit {
		for i, part := range misfit {
			power += linalg.AbsSquared(part) * q.modes.Values[i] / float64(len(h))
		}
	}
	return power * linalg.Energy(h)
}

// rebuiltCandidates returns the reconstructed beam, those that trust the geometry
// less, and the one that trusts it wholly. It also returns the signal's response.
func (m *Model) rebuiltCandidates(q sceneRequest, start rebuilt, penalty float64) ([]candidate, []complex128, error) {
	beams, leverages, err := m.cancelled(q, start)
	if err != nil {
		return nil, nil, err
	}
	var all []candidate
	for k, r := range beams {
		distortionless(r.weights, beams[0].response)
		c := candidate{choice: q.rebuiltChoice(), weights: func() []complex128 { return r.weights }, freedom: floats.Sum(r.trust)}
		if k == len(doubts) {
			c.prior = -1.5
		} else if k > 0 {
			c.choice, c.prior = choiceSpikes, -2-penalty-max(0, math.Log(doubts[k]))/2
		}
		c.powers = m.rebuiltPowers(q.view, r, leverages)
		all = append(all, c)
	}
	return all, beams[0].response, nil
}

// rebuiltPowers returns the held-back output powers of r. Leaving a snapshot out
// of a regression divides its residual by 1 − its leverage.
func (m *Model) rebuiltPowers(v *view, r rebuilt, leverages [][]float64) []float64 {
	optimism := v.optimism(floats.Sum(r.trust))
	if m.snapshots == nil {
		return []float64{v.output(r.weights) * optimism}
	}
	x, _ := m.scored(v)
	ys := outputs(x, r.weights)
	powers := make([]float64, len(ys))
	for j, y := range ys {
		if leverages != nil {
			spare := 1.0
			for i, trust := range r.trust {
				spare -= trust * leverages[i][j]
			}
			optimism = 1 / max(spare*spare, 1e-4)
		}
		powers[j] = linalg.AbsSquared(y) * optimism
	}
	return powers
}

// optimism returns output power on new snapshots over that on the training ones,
// for a beam that fitted the given number of coefficients to them.
func (v *view) optimism(freedom float64) float64 {
	spare := max(1-freedom/float64(v.snapshots), 1e-6)
	return 1 / (spare * spare)
}

// cancelled returns the beam corrected under each doubt, then as it was, and the
// leverages of the snapshots if the correction came from them.
func (m *Model) cancelled(q sceneRequest, start rebuilt) (beams []rebuilt, leverages [][]float64, err error) {
	if q.settled() {
		return []rebuilt{start}, nil, nil
	}
	var fit *regression
	moments := q.scatterMoments(start.weights)
	if m.snapshots != nil && !q.space.averaged() && q.independent() < mostScored {
		x, _ := m.scored(q.view)
		fit = q.newRegression(x, start.weights)
		moments = fit.moments
	}
	c, err := q.newCanceller(start, moments)
	if err != nil {
		return nil, nil, err
	}
	for _, doubt := range doubts {
		r, err := c.beam(doubt)
		if err != nil {
			return nil, nil, err
		}
		beams = append(beams, r)
	}
	if fit != nil {
		leverages = fit.leverages(c)
	}
	return append(beams, start), leverages, nil
}

// loadedCandidates returns loaded MVDR beams toward response: on the scatter, and
// on the sample covariance, which does not hide a strong but rare interferer.
func (m *Model) loadedCandidates(q sceneRequest, response []complex128, penalty float64) ([]candidate, error) {
	odds := -1 - penalty
	if q.coloured && m.snapshots == nil {
		// Robust weights shrink the noise beside the sources, so the scatter understates
		// what loading gains from a coloured floor. It pays unless the signal is strong.
		odds += 5 - 4*penalty
	}
	sample, lacking := m.sampleModel("auto")
	if m.reverberant(q) {
		return sample.loadedFamily(choiceSample, response, odds)
	}
	// Robust weights waste snapshots when the output is mostly signal.
	all, err := m.loadedFamily(choiceLoaded, response, odds-penalty/2)
	// On a large array a second decomposition is dear, and pays only for a rare interferer.
	if err != nil || lacking != nil || sample == m || len(q.a) > 16 && !m.recurring(q) {
		return all, err
	}
	more, err := sample.loadedFamily(choiceSample, response, odds)
	return append(all, more...), err
}

func (m *Model) loadedFamily(choice string, response []complex128, odds float64) ([]candidate, error) {
	v, err := m.view()
	if err != nil {
		return nil, err
	}
	modes, err := m.modes()
	if err != nil {
		return nil, err
	}
	tried, powers := m.heldBack(v, modes, response)
	// Sidelobes of variance 1/N call for a loading of N/n times the output power.
	// Less than that pays only where the data show it.
	natural := float64(len(response)) / float64(v.snapshots) * v.output(modes.Weights(response, v.floor()))
	all := make([]candidate, len(tried))
	for l, loading := range tried {
		all[l] = candidate{
			choice:  choice,
			weights: func() []complex128 { return modes.Weights(response, loading) },
			freedom: max(0, freedom(modes, loading)-1),
			prior:   odds - math.Log(float64(len(tried))) - max(0, math.Log(natural/loading)),
			powers:  powers[l],
		}
	}
	return all, nil
}

// heldBack returns some loadings, and for each the output powers of the beam toward a
// on snapshots that it has not seen. With no snapshots it estimates their mean.
func (m *Model) heldBack(v *view, modes baselines.Modes, a []complex128) (tried []float64, powers [][]float64) {
	if m.snapshots != nil {
		validation := m.validation(v, modes, coarseLoadings)
		return validation.Loadings, validation.Powers(a)
	}
	tried = loadings(v, modes, coarseLoadings)
	for _, loading := range tried {
		powers = append(powers, []float64{v.output(modes.Weights(a, loading)) * v.optimism(freedom(modes, loading))})
	}
	return tried, powers
}

// freedom returns how many coefficients a loaded beam fits, in effect.
func freedom(modes baselines.Modes, loading float64) (sum float64) {
	for _, value := range modes.Values {
		sum += value / (value + loading)
	}
	return sum
}
