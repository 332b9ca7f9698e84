package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"bfkit/beam"
	"bfkit/internal/evaluation"
	"bfkit/internal/evaluation/results"
)

// conclude returns what a reader should take away from one capture.
func conclude(c results.Capture) []string {
	var text []string
	switch {
	case c.Basis == results.Unscored:
		text = append([]string{"No method is recommended. This report only describes the weights and the data."}, c.Notes...)
	case len(c.Looks) == 1:
		text = append([]string{advice(c.Looks[0])}, cautions(c.Looks[0])...)
	default:
		for _, l := range c.Looks {
			text = append(text, "Toward "+l.Name+": "+advice(l))
			text = append(text, cautions(l)...)
		}
	}
	if unexplained(c.Diagnosis) && slices.ContainsFunc(c.Looks, hasSource) {
		text = append(text, "The data are not just a few sources over the sensors' own noise. Some of what is taken for the wanted signal may be noise or reverberation, which would overstate its SINR.")
	}
	if faults := c.Diagnosis.Faults; len(faults) > 0 {
		text = append(text, "Check the array. "+faultsInWords(faults))
	}
	if c.Basis == results.Estimate {
		text = append(text, "These figures are estimates, from snapshots held back from training.")
	}
	return text
}

func named(scores []results.Score) string {
	return list(mapped(scores, func(s results.Score) string { return s.Method }))
}

func withVerdict(l results.Look, v results.Verdict) []results.Score {
	return filter(l.Scores, func(s results.Score) bool { return s.Verdict == v })
}

func best(l results.Look) (results.Score, bool) {
	if all := withVerdict(l, results.Best); len(all) > 0 {
		return all[0], true
	}
	return results.Score{}, false
}

// advice names the method to use, and gives the figures that decided it.
func advice(l results.Look) string {
	b, ok := best(l)
	if !ok {
		return "No method is recommended: each of those compared cancels the signal, needs the truth or cannot run."
	}
	ties := withVerdict(l, results.AsGood)
	if ahead := filter(ties, func(s results.Score) bool { return s.Merit() > b.Merit()+evaluation.Tie }); len(ahead) > 0 {
		return fmt.Sprintf("Use %s, which is the safest. The estimates are higher for %s, by up to %s, but on these snapshots chance could give a lead of %s.",
			b.Method, named(ahead), dB(slices.Max(mapped(ahead, results.Score.Merit))-b.Merit()), dB(l.Margin.Float()))
	}
	if alike := unresolved(l, b); len(alike) > 0 {
		lacking := "the array's calibration"
		if !l.TestOffset.Known() {
			lacking = "the array's geometry"
		}
		return fmt.Sprintf("The data cannot tell %s apart. The capture's own source is so strong that what they pass of the other sources "+
			"is known only to about %s. The best guess is %s, at %s. To settle it, give more snapshots, a capture without the signal, "+
			"or %s.", named(append([]results.Score{b}, alike...)), dB(l.Doubt.Float()), b.Method, dB(b.Merit()), lacking)
	}
	if !(l.Doubt.Float() > evaluation.Tie) && len(ties) > 0 && slices.ContainsFunc(append(ties, b), isPlainDAS) {
		return fmt.Sprintf("Adapting gains little here, so das will do. The best is %s. "+
			"As good to within %g dB: %s.", b.Method, evaluation.Tie, named(ties))
	}
	text := fmt.Sprintf("Use %s. ", b.Method)
	lead := versusDAS(results.Of(b.Merit()-l.PlainEstimate.Float()), "above", "below")
	switch {
	case b.SINR.Known():
		text += fmt.Sprintf("Its SINR is %s, which is %s short of the oracle and %s.", dB(b.SINR.Float()), dB(b.Loss.Float()), versusDAS(b.Gain, "above", "below"))
	case l.SourceShare.Float() == 1:
		text += fmt.Sprintf("It gives the capture's own source an SINR of about %s, which is %s.", dB(b.Merit()), lead)
	case l.SourceShare.Float() > 0:
		text += fmt.Sprintf("Its estimated SINR, averaged over the cells, is %s.", lead)
	default:
		text += fmt.Sprintf("The mean SINR that it gives a test signal is %s. Its output power is %s.", lead, versusDAS(b.Gain, "below", "above"))
	}
	if len(ties) > 0 {
		text += fmt.Sprintf(" As good to within %g dB: %s.", evaluation.Tie, named(ties))
	}
	return text
}

// isPlainDAS reports whether s is of delay-and-sum with no constraints. With constraints it has a Note.
func isPlainDAS(s results.Score) bool { return s.Method == "das" && s.Note == "" }

// largeDoubt is the results.Look.Doubt, in dB, from which the conclusion says that methods cannot be told apart.
const largeDoubt = 3.0

