package main

import (
	"slices"

	"bfkit/internal/command"
	"bfkit/internal/options"
)

func beamformCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: beamFormats}
	gram := new(command.GramFlags)
	return &subcommand{
		name: "beamform", operands: "[CAPTURE]",
		summary: "go from a capture to beams in one process",
		description: "Runs scatter, spikes, weights and apply, and gives the same beams as their pipeline, to rounding. " +
			"With --block it reads the capture once, in memory that does not grow with its length. A plot shows the spectrogram of each beam.\n\n" + methodList(),
		examples: []string{
			"bfkit beamform capture.npy --look 0 --method auto -o beam.npy",
			"bfkit beamform sonar.wav --array array.csv --speed water --fft 256 --block 64 --look 10 -o beam.wav",
			"bfkit beamform sonar.wav --array array.csv --speed water --fft 256 --look 10 -o gram.png",
		},
		groups: slices.Concat([]group{out.group(), weightsFlags(r)}, spikesInputFlags(r), []group{gramFlags(gram), resourceFlags(r)}),
		run:    runBeamform("beamform", r, out, gram),
	}
}

// runBeamform returns the run function of a command that goes from a capture to beams.
func runBeamform(name string, r *options.Flags, out *target, gram *command.GramFlags) func([]string) error {
	return runDesign(name, r, out, func(path string, f options.Flags, to command.Output) (err error) {
		if to, err = to.WithGram(*gram); err != nil {
			return err
		}
		return command.Beamform(path, f, to)
	})
}
