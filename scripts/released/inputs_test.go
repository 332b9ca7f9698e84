package released

import (
	"encoding/binary"
	"maps"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"testing"

	"bfkit/io/npy"
)

// The shape of c.npy, from which the flawed captures are derived.
const snapshots, sensors = 96, 8

// makeInputs has the release run testdata/inputs.sh, and adds what no command can write.
func makeInputs(t *testing.T, old program) files {
	script, err := os.ReadFile("testdata/inputs.sh")
	check(t, err)
	made := old.runCached(t, string(script), nil, *cache)
	if made.Status != 0 {
		t.Fatalf("testdata/inputs.sh: %s", made.Stderr)
	}
	inputs := made.Files
	capture, err := readMembers("c.npy", inputs["c.npy"])
	check(t, err)
	x := capture["c.npy/array"].values
	maps.Copy(inputs, flawedCaptures(x))
	maps.Copy(inputs, covariances(x))
	inputs["cube.npy"] = arrayFile(x, 2, snapshots/2, sensors)
	inputs["c.raw"] = inputs["c.npy"][len(inputs["c.npy"])-16*len(x):]
	maps.Copy(inputs, damagedFiles(t, inputs))
	return inputs
}

func arrayFile(values []complex128, shape ...int) []byte {
	file, _ := binary.Append(npy.Header{Descr: "<c16", Shape: shape}.Bytes(), binary.LittleEndian, values) // the type has a fixed size
	return file
}

// changed returns a file of the matrix x, with f applied to each element.
func changed(x []complex128, f func(row, column int, v complex128) complex128) []byte {
	x = slices.Clone(x)
	for i, v := range x {
		x[i] = f(i/sensors, i%sensors, v)
	}
	return arrayFile(x, len(x)/sensors, sensors)
}

// filled returns a file of the matrix x, with the chosen elements set to a value.
func filled(x []complex128, value complex128, chosen func(row, column int) bool) []byte {
	return changed(x, func(row, column int, v complex128) complex128 {
		if chosen(row, column) {
			return value
		}
		return v
	})
}

func flawedCaptures(x []complex128) files {
	return files{
		"dead.npy":      filled(x, 0, func(_, s int) bool { return s == 2 || s == 5 }),
		"half-dead.npy": filled(x, 0, func(_, s int) bool { return s >= sensors/2 }),
		"silent.npy":    filled(x, 0, func(_, _ int) bool { return true }),
		"gap.npy":       filled(x, 0, func(r, _ int) bool { return r/32 == 1 }),
		"nan.npy":       filled(x, cmplx.NaN(), func(r, s int) bool { return r%40 == 7 && s == 3 }),
		"all-nan.npy":   filled(x, cmplx.NaN(), func(_, s int) bool { return s == 3 }),
		"inf.npy":       filled(x, complex(math.Inf(1), 0), func(r, s int) bool { return r == 9 && s == 1 }),
		"rank-one.npy":  changed(x, func(r, _ int, _ complex128) complex128 { return x[r] }),
		"loud.npy": changed(x, func(_, s int, v complex128) complex128 {
			if s == 4 {
				return 100 * v
			}
			return v
		}),
	}
}

func covariances(x []complex128) files {
	c := make([]complex128, sensors*sensors)
	for row := range slices.Chunk(x, sensors) {
		for i := range c {
			c[i] += row[i/sensors] * cmplx.Conj(row[i%sensors]) / snapshots
		}
	}
	shifted := func(diagonal, rest complex128) []byte {
		return changed(c, func(i, j int, v complex128) complex128 {
			if i == j {
				return v + diagonal
			}
			return v + rest
		})
	}
	return files{
		"cov.npy":            shifted(0, 0),
		"cov-skew.npy":       shifted(0, 0.1i),
		"cov-indefinite.npy": shifted(-2, 0),
		"cov-negative.npy":   shifted(-500, 0),
		"cov-dead.npy":       filled(c, 0, func(i, j int) bool { return i == 2 || j == 2 }),
	}
}
