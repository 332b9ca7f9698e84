package cells

import (
	"cmp"
	"slices"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/internal/options"
)

// outcome is what a run learns as it goes, and its output records.
type outcome struct {
	snapshots   int // the length of the capture
	outer       int // and of the outer axis
	dropped     meta.Dropped
	digest      *meta.Digest
	convergence meta.Convergence
	powers      powers

	assumed map[string]int
	choices []meta.Choice
}

// outcomeOf returns what the earlier stages learnt.
func outcomeOf(m meta.Meta) outcome {
	return outcome{snapshots: m.Snapshots, outer: m.Blocks, dropped: m.Dropped, digest: m.Capture.Digest, convergence: m.Convergence}
}

// record undoes outcomeOf. If the run designed beams, by the settings given, it adds what they chose.
func (o *outcome) record(m *meta.Meta, designed *meta.WeightsSettings) {
	m.Snapshots, m.Blocks, m.Dropped, m.Convergence = o.snapshots, o.outer, o.dropped, o.convergence
	m.Capture.Digest = o.digest
	if designed != nil {
		m.Weights = new(*designed)
		m.Weights.Assumed, m.Weights.Choices = o.assumed, o.choices
	}
}

// setLength records the length of the capture, which is −1 if it is not known yet.
func (o *outcome) setLength(snapshots int, l options.Layout) {
	o.snapshots, o.outer = snapshots, cmp.Or(l.Framing().Blocks(snapshots), o.outer)
}

// add takes in what happened in one cell.
func (o *outcome) add(c *Cell) {
	o.powers.whole, o.powers.shown = o.powers.whole+c.powers.whole, o.powers.shown+c.powers.shown
	if r, worst := c.result, &o.convergence; r != nil {
		worst.Iterations, worst.Residual = max(worst.Iterations, r.Iterations), max(worst.Residual, r.Residual)
		worst.Regularised = cmp.Or(worst.Regularised, r.Regularised)
		if len(r.Dead) > 0 {
			o.dropped.Channels = slices.Compact(slices.Sorted(slices.Values(slices.Concat(o.dropped.Channels, r.Dead))))
		}
	}
	for _, b := range c.beams {
		o.addBeam(b)
	}
}

// addBeam counts what a method decided for one beam.
func (o *outcome) addBeam(b *beam.Beam) {
	if b.Signal != "" {
		if o.assumed == nil {
			o.assumed = map[string]int{}
		}
		o.assumed[string(b.Signal)]++
	}
	if b.Choice == "" {
		return
	}
	at := slices.IndexFunc(o.choices, func(c meta.Choice) bool { return c.Choice == b.Choice })
	if at < 0 {
		at = len(o.choices)
		o.choices = append(o.choices, meta.Choice{Choice: b.Choice, Reason: b.Reason})
	}
	o.choices[at].Beams++
}
