package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"bfkit/beam"
	"bfkit/internal/chart"
	"bfkit/internal/evaluation"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sys/console"
	"bfkit/report"
)

// maxLooksDrawn bounds the size of a report on a fan of beams.
const maxLooksDrawn = 6

// capture adds the sections of one capture. Their titles and files take the prefixes given.
func (d *Document) capture(c results.Capture, title, file string) {
	for k, l := range c.Looks {
		heading := map[results.Basis]string{results.Exact: "Exact scores", results.Estimate: "Estimated scores", results.Unscored: "Weights"}[c.Basis]
		s := report.Section{Title: title + heading + " toward " + l.Name, Table: scoreTable(c.Basis, l)}
		if k == 0 {
			if s.Text = []string{size(c)}; c.Basis != results.Unscored {
				s.Text = append(s.Text, c.Notes...)
			}
		}
		if k == len(c.Looks)-1 {
			s.Notes = legend(c.Basis, l)
		}
		s.Notes = append(s.Notes, remarks(l)...)
		name := file
		if len(c.Looks) > 1 {
			name += fmt.Sprintf("look%d-", k)
		}
		if k < maxLooksDrawn {
			d.scorePlots(&s, c, l, name)
		}
		d.add(s)
		d.add(nulls(l, title))
	}
	d.diagnosis(c, title, file)
}

func size(c results.Capture) string {
	if c.Cells > 1 {
		return fmt.Sprintf("%s, and %d cells of %s on average. Output powers are pooled over the cells; ratios within a cell are averaged in dB.",
			console.Plural(c.Sensors, "sensor"), c.Cells, console.Plural(c.Snapshots, "snapshot"))
	}
	return fmt.Sprintf("%s and %s.", console.Plural(c.Sensors, "sensor"), console.Plural(c.Snapshots, "snapshot"))
}

// ranked returns the scores best first, with those that cancel the signal after those that keep it.
func ranked(l results.Look) []results.Score {
	group := map[results.Verdict]int{results.Bound: -2, results.Best: -1, results.Cancels: 1, results.CannotRun: 2}
	scores := slices.Clone(l.Scores)
	slices.SortStableFunc(scores, func(a, b results.Score) int {
		return cmp.Or(cmp.Compare(group[a.Verdict], group[b.Verdict]), cmp.Compare(b.Merit(), a.Merit()))
	})
	return scores
}

func scoreTable(basis results.Basis, l results.Look) [][]string {
	table := [][]string{{"method", "rho", "SINR", "loss", "worst null", "est. SINR", "power", "median", "gain", "test on", "test off", "strong", "unseen", "kept", "source", "WNG", "sidelobe", "verdict"}}
	for _, s := range ranked(l) {
		decimals := 1
		if basis == results.Exact {
			decimals = 2
		}
		row := []string{s.Method, fixed(s.Rho.Float(), 3), fixed(s.SINR.Float(), decimals), fixed(s.Loss.Float(), decimals)}
		for _, v := range []results.Number{s.WorstNull, s.Estimate, s.Power, s.MedianPower, s.Gain, s.TestOn, s.TestOff, s.TestStrong, s.TestUnseen, s.TestKept, s.SourceKept, s.WhiteNoiseGain, s.Sidelobe} {
			row = append(row, fixed(v.Float(), 1))
		}
		table = append(table, append(row, string(s.Verdict)))
	}
	return withoutEmpty(table)
}

// remarks says why methods cannot run, and what others chose.
func remarks(l results.Look) []string {
	var notes []string
	for _, s := range l.Scores {
		if s.Verdict == results.CannotRun {
			notes = append(notes, s.Method+" cannot run: "+reason(s.Method, s.Note))
		} else if s.Note != "" {
			notes = append(notes, s.Method+" "+s.Note+".")
		}
	}
	return notes
}

// reason returns why a method cannot run as the end of a sentence that has named it already.
func reason(name, note string) string {
	return strings.TrimSpace(strings.Replace(" "+note, " "+name+" ", " it ", 1)) + "."
}

