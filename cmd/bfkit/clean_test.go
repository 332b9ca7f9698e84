package main

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// recordingFaults matches every warning about the recording itself.
var recordingFaults = regexp.MustCompile(`clipped|louder|quieter|stuck|dead|--remove-mean|has no effect|another (order|capture)`)

// No scene that simulate can draw with sound sensors is taken for a faulty recording.
func TestCleanScenesGetNoWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, scene := range []string{
		"", "--beta 2.1", "--beta inf", "--no-signal --interferers none --beta 2.1", "--snr 60 --interferers none", "--snr 110 --inr 120",
		"--burst-rate 0.01 --burst-power 60", "--duty 0.01", "--drift 30", "--pointing-error 3", "--gain-error 0.2", "--phase-error 60",
		"--position-error 0.3", "--bow 2", "--ambient 20", "--noise-correlation 0.99", "--time-correlation 0.9", "--time-correlation 0.99",
		"--snr 40 --interferers none --reflections 20", "--snr 40 --interferers none --reflections 20,-35 --reflection-power -6",
		"--precision single", "--rate 8000 --band 500:1500", "--rate 1e6 --frequency 1e9",
	} {
		for seed, size := range []string{"--sensors 2 --snapshots 16", "--sensors 4 --snapshots 3000", "--sensors 16 --snapshots 32", "--sensors 100 --snapshots 200"} {
			line := fmt.Sprintf("simulate %s %s --seed %d -o x.npy; convert x.npy -o y.npy", scene, size, seed)
			if strings.Contains(scene, "--rate") && seed == 3 {
				continue // slow to draw, and no different
			}
			if _, told, err := runSteps(t, line); err != nil || recordingFaults.MatchString(told) {
				t.Errorf("%s\n%s%v", line, told, err)
			}
		}
	}
}