// unresolved returns the methods within largeDoubt of the best, if the look has that much doubt.
// Their extra interference is then less than the leakage that is added to every estimate.
func unresolved(l results.Look, best results.Score) []results.Score {
	return filter(ranked(l), func(s results.Score) bool {
		return l.Doubt.Float() >= largeDoubt && !s.Own && (s.Verdict == "" || s.Verdict == results.AsGood) && best.Merit()-s.Merit() < largeDoubt
	})
}

// versusDAS puts a gain over delay-and-sum in words.
func versusDAS(gain results.Number, better, worse string) string {
	switch g := gain.Float(); {
	case g >= 0.05:
		return fmt.Sprintf("%s %s delay-and-sum's", dB(g), better)
	case g <= -0.05:
		return fmt.Sprintf("%s %s delay-and-sum's", dB(-g), worse)
	}
	return "the same as delay-and-sum's"
}

// cautions returns what else the reader must know of one look.
func cautions(l results.Look) []string {
	var text []string
	b, ok := best(l)
	for _, s := range l.Scores {
		switch behind := b.Merit() - s.Merit(); {
		case !ok || s.Verdict != "":
		case s.Own && math.Abs(behind) < 0.05:
			text = append(text, fmt.Sprintf("The weights in %s score the same as %s.", s.Method, b.Method))
		case s.Own && behind >= 0:
			text = append(text, fmt.Sprintf("The weights in %s are %s behind %s.", s.Method, dB(behind), b.Method))
		case s.Own:
			text = append(text, fmt.Sprintf("The weights in %s are %s ahead of %s, but they "+
				"may have trained on the snapshots that score them.", s.Method, dB(-behind), b.Method))
		case s.Method == beam.Default:
			text = append(text, fmt.Sprintf("The default method, %s, is %s behind.", s.Method, dB(behind)))
		}
	}
	text = append(text, cancellation(l)...)
	if l.Neighbour {
		which := "A strong source"
		if hasSource(l) { // which has just been named
			which = "A second strong arrival, which may be its echo,"
		}
		text = append(text, which+" lies in the main lobe, but too far from the look for the signal, and is taken to be an interferer. If it is the wanted signal, move --look onto it, or widen --sector.")
	}
	return text
}

func hasSource(l results.Look) bool {
	return slices.ContainsFunc(l.Scores, func(s results.Score) bool { return s.SourceKept.Known() })
}

// cancellation names the methods that cancel the signal, and says when that would not matter.
func cancellation(l results.Look) []string {
	var text []string
	cancel := withVerdict(l, results.Cancels)
	if lost := filter(l.Scores, func(s results.Score) bool { return s.TestKept.Float() < evaluation.TestKept }); len(lost) > 0 {
		worst := slices.Min(mapped(lost, func(s results.Score) float64 { return s.TestKept.Float() }))
		text = append(text, fmt.Sprintf("A signal just off the look direction is cancelled, by up to %s, by %s.", dB(-worst), named(lost)))
	}
	if hasSource(l) {
		source := "The capture itself has a source inside the main lobe, which is taken to be the wanted signal."
		if lost := filter(l.Scores, func(s results.Score) bool { return s.SourceKept.Float() < evaluation.SourceKept }); len(lost) > 0 {
			source += fmt.Sprintf(" It is cancelled by %s.", named(lost))
		}
		text = append(text, source+" If it is an interferer, go by gain.")
	}
	if b, ok := best(l); ok && len(cancel) > 0 && !hasSource(l) {
		text = append(text, apparentAdvantage(b, cancel)...)
	}
	return text
}

// apparentAdvantage explains any score in which a method that cancels the signal beats the best method.
func apparentAdvantage(b results.Score, cancel []results.Score) []string {
	leader := func(of func(results.Score) float64) (name string, lead float64) {
		s := slices.MaxFunc(cancel, func(x, y results.Score) int { return cmp.Compare(of(x), of(y)) })
		return s.Method, of(s) - of(b)
	}
	if name, lead := leader(results.Score.Merit); lead > evaluation.Tie {
		return []string{fmt.Sprintf("The estimated SINR of %s is %s higher than that of %s, but it does not keep the signal's level.", name, dB(lead), b.Method)}
	}
	if name, lead := leader(func(s results.Score) float64 { return min(s.TestOn.Float(), s.TestUnseen.Float()) }); lead > 1 {
		return []string{fmt.Sprintf("With exact steering, %s would do %s better than %s.", name, dB(lead), b.Method)}
	}
	if name, lead := leader(func(s results.Score) float64 { return s.Gain.Float() }); lead > 1 {
		return []string{fmt.Sprintf("The output of %s is %s lower than that of %s. That is a gain only if the snapshots "+
			"it trains on hold interference and noise alone.", name, dB(lead), b.Method)}
	}
	return nil
}
