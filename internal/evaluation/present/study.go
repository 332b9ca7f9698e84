package present

import (
	"fmt"
	"math"
	"slices"

	"bfkit/beam"
	"bfkit/internal/chart"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/evaluation/study"
	"bfkit/internal/sys/console"
	"bfkit/report"
)

// maxCurves is how many methods one plot can tell apart.
const maxCurves = 7

func (d *Document) studies(all []results.Study) {
	d.Title, d.Conclusion = "Beamformers on simulated scenes", concludeStudies(all)
	for _, s := range all {
		section := report.Section{Text: []string{s.Scene}}
		switch {
		case s.Name == study.Rho:
			d.rho(&section, s)
		case s.Name == study.Beampattern:
			d.beampatterns(&section, s)
		case s.Name == study.Random:
			d.random(&section, s)
		case len(scenesOf(s)) == 1:
			d.scene(&section, s)
		default:
			d.sweep(&section, s)
		}
		for _, p := range filter(s.Points, func(p results.Point) bool { return p.Note != "" }) {
			section.Notes = append(section.Notes, fmt.Sprintf("%s cannot run (%s): %s", p.Method, p.Scene, reason(p.Method, p.Note)))
		}
		d.add(section)
	}
}

func methodsOf(s results.Study) []string {
	return unique(mapped(s.Points, func(p results.Point) string { return p.Method }))
}

func scenesOf(s results.Study) []string {
	return unique(mapped(s.Points, func(p results.Point) string { return p.Scene }))
}

func pointsOf(s results.Study, name string) []results.Point {
	return filter(s.Points, func(p results.Point) bool { return p.Method == name })
}

// find returns the point of a method in a scene, in which all is missing if there is none.
func find(s results.Study, scene, name string) results.Point {
	if i := slices.IndexFunc(s.Points, func(p results.Point) bool { return p.Scene == scene && p.Method == name }); i >= 0 {
		return s.Points[i]
	}
	return results.Point{}
}

// grid returns a table with a row for each scene and a column for each method.
func grid(s results.Study, cell func(results.Point) string) [][]string {
	methods := methodsOf(s)
	table := [][]string{append([]string{"scene"}, methods...)}
	for _, scene := range scenesOf(s) {
		table = append(table, append([]string{scene}, mapped(methods, func(name string) string { return cell(find(s, scene, name)) })...))
	}
	return table
}

// transposed swaps the rows and columns of a table, and renames its corner.
func transposed(table [][]string, corner string) [][]string {
	out := make([][]string, len(table[0]))
	for i := range out {
		out[i] = mapped(table, func(row []string) string { return row[i] })
	}
	out[0][0] = corner
	return out
}

// curve returns one method's values, and their intervals, against the study's parameter.
func curve(s results.Study, name string, of func(results.Point) (y, low, high results.Number)) chart.Series {
	c := chart.Series{Name: name, Style: style(name)}
	for _, p := range pointsOf(s, name) {
		y, low, high := of(p)
		c.X, c.Y, c.Low, c.High = append(c.X, p.Value.Float()), append(c.Y, y.Float()), append(c.Low, low.Float()), append(c.High, high.Float())
	}
	return c
}

// groups splits the methods among plots: the paper's first, and then the others beside the default.
func groups(methods []string) [][]string {
	if len(methods) <= maxCurves {
		return [][]string{methods}
	}
	inPaper := func(name string) bool { return slices.Contains(study.PaperMethods, name) }
	all := [][]string{filter(methods, inPaper)}
	common := filter(methods, func(name string) bool { return name == oracle || name == beam.Default })
	others := filter(methods, func(name string) bool { return !inPaper(name) })
	plots := (len(others) + maxCurves - len(common) - 1) / (maxCurves - len(common))
	for _, group := range slices.Backward(slices.Collect(slices.Chunk(others, (len(others)+plots-1)/plots))) {
		all = append(all, slices.Concat(common, group))
	}
	return all
}

