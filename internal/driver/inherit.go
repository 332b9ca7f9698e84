package driver

import (
	"cmp"
	"fmt"
	"slices"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// inherit fills in the capture flags from those that the weights were made with.
func (f *WeightsFile) inherit(s *Source) error {
	flags, trained := &s.request.Capture, f.Meta.Capture
	for _, cut := range []struct {
		flag           string
		given, trained int
	}{{"--block", flags.Block, trained.Block}, {"--fft", flags.FFT, trained.FFT}} {
		if cut.given != 0 && cut.given != cut.trained {
			made := fmt.Sprintf("with %s %d", cut.flag, cut.trained)
			if cut.trained == 0 {
				made = "without it"
			}
			return fault.WithHint(fmt.Errorf("%s %d was given, but %s was made %s", cut.flag, cut.given, f.title(), made),
				"give %s to the command that makes the scatter; apply follows the weights", cut.flag)
		}
	}
	if flags.Band != nil && !slices.Equal(flags.Band, trained.Band) {
		return fault.WithHint(fmt.Errorf("--band is not the one that %s was made with", f.title()), "leave it out; apply follows the weights")
	}
	flags.Block, flags.FFT, flags.Band = trained.Block, trained.FFT, nil
	flags.DropBad = flags.DropBad || trained.DropBad
	given, picked := &flags.Selection, trained.Selection
	if trained.Block > 0 && given.Rows != "" && given.Rows != picked.Rows {
		s.warn("other-rows", "the weights' blocks are counted from the first row of --rows, which is not the one that they were made with")
	}
	if trained.Covariance || trained.Fingerprint != fingerprint(s.in) {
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
				s.warn("without"+flag.name, "the weights were made from another file with %s; this one is read without", flag.name)
			}
		}
		return nil
	}
	// This is the capture that the weights were made from. Only blocks tie the
	// weights to its rows.
	if trained.Block > 0 {
		given.Rows = cmp.Or(given.Rows, picked.Rows)
	}
	if given.Columns == nil {
		given.Columns = picked.Columns
	}
	given.SensorAxis, given.Var, given.Select = cmp.Or(given.SensorAxis, picked.SensorAxis), cmp.Or(given.Var, picked.Var), cmp.Or(given.Select, picked.Select)
	given.Channels, given.DType, given.Sensors = cmp.Or(given.Channels, picked.Channels), cmp.Or(given.DType, picked.DType), cmp.Or(given.Sensors, picked.Sensors)
	given.QFirst = given.QFirst || picked.QFirst
	return nil
}

// adopt checks that the open capture suits the weights, and gives it their bins and history.
func (f *WeightsFile) adopt(s *Source) error {
	if f.bare != nil {
		s.Meta.Scatter = ScatterSettings{}
		return nil
	}
	own, m := s.Meta, f.Meta
	if m.Sensors != own.Sensors {
		return mismatch(f.title(), m.Sensors, s.Name, own.Sensors)
	}
	if m.Capture.FFT > 0 && (own.Real != m.Real || own.Rate != 0 && m.Rate != 0 && own.Rate != m.Rate) {
		return fault.WithHint(fmt.Errorf("%s holds %s, but %s is for %s", s.Name, own.samples(), f.title(), m.samples()),
			"make the weights from a capture of the same kind")
	}
	m.Snapshots, m.Real, m.Rate = own.Snapshots, own.Real, cmp.Or(own.Rate, m.Rate)
	m.Warnings = slices.DeleteFunc(slices.Clone(m.Warnings), func(w Warning) bool { return w.Key == "bad-rows" })
	s.Meta = m
	s.Meta.countBlocks()
	s.capture.start(m.plan())
	if s.Meta.Blocks > f.Meta.Blocks {
		return f.tooFewBlocks(s)
	}
	return nil
}

// samples describes the samples of a time series.
func (m *Meta) samples() string {
	text := "complex samples"
	if m.Real {
		text = "real samples"
	}
	if m.Rate != 0 {
		text += fmt.Sprintf(" at %g Hz", m.Rate)
	}
	return text
}

func (f *WeightsFile) tooFewBlocks(s *Source) error {
	has := "more"
	if s.Meta.Blocks > f.Meta.Blocks {
		has = fmt.Sprint(s.Meta.Blocks)
	}
	return fault.WithHint(fmt.Errorf("%s has %s, but %s has %s", f.title(), console.Plural(f.Meta.Blocks, "block"), s.Name, has),
		"weights made with --block suit only the capture that they were made from")
}