// legend explains the columns of the table of scores.
func legend(basis results.Basis, l results.Look) []string {
	var notes []string
	switch basis {
	case results.Exact:
		notes = []string{"rho: output power over noise power. The rest are in dB. loss: SINR short of the oracle's. " +
			"worst null: the highest response toward an interferer. gain: SINR over delay-and-sum's."}
	case results.Estimate:
		off := fmt.Sprintf("with random errors of %g %% in the steering vector", 100*evaluation.GainError)
		if l.TestOffset.Known() {
			off = fmt.Sprintf("with a pointing error of %.2g°", l.TestOffset.Float())
		}
		notes = []string{
			"All in dB. est. SINR, which ranks the methods: " + ranking(l),
			"power, median: mean and median output power on held-back snapshots. gain: mean power under delay-and-sum's, which cancelling the signal raises too.",
			fmt.Sprintf("test on, test off: SINR of a test signal added to the real data, training included, with exact steering and %s. "+
				"strong: the same as test off, when in training it is %d dB over delay-and-sum's output. unseen: as test on, when it is left out of training. The signal is %s over a well-adapted "+
				"beam's output, and stray bursts, which no beam can null, do not count against it. "+
				"kept: the off-look signal's level over delay-and-sum's, or the strong one's if that is lower and the model does not explain the data; under %g it is cancelled.",
				off, evaluation.StrongLevel, dB(l.TestSNR.Float()), evaluation.TestKept),
		}
	}
	if hasSource(l) {
		notes = append(notes, fmt.Sprintf("source: the level of the capture's own source in the main lobe, over delay-and-sum's; under %g it is cancelled.", evaluation.SourceKept))
	}
	if l.Sides != "" {
		notes = append(notes, "The "+l.Sides+".")
	}
	sidelobe := "sidelobe: the peak outside the main lobe, in dB over the look direction."
	switch {
	case l.Azimuths == nil:
		sidelobe = "Sidelobes need the array's geometry."
	case !slices.ContainsFunc(l.Scores, func(s results.Score) bool { return s.Sidelobe.Known() }):
		sidelobe = "The array is too small to have a sidelobe."
	}
	return append(notes, "WNG: white-noise gain in dB; a beam with little is fragile. "+sidelobe)
}

// ranking says what the estimated SINR is of.
func ranking(l results.Look) string {
	const own, test = "that of the capture's own source in the main lobe", "the mean of the four test SINRs"
	switch share := l.SourceShare.Float(); {
	case share == 1:
		return own + ". It counts as noise against the test signal."
	case share > 0:
		return fmt.Sprintf("%s, in the %.0f %% of the cells that have one, and elsewhere %s.", own, 100*share, test)
	}
	return test + "."
}

func nulls(l results.Look, title string) report.Section {
	if len(l.Interferers) == 0 {
		return report.Section{}
	}
	table := [][]string{append([]string{"method"}, mapped(l.Interferers, func(azimuth float64) string { return fmt.Sprintf("%.4g°", l.Compass.Angle(azimuth)) })...)}
	for _, s := range ranked(l) {
		if len(s.Nulls) == len(l.Interferers) {
			table = append(table, append([]string{s.Method}, mapped(s.Nulls, func(v results.Number) string { return fixed(v.Float(), 1) })...))
		}
	}
	return report.Section{Title: title + "Null depths of the beams toward " + l.Name, Table: table,
		Text: []string{"The response toward each interferer, in dB over that toward the look direction."}}
}

