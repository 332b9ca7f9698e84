package present

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"bfkit/internal/chart"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sys/console"
	"bfkit/report"
)

// maxShortfall is the most that one capture counts against a method, in dB, so that a few cannot
// outweigh all the rest. A capture on which the method cannot be used counts that much.
const maxShortfall = 10.0

// methodRecord is one method's record over many captures. Each look of each counts once.
type methodRecord struct {
	method        string
	verdicts      map[results.Verdict]int
	behind, gains []float64
	eligible      int     // times it ran and could have been recommended
	cost          float64 // the sum of its shortfalls on those, in dB
}

// methodRecords returns the records, the most dependable first, and the number of looks scored.
func methodRecords(captures []results.Capture) (all []*methodRecord, looks int) {
	byName := map[string]*methodRecord{}
	for _, c := range captures {
		if c.Basis == results.Unscored {
			continue
		}
		for _, l := range c.Looks {
			looks++
			b, _ := best(l)
			for _, s := range l.Scores {
				t := byName[s.Method]
				if t == nil {
					t = &methodRecord{method: s.Method, verdicts: map[results.Verdict]int{}}
					byName[s.Method], all = t, append(all, t)
				}
				t.verdicts[s.Verdict]++
				t.behind, t.gains = append(t.behind, b.Merit()-s.Merit()), append(t.gains, s.Gain.Float())
				if behind := b.Merit() - s.Merit(); !math.IsNaN(behind) && s.Verdict != results.Bound && (!s.Own || s.SINR.Known()) {
					if s.Verdict == results.Cancels {
						behind = maxShortfall
					}
					t.eligible, t.cost = t.eligible+1, t.cost+min(max(behind, 0), maxShortfall)
				}
			}
		}
	}
	cost := func(t *methodRecord) float64 { return t.cost + maxShortfall*float64(looks-t.eligible) }
	// Methods that lead on two thirds of the captures come first, however they do on the rest.
	rank := func(t *methodRecord) int { return -min(1, 3*t.leads()/(2*looks)) }
	slices.SortStableFunc(all, func(a, b *methodRecord) int {
		return cmp.Or(rank(a)-rank(b), cmp.Compare(cost(a), cost(b)), b.leads()-a.leads())
	})
	return all, looks
}

func (t *methodRecord) meanBehind() float64 {
	sum, n := 0.0, 0.0
	for _, v := range t.behind {
		if !math.IsNaN(v) {
			sum, n = sum+v, n+1
		}
	}
	return sum / n
}

func (t *methodRecord) leads() int { return t.verdicts[results.Best] + t.verdicts[results.AsGood] }

// summary adds the conclusion and the sections that span several captures.
func (d *Document) summary(r *results.Results) {
	all, looks := methodRecords(r.Captures)
	d.Conclusion = overall(r, all, looks)
	failures := [][]string{{"capture", "cause"}}
	for _, f := range r.Failures {
		failures = append(failures, []string{f.Capture, f.Cause})
	}
	d.add(report.Section{Title: "Captures that failed", Table: failures})
	if len(all) > 0 {
		d.add(d.methodsSection(all))
	}
	if len(r.Captures) > 0 {
		d.add(report.Section{Title: "The data", Text: prevalence(r.Captures)})
		d.add(d.capturesSection(r.Captures))
	}
}

func overall(r *results.Results, all []*methodRecord, looks int) []string {
	unit := "capture"
	if slices.ContainsFunc(r.Captures, func(c results.Capture) bool { return len(c.Looks) > 1 }) {
		unit = "look"
	}
	text := []string{"No method is recommended: none could be scored and kept the signal."}
	if len(all) > 0 && all[0].eligible > all[0].verdicts[results.Cancels] {
		t := all[0]
		text[0] = fmt.Sprintf("For one method throughout, use %s. It is the best, or as good, on %d of %s, and is %s behind the best on average and %s at worst.",
			t.method, t.leads(), console.Plural(looks, unit), dB(t.meanBehind()), dB(results.Quantile(1, t.behind)))
		if n := t.verdicts[results.Cancels]; n > 0 {
			text[0] += fmt.Sprintf(" Do not use it on the %s where it cancels the signal.", console.Plural(n, unit))
		}
		if t.eligible < looks {
			text[0] += fmt.Sprintf(" On %d it was not scored.", looks-t.eligible)
		}
		text = append(text, alternatives(t, all, looks)...)
	}
	if cancel := filter(all, func(t *methodRecord) bool { return t.verdicts[results.Cancels] > 0 }); len(cancel) > 0 {
		text = append(text, "The signal is cancelled by "+
			list(mapped(cancel, func(t *methodRecord) string {
				return t.method + " on " + console.Plural(t.verdicts[results.Cancels], unit)
			}))+".")
	}
	if n := len(r.Failures); n > 0 {
		names := mapped(r.Failures[:min(n, 5)], func(f results.Failure) string { return f.Capture })
		if n > len(names) {
			names = append(names, fmt.Sprintf("%d more", n-len(names)))
		}
		text = append(text, fmt.Sprintf("%d of %s failed: %s.", n, console.Plural(n+len(r.Captures), "capture"), list(names)))
	}
	if slices.ContainsFunc(r.Captures, func(c results.Capture) bool { return c.Basis == results.Estimate }) {
		text = append(text, "Scores made without the truth are estimates, from snapshots held back from training.")
	}
	return text
}

