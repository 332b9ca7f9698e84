package main

import (
	"fmt"
	"slices"
	"strings"

	"bfkit/beam"
	"bfkit/internal/command"
	"bfkit/internal/options"
)

func scanCommand() *subcommand {
	var (
		r       = new(options.Flags)
		flags   command.ScanFlags
		targets []target
		blank   = target{formats: slices.Concat(stageFormats, []string{"png", "svg"})}
	)
	out := blank.flag()
	out.usage, out.repeat = out.usage+"; may repeat", eachOne
	out.set = func(path string) error {
		targets = append(targets, target{path, blank.formats})
		return nil
	}
	own := []group{{title: "Output", options: []option{out}}, {title: "Scan", options: []option{
		{name: "method", value: "NAME", choices: beam.Spectra(), set: into(&flags.Method, oneOf(beam.Spectra())),
			usage: fmt.Sprintf("the spectrum: %s (default %s)", strings.Join(beam.Spectra(), ", "), command.DefaultSpectrum)},
		{name: "grid", value: "FROM:STEP:TO", usage: "the azimuths (default: all that the array can tell apart)", set: into(&flags.Grid, azimuths)},
		{name: "peaks", value: "K", usage: fmt.Sprintf("how many peaks to list (default %d)", command.DefaultPeaks), set: into(&flags.Peaks, whole(1, 10_000))},
	}}}
	return &subcommand{
		name: "scan", operands: "[SPIKES]",
		summary: "map power against direction, and list its peaks",
		description: "Computes a spatial spectrum over azimuth, or with --elevation FROM:STEP:TO over the sky. With --fft it is summed over " +
			"the band, and with --block it is a bearing-time record. Given a capture or a scatter, it runs the missing stages first. " +
			"The Bartlett spectrum of a capture is its true mean power, unless --estimator or --alpha asks for robust weights.",
		examples: []string{
			"bfkit scan capture.npy --method spiked --peaks 6 | bfkit info",
			"bfkit scan sonar.wav --array array.csv --speed water --fft 256 --block 64 -o record.png -o record.npz",
		},
		groups: slices.Concat(own, spikesInputFlags(r), []group{covarianceFlags(r), resourceFlags(r)}),
		run: func(files []string) error {
			path, err := inputPath("scan", files)
			if err != nil {
				return err
			}
			if targets == nil {
				targets = []target{blank}
			}
			return writeAll(targets, append(r.Files(), path), func(outputs []command.Output) error {
				return command.Scan(path, *r, flags, outputs)
			})
		},
	}
}
