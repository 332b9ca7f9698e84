package main

import (
	"encoding/json"
	"os"

	"bfkit/internal/command"
	"bfkit/internal/options"
)

func infoCommand() *subcommand {
	var (
		r      = new(options.Flags)
		asJSON bool
	)
	return &subcommand{
		name: "info", operands: "[FILE]",
		summary:     "say what a file holds and how it was made",
		description: "Describes a capture, as the capture flags would read it, or any file that bfkit wrote.",
		examples: []string{
			"bfkit info capture.npy",
			"bfkit spikes capture.npy | bfkit info --json",
		},
		groups: []group{
			{title: "Output", options: []option{{name: "json", usage: "print JSON, with the whole of the file's meta", set: into(&asJSON, switchOn)}}},
			captureFlags(r),
			resourceFlags(r).only("threads"),
		},
		run: func(files []string) error {
			path, err := inputPath("info", files)
			if err != nil {
				return err
			}
			d, err := command.Describe(path, r.Capture)
			if err != nil {
				return err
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