// alternatives names a method that leads more often than the one advised, and one that is much safer.
func alternatives(advised *methodRecord, all []*methodRecord, looks int) (text []string) {
	const much = 3 // dB
	worst := func(t *methodRecord) float64 { return results.Quantile(1, t.behind) }
	if t := slices.MaxFunc(all, func(a, b *methodRecord) int { return a.leads() - b.leads() }); t.leads() > advised.leads() {
		text = append(text, fmt.Sprintf("More often the best, or as good, is %s: on %d of the %d that it was scored on. But it is %s behind at worst.",
			t.method, t.leads(), t.eligible, dB(worst(t))))
	}
	if always := filter(all, func(t *methodRecord) bool { return t.eligible == looks }); len(always) > 0 {
		if t := slices.MinFunc(always, func(a, b *methodRecord) int { return cmp.Compare(worst(a), worst(b)) }); worst(t) < worst(advised)-much {
			text = append(text, fmt.Sprintf("The safest is %s, which is %s behind at worst.", t.method, dB(worst(t))))
		}
	}
	return text
}

func (d *Document) methodsSection(all []*methodRecord) report.Section {
	s := report.Section{
		Title: "Methods compared",
		Table: [][]string{{"method", "best or as good", "cancels", "cannot run", "median behind", "worst behind", "median gain"}},
		Notes: []string{"The first three columns count captures, once for each look. behind: SINR short of the best method on that capture, in dB; " +
			"without the truth it is an estimate. gain: over delay-and-sum, in dB."},
	}
	dots := chart.Dots{Title: "Distance from the best method on each capture", XLabel: "SINR behind the best (dB)"}
	spread := chart.Column{Name: "median, and 5th to 95th percentile"}
	for _, t := range all {
		s.Table = append(s.Table, []string{t.method, strconv.Itoa(t.leads()), strconv.Itoa(t.verdicts[results.Cancels]), strconv.Itoa(t.verdicts[results.CannotRun]),
			fixed(results.Median(t.behind), 1), fixed(results.Quantile(1, t.behind), 1), fixed(results.Median(t.gains), 1)})
		dots.Rows, spread.Values = append(dots.Rows, t.method), append(spread.Values, results.Median(t.behind))
		spread.Low, spread.High = append(spread.Low, results.Quantile(0.05, t.behind)), append(spread.High, results.Quantile(0.95, t.behind))
	}
	dots.Columns = []chart.Column{spread}
	d.plot(&s, "methods", "Further left is better. A method can lie left of zero only if it cancels the signal, uses the truth or is a user's own.", dots)
	return s
}

// prevalence says how common each finding is.
func prevalence(captures []results.Capture) []string {
	var heavy, coloured, faulty int
	faults := map[int]int{}
	for _, c := range captures {
		one := map[bool]int{true: 1}
		heavy += one[c.Diagnosis.Tails.Float() > heavyTails]
		coloured += one[c.Diagnosis.Coloured.Float() > 0.5]
		faulty += one[len(c.Diagnosis.Faults) > 0]
		for _, f := range c.Diagnosis.Faults {
			faults[f.Sensor]++
		}
	}
	text := []string{fmt.Sprintf("Of %s, the tails are heavy in %d, the noise floor is not white in %d, and a sensor looks faulty in %d.",
		console.Plural(len(captures), "capture"), heavy, coloured, faulty)}
	sensors := slices.SortedFunc(maps.Keys(faults), func(a, b int) int { return cmp.Or(faults[b]-faults[a], a-b) })
	if len(sensors) > 0 {
		text = append(text, "The sensors most often at fault, counting from 0: "+list(mapped(sensors[:min(8, len(sensors))], func(i int) string {
			return fmt.Sprintf("%d (in %s)", i, console.Plural(faults[i], "capture"))
		}))+".")
	}
	return text
}

func (d *Document) capturesSection(captures []results.Capture) report.Section {
	s := report.Section{
		Title: "Each capture", Detail: len(captures) > 3*maxDetailed,
		Table: [][]string{{"capture", "look", "best", "SINR", "gain", "sources", "tails", "floor", "faults"}},
		Notes: []string{"The scores are those of the best method, in dB. gain: over delay-and-sum; without the truth it is an estimate, " +
			"of output power. tails: dB heavier than Gaussian. faults: sensors that look faulty."},
	}
	bests := chart.Series{Points: true}
	for i, c := range captures {
		found, floor := c.Diagnosis, "white"
		if found.Coloured.Float() > 0.5 {
			floor = "coloured"
		} else if !found.FloorSpread.Known() {
			floor = "–"
		}
		for _, l := range c.Looks {
			b, _ := best(l)
			s.Table = append(s.Table, []string{c.Name, l.Name, cmp.Or(b.Method, "–"), fixed(b.SINR.Float(), 1), fixed(b.Gain.Float(), 1),
				fixed(found.Sources.Float(), 0), fixed(found.Tails.Float(), 1), floor, strconv.Itoa(len(found.Faults))})
			bests.X, bests.Y = append(bests.X, float64(i)), append(bests.Y, b.Gain.Float())
		}
	}
	if s.Table = withoutEmpty(s.Table); len(captures) > maxDetailed {
		d.plot(&s, "captures", "One point for each look of each capture.", chart.Lines{
			Title: "Gain of the best method over delay-and-sum", XLabel: "capture, in the order of the table, from 0", YLabel: "gain (dB)", WholeX: true,
			Series: []chart.Series{bests},
		})
	}
	return s
}
