package main

import (
	"os"
	"path/filepath"
	"testing"

	"bfkit/internal/calibrate"
	"bfkit/internal/sidefile"
)

func TestCalibrateMatchesTheCascadesReflector(t *testing.T) {
	const folder = "../../../shared/recordings/cascade/"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the public recordings are not beside the checkout")
	}
	out := filepath.Join(t.TempDir(), "gains.csv")
	if err := run([]string{"calibrate", folder + "ranges.npy", "--axes", "range,rx,tx", "--range-bins", "65:70", "--look", "0", "-o", out}); err != nil {
		t.Fatal(err)
	}
	found, err := sidefile.Calibration(out)
	if err != nil {
		t.Fatal(err)
	}
	table := sidefile.GainTable(folder + "gains.npy")
	receivers, transmitters := table.Dims()
	want := make([]complex128, receivers*transmitters)
	for i := range want {
		want[i] = table.At(i%receivers, i/receivers)
	}
	if match := calibrate.Match(found.Gains, want); match < 0.99 {
		t.Errorf("the squared cosine is %.4f", match)
	}
}
