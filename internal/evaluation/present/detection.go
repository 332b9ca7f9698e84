package present

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"bfkit/internal/chart"
	"bfkit/internal/evaluation/results"
	"bfkit/report"
)

// tolerated is the factor within which false alarms count as those asked for.
const tolerated = 1.5

// Detectors is Results for a study of the detectors.
func Detectors(r *results.Results) *Document {
	d := &Document{Report: report.Report{Title: "Detectors on simulated cubes"}}
	for _, scene := range unique(mapped(r.Detections, func(p results.Detection) string { return p.Scene })) {
		points := filter(r.Detections, func(p results.Detection) bool { return p.Scene == scene })
		alarms := byDetector(filter(points, func(p results.Detection) bool { return !p.SNR.Known() }))
		targets := byDetector(filter(points, func(p results.Detection) bool { return p.SNR.Known() }))
		name := strings.ToLower(strings.Fields(scene)[0])
		d.falseAlarms(scene, name, alarms)
		d.detections(scene, name, targets)
		d.Conclusion = append(d.Conclusion, concludeDetectors(scene, targets))
	}
	return d.finish(r)
}

func byDetector(points []results.Detection) (rows [][]results.Detection) {
	for _, name := range unique(mapped(points, func(p results.Detection) string { return p.Detector })) {
		rows = append(rows, filter(points, func(p results.Detection) bool { return p.Detector == name }))
	}
	return rows
}

func excess(p results.Detection) float64 { return p.Measured.Float() / p.Requested.Float() }

func (d *Document) falseAlarms(scene, name string, rows [][]results.Detection) {
	asked := mapped(rows[0], func(p results.Detection) float64 { return p.Requested.Float() })
	s := report.Section{
		Title: scene + ": false alarms, over those asked for",
		Table: [][]string{append([]string{"detector", "training cells"}, mapped(asked, func(pfa float64) string { return fmt.Sprintf("at %g", pfa) })...)},
		Notes: []string{fmt.Sprintf("Over %d cells, in one look and Doppler.", rows[0][0].Cells)},
	}
	lines := chart.Lines{Title: scene + ": false alarms", XLabel: "Rate asked for", YLabel: "log10 of the rate measured", LogX: true}
	for _, row := range rows {
		s.Table = append(s.Table, append([]string{row[0].Detector, fmt.Sprint(row[0].Train)}, mapped(row, func(p results.Detection) string { return fixed(excess(p), 2) })...))
		lines.Series = append(lines.Series, chart.Series{Name: row[0].Detector, X: asked, Y: mapped(row, func(p results.Detection) float64 { return math.Log10(p.Measured.Float()) })})
	}
	lines.Series = append(lines.Series, chart.Series{Name: "as asked", X: asked, Y: mapped(asked, math.Log10), Style: chart.Reference, Bare: true})
	d.plot(&s, name+"-false-alarms", "A detector above the black line raises more false alarms than it was asked for.", lines)
	d.add(s)
}

func nominal(p results.Detection) float64 { return p.Detected.Float() }
func fairly(p results.Detection) float64  { return p.DetectedFairly.Float() }

func (d *Document) detections(scene, name string, rows [][]results.Detection) {
	first := rows[0][0]
	s := report.Section{
		Title: fmt.Sprintf("%s: the SNR that detects a target, in dB, at a rate of %g", scene, first.Requested.Float()),
		Table: [][]string{{"detector", "50 %", "90 %", "50 %, true rate", "90 %, true rate"}},
		Notes: []string{fmt.Sprintf("Over %d cells. For the true rate, each threshold is moved until the false alarms are as asked.", first.Cells)},
	}
	rate, kind := fairly, "a true"
	if !first.DetectedFairly.Known() {
		rate, kind = nominal, "a requested"
	}
	lines := chart.Lines{
		Title:  fmt.Sprintf("%s: detection at %s rate of %g", scene, kind, first.Requested.Float()),
		XLabel: "SNR (dB)", YLabel: "Share of targets detected", YRange: chart.Range{Min: -0.02, Max: 1.02},
	}
	for _, row := range rows {
		s.Table = append(s.Table, []string{
			row[0].Detector, fixed(reaches(row, nominal, 0.5), 1), fixed(reaches(row, nominal, 0.9), 1), fixed(reaches(row, fairly, 0.5), 1), fixed(reaches(row, fairly, 0.9), 1),
		})
		lines.Series = append(lines.Series, chart.Series{Name: row[0].Detector, X: mapped(row, func(p results.Detection) float64 { return p.SNR.Float() }), Y: mapped(row, rate)})
	}
	s.Table = withoutEmpty(s.Table)
	d.plot(&s, name+"-detection", "The SNR includes the gains of the array and the pulses.", lines)
	d.add(s)
}

// reaches returns the SNR at which the rate first passes share, or NaN if the sweep does not show it.
func reaches(row []results.Detection, rate func(results.Detection) float64, share float64) float64 {
	i := slices.IndexFunc(row, func(p results.Detection) bool { return rate(p) >= share })
	if i < 1 {
		return math.NaN()
	}
	low, high := row[i-1], row[i]
	return low.SNR.Float() + (high.SNR.Float()-low.SNR.Float())*(share-rate(low))/(rate(high)-rate(low))
}

func concludeDetectors(scene string, rows [][]results.Detection) string {
	first := rows[0][0]
	if !first.DetectedFairly.Known() {
		return fmt.Sprintf("%s: there are too few cells to measure false alarms at %g; raise --cells or --pfa.", scene, first.Requested.Float())
	}
	var holding, over []string
	best, least := "", math.Inf(1)
	for _, row := range rows {
		if p := row[0]; excess(p) <= tolerated {
			holding = append(holding, p.Detector)
		} else {
			over = append(over, fmt.Sprintf("%s times as many for %s", fixed(excess(p), 1), p.Detector))
		}
		if snr := reaches(row, fairly, 0.5); snr < least {
			best, least = row[0].Detector, snr
		}
	}
	if holding != nil {
		over = append([]string{"as asked, or fewer, for " + list(holding)}, over...)
	}
	text := fmt.Sprintf("%s: at %g, false alarms are %s.", scene, first.Requested.Float(), strings.Join(over, "; "))
	if best != "" && len(rows) > 1 {
		text += fmt.Sprintf(" At that true rate %s is the first to detect half of the targets, at %s.", best, dB(least))
	}
	return text
}
