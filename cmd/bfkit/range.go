package main

import (
	"bfkit/internal/command"
	"bfkit/internal/options"
)

func rangeCommand() *subcommand {
	r, out := new(options.Flags), &target{formats: stageFormats}
	return &subcommand{
		name: "range", operands: "[ECHOES]",
		summary: "turn radar or sonar echoes into a cube of range cells",
		description: "Compresses each echo over fast time: by a Fourier transform for FMCW, or with --chirp or --pulse by a matched filter. " +
			"It writes a cube of (frames, pulses, sensors, ranges), which detect and every other stage take. Given the same flags, they also take the echoes themselves.",
		examples: []string{
			"bfkit range adc.bin --radar profile.cfg -o cube.npz",
			"bfkit range echoes.npy --axes frame,pulse,sensor,sample --chirp 8000:12000:0.01 --rate 48000 --speed water | bfkit info",
		},
		groups: []group{out.group(), cubeFlags(r), cubeSampleFlags(r), arrayFlags(&r.Array), resourceFlags(r).only("threads")},
		run: runStage("range", r, out, func(path string, f options.Flags, o command.Output) error {
			return command.Range(path, f, o)
		}),
	}
}
