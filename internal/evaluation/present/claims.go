package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"bfkit/beam"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/evaluation/study"
)

// concludeStudies says which method did best, and how the paper's claims fared.
func concludeStudies(all []results.Study) []string {
	var points []results.Point
	var claims []string
	for _, s := range all {
		switch s.Name {
		case study.Rho:
			claims = append(claims, convergence(s)...)
		case study.Beampattern:
			claims = append(claims, nullDepth(s)...)
		case study.Random:
			claims = append(claims, lowestTailLoss(s)...)
		default:
			points = append(points, s.Points...)
		}
	}
	// The paper makes its claim of the sweep over SNR, which the table of scenes holds too.
	if i := slices.IndexFunc(all, func(s results.Study) bool { return s.Name == study.SNR || s.Name == study.Scenes }); i >= 0 {
		claims = append(paperClaim(all[i]), claims...)
	}
	if text := append(minimaxLoss(points), claims...); len(text) > 0 {
		return text
	}
	return []string{"There is nothing to compare: no method that needs no truth ran in every scene."}
}

func needsTruth(name string) bool {
	m, _ := beam.Lookup(name)
	return m.NeedsTruth
}

// minimaxLoss names the method whose largest loss from the oracle is least.
func minimaxLoss(points []results.Point) []string {
	all := results.Study{Points: points}
	var worst []results.Point
	for _, name := range methodsOf(all) {
		if own := pointsOf(all, name); !needsTruth(name) && !slices.ContainsFunc(own, func(p results.Point) bool { return !p.Loss.Known() }) {
			worst = append(worst, slices.MaxFunc(own, byLoss))
		}
	}
	if len(worst) == 0 {
		return nil
	}
	describe := func(p results.Point) string {
		if len(scenesOf(all)) == 1 {
			return fmt.Sprintf("is %s dB short of the oracle", fixed(p.Loss.Float(), 2))
		}
		return fmt.Sprintf("is at most %s dB short of the oracle (%s)", fixed(math.Ceil(100*p.Loss.Float())/100, 2), p.Scene)
	}
	winner := slices.MinFunc(worst, byLoss)
	text := fmt.Sprintf("Of the methods that need no truth, %s stays nearest the best possible: it %s.", winner.Method, describe(winner))
	for _, p := range worst {
		if p.Method == beam.Default && p.Method != winner.Method {
			text += fmt.Sprintf(" The default, %s, %s.", p.Method, describe(p))
		}
	}
	return []string{text}
}

func byLoss(a, b results.Point) int { return cmp.Compare(a.Loss.Float(), b.Loss.Float()) }

// paperClaim tests the paper's claim that its method has the highest SINR of those that
// work from samples. A rival is ahead only where the two intervals do not meet.
func paperClaim(s results.Study) []string {
	printed := pointsOf(s, results.Printed)
	rivals := filter(methodsOf(s), func(name string) bool { return name != oracle && name != results.Printed })
	if len(printed) == 0 || len(rivals) == 0 {
		return nil
	}
	var ahead []string
	for _, name := range rivals {
		wins, most, where := 0, 0.0, ""
		for _, p := range printed {
			if rival := find(s, p.Scene, name); rival.SINRLow.Float() > p.SINRHigh.Float() {
				if wins++; rival.SINR.Float()-p.SINR.Float() > most {
					most, where = rival.SINR.Float()-p.SINR.Float(), p.Scene
				}
			}
		}
		if wins > 0 && (slices.Contains(study.PaperMethods, name) || name == "spiked-scm") && name != beam.Default {
			ahead = append(ahead, fmt.Sprintf("%s in %d of %d scenes, by up to %s (%s)", name, wins, len(printed), dB(most), where))
		}
	}
	const claim = "The paper reports that its Algorithm 1 has the highest SINR of the sample-based methods. "
	if ahead == nil {
		return []string{claim + "None of the earlier methods run here is clearly ahead of it."}
	}
	return []string{claim + "That does not hold here. Ahead of it are: " + strings.Join(ahead, "; ") + "."}
}

// convergence says whether the mean ρ approaches the deterministic equivalent.
func convergence(s results.Study) []string {
	for _, name := range []string{results.Printed, beam.Default} {
		if points := pointsOf(s, name); len(points) > 1 {
			first, last := points[0], points[len(points)-1]
			gap := func(p results.Point) float64 { return p.Rho.Float() - find(s, p.Scene, results.Equivalent).Rho.Float() }
			verb := "approaches"
			if math.IsNaN(gap(last) - gap(first)) {
				return nil
			}
			if !(math.Abs(gap(last)) < math.Abs(gap(first))) {
				verb = "does not approach"
			}
			return []string{fmt.Sprintf("The mean output power ρ of %s %s its deterministic equivalent as the array grows: the gap is %s at %s and %s at %s.",
				name, verb, fixed(gap(first), 2), first.Scene, fixed(gap(last), 2), last.Scene)}
		}
	}
	return nil
}

// nullDepth gives the shallowest mean null of each of the paper's methods.
func nullDepth(s results.Study) []string {
	var depths []string
	for _, name := range methodsOf(s) {
		nulls := filter(pointsOf(s, name), func(p results.Point) bool { return slices.Contains(s.Interferers, p.Value.Float()) })
		if len(nulls) > 0 && slices.Contains(study.PaperMethods, name) {
			depths = append(depths, dB(slices.Max(mapped(nulls, func(p results.Point) float64 { return p.Response.Float() })))+" for "+name)
		}
	}
	return []string{"In the mean beampatterns, the shallowest null toward an interferer is " + list(depths) + "."}
}

// lowestTailLoss names the method with the lowest 95th percentile of loss, on its worst shape of array.
func lowestTailLoss(s results.Study) []string {
	var name string
	var median, tail float64
	for _, m := range filter(methodsOf(s), func(name string) bool { return !needsTruth(name) }) {
		points := pointsOf(s, m)
		worst := slices.Max(mapped(points, func(p results.Point) float64 { return p.Loss95.Float() }))
		if !math.IsNaN(worst) && (name == "" || worst < tail) {
			name, tail, median = m, worst, slices.Max(mapped(points, func(p results.Point) float64 { return p.LossMedian.Float() }))
		}
	}
	if name == "" {
		return nil
	}
	return []string{fmt.Sprintf("In random scenes %s is the most dependable: on any shape of array its loss from the oracle "+
		"is at most %s at the median and %s at the 95th percentile.", name, dB(median), dB(tail))}
}
