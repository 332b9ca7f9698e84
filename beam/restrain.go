package beam

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"bfkit/array"
)

// restrain takes the blend d, which fitted so many coefficients, back toward
// delay-and-sum where leaving that may do harm.
func (m *Model) restrain(d *design, q sceneRequest, start rebuilt, fitted float64) {
	v, reverberant := q.view, m.reverberant(q)
	if d.Choice == choiceSample || reverberant {
		v = m.sampleView() // robust weights hide what is loud but brief
	}
	if q.silences(v, m.settings.Array, d.weights) {
		d.weights, d.Choice, d.Signal = slices.Clone(q.a), choicePlain, "present"
		d.Reason = "a loud source at the look matches no one direction, as in a room; only delay-and-sum does not cancel it"
		return
	}
	// Delay-and-sum stays on the look, unless that loses over 0.3 dB of the signal.
	das := slices.Clone(q.a)
	if !start.keepsLook && overlap(das, start.steering) < 0.93 {
		copy(das, start.steering)
	}
	distortionless(das, start.response)
	geometric := start.weights
	if reverberant {
		geometric = das // directions say little in a room
	}
	share := q.significance(v, das, geometric, d.weights, fitted)
	cmplxs.ScaleReal(share, d.weights)
	cmplxs.AddScaled(d.weights, complex(1-share, 0), das)
	if share < 0.5 {
		d.Choice, d.Reason = choicePlain, q.explain(start)+"; no beam betters delay-and-sum by more than chance would"
	}
}

// significance returns how far to go from delay-and-sum to the beam h, from 0 to 1.
//
// By chance correlation with an output of power P, each fitted coefficient takes about
// P/n from the training data, and adds as much to new data. The step must take well
// over that. What the step to the geometry's own beam takes counts for more, since no
// chance led to it. Without a geometry that beam does not exist, and there is no margin.
func (q sceneRequest) significance(v *view, das, geometric, h []complex128, fitted float64) float64 {
	const margin, geometryWeight = 5, 6
	taken := func(to []complex128) float64 { return v.output(cmplxs.SubTo(make([]complex128, len(to)), to, das)) }
	if q.manifold != nil {
		fitted += margin * min(fitted, 1)
	}
	evidence, chance := taken(h)+geometryWeight*taken(geometric), fitted*v.output(h)/v.independent()
	return 1 - math.Pow(chance/max(evidence, chance, math.SmallestNonzeroFloat64), 4)
}

// silences reports whether the beam h would cancel a loud source at the look. In a
// room such a source matches no steering vector, and a beam that adapts cancels it
// with its own echoes. Only the peak of delay-and-sum still shows where it is.
func (q sceneRequest) silences(v *view, geometry *array.Array, h []complex128) bool {
	const (
		loud, lost = 0.2, 3 // its least share of all the power, and the factor by which h lowers it
		widestEcho = 25     // degrees by which echoes may pull the peak
	)
	power := v.output(q.a)
	if q.found.Resolved || q.Signal == "absent" || power < loud*floats.Sum(v.spikes.Eigenvalues) || lost*v.output(h) > power*overlap(h, q.a) {
		return false
	}
	reach := min(q.Sector, 90)
	if reach == 0 {
		reach = min(widestEcho, 0.42*geometry.Beamwidth(q.direction))
	}
	// The peak is within reach if the look is louder than twice as far to each side.
	return !slices.ContainsFunc([]float64{-2 * reach, 2 * reach}, func(turn float64) bool {
		side := array.Direction{Azimuth: q.direction.Azimuth + turn, Elevation: q.direction.Elevation}
		return v.output(q.manifold.Vector(q.manifold.At(side))) > power
	})
}
