package main

import (
	"errors"
	"strings"

	"bfkit/internal/command"
	"bfkit/internal/options"
)

func calibrateCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: []string{"csv", "npy"}}
	var flags command.CalibrateFlags
	return &subcommand{
		name: "calibrate", operands: "[CAPTURE]",
		summary: "find each sensor's gain, for --calibration",
		description: "Finds each sensor's complex gain, and with --fft its delay, from a source at --look. Without --look it uses the strong sources " +
			"in the capture, wherever they are; a tilt that turns every bearing alike then stays unknown. It says how much of the power " +
			"the gains explain, and refuses if no source is strong enough. Any --calibration is the start, and is part of the result.",
		examples: []string{
			"bfkit calibrate capture.npy -o gains.csv",
			"bfkit calibrate sonar.wav --array array.csv --speed water --fft 128 --band 1000:3000 --look 40 -o delays.csv",
		},
		groups: []group{
			out.group(),
			{title: "Source", options: []option{
				{name: "look", value: "DEG", usage: "the azimuth of a source in the capture (default: none is known)", set: into(&flags.Look, pointer(between(-360, 360))), repeat: refused},
				{name: "range-bins", value: "FROM:TO", usage: "the range bins of a cube that hold it, with TO left out as in NumPy", set: into(&flags.RangeBins, binSlice)},
			}},
			arrayFlags(&r.Array), captureFlags(r).without("block"), cubeFlags(r), covarianceFlags(r), resourceFlags(r),
		},
		run: runStage("calibrate", r, out, func(path string, f options.Flags, to command.Output) error {
			return command.Calibrate(path, f, flags, to)
		}),
	}
}

// binSlice reads FROM:TO.
func binSlice(text string) ([]int, error) {
	ends, err := listOf(whole(0, 1<<30))(strings.Replace(text, ":", ",", 1))
	if err != nil || len(ends) != 2 || ends[0] >= ends[1] || !strings.Contains(text, ":") {
		return nil, errors.New("it must be FROM:TO, such as 65:70 for bins 65 to 69")
	}
	return ends, nil
}
