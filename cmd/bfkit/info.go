package main

import (
	"encoding/json"
	"os"

	"bfkit/internal/command"
	"bfkit/internal/options"
	"bfkit/internal/sys/output"
)

func infoCommand() *subcommand {
	var (
		r      = new(options.Flags)
		asJSON bool
		plot   = &target{formats: []string{"png", "svg"}}
	)
	draw := plot.flag()
	draw.usage = "also draw the sensors, with their numbers, to FILE, ending in .png, .svg"
	geometry := arrayFlags(&r.Array).only("array", "frequency", "speed")
	geometry.title = "Array"
	return &subcommand{
		name: "info", operands: "[FILE]",
		summary: "say what a file holds and how it was made",
		description: "Describes a capture, as the capture flags would read it, or any file that bfkit wrote. " +
			"Given sensor positions, as the file or with --array, it shows the array as it was understood, with its aperture.",
		examples: []string{
			"bfkit info capture.npy",
			"bfkit spikes capture.npy | bfkit info --json",
			"bfkit info array.csv --speed water -o array.png",
		},
		groups: []group{
			{title: "Output", options: []option{{name: "json", usage: "print JSON, with the whole of the file's meta", set: into(&asJSON, switchOn)}, draw}},
			geometry,
			captureFlags(r),
			cubeFlags(r),
			resourceFlags(r).only("threads"),
		},
		run: func(files []string) error {
			d, err := describe(files, r)
			if err != nil {
				return err
			}
			if plot.path != "" {
				if err := plot.write(append(files, r.Array.File), d.DrawArray); err != nil || output.IsStandard(plot.path) {
					return err
				}
			}
			if !asJSON {
				return d.WriteText(os.Stdout)
			}
			encoder := json.NewEncoder(os.Stdout)
			encoder.SetIndent("", "  ")
			return encoder.Encode(d)
		},
	}
}

// describe describes the input, or with none the file of --array.
func describe(files []string, r *options.Flags) (*command.Description, error) {
	if len(files) == 0 && r.Array.File != "" {
		return command.DescribeArray(r.Array)
	}
	path, err := inputPath("info", files)
	if err != nil {
		return nil, err
	}
	d, err := command.Describe(path, r.Capture)
	if err != nil {
		return nil, err
	}
	if err = d.AddArray(path, r.Array); err == nil {
		warnOfIdleInfo(d, r)
	}
	return d, err
}
