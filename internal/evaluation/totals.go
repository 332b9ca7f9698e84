package evaluation

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"bfkit/internal/evaluation/results"
	"bfkit/internal/sys/fault"
)

// totals sums up the cells of one capture.
//
// Powers, and the exact SINR, are averaged linearly, so strong cells count for
// more. Ratios within a cell are averaged in dB. Either way a cell is
// weighted by its number of snapshots.
type totals struct {
	config             Config
	labels             []results.Look // names and directions only
	outer, inner, unit string         // what the axes of the cells are called, and the unit of the inner one

	cells, silent, short, thinned int
	snapshots                     int
	basis                         results.Basis
	looks                         []lookTotals
	diagnoses                     diagnoses
	example                       *scored // the cell with the most power, which the plots show
}

type lookTotals struct {
	beams                  []beamTotals
	das                    beamTotals
	level, offset, leakage mean
	powerVariance          mean // relative, of a cell
	neighbours             int
}

type beamTotals struct {
	rho, sinr, oracleSINR, power, median, estimate              mean
	on, off, strong, unseen, kept, source, whiteNoise, sidelobe mean
	nulls                                                       []mean
	byBin, byBlock                                              map[float64]mean // the merit

	cannotRunCells int
	cannotRun      string
	choices        map[string]int
	reason         string
}

// mean is a weighted mean that skips NaN.
type mean struct{ sum, weight float64 }

func (m mean) with(v, weight float64) mean {
	if math.IsNaN(v) {
		return m
	}
	return mean{m.sum + weight*v, m.weight + weight}
}

func (m mean) value() float64    { return m.sum / m.weight }
func (m mean) decibels() float64 { return results.Decibels(m.value()) }

// newTotals returns empty totals. Without a sample rate, frequencies are not in hertz.
func newTotals(c Config, labels []results.Look, hertz bool) *totals {
	t := &totals{config: c, labels: labels, outer: "block", inner: "frequency", basis: results.Unscored, looks: make([]lookTotals, len(labels))}
	if t.unit = "Hz"; !hertz {
		t.unit = "cycles a sample"
	}
	for k := range t.looks {
		t.looks[k].beams = make([]beamTotals, len(c.Methods)+len(c.Own))
	}
	return t
}

// add counts a cell, which is nil if it was silent or degenerate.
func (t *totals) add(s *scored) {
	if s == nil {
		t.silent++
		return
	}
	snapshots := s.diagnosis.scatter.Snapshots
	t.cells, t.snapshots = t.cells+1, t.snapshots+snapshots
	if s.basis == results.Unscored {
		t.short++
	} else {
		t.basis = s.basis
	}
	if s.thinned {
		t.thinned++
	}
	t.diagnoses.add(s.diagnosis)
	if t.example == nil || s.diagnosis.peakPower() > t.example.diagnosis.peakPower() {
		t.example = s
	}
	for k, l := range s.looks {
		sum := &t.looks[k]
		sum.level, sum.offset = sum.level.with(l.level, 1), sum.offset.with(l.offset, 1)
		sum.leakage = sum.leakage.with(l.leakage, 1)
		sum.powerVariance = sum.powerVariance.with(l.powerError*l.powerError, 1)
		if l.neighbour {
			sum.neighbours++
		}
		sum.das.add(l.das, s)
		for i, b := range l.beams {
			if b.cannotRun != "" {
				// The other commands fall back in the same way.
				sum.beams[i].cannotRunCells++
				sum.beams[i].cannotRun, b = cmp.Or(sum.beams[i].cannotRun, b.cannotRun), l.das
			}
			sum.beams[i].add(b, s)
		}
	}
}

func (t *beamTotals) add(b scoredBeam, s *scored) {
	weight := float64(s.diagnosis.scatter.Snapshots)
	for sum, v := range map[*mean]float64{
		&t.rho: b.rho, &t.sinr: b.sinr, &t.oracleSINR: b.oracleSINR, &t.power: b.power, &t.median: b.median,
		&t.estimate: b.estimate, &t.on: b.on, &t.off: b.off, &t.strong: b.strong, &t.unseen: b.unseen,
		&t.kept: b.kept, &t.source: b.source, &t.whiteNoise: b.whiteNoise, &t.sidelobe: b.sidelobe,
	} {
		*sum = sum.with(v, weight)
	}
	if t.choices == nil {
		t.nulls = make([]mean, len(b.nulls))
		t.choices, t.byBin, t.byBlock = map[string]int{}, map[float64]mean{}, map[float64]mean{}
	}
	for i := range min(len(t.nulls), len(b.nulls)) {
		t.nulls[i] = t.nulls[i].with(b.nulls[i], weight)
	}
	merit := b.estimate
	if s.basis == results.Exact {
		merit = results.Decibels(b.sinr)
	}
	if math.IsNaN(s.frequency) {
		t.byBlock[float64(s.block)] = mean{}.with(merit, 1)
	} else {
		t.byBin[s.frequency] = t.byBin[s.frequency].with(merit, weight)
	}
	if b.choice != "" {
		t.choices[b.choice]++
		t.reason = b.reason
	}
}

