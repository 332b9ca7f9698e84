package main

import (
	"slices"

	"bfkit/internal/command"
	"bfkit/internal/options"
)

func weightsCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: stageFormats}
	return &subcommand{
		name: "weights", operands: "[SPIKES]",
		summary: "design a beam for each look direction",
		description: "Designs weights h that pass the look direction unchanged (hᴴa = 1) and null the rest. Given a capture or a " +
			"scatter, it runs the missing stages first. Methods that test themselves on snapshots need the capture itself.\n\n" + methodList(),
		examples: []string{
			"bfkit scatter capture.npy | bfkit spikes | bfkit weights --look 0 -o weights.npz",
			"bfkit weights capture.npy --look -20,0,20 --method auto -o weights.parquet",
		},
		groups: slices.Concat([]group{out.group(), weightsFlags(r)}, spikesInputFlags(r), []group{covarianceFlags(r), resourceFlags(r)}),
		run:    runDesign("weights", r, out, command.Weights),
	}
}
