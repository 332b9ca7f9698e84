package capture

import (
	"bufio"
	"bytes"
	"encoding/json"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestAgainstSciPy compares with what NumPy and SciPy make of files that they
// write, of the MATLAB and WAV files that SciPy ships, and of ../shared.
func TestAgainstSciPy(t *testing.T) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import scipy").Run() != nil {
		t.Skip("needs SciPy for " + python)
	}
	shared := filepath.Join("..", "..", "..", "shared")
	if _, err := os.Stat(shared); err != nil {
		t.Log("../shared is absent, so its files are skipped")
	}
	dir := t.TempDir()
	x := noise(30)
	save(t, dir, "ours.npz", written(t, NPZ, Layout{Rows: -1, Columns: 3, Meta: `{"µ": 1}`}, x))
	save(t, dir, "ours.wav", written(t, WAV, Layout{Rows: -1, Columns: 3, Real: true, Rate: 8000}, x))
	command := exec.Command(python, filepath.Join("testdata", "oracle.py"), dir, shared)
	command.Stderr = os.Stderr
	listing, err := command.Output()
	check(t, err)

	for lines := bufio.NewScanner(bytes.NewReader(listing)); lines.Scan(); {
		var c struct {
			File, Want, Error string
			Options           Options
		}
		check(t, json.Unmarshal(lines.Bytes(), &c))
		t.Run(filepath.Base(c.File)+" "+c.Options.Var, func(t *testing.T) {
			got, info, err := readAll(openPath(t, c.File), c.Options)
			if c.Want == "" {
				wantError(t, err, strings.Split(c.Error, "|")...)
				return
			}
			check(t, err)
			want, wantInfo, err := readAll(openPath(t, c.Want), Options{SensorAxis: new(1)})
			check(t, err)
			same := func(a, b complex128) bool { return a == b || cmplx.IsNaN(a) && cmplx.IsNaN(b) }
			if info.Sensors != wantInfo.Sensors || !slices.EqualFunc(got, want, same) {
				t.Errorf("%+v differs: %v…, want %v…", info, got[:min(len(got), 4)], want[:min(len(want), 4)])
			}
		})
	}
}
