package scene

import (
	"slices"

	"bfkit/baselines"
	"bfkit/internal/linalg"
)

// Canceller removes from a beam what a covariance shows that it leaks.
//
// A channel of power μ that is blind to the steering vector, and has the correlation r
// with the beam's output, can take |r|²/μ from that output's power P. Chance alone
// gives P/n. A signal that is slightly off the steering vector shows in a channel
// too, but only in one much weaker than itself. So a channel counts as far as it
// beats chance, and is not weak beside P.
type Canceller struct {
	Modes     baselines.Modes // of the covariance
	Snapshots float64
}

// SelfLoaded returns the beam (S + λI)⁻¹a with λ half its own output power, less the
// steps that chance explains. a has unit norm, and is passed unchanged.
func (c Canceller) SelfLoaded(a []complex128) (h []complex128, loading float64) {
	b := newBlocked(c.Modes, a)
	r, power := b.correlations(a)
	takes := b.takes(r)
	shares, power, _ := settle(takes, power, func(i int, power, _ float64) float64 {
		return c.beyondChance(takes[i], power) / (1 + selfLoading*power/b.powers[i])
	})
	return b.moved(a, r, shares, 1), selfLoading * power
}

// Start is a beam to improve on.
type Start struct {
	Weights  []complex128
	Response []complex128 // of unit norm; the gain toward it does not change
	// Signal is the part of the output that a model takes for the signal, and Rest
	// that which it expects besides. Both are 0 without a model.
	Signal, Rest float64
	Absent       bool // the data hold no signal, so none can be cancelled
}

// Cancel returns the improved beam, and the share of the output power that it took off.
// Channels of like power are judged together, since in a flat floor each is arbitrary.
func (c Canceller) Cancel(from Start) (h []complex128, taken float64) {
	b := newBlocked(c.Modes, from.Response)
	r, before := b.correlations(from.Weights)
	takes, pooled := b.takes(r), make([]float64, len(r))
	for i, power := range b.powers {
		count := 0.0
		for j, other := range b.powers {
			if other < margin*power && power < margin*other {
				pooled[i], count = pooled[i]+takes[j], count+1
			}
		}
		pooled[i] /= max(count, 1)
	}
	shares, after, size := settle(takes, before, func(i int, power, used float64) float64 {
		// Each channel in use fits a snapshot's worth of the output, so on other data the output is greater.
		power *= c.Snapshots / max(c.Snapshots-used, 1)
		weak := cutoff * power / b.powers[i]
		if from.Absent { // only sampling is then a danger: with few snapshots, it makes some channels look far too weak
			weak *= min(1, float64(len(from.Response))/c.Snapshots)
		}
		return c.beyondChance(pooled[i], power) / (1 + weak*weak)
	})
	// A step with more power than all that is not signal can only be cancelling the signal.
	way := 1.0
	if room := max(before-from.Signal, from.Rest); size > room {
		way = room / size
	}
	return b.moved(from.Weights, r, shares, way), way * (1 - after/before)
}

// beyondChance returns the James-Stein share of a channel that takes so much of an output's power.
func (c Canceller) beyondChance(take, power float64) float64 {
	if chance := power / c.Snapshots; take > chance {
		return 1 - chance/take
	}
	return 0
}

// settle iterates, from the given output power down, the share of each channel that
// is used. That may depend on the output power, and on how many channels are in use.
// It returns the shares, the output power, and the power of the step itself.
func settle(takes []float64, before float64, share func(i int, power, used float64) float64) (shares []float64, power, size float64) {
	shares, power = make([]float64, len(takes)), before
	used := 0.0
	for range mostSteps {
		next, count := before, 0.0
		size = 0
		for i, take := range takes {
			shares[i] = share(i, power, used)
			fitted := shares[i] * (2 - shares[i])
			next, count, size = next-fitted*take, count+fitted, size+shares[i]*shares[i]*take
		}
		power, used = max(next, dynamicRange*before), count
	}
	return shares, power, size
}

// takes returns the power |r|²/μ that each channel could take.
func (b *blocked) takes(r []complex128) []float64 {
	takes := make([]float64, len(r))
	for i, v := range r {
		takes[i] = linalg.AbsSquared(scale(1/b.powers[i], v)) * b.powers[i]
	}
	return takes
}

// moved returns a copy of h that has gone part of the way to use those shares of the channels.
func (b *blocked) moved(h, r []complex128, shares []float64, way float64) []complex128 {
	weights := make([]complex128, len(r))
	for i, v := range r {
		weights[i] = scale(way*shares[i]/b.powers[i], v)
	}
	h = slices.Clone(h)
	b.subtract(h, weights)
	return h
}
