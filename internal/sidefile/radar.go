package sidefile

import (
	"fmt"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/input"
	"bfkit/io/mmwave"
	"bfkit/io/wav"
)

// Profile reads a TI mmWave .cfg.
func Profile(path string) (*mmwave.Profile, error) {
	in, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	p, err := mmwave.Read(in)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	return p, nil
}

// Pulse reads the samples of a transmitted pulse, and their rate if the file is a WAV.
func Pulse(path string) (samples []complex128, rate float64, err error) {
	const remedy = "give the pulse as one row or column of samples, at the rate of the echoes"
	in, variable, err := open(path)
	if err != nil {
		return nil, 0, err
	}
	defer in.Close()
	var m *mat.CDense
	if wav.Sniff(in.Peek(64)) {
		m, rate, err = recording(in)
	} else if m, err = complexMatrix(in, variable); err == nil {
		m = joinPairs(m)
	}
	if err != nil {
		return nil, 0, err
	}
	values := m.RawCMatrix()
	if min(values.Rows, values.Cols) != 1 {
		return nil, 0, fault.WithHint(fmt.Errorf("%s: an array of shape (%d, %d) is not one pulse", path, values.Rows, values.Cols), remedy)
	}
	if !slices.ContainsFunc(values.Data, linalg.NotZero) || slices.ContainsFunc(values.Data, linalg.NotFinite) {
		return nil, 0, fault.WithHint(fmt.Errorf("%s: the pulse is all zero, or not finite", path), remedy)
	}
	return values.Data, rate, nil
}

// recording returns all the samples of a sound file, and their rate.
func recording(in *input.File) (*mat.CDense, float64, error) {
	if _, err := in.Section(); err != nil { // so that its length is known
		return nil, 0, err
	}
	r, err := capture.Open(in, capture.Options{})
	if err != nil {
		return nil, 0, err
	}
	defer r.Close()
	samples := make([]complex128, max(1, r.Snapshots)*r.Sensors)
	_, err = r.Read(samples)
	return mat.NewCDense(len(samples)/r.Sensors, r.Sensors, samples), r.Rate, err
}

// GainTable returns the complex matrix in an array file, if it has several rows
// and several columns, as the gains of a MIMO radar may. Otherwise it returns nil.
func GainTable(name string) *mat.CDense {
	path, _ := Split(name)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a pipe could not be read again
		return nil
	}
	in, variable, err := open(name)
	if err != nil {
		return nil
	}
	defer in.Close()
	if m, err := binary(in, variable); err == nil && m != nil && Length(m) == 0 && slices.ContainsFunc(m.RawCMatrix().Data, notReal) {
		return m
	}
	return nil
}