func (d *Document) scorePlots(s *report.Section, c results.Capture, l results.Look, file string) {
	scores := filter(ranked(l), func(s results.Score) bool { return s.Verdict != results.CannotRun })
	if len(scores) == 0 {
		return
	}
	column := func(name string, of func(results.Score) results.Number) chart.Column {
		return chart.Column{Name: name, Values: mapped(scores, func(s results.Score) float64 { return of(s).Float() })}
	}
	dots := chart.Dots{Rows: mapped(scores, func(s results.Score) string {
		if s.Verdict == results.Cancels {
			return s.Method + " (cancels)"
		}
		return s.Method
	})}
	merit := "output SINR (dB)"
	switch c.Basis {
	case results.Exact:
		dots.Title, dots.XLabel = "Exact SINR", merit
		dots.Columns = []chart.Column{column("", func(s results.Score) results.Number { return s.SINR })}
		d.plot(s, file+"sinr", "Further right is better.", dots)
	case results.Estimate:
		merit = "estimated SINR (dB)"
		caption := "Further right is better, and a method is ranked by the mean of its points."
		if l.SourceShare.Float() > 0 {
			dots.Title, dots.XLabel = "Estimated SINR, which ranks the methods", merit
			dots.Columns = []chart.Column{column("", func(s results.Score) results.Number { return s.Estimate })}
			d.plot(s, file+"source", "Further right is better. The SINR is "+ranking(l), dots)
			caption = "Further right is better. Points far apart show a method that is sensitive to steering."
		}
		dots.Title, dots.XLabel = "Estimated SINR of a test signal", "output SINR (dB)"
		dots.Columns = []chart.Column{
			column("exact steering", func(s results.Score) results.Number { return s.TestOn }),
			column("steering slightly off", func(s results.Score) results.Number { return s.TestOff }),
			column("off, and strong", func(s results.Score) results.Number { return s.TestStrong }),
			column("left out of training", func(s results.Score) results.Number { return s.TestUnseen }),
		}
		d.plot(s, file+"sinr", caption, dots)
	}
	shown := worthPlotting(scores)
	if len(l.Profile) > 1 && c.Basis != results.Unscored {
		d.plot(s, file+"cells", "How the scores vary over the capture.", chart.Lines{
			Title: "SINR by " + l.ProfileLabel, XLabel: l.ProfileLabel, YLabel: merit, WholeX: true,
			Series: mapped(shown, func(s results.Score) chart.Series {
				return chart.Series{Name: s.Method, X: l.Profile, Y: s.Profile, Style: style(s.Method)}
			}),
		})
	}
	if l.Azimuths != nil {
		caption := "The beams trained on the whole capture."
		if c.Example != "" {
			caption = "The beams of the strongest cell, " + c.Example + "."
		}
		d.plot(s, file+"beampattern", caption, oriented(patterns("Beampatterns toward "+l.Name, l.Interferers, mapped(shown, func(s results.Score) chart.Series {
			return chart.Series{Name: s.Method, X: l.Azimuths, Y: s.Pattern, Style: style(s.Method)}
		})), l))
	}
}

// worthPlotting returns the few scores worth a curve: the best, the usual ones, and the first of the user's.
func worthPlotting(scores []results.Score) []results.Score {
	if len(scores) <= 4 {
		return scores
	}
	own := slices.IndexFunc(scores, func(s results.Score) bool { return s.Own })
	return filter(scores, func(s results.Score) bool {
		return s.Verdict == results.Best || slices.Contains([]string{"das", "smi", beam.Default}, s.Method) || own >= 0 && s.Method == scores[own].Method
	})
}

// patterns plots beampatterns, cut off where only the tips of the nulls are lost.
func patterns(title string, interferers []float64, series []chart.Series) chart.Lines {
	series = filter(series, func(s chart.Series) bool { return len(s.Y) == len(s.X) })
	top, bottom := 0.0, -30.0
	for _, s := range series {
		top, bottom = max(top, slices.Max(s.Y)), min(bottom, results.Quantile(0.01, s.Y))
	}
	return chart.Lines{
		Title: title, XLabel: "azimuth (°)", YLabel: "response (dB)", Series: series, Rules: interferers, RulesName: "interferer",
		YRange: chart.Range{Min: max(-80, 10*math.Floor(bottom/10)), Max: top + 3},
	}
}
