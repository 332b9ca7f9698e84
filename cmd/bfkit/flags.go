package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/scatter"
)

// maxSensors bounds the flags that count sensors.
const maxSensors = 4096

// choice returns an option whose value is one of a few words, the first being the default.
func choice(name, usage string, dst *string, words ...string) option {
	return option{
		name: name, value: "NAME", choices: words, set: into(dst, oneOf(words)),
		usage: fmt.Sprintf("%s: %s (default %s)", usage, strings.Join(words, ", "), words[0]),
	}
}

func captureFlags(r *options.Flags) group {
	c := &r.Capture
	return group{title: "Capture", given: &r.CaptureFlag, operands: joinIfAsked(c), options: append([]option{
		{name: "sensor-axis", value: "AXIS", usage: "the axis of sensors, from 0 and after any --select; the others become snapshots", set: into(&c.SensorAxis, pointer(whole(-32, 31)))},
		{name: "var", value: "NAME", usage: "the array to read from an npz, MAT or HDF5 file, such as rx.iq, c{2} or run/data", set: into(&c.Var, verbatim)},
		{name: "columns", value: "NAME,…", usage: "the parquet or text columns to read, in order; globs work", set: into(&c.Columns, names), repeat: joined},
		{name: "select", value: "INDEX", usage: "cut the array down as NumPy would, such as :,:,3", set: into(&c.Select, verbatim)},
		{name: "rows", value: "LIST", usage: "the snapshots to read, as indices and NumPy slices, such as 0:1000", set: into(&c.Rows, verbatim), repeat: joined},
		{name: "channels", value: "LIST", usage: "the sensors to read, in order, such as 3,1,8:12", set: into(&c.Channels, verbatim), repeat: joined},
		{name: "dtype", value: "TYPE", usage: "read raw binary of this SigMF type, such as ci16_le or cf32_le", set: into(&c.DType, verbatim)},
		{name: "sensors", value: "N", usage: "the number of channels interleaved in raw binary", set: into(&c.Sensors, count)},
		{name: "q-first", usage: "each I/Q pair is stored Q first", set: into(&c.QFirst, switchOn)},
		{name: "drop-bad", usage: "leave out rows that hold NaN, infinity or a null", set: into(&c.DropBad, switchOn)},
		{name: "remove-mean", usage: "take each sensor's mean off its samples, against DC offsets", set: into(&c.RemoveMean, switchOn)},
		{name: "block", value: "n", usage: "adapt anew every n snapshots; with --fft, every n frames", set: into(&c.Block, count)},
		{name: "fft", value: "SIZE", usage: "split a time series into bins, by frames of SIZE samples that overlap by half", set: into(&c.FFT, fftSize)},
		{name: "band", value: "LOW:HIGH", usage: "with --fft, keep only the bins in this band, in hertz", set: into(&c.Band, band)},
		{name: "rate", value: "HZ", usage: "the sample rate, if the file does not record it", set: into(&c.Rate, positive)},
	}, recordingOptions(c)...)}
}

func fftSize(text string) (int, error) {
	size, err := whole(2, meta.MaxFFT)(text)
	if err == nil && size%2 != 0 {
		err = errors.New("it must be even, and is quickest as a power of 2")
	}
	return size, err
}

func covarianceFlags(r *options.Flags) group {
	return group{title: "Covariance as input", given: &r.CaptureFlag, options: []option{
		{name: "covariance", usage: "the file is a covariance matrix, not a capture", set: into(&r.Capture.Covariance, switchOn)},
		{name: "snapshots", value: "n", usage: "the number of snapshots that it was averaged over", set: into(&r.Capture.Snapshots, count)},
	}}
}

func arrayFlags(a *options.ArrayFlags) group {
	speeds := map[string]float64{"air": 343, "water": 1500, "light": options.SpeedOfLight}
	return group{title: "Array (carried down the pipe once given)", options: []option{
		{name: "spacing", value: "D", usage: fmt.Sprintf("the spacing of a line array, in wavelengths (default %g)", options.DefaultSpacing), set: into(&a.Spacing, positive)},
		{name: "array", value: "FILE", usage: "sensor positions, x,y,z in metres unless the file says otherwise: text, Acoular's XML, npy, or FILE:VARIABLE", set: into(&a.File, verbatim)},
		{name: "frequency", value: "HZ", usage: "the frequency of narrowband snapshots; with --fft, the carrier if there is one", set: into(&a.Frequency, between(0, math.MaxFloat32))},
		{name: "speed", value: "M/S", usage: "the speed of the wave, or air, water or light (default light, from 30 MHz up)", set: into(&a.Speed, orWords(speeds, positive))},
		{name: "elevation", value: "DEG,…", usage: "the elevation of all looks, or of each; for scan, a range FROM:STEP:TO (default 0)", set: into(&a.Elevation, numbers(between(-90, 90))), repeat: joined},
		{name: "focus", value: "METRES", usage: "focus at this range from the origin (default: the far field)", set: into(&a.Focus, positive)},
		{name: "calibration", value: "FILE", usage: "each sensor's complex gain, as text, npy or FILE:VARIABLE; text may give decibels, phases and delays", set: into(&a.Calibration, verbatim)},
		{name: "compass", usage: "every azimuth, given or shown, is a bearing: clockwise from north, which is +y", set: into(&a.Compass, switchOn)},
		{name: "heading", value: "DEG", usage: "as --compass, for an array whose +x points to this bearing", set: into(&a.Heading, pointer(between(-360, 360)))},
		{name: "conjugate", usage: "the receiver's phase has the opposite sign, which mirrors bearings", set: into(&a.Conjugate, switchOn)},
	}}
}

