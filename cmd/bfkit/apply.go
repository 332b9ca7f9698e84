package main

import (
	"cmp"
	"io/fs"
	"os"
	"slices"

	"bfkit/internal/command"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

func applyCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: beamFormats}
	gram := new(command.GramFlags)
	beamform := runBeamform("apply", r, out, gram)
	var weights, designFlag string
	design := slices.Concat([]group{weightsFlags(r)}, estimationFlags(r))
	for i := range design {
		design[i].given = cmp.Or(design[i].given, &designFlag)
	}
	inputs := group{title: "Input", options: []option{
		{name: "weights", value: "FILE", usage: "a weights file, or a bare (N) or (K,N) array (default: standard input)", set: into(&weights, verbatim)},
	}}
	capture := captureFlags(r)
	capture.operands = func(files []string) []string { return joinFiles(&r.Capture, files) } // the weights may say how
	return &subcommand{
		name: "apply", operands: "[CAPTURE]",
		summary: "form beams from a capture and weights",
		description: "Streams the capture through the weights: y = hᴴx for each snapshot and beam. Blocks and bins follow the weights, " +
			"and so do the flags that the same capture was read with. Given a scatter or spikes in place of weights, and --look, it runs the missing stages.",
		examples: []string{
			"bfkit weights capture.npy --look 0 | bfkit apply capture.npy -o beam.npy",
			"bfkit apply capture.npy --weights weights.npz -o beam.parquet",
		},
		groups: slices.Concat([]group{inputs, out.group(), capture, cubeFlags(r), trainingFlags(r)}, design, []group{gramFlags(gram), resourceFlags(r)}),
		run: func(files []string) error {
			path, err := inputPath("apply", files)
			if err != nil {
				return err
			}
			if flag := cmp.Or(designFlag, r.ScatterFlag); flag != "" && !r.Weights.Aimed() {
				return fault.WithHint(fault.Usagef("%s cannot change weights that are already made", flag), "give it to the stage that makes them, or add --look")
			}
			if weights == "" && r.Weights.Aimed() && (path == "-" || stdinIsDevice()) {
				return beamform([]string{path})
			}
			if weights = cmp.Or(weights, "-"); weights == "-" && (path == "-" || console.IsTerminal(os.Stdin)) {
				return fault.WithHint(fault.Usagef("apply needs both a capture and weights"), "name the capture, and pipe the weights in or give --weights FILE")
			}
			if weights == path && !r.Weights.Aimed() {
				return fault.WithHint(fault.Usagef("%s is given as both the capture and the weights", path), "add --look to make weights from it")
			}
			r.Capture.Outputs = []string{out.path}
			return out.write(append(r.Files(), path, weights), func(to command.Output) error {
				if to, err = to.WithGram(*gram); err != nil {
					return err
				}
				return command.Apply(path, weights, *r, to)
			})
		},
	}
}

// stdinIsDevice reports whether standard input is a terminal or the null device, and so brings no file.
func stdinIsDevice() bool {
	info, err := os.Stdin.Stat()
	return err != nil || info.Mode()&fs.ModeCharDevice != 0
}
