package command

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"bfkit/internal/cells"
	"bfkit/internal/options"
	"bfkit/io/input"
	"bfkit/io/stage"
)

// storedSample returns the content of a spikes file with blocks, bins, geometry and whitening.
func storedSample(t testing.TB) (meta string, all []stage.Cell, shared []stage.Array) {
	in, err := input.Open("../../testdata/format-v1/cells-spikes.npz")
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	file, err := stage.Open(in)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for _, member := range file.Members {
		if a, err := file.Shared(member.Name); err == nil {
			shared = append(shared, a)
		}
	}
	for {
		cell, err := file.Next()
		if errors.Is(err, io.EOF) {
			return file.Meta, all, shared
		} else if err != nil {
			t.Fatal(err)
		}
		all = append(all, cell)
	}
}

// weightsFrom runs the weights stage on cells that are stored with another meta.
func weightsFrom(meta string, stored []stage.Cell, shared []stage.Array) error {
	var file bytes.Buffer
	w := stage.NewWriter(&file, stage.NPZ, 2)
	defer w.Discard()
	for _, cell := range stored {
		if err := w.Write(cell); err != nil {
			return err
		}
	}
	if err := w.Close(meta, shared...); err != nil {
		return err
	}
	flags := options.Flags{Weights: options.WeightsFlags{Look: []float64{0}}}
	s, err := cells.From(input.FromReader("edited.npz", &file), flags, cells.Use{Takes: trainable, Need: options.NeedBeams})
	if err != nil {
		return err
	}
	defer s.Close()
	return writeWeights(s, Output{Writer: io.Discard, Format: "npz"})
}

func TestAnEditedMetaIsRefused(t *testing.T) {
	meta, all, shared := storedSample(t)
	if err := weightsFrom(meta, all, shared); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, edited, want string }{
		{`"sensors":4`, `"sensors":4000000000`, "says 4000000000 sensors"},
		{`"fft":8`, `"fft":1`, "transform of 1 points"},
		{`"fft":8`, `"fft":8,"picked":[0,1,2,9],"stored_sensors":5`, "picks the sensors"},
		{`"block":20`, `"block":-20`, "blocks of -20"},
		{`"sensors":4`, `"sensors":"four"`, "cannot be read"},
		{`[0,0,0],`, ``, "has 3 sensors, but edited.npz has 4"},
	} {
		err := weightsFrom(strings.Replace(meta, c.old, c.edited, 1), all, shared)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.edited, err, c.want)
		}
	}
}

// Whatever its meta says, a file gives weights or an error, and never a panic.
func FuzzMeta(f *testing.F) {
	meta, all, shared := storedSample(f)
	f.Add(meta)
	f.Fuzz(func(t *testing.T, meta string) {
		if err := weightsFrom(meta, all, shared); err != nil && err.Error() == "" {
			t.Error("an error with no cause")
		}
	})
}
