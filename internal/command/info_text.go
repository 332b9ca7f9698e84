package command

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"bfkit/internal/meta"
	"bfkit/internal/sys/console"
	"bfkit/internal/units"
)

// summary is a list of labelled lines.
type summary struct{ strings.Builder }

func (s *summary) add(label, format string, args ...any) {
	fmt.Fprintf(s, "%-12s %s\n", label, console.Printable(fmt.Sprintf(format, args...)))
}

// WriteText writes d for a person to read.
func (d *Description) WriteText(w io.Writer) error {
	var s summary
	m := &d.parsed
	s.add("kind", "%s (%s)", d.Kind, d.Format)
	if d.Layout != "" {
		s.add("stored as", "%s", d.Layout)
	}
	if d.Snapshots > 0 {
		s.add("snapshots", "%d", d.Snapshots)
	}
	if d.Sensors > 0 {
		s.add(map[bool]string{false: "sensors", true: "beams"}[d.Kind == meta.Beams], "%d", d.Sensors)
	}
	if d.Rate > 0 {
		s.add("rate", "%.10g Hz, %.4g s in all", d.Rate, float64(d.Snapshots)/d.Rate)
	}
	if !d.Start.IsZero() {
		s.add("start", "%s", d.Start.UTC().Format(time.RFC3339Nano))
	}
	if d.Frequency > 0 {
		s.add("frequency", "%.10g Hz", d.Frequency)
	}
	s.addStages(m, d.Array)
	d.summariseResults(&s)
	for i, member := range d.Members {
		s.add(map[bool]string{true: "members"}[i == 0], "%-14s %-10s %s", member.Name, member.Type, tuple(member.Shape))
	}
	for i, dataset := range d.Datasets {
		s.add(map[bool]string{true: "datasets"}[i == 0], "%s", dataset)
	}
	for _, warning := range m.Warnings {
		s.add(map[bool]string{false: "warning", true: "hint"}[warning.Hint], "%s", warning.Describe(d.estimated()))
	}
	for _, note := range d.Notes {
		if note != "" {
			s.add("note", "%s", note)
		}
	}
	_, err := io.WriteString(w, s.String())
	return err
}

// estimated returns the number of cells that the file was made from. A scan has summed its bins.
func (d *Description) estimated() int {
	for _, member := range d.Members {
		if d.Kind == meta.Scan && member.Name == "frequencies" && len(member.Shape) == 1 {
			return d.parsed.Blocks * member.Shape[0]
		}
	}
	return d.parsed.Cells()
}

// addStages adds a line for each stage that has run.
func (s *summary) addStages(m *meta.Meta, a *ArrayDescription) {
	if m.Cube != nil {
		s.addCube(m)
	} else if c := m.Capture; m.Gridded() {
		text := console.Plural(m.Blocks, "block")
		if c.Block > 0 {
			text += fmt.Sprintf(" of %d", c.Block)
		}
		if c.FFT > 0 && m.Kind == meta.Scan {
			text += fmt.Sprintf(", summed over the bins of a %d-point FFT", c.FFT)
		} else if c.FFT > 0 {
			text += fmt.Sprintf(" × %s of a %d-point FFT", console.Plural(m.Bins, "bin"), c.FFT)
		}
		s.add("cells", "%s", text)
	}
	if g := m.Geometry; a != nil {
		s.addArray(a, m.Kind == "" || a.Reading != "")
	} else if g.Spacing != 0 {
		s.add("array", "a line, %g wavelengths apart", g.Spacing)
	}
	if c := m.Geometry.Compass; c != nil {
		s.add("compass", "angles are bearings, clockwise from north; +x points to %g°", c.Heading)
	}
	if scene := m.Scene; scene != nil {
		s.add("scene", "signal of %g dB at %s°, %s, seed %d", scene.SNR, list(scene.Look), console.Plural(len(scene.Interferers), "interferer"), scene.Seed)
	}
	if c := m.Convergence; c.Iterations > 0 {
		s.add("scatter", "%s, %s to a change of %.1g", m.Scatter.Estimator, console.Plural(c.Iterations, "iteration"), c.Residual)
	} else if m.Scatter.Estimator != "" {
		s.add("scatter", "%s", m.Scatter.Estimator)
	}
	if w := m.Weights; w != nil {
		if w.Look == nil {
			s.add("weights", "%s, with the steering vectors given", w.Method)
		} else {
			s.add("weights", "%s, toward %s°", w.Method, list(w.Look))
		}
		for _, c := range w.Choices {
			s.add("chose", "%s, for %s: %s", c.Choice, console.Plural(c.Beams, "beam"), c.Reason)
		}
	}
	if m.Scan != nil {
		s.add("scan", "%s%s", m.Scan.Method, map[bool]string{true: ", normalised"}[m.Scan.Normalised])
	}
}

// summariseResults adds the spikes or the peaks of a file of one cell.
func (d *Description) summariseResults(s *summary) {
	if d.first == nil {
		return
	}
	values, levels := d.first[0].Real, d.first[1].Real
	if d.Kind == meta.Spikes && len(levels) == 1 {
		var strengths []string
		for _, t := range values {
			strengths = append(strengths, fmt.Sprintf("%.1f", units.Decibels(t)))
		}
		if s.add("spikes", "%d, over a noise power of %.4g", len(values), levels[0]); len(values) > 0 {
			s.add("t", "%s dB", strings.Join(strengths, ", "))
		}
		return
	}
	d.addPeaks(s, values, levels)
}

// list shows a few angles, or the ends of many.
func list(angles []float64) string {
	if n := len(angles); n > 8 {
		return fmt.Sprintf("%d angles from %g to %g", n, angles[0], angles[n-1])
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(angles), "[]"), " ", ", ")
}

// tuple shows a shape in brackets, without the comma that NumPy puts after a lone axis.
func tuple(shape []int) string {
	var words []string
	for _, n := range shape {
		words = append(words, strconv.Itoa(n))
	}
	return "(" + strings.Join(words, ", ") + ")"
}
