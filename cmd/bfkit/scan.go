package main

import (
	"fmt"
	"slices"
	"strings"

	"bfkit/internal/command"
	"bfkit/internal/options"
	"bfkit/internal/scan"
)

func scanCommand() *subcommand {
	var (
		r               = new(options.Flags)
		flags           command.ScanFlags
		targets, tables []target
		blank           = target{formats: slices.Concat(stageFormats, plotFormats, []string{"csv"})}
	)
	out := blank.flag()
	out.usage, out.repeat, out.set = out.usage+"; a .csv is the table of peaks; may repeat", eachOne, addTarget(&targets, blank.formats)
	groups := slices.Concat([]group{
		{title: "Output", options: []option{out,
			{name: "table", value: "FILE", usage: "write the table of peaks, as .csv or .parquet; - is CSV on standard output", repeat: eachOne,
				set: addTarget(&tables, []string{"csv", "parquet"})},
			dbRangeFlag(&flags.Display),
		}},
		{title: "Scan", options: []option{
			{name: "method", value: "NAME", choices: command.Spectra(), set: into(&flags.Method, oneOf(command.Spectra())),
				usage: fmt.Sprintf("the spectrum: %s (default %s)", strings.Join(command.Spectra(), ", "), command.DefaultSpectrum)},
			{name: "grid", value: "FROM:STEP:TO", usage: "the azimuths (default: all that the array can tell apart)", set: into(&flags.Grid, azimuths)},
			mapFlag(&flags.Map, "the map of a cube: range-angle (the default) or range-doppler"),
			{name: "peaks", value: "K", usage: fmt.Sprintf("how many peaks to list (default %d)", command.DefaultPeaks), set: into(&flags.Peaks, whole(1, 10_000))},
			{name: "normalise", usage: "set each bin, and each block, against its own background", set: into(&flags.Normalise, switchOn)},
		}},
	}, spikesInputFlags(r), []group{covarianceFlags(r), resourceFlags(r)})
	allowRange(groups, "speed", &flags.Speeds)
	allowRange(groups, "focus", &flags.Ranges)
	return &subcommand{
		name: "scan", operands: "[SPIKES]",
		summary: "map power against direction, and list its peaks",
		description: "Computes a spatial spectrum over azimuth, and over --elevation, --speed or --focus too if that is a range FROM:STEP:TO. " +
			"With --fft it is summed over the band, and with --block it is a bearing-time record. Given a capture or a scatter, it runs the missing stages first. " +
			"The Bartlett spectrum of a capture is its true mean power, unless --estimator or --alpha asks for robust weights. " +
			"--method model shows the sources of the model that auto fits: resolved within a beamwidth, with their powers and no sidelobes.",
		examples: []string{
			"bfkit scan capture.npy --method spiked --peaks 6 | bfkit info",
			"bfkit scan sonar.wav --array array.csv --speed water --fft 256 --block 32 --normalise -o record.png -o peaks.csv",
		},
		groups: groups,
		run: func(files []string) error {
			path, err := inputPath("scan", files)
			if err != nil {
				return err
			}
			if targets == nil && tables == nil {
				targets = []target{blank}
			}
			for _, t := range slices.Concat(targets, tables) {
				r.Capture.Outputs = append(r.Capture.Outputs, t.path)
			}
			return writeAll(slices.Concat(targets, tables), append(r.Files(), path), func(outputs []command.Output) error {
				return command.Scan(path, *r, flags, outputs[:len(targets)], outputs[len(targets):])
			})
		},
	}
}

// addTarget returns the setter that lists each file it is given.
func addTarget(list *[]target, formats []string) func(string) error {
	return func(path string) error {
		*list = append(*list, target{path, formats})
		return nil
	}
}

func dbRangeFlag(d *scan.Display) option {
	return option{name: "db-range", value: "DB", set: into(&d.DBRange, between(0.01, 1000)),
		usage: "the span of a plot's scale: down from its top, or with --normalise up from the background (default: from the data)"}
}

// allowRange lets the option called name take several positive values, which go to dst.
func allowRange(groups []group, name string, dst *[]float64) {
	for _, g := range groups {
		for i, o := range g.options {
			if o.name != name {
				continue
			}
			g.options[i].usage += "; FROM:STEP:TO scans over it"
			g.options[i].set = func(text string) (err error) {
				if !strings.Contains(text, ":") {
					return o.set(text)
				}
				*dst, err = numbers(positive)(text)
				return err
			}
		}
	}
}
