package scan

import (
	"errors"
	"io"
	"slices"
	"strings"

	"bfkit/internal/chart"
	"bfkit/internal/frontend/stft"
	"bfkit/internal/linalg"
	"bfkit/internal/units"
)

const (
	// gramSamples is about how many samples of each beam are transformed at once.
	gramSamples = 1 << 14
	// gramBright is the part of a spectrogram that may be off the top of its colours. A line is far more.
	gramBright = 1e-4
	// neighbours is how many columns on each side give a frequency its background.
	neighbours = 15
)

// Gram gathers the spectrograms of some beams, in bounded memory. Frames that must
// share a row are averaged, which brings steady lines out of the noise.
type Gram struct {
	plan     stft.Plan
	analyser *stft.Analyser
	pending  []complex128 // rows that it has not read yet
	beams    []waterfall
}

// NewGram returns the spectrograms of so many beams, in the bins of a plan.
func NewGram(plan stft.Plan, beams int) *Gram {
	g := &Gram{plan: plan, beams: slices.Repeat([]waterfall{{merge: func(a, b float64) float64 { return a + b }}}, beams)}
	g.analyser = stft.NewAnalyser(plan, beams, func(dst []complex128) (int, error) {
		n := copy(dst, g.pending)
		g.pending = g.pending[n:]
		return n / beams, nil
	})
	return g
}

// Write takes the next rows, of one sample a beam.
func (g *Gram) Write(rows []complex128) error {
	for g.pending = append(g.pending, rows...); len(g.pending) >= g.stride()*g.plan.Hop()*len(g.beams); {
		if err := g.analyse(); err != nil {
			return err
		}
	}
	return nil
}

// End takes in the last frames.
func (g *Gram) End() (err error) {
	for err == nil {
		err = g.analyse()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// stride returns how many frames are transformed at once.
func (g *Gram) stride() int { return max(1, gramSamples/g.plan.Hop()) }

func (g *Gram) analyse() error {
	bins, err := g.analyser.Next(g.stride())
	if err != nil {
		return err
	}
	power := make([]float64, len(bins))
	for at := range bins[0] {
		for b, bin := range bins {
			power[b] = linalg.AbsSquared(bin[at])
		}
		g.beams[at%len(g.beams)].add(power)
	}
	return nil
}

// GramAxes gives a spectrogram its units.
type GramAxes struct {
	Frequencies      []float64 // of the bins
	Frequency, Level string    // labels
	Interval         float64   // from one frame to the next
	Start            float64   // the time of the first
	Bandwidth        float64   // that the power of a sample is spread over
}

// Chart draws each beam under its title, with frequency across and time upward, in one scale of colours.
func (g *Gram) Chart(titles []string, c Captions, a GramAxes, d Display) chart.Chart {
	var all []float64
	for k := range g.beams {
		all = append(all, g.beams[k].densities(a.Bandwidth, d.Normalise)...)
	}
	colours, size := d.scale(all, gramBright), len(all)/len(g.beams)
	stack := make(chart.Stack, len(g.beams))
	for k := range stack {
		stack[k] = chart.Heatmap{
			Title: c.Title + titles[k], XLabel: a.Frequency, YLabel: c.Time, ZLabel: d.label(a.Level), ZRange: colours,
			X: columns(a.Frequencies), Y: g.beams[k].times(func(frame int) float64 { return a.Start + float64(frame)*a.Interval }), Z: all[k*size:][:size],
		}
	}
	stack[len(stack)-1].Note = strings.Join(c.Notes, "\n")
	return stack
}

// densities returns the mean of each row of sums, over a bandwidth and in dB. To
// normalise is to take from each level the median of its neighbours in frequency.
func (w *waterfall) densities(bandwidth float64, normalise bool) (levels []float64) {
	for i, sums := range w.rows {
		offset := units.Decibels(bandwidth * float64(min(w.merged, w.added-i*w.merged)))
		row := make([]float64, len(sums))
		for j, sum := range sums {
			row[j] = max(units.Decibels(sum)-offset, Silence)
		}
		for j, level := range row {
			if normalise && level > Silence {
				// The window shrinks at the ends of the band, so that it stays level on a slope.
				reach := min(neighbours, j, len(row)-1-j)
				level -= quantile(row[j-reach:j+reach+1], 0.5)
			}
			levels = append(levels, level)
		}
	}
	return levels
}
