package main

import (
	"slices"

	"bfkit/internal/command"
	"bfkit/internal/options"
)

func beamformCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: seriesFormats}
	return &subcommand{
		name: "beamform", operands: "[CAPTURE]",
		summary: "go from a capture to beams in one process",
		description: "Runs scatter, spikes, weights and apply, and gives the same beams as their pipeline. " +
			"With --block it reads the capture once, in memory that does not grow with its length.\n\n" + methodList(),
		examples: []string{
			"bfkit beamform capture.npy --look 0 --method auto -o beam.npy",
			"bfkit beamform sonar.wav --array array.csv --speed water --fft 256 --block 64 --look 10 -o beam.wav",
		},
		groups: slices.Concat([]group{out.group(), weightsFlags(r)}, spikesInputFlags(r), []group{resourceFlags(r)}),
		run:    runDesign("beamform", r, out, command.Beamform),
	}
}
