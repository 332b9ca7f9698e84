package main

import (
	"errors"
	"fmt"
	"slices"

	"bfkit/internal/command"
	"bfkit/internal/detect"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

func detectCommand() *subcommand {
	var (
		r       = new(options.Flags)
		flags   command.DetectFlags
		targets []target
		blank   = target{formats: append([]string{"csv", "parquet", "json"}, plotFormats...)}
	)
	out := blank.flag()
	out.usage, out.repeat, out.set = out.usage+"; may repeat", eachOne, addTarget(&targets, blank.formats)
	test := slices.Concat([]option{
		{name: "detector", value: "NAME", choices: detectorNames(), set: into(&flags.Detector, oneOf(detectorNames())), usage: "the test: ca, os, amf or anmf (default os, and amf with --taps)"},
		{name: "pfa", value: "P", usage: fmt.Sprintf("its rate of false alarms, for one cell and look (default %g)", detect.DefaultPfa), set: into(&flags.Pfa, falseAlarmRate)},
		{name: "no-group", usage: "list every cell and look over the threshold, not only the peaks", set: into(&flags.NoGroup, switchOn)},
		{name: "look", value: "DEG,…", usage: "the azimuths to test; FROM:STEP:TO is a range (default: all that the array can tell apart)", set: into(&flags.Look, azimuths), repeat: joined},
	}, reworded(trainingFlags(r), map[string]string{
		"train":   fmt.Sprintf("the number of training cells, on both sides together (default %d, or for amf and anmf 4 × sensors × taps)", detect.DefaultTrain),
		"taps":    "adapt over M pulses as well as the sensors",
		"doppler": "the Dopplers to test, in cycles a pulse (default: every bin)",
	}))
	geometry := group{title: "Array", options: reworded(arrayFlags(&r.Array), map[string]string{
		"elevation": "the elevations to test (default: all that the array can tell apart)",
	})}
	return &subcommand{
		name: "detect", operands: "[CUBE]",
		summary: "list the targets in a radar or sonar cube",
		description: "Tests each range, Doppler and look against its neighbours in range, at a constant rate of false alarms. " +
			"It writes one row for each target, placed between the bins and the beams. A plot marks them on a map.\n\nDetectors:\n" +
			"  ca    the beam's power over the mean of its neighbours'\n" +
			"  os    the same over their upper quartile, so that other targets hide nothing\n" +
			"  amf   a beam that nulls what the neighbours hold, such as jammers or a clutter ridge\n" +
			"  anmf  the same, by the cell's direction alone: its false alarms hold in spiky clutter",
		examples: []string{
			"bfkit range adc.bin --radar profile.cfg | bfkit detect -o targets.csv -o targets.png",
			"bfkit detect cube.npz --detector anmf --pfa 1e-6",
		},
		groups: []group{
			{title: "Output", options: []option{out, mapFlag(&flags.Map, "what a plot shows: range-doppler or range-angle (default range-doppler, if a frame has several pulses)")}},
			{title: "Test", options: test}, geometry, cubeFlags(r), cubeSampleFlags(r), resourceFlags(r).only("threads"),
		},
		run: func(files []string) error {
			path, err := inputPath("detect", files)
			if err != nil {
				return err
			}
			if targets == nil {
				targets = []target{blank}
			}
			return writeAll(targets, append(r.Files(), path), func(outputs []command.Output) error {
				return withTrainingHint(command.Detect(path, *r, flags, outputs))
			})
		},
	}
}

// withTrainingHint adds the flags that answer a detector's errors.
func withTrainingHint(err error) error {
	few, ok := errors.AsType[*detect.TrainingError](err)
	switch {
	case errors.Is(err, detect.ErrOneValue):
		return fault.WithHint(err, "use --detector os")
	case errors.Is(err, detect.ErrManyLooks):
		return fault.WithHint(err, "check the units of --array and --frequency, or give fewer with --look and --elevation")
	case !ok:
		return err
	case few.Room >= few.Need:
		return fault.WithHint(err, "give --train from %d to %d", few.Need, few.Room)
	case few.Need > 1:
		return fault.WithHint(err, "give fewer --taps or --channels, or use --detector os")
	}
	return fault.WithHint(err, "give a smaller --guard, and check the order of --axes")
}

func detectorNames() (names []string) {
	for _, kind := range detect.Kinds {
		names = append(names, string(kind))
	}
	return names
}

func falseAlarmRate(text string) (float64, error) {
	return satisfying(func(v float64) bool { return 1e-30 <= v && v < 1 }, "from 1e-30, and under 1")(text)
}

// reworded returns the options of g, some with another usage.
func reworded(g group, usages map[string]string) []option {
	for i, o := range g.options {
		if usage, ok := usages[o.name]; ok {
			g.options[i].usage = usage
		}
	}
	return g.options
}
