package scene

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
)

// excesses returns, for each response a in the rows, aᴴWSWa/aᴴWa − 1, by which the
// data exceed the model there; and the model's Capon power 1/aᴴWa.
func (s *state) excesses(responses *mat.CDense) (excess, capon []float64) {
	count, sensors := responses.Dims()
	sources := len(s.waves)
	room := kernel.NewDirtyBuffer[complex128]((sensors + 2*sources) * (sensors + count))
	defer room.Release()
	probes := append(room.Data[:0], elements(s.residuals)...)
	if sources > 0 {
		probes = append(append(probes, elements(s.duals)...), elements(s.b)...)
	}
	heard := mat.NewCDense(count, sensors+2*sources, room.Data[len(probes):])
	linalg.MulTo(elements(heard), responses, linalg.Plain, s.weigh(mat.NewCDense(sensors+2*sources, sensors, probes)), linalg.Adjoint)
	excess, capon = make([]float64, count), make([]float64, count)
	for k := range count {
		size, own := 0.0, linalg.Row(heard, k)
		for i, v := range linalg.Row(responses, k) {
			size += linalg.AbsSquared(v) * s.weights[i] * s.weights[i]
		}
		capon[k] = 1 / max(size-realDot(own[sensors:][:sources], own[sensors+sources:]), dynamicRange*size)
		excess[k] = max(0, linalg.Energy(own[:sensors])*capon[k]-1)
	}
	return excess, capon
}

// evidence returns the log-likelihood that a new source gains where the data have that excess.
func (f *fitter) evidence(excess float64) float64 { return f.snapshots * (excess - math.Log1p(excess)) }

// threshold is the evidence that a source needs. Chance seldom gives it anywhere on the grid.
func (f *fitter) threshold() float64 { return math.Log(float64(len(f.places))) + significant/2 }

// peaks is what a scan finds.
type peaks struct {
	waves   []wave     // the significant ones, highest first
	highest wave       // significant or not
	excess  [2]float64 // at the highest, and at the second of waves
}

// search returns the high peaks of the excess that the sidelobes of higher ones do
// not explain. It also sets the Capon spectrum of s.
func (f *fitter) search(s *state) (found peaks) {
	var excess, capon []float64
	for first := 0; first < len(f.places); first += partRows {
		responses := f.scanned(first, s.errors)
		e, c := s.excesses(responses)
		excess, capon = append(excess, e...), append(capon, c...)
		s.capon = append(s.capon[:first:first], floats.ScaleTo(c, linalg.Energy(linalg.Row(responses, 0)), c)...)
	}
	top := floats.MaxIdx(excess)
	found.highest, found.excess[0] = wave{at: f.places[top], power: excess[top] * capon[top]}, excess[top]
	var order []int
	for k, e := range excess {
		if dominant*e > excess[top] && f.evidence(e) > f.threshold() {
			order = append(order, k)
		}
	}
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(excess[k], excess[j]) })
	var lobes [][]complex128 // W·a for each wave, scaled so that its excess at any a is |lobeᴴa|²/aᴴWa
	for _, k := range order {
		if len(s.waves)+len(found.waves) >= f.mostSources {
			break
		}
		a, explained := s.weighted(f.responses(f.places[k:k+1], s.errors)), 0.0
		for _, lobe := range lobes {
			explained += linalg.AbsSquared(cmplxs.Dot(lobe, elements(a))) * capon[k]
		}
		if dominant*explained > excess[k] {
			continue
		}
		s.solve(a)
		cmplxs.ScaleReal(math.Sqrt(excess[k]*capon[k]), elements(a))
		lobes, found.waves = append(lobes, elements(a)), append(found.waves, wave{at: f.places[k], power: excess[k] * capon[k]})
		if len(lobes) == 2 {
			found.excess[1] = excess[k]
		}
	}
	return found
}

// scanned returns the responses at the part of the grid from first on. Those of
// sensors without errors are kept, unless the grid is large.
func (f *fitter) scanned(first int, e *sensorErrors) *mat.CDense {
	part := first / partRows
	if e == nil && part < len(f.nominal) {
		return f.nominal[part]
	}
	responses := f.responses(f.places[first:min(first+partRows, len(f.places))], e)
	if e == nil && part == len(f.nominal) && first*len(f.offsets) < partRows*partRows {
		f.nominal = append(f.nominal, responses)
	}
	return responses
}

// prune returns the sources without those that the data no longer need. Two that
// the data cannot tell apart become one.
func (f *fitter) prune(s *state) []wave {
	waves := slices.Clone(s.waves)
	for k := range waves {
		// With γ = bᴴWb and m = bᴴWSWb, leaving a source out costs m/(1 − γ) + log(1 − γ).
		doubt, heard := real(s.doubt.At(k, k)), linalg.Energy(linalg.Row(s.waveforms, k))
		if f.snapshots*(heard/doubt+math.Log(doubt)) < f.threshold()/margin && heard < margin*(1-doubt) {
			waves[k].power = 0
		}
		for j, other := range waves[:k] {
			twins := linalg.AbsSquared(s.doubt.At(j, k)) > (1-1/f.snapshots)*(1-doubt)*(1-real(s.doubt.At(j, j)))
			if own := waves[k].power; twins && own > 0 && other.power > 0 {
				for c, v := range waves[k].at {
					if math.Abs(v-other.at[c])*f.reach[c] < gridStep { // and not an alias
						waves[j].at[c] += (v - other.at[c]) * own / (own + other.power)
					}
				}
				waves[j].power, waves[k].power = own+other.power, 0
			}
		}
	}
	return withPower(waves)
}

func withPower(waves []wave) []wave {
	return slices.DeleteFunc(waves, func(w wave) bool { return w.power == 0 })
}
