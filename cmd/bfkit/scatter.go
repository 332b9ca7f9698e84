package main

import (
	"bfkit/internal/command"
	"bfkit/internal/options"
)

func scatterCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: stageFormats}
	return &subcommand{
		name: "scatter", operands: "[CAPTURE]",
		summary: "estimate the robust scatter matrix of a capture",
		description: "Estimates the covariance of the snapshots with each one weighted by how well it fits, so that " +
			"impulses and bursts count for little. A capture is (snapshots, sensors), as npy, npz, parquet, MAT, WAV, SigMF or raw binary.",
		examples: []string{
			"bfkit scatter capture.npy -o scatter.npz",
			"bfkit scatter capture.npy --estimator tyler | bfkit info",
		},
		groups: []group{out.group(), scatterFlags(r), captureFlags(r), cubeFlags(r), trainingFlags(r).without("doppler", "velocity"), arrayFlags(&r.Array), preparationFlags(&r.Preparation), resourceFlags(r)},
		run:    runStage("scatter", r, out, command.Scatter),
	}
}
