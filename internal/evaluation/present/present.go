// Package present turns results into words, tables and plots.
package present

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"bfkit/beam"
	"bfkit/internal/chart"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sys/console"
	"bfkit/report"
)

// maxDetailed is the number of captures up to which each has its own sections.
const maxDetailed = 8

// Document is a report, and its plots under the names of their files.
type Document struct {
	report.Report
	Plots []Plot
}

// Plot is one figure of a Document.
type Plot struct {
	Name string
	chart.Chart
}

// Results returns the document of a run of evaluate. It also writes its conclusion
// and findings into r, so that they are saved with the numbers.
func Results(r *results.Results) *Document {
	d := new(Document)
	for i := range r.Captures {
		r.Captures[i].Diagnosis.Findings = findings(r.Captures[i])
	}
	switch {
	case len(r.Studies) > 0:
		d.studies(r.Studies)
	case len(r.Captures) == 1:
		c := r.Captures[0]
		d.Title, d.Conclusion = "Beamformers on "+c.Name, conclude(c)
		d.capture(c, "", "")
	default:
		d.summary(r)
		d.Title = fmt.Sprintf("Beamformers on %d captures", len(r.Captures))
		for i, c := range r.Captures {
			if len(r.Captures) <= maxDetailed {
				d.add(report.Section{Title: c.Name, Text: conclude(c), Detail: true})
				d.capture(c, c.Name+": ", fmt.Sprintf("capture%d-", i))
			}
		}
	}
	return d.finish(r)
}

// Campaign is Results for merged results, which it only summarises.
func Campaign(r *results.Results) *Document {
	d := new(Document)
	d.summary(r)
	d.Title = "Campaign of " + console.Plural(len(r.Captures)+len(r.Failures), "capture")
	return d.finish(r)
}

func (d *Document) finish(r *results.Results) *Document {
	r.Conclusion = d.Conclusion
	d.add(report.Section{Title: "Methods", Table: glossary(r), Detail: true})
	table := [][]string{{"setting", "value"}}
	for _, s := range r.Settings {
		table = append(table, []string{s.Name, s.Value})
	}
	d.add(report.Section{Title: "Settings", Table: table, Detail: true})
	return d
}

// add appends s, unless it has nothing but a title and the heads of a table.
func (d *Document) add(s report.Section) {
	if len(s.Table) < 2 {
		s.Table = nil
	}
	if len(s.Text)+len(s.Figures)+len(s.Table) > 0 {
		d.Sections = append(d.Sections, s)
	}
}

// plot puts c in a section, and among the plots.
func (d *Document) plot(s *report.Section, name, caption string, c chart.Chart) {
	d.Plots = append(d.Plots, Plot{name, c})
	s.Figures = append(s.Figures, report.Figure{Caption: caption, SVG: c.SVG})
}

// glossary says what each method in r is.
func glossary(r *results.Results) [][]string {
	used := map[string]bool{}
	for _, s := range r.Studies {
		for _, p := range s.Points {
			used[p.Method] = true
		}
	}
	for _, c := range r.Captures {
		for _, l := range c.Looks {
			for _, s := range l.Scores {
				used[s.Method] = true
			}
		}
	}
	table := [][]string{{"method", "what it is"}}
	for _, m := range beam.Methods() {
		if used[m.Name] {
			table = append(table, []string{m.Name, m.Summary})
		}
	}
	if used[results.Printed] {
		table = append(table, []string{results.Printed, "the paper's Algorithm 1 as printed: spiked with --signal present --noise-reference mean"})
	}
	return table
}

// style gives a method the same look in every plot. There are more methods than
// colours, so those that share a plot are assigned different ones explicitly.
func style(name string) chart.Style {
	const spare = 21
	s, chosen := map[string]chart.Style{
		oracle: chart.Reference, "spiked": 1, results.Printed: 14, "oracle-loading": 3, "eigenspace": 4, "smi": 5, "loaded": 20, "das": 7,
		"auto": 9, "reconstruct": 10, "robust-capon": 11, "mvdr": 12, "spiked-scm": 13, "dmr": 16, results.Equivalent: 18,
	}[name]
	if !chosen {
		s = chart.Style(spare + 1 + slices.IndexFunc(beam.Methods(), func(m beam.Method) bool { return m.Name == name }))
	}
	return s
}

const oracle = "oracle"

// fixed formats v, with a dash if it is missing and no sign on a zero.
func fixed(v float64, decimals int) string {
	if math.IsNaN(v) {
		return "–"
	}
	if math.Abs(v) >= 1e7 {
		return strconv.FormatFloat(v, 'e', 2, 64)
	}
	s := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(s, "-0.") == "" {
		return strings.TrimPrefix(s, "-")
	}
	return s
}

func dB(v float64) string { return fixed(v, 1) + " dB" }

// list joins items as "a, b and c".
func list(items []string) string {
	if n := len(items); n > 1 {
		return strings.Join(items[:n-1], ", ") + " and " + items[n-1]
	}
	return strings.Join(items, "")
}

func mapped[In, Out any](in []In, f func(In) Out) []Out {
	out := make([]Out, len(in))
	for i, v := range in {
		out[i] = f(v)
	}
	return out
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(v T) bool { return !keep(v) })
}

// unique returns the distinct values in the order they first appear.
func unique(values []string) []string {
	seen := map[string]bool{}
	return filter(values, func(v string) bool {
		first := !seen[v]
		seen[v] = true
		return first
	})
}

// withoutEmpty drops the columns of a table that hold only dashes or nothing.
func withoutEmpty(table [][]string) [][]string {
	for i := len(table[0]) - 1; i > 0; i-- {
		if !slices.ContainsFunc(table[1:], func(row []string) bool { return row[i] != "" && row[i] != "–" }) {
			for j := range table {
				table[j] = slices.Delete(table[j], i, i+1)
			}
		}
	}
	return table
}
