package command

import (
	"cmp"
	"fmt"
	"math"

	"bfkit/internal/cells"
	"bfkit/internal/frontend"
	"bfkit/internal/frontend/stft"
	"bfkit/internal/linalg"
	"bfkit/internal/meta"
	"bfkit/internal/scan"
	"bfkit/internal/sys/fault"
)

// mostGrams bounds the beams of one picture.
const mostGrams = 8

// GramFlags says how the spectrogram of a beam is drawn.
type GramFlags struct {
	scan.Display
	FFT int
}

// WithGram returns o with the flags of its spectrogram. It is an error to give any if o is no plot.
func (o Output) WithGram(flags GramFlags) (Output, error) {
	if o.gram = flags; flags != (GramFlags{}) && !o.isPlot() {
		return o, fault.WithHint(fault.Usagef("--gram-fft, --normalise and --db-range shape a spectrogram, and none is drawn"), "give -o FILE.png")
	}
	return o, nil
}

// gram is an output that draws the beams that are written to it.
type gram struct {
	*scan.Gram
	to      Output
	framing frontend.Framing
	beams   int
	rows    int // written so far
}

func newGram(s *cells.Source, to Output, beams int) (*gram, error) {
	if beams > mostGrams {
		return nil, fault.WithHint(fault.Usagef("a picture holds the spectrograms of %d beams at most, and there are %d", mostGrams, beams),
			"give fewer looks; `bfkit scan --block` draws all directions against time")
	}
	f := s.Options.Framing()
	size := cmp.Or(to.gram.FFT, f.FFT, squareFrame(s.Snapshots()))
	if rows := s.Snapshots(); to.gram.FFT > rows && rows >= 0 {
		return nil, fault.WithHint(fault.Usagef("--gram-fft %d is longer than the %d rows of %s", size, rows, s.Name), "give a shorter frame")
	}
	if f.FFT == 0 {
		f.FFT = size
		f, _ = f.WithBand(s.Name, nil) // which fails only for a band
	} else {
		// The beam holds nothing outside the bins that it was made from.
		finer := float64(size) / float64(f.FFT)
		first, last := math.Ceil(float64(f.FirstBin)*finer), math.Floor(float64(f.FirstBin+f.Bins-1)*finer)
		f.FFT, f.FirstBin, f.Bins = size, int(min(first, last)), int(math.Abs(last-first))+1
	}
	plan := stft.Plan{Size: size, Real: f.Real, First: f.FirstBin, Bins: f.Bins} // a band beyond half the rate is read where it aliases
	return &gram{scan.NewGram(plan, beams), to, f, beams, 0}, nil
}

// squareFrame returns the power of 2 that cuts so many rows into about as many frames as bins.
func squareFrame(rows int) int {
	if rows < 0 {
		return 256
	}
	return 1 << int(min(max(math.Round(math.Log2(2*float64(rows))/2), 3), 10))
}

// Write takes the next rows, of one sample a beam.
func (g *gram) Write(rows []complex128) error {
	g.rows += len(rows) / g.beams
	return g.Gram.Write(rows)
}

// Write64 is Write in single precision.
func (g *gram) Write64(rows []complex64) error { return g.Write(linalg.Convert[complex128](nil, rows)) }

func (g *gram) finish(m meta.Meta) error {
	if err := g.End(); err != nil {
		return err
	}
	if m.Snapshots == 0 {
		return fault.WithHint(fmt.Errorf("the capture has no snapshots to draw"), "check the recording, and any --rows")
	}
	f := g.framing
	f.Block = 1
	axes := scan.GramAxes{
		Frequency: "Frequency (Hz)", Level: "Power density (dB re 1/Hz)",
		Start: f.BlockTime(0, 0), Interval: f.BlockTime(1, 0) - f.BlockTime(0, 0), Bandwidth: cmp.Or(f.Rate, 1),
	}
	if f.Real {
		axes.Bandwidth /= 2
	}
	if f.Rate == 0 {
		axes.Frequency, axes.Level = "Frequency (cycles a row)", "Power density (dB)"
	} else if f.Carrier != 0 {
		axes.Frequency, f.Carrier = fmt.Sprintf("Frequency (Hz from %.10g)", f.Carrier), 0
	}
	for bin := range f.Bins {
		axes.Frequencies = append(axes.Frequencies, f.Frequency(bin))
	}
	titles := make([]string, g.beams)
	for k := range titles {
		titles[k] = beamName(m, k, g.beams)
	}
	figure := g.Chart(titles, scan.Captions{Title: "Spectrogram of ", Time: timeLabel(f)}, axes, g.to.gram.Display)
	return g.to.draw(duringCapture(figure, f, g.rows))
}

// beamName names one of so many beams, by its look if that is known.
func beamName(m meta.Meta, k, beams int) string {
	switch w := m.Weights; {
	case w != nil && len(w.Look) == beams:
		return fmt.Sprintf("the beam toward %s %g° (%s)", m.Geometry.Compass.Word(), w.Look[k], w.Method)
	case beams > 1:
		return fmt.Sprintf("beam %d", k)
	}
	return "the beam"
}
