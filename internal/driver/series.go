package driver

import (
	"errors"
	"io"

	"bfkit/internal/frontend/stft"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
)

// series writes beams, or a converted capture, with as many rows as the capture.
type series struct {
	*capture.Writer
	source      *Source
	kind        Kind
	columns     int
	synthesiser *stft.Synthesiser // with --fft
	written     int               // rows, with --fft
	progress    *console.Progress
}

func (s *Source) newSeries(w io.Writer, format string, kind Kind, columns int) (*series, error) {
	m := &s.Meta
	writer, err := newCaptureWriter(s.Name, w, format, capture.Layout{
		Rows: m.Snapshots, Columns: columns, Vector: kind == Beams && columns == 1,
		Real: m.Real, Single: s.capture.Single, Rate: m.Rate, Main: string(kind),
	})
	if err != nil {
		return nil, err
	}
	out := &series{Writer: writer, source: s, kind: kind, columns: columns, progress: new(console.Progress)}
	if m.Capture.FFT > 0 {
		out.synthesiser = stft.NewSynthesiser(m.plan(), columns)
	}
	return out, nil
}

// newCaptureWriter starts an output made from the input called name.
func newCaptureWriter(name string, w io.Writer, format string, layout capture.Layout) (*capture.Writer, error) {
	if capture.Format(format) == capture.WAV {
		if !layout.Real {
			return nil, fault.WithHint(errors.New("a WAV file cannot hold complex samples"), "write .npy, .npz or .parquet")
		}
		if layout.Rate == 0 {
			return nil, needRate(name, "a WAV file needs a rate")
		}
	}
	return capture.NewWriter(w, capture.Format(format), layout)
}

// add writes the next rows, given as a matrix for each bin.
func (o *series) add(bins [][]complex128) error {
	rows := bins[0]
	if o.synthesiser != nil {
		rows = o.synthesiser.Next(bins)
		rows = rows[:min(len(rows), (o.source.capture.rows-o.written)*o.columns)]
		o.written += len(rows) / o.columns
	}
	o.progress.Add(len(rows) / o.columns)
	return o.Write(rows)
}

func (o *series) close() error {
	m := o.source.Meta
	m.Kind, m.Shared = o.kind, nil
	text, err := m.text()
	if err != nil {
		return err
	}
	o.SetMeta(text)
	return o.Close()
}
