package stage

import (
	"bytes"
	"slices"
	"testing"

	"bfkit/io/input"
)

var streamedValues = []complex128{1, 2i, 3, 4i, 5, 6i, 7, 8i, 9, 10i, 11, 12i}

// streamed returns a file whose Begin came after so many elements.
func streamed(t testing.TB, before int) []byte {
	var file bytes.Buffer
	w := NewStreamWriter(&file)
	defer w.Discard()
	shared := []Array{{Name: "axis", Shape: []int{2}, Real: []float64{0.5, 1}}, {Name: "empty", Shape: []int{0}, Real: []float64{}}}
	const meta = `{"format_version":1,"kind":"cube","blocks":2,"bins":3,"shared":["axis","empty"]}`
	for _, err := range []error{w.Write(streamedValues[:before]), w.Begin(meta, shared, "cube", []int{2, 3, 2}), w.Write(streamedValues[before:]), w.Close()} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return file.Bytes()
}

// readStreamed returns the axis and then the cube.
func readStreamed(in *input.File) ([]complex128, error) {
	r, err := Open(in)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	axis, err := r.Shared("axis")
	if err != nil {
		return nil, err
	}
	values := make([]complex128, 12)
	for half := range slices.Chunk(values, 6) {
		if err := r.Fill("cube", half); err != nil {
			return nil, err
		}
	}
	for _, v := range axis.Real {
		values = append(values, complex(v, 0))
	}
	return values, nil
}

func TestStreamedFile(t *testing.T) {
	file, want := streamed(t, 0), append(slices.Clone(streamedValues), 0.5, 1)
	if !bytes.Equal(streamed(t, 8), file) {
		t.Error("the bytes depend on when Begin is called")
	}
	for _, seekable := range []bool{false, true} {
		in := input.FromReader("x", bytes.NewReader(file))
		if seekable {
			in.Section()
		}
		if got, err := readStreamed(in); err != nil || !slices.Equal(got, want) || in.Seekable() != seekable {
			t.Errorf("got %v, %v; spooled: %t", got, err, in.Seekable())
		}
	}
	directory := bytes.Index(file, []byte("PK\x01\x02"))
	for at := range directory {
		flipped := slices.Clone(file)
		flipped[at] ^= 4
		if got, err := readStreamed(input.FromReader("x", bytes.NewReader(flipped))); err == nil && !slices.Equal(got, want) {
			t.Errorf("a flipped bit in byte %d gives %v", at, got)
		}
		if _, err := readStreamed(input.FromReader("x", bytes.NewReader(file[:at]))); err == nil {
			t.Errorf("the first %d bytes pass for the whole", at)
		}
	}
}

func FuzzStreamed(f *testing.F) {
	f.Add(streamed(f, 0))
	f.Fuzz(func(t *testing.T, file []byte) {
		if values, err := readStreamed(input.FromReader("x", bytes.NewReader(file))); err == nil && len(values) < 12 {
			t.Errorf("got %v", values)
		}
	})
}
