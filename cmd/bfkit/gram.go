package main

import (
	"slices"

	"bfkit/internal/command"
)

var (
	plotFormats = []string{"png", "svg"}
	beamFormats = slices.Concat(seriesFormats, plotFormats)
)

// gramFlags are those of a beam's spectrogram.
func gramFlags(g *command.GramFlags) group {
	return group{title: "Spectrogram, for -o FILE.png or .svg", options: []option{
		{name: "gram-fft", value: "SIZE", usage: "the samples in a frame of the spectrogram (default: as --fft, or by the capture's length)", set: into(&g.FFT, fftSize)},
		{name: "normalise", usage: "set each frequency against its neighbours, which shows lines on a slope", set: into(&g.Normalise, switchOn)},
		dbRangeFlag(&g.Display),
	}}
}