// numbered returns the name of the file and the title of the plot of group i.
func numbered(file, title string, i int) (string, string) {
	if i == 0 {
		return file, title
	}
	return fmt.Sprintf("%s-%d", file, i+1), fmt.Sprintf("%s: methods, set %d", title, i+1)
}

func trials(s results.Study) string { return console.Plural(s.Points[0].Trials, "trial") }

func (d *Document) rho(section *report.Section, s results.Study) {
	section.Title = "Output power against the number of sensors"
	section.Table = grid(s, func(p results.Point) string { return fixed(p.Rho.Float(), 3) })
	section.Notes = []string{fmt.Sprintf("Mean ρ, the output power over the noise power, in %s. The oracle's is ρ_min. "+
		"equivalent is the deterministic equivalent of the paper's Theorems 1 and 2.", trials(s))}
	plot := chart.Lines{Title: "Output power at n = 2N", XLabel: s.Parameter, YLabel: "ρ, output power over noise power"}
	for _, name := range methodsOf(s) {
		c := curve(s, name, func(p results.Point) (y, low, high results.Number) { return p.Rho, p.RhoLow, p.RhoHigh })
		switch name {
		case oracle:
			c.Name = "oracle, ρ_min"
		case results.Equivalent:
			c.Name = "deterministic equivalent"
		}
		plot.Series = append(plot.Series, c)
	}
	d.plot(section, s.Name, "Lower is better. Bands are 95 % confidence intervals of the mean.", plot)
	if close := filter(plot.Series, func(c chart.Series) bool { return c.Name != "smi" }); len(close) < len(plot.Series) {
		plot.Title, plot.Series = "Output power at n = 2N, without smi", close
		d.plot(section, s.Name+"-detail", "The same, enlarged. Curves that are nearly equal lie on top of each other.", plot)
	}
}

func (d *Document) beampatterns(section *report.Section, s results.Study) {
	section.Title = "Mean beampatterns"
	section.Table = [][]string{append([]string{"method"}, mapped(s.Interferers, func(azimuth float64) string { return fmt.Sprintf("%g°", azimuth) })...)}
	section.Notes = []string{fmt.Sprintf("The response toward each interferer in dB, averaged in dB over %s.", trials(s))}
	curves := map[string]chart.Series{}
	for _, name := range methodsOf(s) {
		c := curve(s, name, func(p results.Point) (y, low, high results.Number) { return p.Response, low, high })
		row := []string{name}
		for _, azimuth := range s.Interferers {
			if i := slices.Index(c.X, azimuth); i >= 0 {
				row = append(row, fixed(c.Y[i], 1))
			} else {
				row = append(row, fixed(math.NaN(), 1))
			}
		}
		curves[name], section.Table = c, append(section.Table, row)
	}
	for i, group := range groups(methodsOf(s)) {
		series := mapped(group, func(name string) chart.Series { return curves[name] })
		if i == 0 {
			d.plot(section, s.Name, "Curves that are nearly equal lie on top of each other.", patterns("Mean beampatterns", s.Interferers, series))
		}
		file, title := numbered(s.Name+"-detail", "Mean beampatterns near the look direction", i)
		d.plot(section, file, "The main lobe and the two nearest interferers.", patterns(title, s.Interferers, mapped(series, nearLook)))
	}
}

// nearLook returns the part of a beampattern that the study takes finely.
func nearLook(c chart.Series) chart.Series {
	from, _ := slices.BinarySearch(c.X, study.FineFrom)
	to, _ := slices.BinarySearch(c.X, study.FineTo)
	return chart.Series{Name: c.Name, X: c.X[from:to], Y: c.Y[from:to], Style: c.Style}
}

