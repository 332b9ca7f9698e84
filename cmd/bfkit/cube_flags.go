package main

import (
	"errors"
	"fmt"
	"strings"

	"bfkit/internal/command"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/options"
)

// cubeFlags read a radar or sonar cube, and turn it into range cells.
func cubeFlags(r *options.Flags) group {
	c := &r.Capture.Cube
	layouts := []string{"iq", "qi", "iiqq", "qqii", "planar"}
	windows := []string{string(cube.Hann), string(cube.Hamming), string(cube.Blackman), string(cube.NoWindow)}
	plain := map[string]string{"rect": string(cube.NoWindow), "rectangular": string(cube.NoWindow), "boxcar": string(cube.NoWindow), "hanning": string(cube.Hann)}
	return group{title: "Radar or sonar cube", options: []option{
		{name: "axes", value: "NAME,…", usage: "what each stored axis is: frame, pulse, tx, rx, sensor, sample (fast time) or range (compressed already)", set: into(&c.Axes, listOf(verbatim)), repeat: joined},
		{name: "shape", value: "LENGTH,…", usage: "the lengths of those axes in raw or flat data; one may be -1", set: into(&c.Shape, listOf(whole(-1, 1<<40))), repeat: joined},
		{name: "iq", value: "NAME", usage: "how I and Q lie along the last axis: " + strings.Join(layouts, ", ") + "; with --radar, iiqq (the default) is two lanes and planar four", choices: layouts, set: into(&c.IQ, oneOf(layouts))},
		{name: "radar", value: "FILE", usage: "a TI mmWave .cfg, which gives the waveform and the layout of a DCA1000 capture", set: into(&c.Radar, verbatim)},
		{name: "slope", value: "HZ_PER_S", usage: "the slope of an FMCW sweep, which with --rate puts ranges in metres", set: into(&c.Slope, positive)},
		{name: "chirp", value: "F0:F1:SECONDS", usage: "compress by a matched filter for this linear sweep, in place of the FMCW transform", set: into(&c.Chirp, sweepOf)},
		{name: "pulse", value: "FILE", usage: "the same for a pulse given as samples, in text, npy or WAV", set: into(&c.Pulse, verbatim)},
		{name: "window", value: "NAME", usage: "the taper over fast time: " + strings.Join(windows, ", ") + " (default hann, and none for a matched filter)", choices: windows, set: into(&c.Window, orWords(plain, oneOf(windows)))},
		{name: "prf", value: "HZ", usage: "the pulse rate of one transmitter, which with --frequency gives velocities", set: into(&c.PRF, positive)},
		{name: "simultaneous", usage: "the transmitters of the axis tx send together, and do not take turns", set: into(&c.Simultaneous, switchOn)},
		{name: "remove-static", usage: "take off the mean over pulses", set: into(&c.RemoveStatic, switchOn)},
	}}
}

// trainingFlags cut a cube into cells, and steer across its pulses.
func trainingFlags(r *options.Flags) group {
	c := &r.Capture.Cube
	return group{title: "Cells of a cube", options: []option{
		{name: "train", value: "n", usage: "train each cell on the n nearest range cells beyond the guard, not on its own pulses", set: into(&c.Train, whole(1, 1<<20))},
		{name: "guard", value: "g", usage: fmt.Sprintf("the range cells left out on each side (default %d, or a pulse's main lobe; to adapt, a target's sidelobes too)", cube.DefaultGuard), set: into(&c.Guard, pointer(whole(0, 1<<30)))},
		{name: "taps", value: "M", usage: "space-time snapshots of M pulses, sensors fastest", set: into(&c.Taps, whole(1, maxSensors))},
		{name: "doppler", value: "F,…", usage: "the Doppler to steer the taps to, in cycles a pulse", set: into(&c.Doppler, numbers(between(-1000, 1000))), repeat: joined},
		{name: "velocity", value: "M/S,…", usage: "the same as a velocity, positive away", set: into(&c.Velocity, numbers(number)), repeat: joined},
	}}
}

// cubeSampleFlags are the flags of a capture that also pick the samples of a cube.
func cubeSampleFlags(r *options.Flags) group {
	return captureFlags(r).only("var", "columns", "select", "channels", "dtype", "q-first", "drop-bad", "rate", "join")
}

func mapFlag(dst *string, usage string) option {
	maps := []string{command.RangeAngle, command.RangeDoppler}
	return option{name: "map", value: "NAME", usage: usage, choices: maps, set: into(dst, oneOf(maps))}
}

// listOf reads items with commas between them, and perhaps brackets around.
func listOf[T any](item parser[T]) parser[[]T] {
	return func(text string) (list []T, err error) {
		for word := range strings.SplitSeq(strings.Trim(text, "()[], "), ",") {
			v, err := item(strings.ReplaceAll(strings.TrimSpace(word), "−", "-"))
			if err != nil {
				return nil, err
			}
			list = append(list, v)
		}
		return list, nil
	}
}

// sweepOf reads F0:F1:SECONDS.
func sweepOf(text string) ([]float64, error) {
	values, err := listOf(number)(strings.ReplaceAll(text, ":", ","))
	if err != nil || len(values) != 3 || values[2] <= 0 {
		return nil, errors.New("it must be F0:F1:SECONDS, such as 8000:12000:0.01")
	}
	return values, nil
}
