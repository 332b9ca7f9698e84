package options

import (
	"cmp"
	"fmt"
	"slices"

	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
)

// Inherit returns the flags to read a capture with, for weights that were trained as
// given, and go by title in messages. The capture may be the same that they were trained on.
func (f CaptureFlags) Inherit(trained meta.CaptureSettings, title string, same bool, warn Warn) (CaptureFlags, error) {
	for _, cut := range []struct {
		flag           string
		given, trained int
	}{{"--block", f.Block, trained.Block}, {"--fft", f.FFT, trained.FFT}} {
		if cut.given != 0 && cut.given != cut.trained {
			made := fmt.Sprintf("with %s %d", cut.flag, cut.trained)
			if cut.trained == 0 {
				made = "without it"
			}
			return f, fault.WithHint(fmt.Errorf("%s %d was given, but %s was made %s", cut.flag, cut.given, title, made),
				"give %s to the command that makes the scatter; apply follows the weights", cut.flag)
		}
	}
	if f.Band != nil && !slices.Equal(f.Band, trained.Band) {
		return f, fault.WithHint(fmt.Errorf("--band is not the one that %s was made with", title), "leave it out; apply follows the weights")
	}
	f.Block, f.FFT, f.Band = trained.Block, trained.FFT, nil
	f.DropBad, f.RemoveMean = f.DropBad || trained.DropBad, f.RemoveMean || trained.RemoveMean
	given, picked := &f.Selection, trained.Selection
	if len(f.More) > 0 {
		given.Join = cmp.Or(given.Join, picked.Join)
	}
	given.Resample = cmp.Or(given.Resample, picked.Resample)
	if trained.Block > 0 && given.Time != nil && !slices.Equal(given.Time, picked.Time) {
		warn("other-time", "the weights' blocks are counted from the start of --time, which is not the one that they were made with")
	}
	if trained.Block > 0 && given.Rows != "" && given.Rows != picked.Rows {
		warn("other-rows", "the weights' blocks are counted from the first row of --rows, which is not the one that they were made with")
	}
	if !same {
		for _, flag := range []struct {
			name    string
			dropped bool
		}{
			{"--channels", picked.Channels != "" && given.Channels == ""},
			{"--columns", picked.Columns != nil && given.Columns == nil},
			{"--select", picked.Select != "" && given.Select == ""},
			{"--q-first", picked.QFirst && !given.QFirst},
		} {
			if flag.dropped {
				warn("without"+flag.name, "the weights were made from another file with %s; this one is read without", flag.name)
			}
		}
		return f, nil
	}
	// This is the capture that the weights were made from. Only blocks tie the
	// weights to its rows.
	if trained.Block > 0 {
		if given.Rows = cmp.Or(given.Rows, picked.Rows); given.Time == nil {
			given.Time = picked.Time
		}
	}
	f.Rate, given.IgnoreTimes = cmp.Or(f.Rate, trained.GivenRate), given.IgnoreTimes || picked.IgnoreTimes
	if given.Columns == nil {
		given.Columns = picked.Columns
	}
	given.SensorAxis, given.Var, given.Select = cmp.Or(given.SensorAxis, picked.SensorAxis), cmp.Or(given.Var, picked.Var), cmp.Or(given.Select, picked.Select)
	given.Channels, given.DType, given.Sensors = cmp.Or(given.Channels, picked.Channels), cmp.Or(given.DType, picked.DType), cmp.Or(given.Sensors, picked.Sensors)
	given.QFirst = given.QFirst || picked.QFirst
	return f, nil
}
