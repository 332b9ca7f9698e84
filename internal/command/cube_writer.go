package command

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/frontend/cube"
	"bfkit/internal/meta"
	"bfkit/io/stage"
)

// cubeWriter writes a member of shape (frames, pulses, sensors, ranges), named after its kind.
type cubeWriter struct {
	kind   meta.Kind
	pulses int
	flat   bool // the one sensor has no axis
	real   bool // the values are

	stream *stage.StreamWriter // for a cube as npz, which goes down a pipe as it is made
	begun  bool
	cells  *stage.Writer // otherwise
}

func newCubeWriter(out Output, kind meta.Kind, pulses int) *cubeWriter {
	w := &cubeWriter{kind: kind, pulses: pulses}
	if format := stage.Format(out.Format); kind == meta.Cube && format == stage.NPZ {
		w.stream = stage.NewStreamWriter(out.Writer)
	} else {
		w.cells = stage.NewWriter(out.Writer, format, pulses)
	}
	return w
}

// begin is given what close will be, if that is known before the frames. It spares scratch space.
func (w *cubeWriter) begin(m meta.Meta, shared []stage.Array) error {
	if w.stream == nil || w.begun {
		return nil
	}
	w.begun, m.Bins, m.Shared = true, w.pulses, nil
	for _, a := range shared {
		m.Shared = append(m.Shared, a.Name)
	}
	text, err := m.Text()
	if err != nil {
		return err
	}
	return w.stream.Begin(text, shared, string(w.kind), []int{m.Blocks, w.pulses, m.Cube.Sensors, m.Cube.Ranges})
}

func (w *cubeWriter) add(f *cube.Frame) error {
	if w.stream != nil {
		return w.stream.Write(f.Data)
	}
	shape := []int{f.Sensors, f.Ranges}
	if w.flat {
		shape = shape[1:]
	}
	for pulse := range slices.Chunk(f.Data, f.Sensors*f.Ranges) {
		a := stage.Array{Name: string(w.kind), Shape: shape, Complex: pulse}
		if w.real {
			a.Complex, a.Real = nil, cmplxs.Real(make([]float64, len(pulse)), pulse)
		}
		if err := w.cells.Write(stage.Cell{a}); err != nil {
			return err
		}
	}
	return nil
}

func (w *cubeWriter) close(m meta.Meta, shared []stage.Array) error {
	if w.stream == nil {
		m.Bins = w.pulses
		return m.Close(w.cells, shared)
	}
	if err := w.begin(m, shared); err != nil {
		return err
	}
	return w.stream.Close()
}

func (w *cubeWriter) discard() {
	if w.stream != nil {
		w.stream.Discard()
	} else {
		w.cells.Discard()
	}
}
