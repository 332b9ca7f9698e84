package main

import (
	"errors"
	"math"
	"strings"

	"bfkit/internal/frontend/recording"
	"bfkit/internal/options"
)

// recordingOptions are the capture flags that make one capture of a recorder's files.
func recordingOptions(c *options.CaptureFlags) []option {
	ways := []string{recording.Sensors, recording.Time}
	return []option{
		{name: "join", value: "HOW", choices: ways, usage: "read several files as one capture: sensors puts them side by side, and time one after another", set: into(&c.Join, oneOf(ways))},
		{name: "ignore-times", usage: "neither use nor check the start times of files, or a text's column of times", set: into(&c.IgnoreTimes, switchOn)},
		{name: "resample", value: "HZ", usage: "filter and resample to this rate; it also brings joined files to one rate", set: into(&c.Resample, positive)},
		{name: "time", value: "FROM:TO", usage: "the stretch to read, in seconds from the start; either end may be left out", set: into(&c.Time, stretch)},
	}
}

// stretch reads FROM:TO. A missing end is the largest number, as JSON has no infinity.
func stretch(text string) ([]float64, error) {
	from, to, found := strings.Cut(text, ":")
	ends, bad := []float64{0, math.MaxFloat64}, errors.New("it must be FROM:TO in seconds, with 0 ≤ FROM < TO, such as 400:450, 400: or :60")
	for i, field := range []string{from, to} {
		if strings.TrimSpace(field) == "" {
			continue
		}
		var err error
		if ends[i], err = number(field); err != nil {
			return nil, bad
		}
	}
	if !found || ends[0] < 0 || ends[0] >= ends[1] {
		return nil, bad
	}
	return ends, nil
}

// joinFiles returns the first of several files that make one capture, and notes the others.
func joinFiles(c *options.CaptureFlags, files []string) []string {
	if len(files) < 2 {
		return files
	}
	c.More = files[1:]
	return files[:1]
}

// joinIfAsked is joinFiles if --join was given.
func joinIfAsked(c *options.CaptureFlags) func([]string) []string {
	return func(files []string) []string {
		if c.Join == "" {
			return files
		}
		return joinFiles(c, files)
	}
}
