package main

import (
	"bfkit/internal/command"
	"bfkit/internal/options"
)

func convertCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: seriesFormats}
	return &subcommand{
		name: "convert", operands: "[CAPTURE]",
		summary: "rewrite a capture as (snapshots, sensors) in another format",
		description: "Reads a capture as any other command would, and writes what it read, in the same precision. " +
			"--drop-bad removes bad rows. With --fft and --band it filters a time series to that band; --block changes nothing.",
		examples: []string{
			"bfkit convert capture.npy --rows 0:100 --channels 0:32 -o part.parquet",
			"bfkit convert sonar.wav --fft 512 --band 500:2000 -o filtered.wav",
		},
		groups: []group{out.group(), captureFlags(r), resourceFlags(r).only("threads")},
		run:    runStage("convert", r, out, command.Convert),
	}
}