// capture returns the sum of the cells, of which one at least must have been scored.
func (t *totals) capture(name string) results.Capture {
	c := results.Capture{
		Name: name, Sensors: len(t.example.diagnosis.spikes.Eigenvalues), Snapshots: t.snapshots / t.cells,
		Cells: t.cells, Basis: t.basis, Diagnosis: t.diagnoses.sum(t.example.diagnosis),
	}
	if err := t.example.snapshotsErr; t.basis == results.Unscored && err != nil {
		c.Notes = append(c.Notes, fmt.Sprintf("The methods cannot be scored, since %s: %s.", Refusal(err), fault.Hint(err)))
	} else if t.basis == results.Unscored {
		c.Notes = append(c.Notes, fmt.Sprintf("The methods cannot be scored, since holding snapshots back takes at least %d a cell.", minSnapshots))
	}
	if t.silent > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("Silent or degenerate cells, which are left out: %d.", t.silent))
	}
	if t.short > 0 && t.basis != results.Unscored {
		c.Notes = append(c.Notes, fmt.Sprintf("Cells with under %d snapshots, which are too short to score: %d.", minSnapshots, t.short))
	}
	if t.thinned > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("To keep to --memory, the estimates are from %d snapshots a cell.", mostSnapshots(t.config.Memory, c.Sensors)))
	}
	if t.cells > 1 {
		c.Example = fmt.Sprintf("%s %d", t.outer, t.example.block)
		if !math.IsNaN(t.example.frequency) {
			c.Example += fmt.Sprintf(" at %.6g %s", t.example.frequency, t.unit)
		}
	}
	for k := range t.looks {
		c.Looks = append(c.Looks, t.look(k))
	}
	return c
}

func (t *totals) look(k int) results.Look {
	sum, example := t.looks[k], t.example.looks[k]
	l := t.labels[k]
	l.Azimuths, l.Interferers = example.azimuths, example.interferers
	if t.basis == results.Estimate {
		l.TestSNR, l.TestOffset = results.Of(sum.level.value()), results.Of(sum.offset.value())
		l.PlainEstimate, l.SourceShare = results.Of(sum.das.estimate.value()), results.Of(sum.leakage.weight/sum.level.weight)
		l.Margin = results.Of(margin(sum.powerVariance.value() / sum.powerVariance.weight))
		l.Neighbour = 2*sum.neighbours > t.cells
		l.Doubt = results.Of(sum.leakage.sum / sum.level.weight)
	}
	l.Profile, l.ProfileLabel = slices.Sorted(maps.Keys(sum.das.byBin)), t.inner+" ("+t.unit+")"
	if l.Profile == nil {
		l.Profile, l.ProfileLabel = slices.Sorted(maps.Keys(sum.das.byBlock)), "block"
	}
	for i, name := range slices.Concat(t.config.Methods, userNames(t.config.Own)) {
		b := sum.beams[i]
		s := results.Score{Verdict: results.CannotRun, Note: b.cannotRun}
		if b.cannotRunCells < t.cells {
			s = b.score(sum.das, t.cells)
			s.Pattern = example.beams[i].pattern
			for _, at := range l.Profile {
				s.Profile = append(s.Profile, cmp.Or(b.byBin[at], b.byBlock[at]).value())
			}
		}
		if name == "das" && t.example.constrained && s.Note == "" {
			s.Note = "has the nulls asked for. Gains are over delay-and-sum, which has none"
		}
		s.Method, s.Own = name, i >= len(t.config.Methods)
		l.Scores = append(l.Scores, s)
	}
	assignVerdicts(l.Scores, l.Margin)
	return l
}

func (t beamTotals) score(das beamTotals, cells int) results.Score {
	of := results.Of
	s := results.Score{
		Rho: of(t.rho.value()), SINR: of(t.sinr.decibels()), Loss: of(t.oracleSINR.decibels() - t.sinr.decibels()),
		Power: of(t.power.decibels()), MedianPower: of(t.median.decibels()), Gain: of(das.power.decibels() - t.power.decibels()),
		Estimate: of(t.estimate.value()), TestOn: of(t.on.value()), TestOff: of(t.off.value()), TestStrong: of(t.strong.value()), TestUnseen: of(t.unseen.value()), TestKept: of(t.kept.value()),
		WhiteNoiseGain: of(t.whiteNoise.value()), Sidelobe: of(t.sidelobe.value()), Note: t.note(cells),
	}
	if s.SINR.Known() {
		s.Gain = of(t.sinr.decibels() - das.sinr.decibels())
	}
	// A source that shows in only a few cells is likely to be a false alarm.
	if t.source.weight > t.power.weight/4 {
		s.SourceKept = of(t.source.value())
	}
	for i, null := range t.nulls {
		if s.Nulls = append(s.Nulls, of(null.decibels())); i == 0 || null.decibels() > s.WorstNull.Float() {
			s.WorstNull = s.Nulls[i]
		}
	}
	return s
}

// note says where the method fell back, or what it chose.
func (t beamTotals) note(cells int) string {
	if t.cannotRunCells > 0 {
		return fmt.Sprintf("fell back to delay-and-sum in %d of %d cells: %s", t.cannotRunCells, cells, t.cannotRun)
	}
	var chosen []string
	for _, choice := range slices.Sorted(maps.Keys(t.choices)) {
		if cells == 1 {
			return "chose " + choice + ": " + t.reason
		}
		chosen = append(chosen, fmt.Sprintf("%s in %d", choice, t.choices[choice]))
	}
	if chosen == nil {
		return ""
	}
	return fmt.Sprintf("chose %s of %d cells", strings.Join(chosen, ", "), cells)
}
