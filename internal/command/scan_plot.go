package command

import (
	"fmt"
	"math"

	"bfkit/internal/meta"
	"bfkit/internal/scan"
)

// scanPlot draws a scan, once for each output.
type scanPlot struct {
	*scanJob
	plot *scan.Plot
	to   []Output
}

func (p scanPlot) add(_ int, l scan.Levels) error {
	p.plot.Add(l)
	return nil
}

func (p scanPlot) close(m meta.Meta) error {
	o := &p.source.Options
	f := o.Framing()
	c := scan.Captions{Title: fmt.Sprintf("Spatial spectrum (%s)", p.flags.Method), Time: timeLabel(f)}
	if p.source.Outer() > 1 {
		c.Title = fmt.Sprintf("Bearing-time record (%s)", p.flags.Method)
	}
	if p.flags.Method == "music" {
		c.Level = "Pseudospectrum (dB)"
	}
	if f.FFT > 0 && f.Rate > 0 {
		low, high := f.Frequency(0), f.Frequency(f.Bins-1)
		decimals := max(0, -int(math.Floor(math.Log10(f.Rate/float64(f.FFT))))) // to tell a bin from the next
		c.Title += fmt.Sprintf(", %.*f to %.*f Hz", decimals, min(low, high), decimals, max(low, high))
	} else if f.FFT == 0 && o.Geometry.Frequency > 0 {
		c.Title += ", " + hertz(o.Geometry.Frequency)
	}
	if sides := o.Sides(); sides != "" {
		c.Notes = append(c.Notes, "The "+sides+".")
	}
	figure := p.plot.Chart(c, func(block int) float64 { return f.BlockTime(block, 0) })
	if p.source.Outer() > 1 {
		figure = duringCapture(figure, f, m.Snapshots)
	}
	for _, to := range p.to {
		if err := to.draw(figure); err != nil {
			return err
		}
	}
	return nil
}

// hertz writes a frequency in the unit that suits it.
func hertz(frequency float64) string {
	thousands := min(max(int(math.Log10(frequency)/3), 0), 3)
	return fmt.Sprintf("%.6g %s", frequency/math.Pow10(3*thousands), [...]string{"Hz", "kHz", "MHz", "GHz"}[thousands])
}
