package main

import (
	"slices"

	"bfkit/internal/command"
	"bfkit/internal/options"
)

func spikesCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: stageFormats}
	return &subcommand{
		name: "spikes", operands: "[SCATTER]",
		summary: "find the sources that stand above the noise",
		description: "Counts the eigenvalues of a scatter that stand above the noise, and estimates the strength t of each " +
			"and how well its eigenvector is known, s. Given a capture, it runs scatter first.",
		examples: []string{
			"bfkit scatter capture.npy | bfkit spikes -o spikes.npz",
			"bfkit spikes capture.npy --sources 6 --noise 1 | bfkit info",
		},
		groups: slices.Concat([]group{out.group()}, spikesInputFlags(r), []group{covarianceFlags(r), resourceFlags(r)}),
		run:    runStage("spikes", r, out, command.Spikes),
	}
}