func scatterFlags(r *options.Flags) group {
	s := &r.Scatter
	return group{title: "Scatter", given: &r.ScatterFlag, options: []option{
		choice("estimator", "how snapshots are weighted", &s.Estimator, string(scatter.Maronna), string(scatter.Tyler), string(scatter.Huber), string(scatter.SCM)),
		{name: "alpha", value: "A", usage: fmt.Sprintf("Maronna's α; smaller is more robust (default %g)", scatter.DefaultAlpha), set: into(&s.Alpha, positive)},
		{name: "quantile", value: "Q", usage: fmt.Sprintf("the share of Gaussian snapshots that Huber's estimator leaves alone (default %g)", scatter.DefaultQuantile), set: into(&s.Quantile, fraction)},
		{name: "tol", value: "TOL", usage: fmt.Sprintf("stop when no snapshot's weight changes by more than this fraction (default %g)", scatter.DefaultTol), set: into(&s.Tol, fraction)},
		{name: "max-iter", value: "K", usage: "give up after this many iterations", set: into(&s.MaxIter, count)},
	}}
}

func preparationFlags(p *options.PreparationFlags) group {
	return group{title: "Before the spikes are sought (carried down the pipe once given)", options: []option{
		{name: "noise-from", value: "FILE", usage: "whiten by this noise-only capture, or its scatter", set: into(&p.NoiseFrom, verbatim)},
		{name: "forward-backward", usage: "average forward and backward, against coherent multipath; needs a symmetric array", set: into(&p.ForwardBackward, switchOn)},
		{name: "smooth", value: "L", usage: "average over subarrays of L sensors, against coherent multipath; needs an even line", set: into(&p.Smooth, whole(2, maxSensors))},
	}}
}

func spikesFlags(s *options.SpikesFlags) group {
	return group{title: "Spikes", options: []option{
		{name: "sources", value: "auto|M", usage: "the number of sources (default auto)", set: into(&s.Sources, pointer(orWords(map[string]int{"auto": -1}, whole(0, maxSensors))))},
		{name: "noise", value: "auto|POWER", usage: "the noise power at one sensor, in the capture's units squared (default auto)", set: into(&s.Noise, pointer(orWords(map[string]float64{"auto": 0}, positive)))},
	}}
}

func weightsFlags(r *options.Flags) group {
	w := &r.Weights
	methods := methodNames(true)
	return group{title: "Weights", options: []option{
		{name: "look", value: "DEG,…", usage: "the azimuth of each beam; FROM:STEP:TO is a range", set: into(&w.Look, azimuths), repeat: joined},
		{name: "steering", value: "FILE", usage: "steering vectors in place of --look, as text or npy, used at the scale given", set: into(&w.Steering, verbatim)},
		{name: "method", value: "NAME", usage: fmt.Sprintf("the beamformer: %s (default %s)", strings.Join(methods, ", "), beam.Default), choices: methods, set: into(&w.Method, oneOf(methods))},
		choice("signal", "whether the wanted signal is in the training data", (*string)(&w.Signal), "auto", "present", "absent"),
		choice("noise-reference", "the noise that nulls are weighed against, without bursts or with", (*string)(&w.NoiseReference), "trimmed", "mean"),
		{name: "loading", value: "cv|L", usage: "for loaded, the loading as a multiple of the scatter's mean noise eigenvalue (default cv, cross-validated)", set: into(&w.Loading, loading)},
		{name: "sector", value: "DEG", usage: "for reconstruct and auto, how far from the look the wanted signal may lie (default: by the beamwidth)", set: into(&w.Sector, positive)},
		{name: "widen", value: "BEAMWIDTHS", usage: "for reconstruct and auto, widen the nulls, for interferers that move", set: into(&w.Widen, positive)},
		{name: "uncertainty", value: "E", usage: "for robust-capon, the squared steering error allowed, as a fraction of ‖a‖²", set: into(&w.Uncertainty, fraction)},
		{name: "equalise", usage: "for das, divide each sensor by its --calibration gain, which gives a perfect array's pattern", set: into(&w.Equalise, switchOn)},
		{name: "null", value: "DEG,…", usage: "azimuths to put fixed nulls on", set: into(&w.Null, azimuths), repeat: joined},
		{name: "min-wng", value: "DB", usage: fmt.Sprintf("a floor on white-noise gain, of which delay-and-sum has 10·log10 N (default: none; %d with --fft)", options.WidebandWNG), set: into(&w.MinWNG, pointer(between(-300, 300)))},
		{name: "truth", value: "FILE", usage: "the true scene, from simulate, which the oracle methods need", set: into(&r.Truth, verbatim)},
	}}
}

// loading reads a fixed loading, or cv for none.
func loading(text string) (*float64, error) {
	if text == "cv" {
		return nil, nil
	}
	return pointer(satisfying(func(v float64) bool { return v >= 0 }, "cv, or 0 or more"))(text)
}

// estimationFlags are those of every step from snapshots to their spikes.
func estimationFlags(r *options.Flags) []group {
	return []group{spikesFlags(&r.Spikes), arrayFlags(&r.Array), preparationFlags(&r.Preparation), scatterFlags(r)}
}

// spikesInputFlags are those, and the ones that read the capture.
func spikesInputFlags(r *options.Flags) []group {
	return append(estimationFlags(r), captureFlags(r), cubeFlags(r), trainingFlags(r))
}

// methodList describes each beamformer, for the help.
func methodList() string {
	text := "Methods:"
	for _, m := range beam.Methods() {
		text += fmt.Sprintf("\n  %-15s %s", m.Name, wrap(m.Summary, 18))
	}
	return text
}
