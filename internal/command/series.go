package command

import (
	"errors"

	"bfkit/internal/cells"
	"bfkit/internal/frontend"
	"bfkit/internal/frontend/stft"
	"bfkit/internal/meta"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
)

// sink is where the rows of a series go.
type sink interface {
	Write([]complex128) error
	Write64([]complex64) error
	finish(meta.Meta) error
}

// sampleFile is the sink that stores them.
type sampleFile struct{ *capture.Writer }

// series writes beams, or a converted capture, with as many rows as the capture.
type series struct {
	sink
	capture     *frontend.Capture
	columns     int
	framing     frontend.Framing
	synthesiser *stft.Synthesiser // with --fft
	written     int               // rows, with --fft
	progress    *console.Progress
	level       level
}

// newSeries starts an output of so many rows, or −1 if that is not known.
func newSeries(s *cells.Source, to Output, kind meta.Kind, rows, columns int) (*series, error) {
	l := s.Options.Layout
	out := &series{capture: s.Capture, columns: columns, progress: new(console.Progress)}
	var err error
	if to.isPlot() {
		out.sink, err = newGram(s, to, columns)
	} else {
		var file sampleFile
		file.Writer, err = newCaptureWriter(s.Name, to, capture.Layout{
			Rows: rows, Columns: columns, Vector: kind == meta.Beams && columns == 1,
			Real: l.Real, Single: s.Capture.Single, Rate: l.Rate, Main: string(kind),
		})
		out.sink = file
	}
	if err != nil {
		return nil, err
	}
	if capture.Format(to.Format) == capture.WAV {
		out.level = wavLevel(s.Capture.Info, l)
	}
	if l.Capture.FFT > 0 {
		out.framing, out.synthesiser = l.Framing(), stft.NewSynthesiser(l.Framing().Plan(), columns)
	}
	return out, nil
}

// newCaptureWriter starts an output made from the input called name.
func newCaptureWriter(name string, to Output, layout capture.Layout) (*capture.Writer, error) {
	if capture.Format(to.Format) == capture.WAV {
		if !layout.Real {
			return nil, fault.WithHint(errors.New("a WAV file cannot hold complex samples"), "write .npy, .npz or .parquet")
		}
		if layout.Rate == 0 {
			return nil, frontend.NeedsRate(name, "a WAV file needs a rate")
		}
	}
	return capture.NewWriter(to.Writer, capture.Format(to.Format), layout)
}

// add writes the next rows, given as a matrix for each bin.
func (o *series) add(bins [][]complex128) error {
	if o.synthesiser == nil {
		return o.write(bins[0])
	}
	return o.synthesiser.Next(o.framing.Fold(bins), func(rows []complex128) error {
		rows = rows[:min(len(rows), (o.capture.Rows-o.written)*o.columns)]
		o.written += len(rows) / o.columns
		return o.write(rows)
	})
}

func (o *series) write(rows []complex128) error {
	o.progress.Add(len(rows) / o.columns)
	return o.Write(o.level.apply(rows))
}

func (o *series) close(m meta.Meta) error { return o.finish(m) }

func (o sampleFile) finish(m meta.Meta) error {
	m.Shared = nil
	text, err := m.Text()
	if err != nil {
		return err
	}
	o.SetMeta(text)
	return o.Close()
}