func (d *Document) sweep(section *report.Section, s results.Study) {
	section.Table = grid(s, func(p results.Point) string { return fixed(p.SINR.Float(), 1) })
	section.Notes = []string{fmt.Sprintf("Output SINR in dB: 10·log10 of the mean of %s.", trials(s))}
	if s.Parameter == "" {
		section.Title = "Output SINR, scene by scene"
		return
	}
	section.Title = "Output SINR against " + s.Parameter
	if len(section.Table) < len(section.Table[0]) {
		section.Table = transposed(section.Table, "method")
	}
	for i, group := range groups(methodsOf(s)) {
		file, title := numbered(s.Name, "SINR against "+s.Parameter, i)
		plot := chart.Lines{Title: title, XLabel: s.Parameter, YLabel: "output SINR (dB)", Series: mapped(group, func(name string) chart.Series {
			return curve(s, name, func(p results.Point) (y, low, high results.Number) { return p.SINR, p.SINRLow, p.SINRHigh })
		})}
		plot.Series = mapped(plot.Series, finitePart)
		plot.LogX = slices.Contains([]string{"ratio", "beta", "sweep-beta", "sweep-snapshots"}, s.Name)
		d.plot(section, file, "Higher is better. Bands are 95 % confidence intervals of the mean. Curves that are nearly equal hide each other; the table has them all.", plot)
	}
}

// finitePart drops the last point of a curve if it lies at infinity, as β may. The table has it.
func finitePart(c chart.Series) chart.Series {
	if n := len(c.X) - 1; math.IsNaN(c.X[n]) {
		c.X, c.Y, c.Low, c.High = c.X[:n], c.Y[:n], c.Low[:n], c.High[:n]
	}
	return c
}

// scene shows a study of one scene.
func (d *Document) scene(section *report.Section, s results.Study) {
	section.Title = "Exact scores"
	section.Table = [][]string{{"method", "SINR", "±", "loss", "median loss", "95th pct loss", "rho"}}
	section.Notes = []string{fmt.Sprintf("Means of %s, in dB but for rho, the output power over the noise power. "+
		"±: the 95 %% confidence interval. loss: SINR short of the oracle's.", trials(s))}
	dots, sinr := chart.Dots{Title: "Output SINR", XLabel: "output SINR (dB)"}, chart.Column{Name: "mean, and its 95 % confidence interval"}
	for _, p := range s.Points {
		section.Table = append(section.Table, []string{p.Method, fixed(p.SINR.Float(), 2), fixed(p.SINRHigh.Float()-p.SINR.Float(), 2),
			fixed(p.Loss.Float(), 2), fixed(p.LossMedian.Float(), 2), fixed(p.Loss95.Float(), 2), fixed(p.Rho.Float(), 3)})
		dots.Rows, sinr.Values = append(dots.Rows, p.Method), append(sinr.Values, p.SINR.Float())
		sinr.Low, sinr.High = append(sinr.Low, p.SINRLow.Float()), append(sinr.High, p.SINRHigh.Float())
	}
	dots.Columns = []chart.Column{sinr}
	d.plot(section, "sinr", "Further right is better.", dots)
}

func (d *Document) random(section *report.Section, s results.Study) {
	section.Title = "Loss from the oracle in random scenes"
	section.Table = [][]string{{"method"}}
	section.Notes = []string{fmt.Sprintf("The median and the 95th percentile of the loss in dB, over %s on each shape of array.", trials(s))}
	dots := chart.Dots{Title: section.Title, XLabel: "loss (dB)", Rows: methodsOf(s)[1:]}
	for _, name := range dots.Rows {
		section.Table = append(section.Table, []string{name})
	}
	for _, shape := range scenesOf(s) {
		section.Table[0] = append(section.Table[0], shape+" median", shape+" 95th")
		column := chart.Column{Name: shape}
		for i, name := range dots.Rows {
			p := find(s, shape, name)
			section.Table[i+1] = append(section.Table[i+1], fixed(p.LossMedian.Float(), 2), fixed(p.Loss95.Float(), 2))
			column.Values, column.High = append(column.Values, p.LossMedian.Float()), append(column.High, p.Loss95.Float())
		}
		column.Low = column.Values
		dots.Columns = append(dots.Columns, column)
	}
	d.plot(section, s.Name, "Further left is better. Points are medians, and bars reach the 95th percentile.", dots)
}
