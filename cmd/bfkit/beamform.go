package main

import (
	"io"
	"slices"

	"bfkit/internal/driver"
)

func beamformCommand() *command {
	r, out := new(driver.Request), &target{formats: seriesFormats}
	return &command{
		name: "beamform", operands: "[CAPTURE]",
		summary: "go from a capture to beams in one process",
		description: "Runs scatter, spikes, weights and apply, and gives the same beams as their pipeline. " +
			"With --block it reads the capture once, in memory that does not grow with its length.\n\n" + methodList(),
		examples: []string{
			"bfkit beamform capture.npy --look 0 --method auto -o beam.npy",
			"bfkit beamform sonar.wav --array array.csv --speed water --fft 256 --block 64 --look 10 -o beam.wav",
		},
		groups: slices.Concat([]group{out.group(), weightsFlags(r)}, spikesInputFlags(r), []group{resourceFlags(r)}),
		run: func(files []string) error {
			path, err := inputPath("beamform", files)
			if err != nil {
				return err
			}
			return beamform(path, r, out)
		},
	}
}

func beamform(path string, r *driver.Request, out *target) error {
	if err := r.Weights.Check(r.Truth); err != nil {
		return err
	}
	return out.write(append(r.Files(), path), func(w io.Writer, format string) error {
		return driver.Beamform(path, r, w, format)
	})
}
