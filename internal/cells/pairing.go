package cells

import (
	"cmp"
	"fmt"
	"slices"

	"bfkit/internal/frontend/recording"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
)

// OpenCapture opens the capture that the weights are to be applied to. It is read
// and framed as the one that they were trained on, and takes over their history.
// It has no cells to work on.
func (f *WeightsFile) OpenCapture(path string, flags options.CaptureFlags) (*Source, error) {
	if err := guardOrigin(f.Meta, flags.Outputs); err != nil {
		return nil, err
	}
	in, err := OpenInput(path)
	if err != nil {
		return nil, err
	}
	s := &Source{Name: recording.Name(in.Name, flags.More), in: in}
	if err := f.pair(s, path, flags); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (f *WeightsFile) pair(s *Source, path string, flags options.CaptureFlags) error {
	if err := s.recognise(false); err != nil {
		return err
	}
	if s.Kind == meta.Cube || s.Kind == meta.Capture && (flags.Cube.Reads() || f.Meta.Cube != nil) {
		return f.pairCube(s, flags)
	}
	if err := (options.Flags{Capture: flags}).CheckCube(s.Name, s.Kind, meta.Meta{}); err != nil {
		return err
	}
	if s.Kind != meta.Capture {
		return fault.WithHint(wrongKind("apply", s.Name, s.Kind, meta.Capture), "name the capture, and give the weights with --weights or on standard input")
	}
	flags, err := flags.Inherit(f.Meta.Capture, f.title(), f.madeFrom(s.in, path, flags), s.Log.Warn)
	if err != nil {
		return err
	}
	own, err := s.openCapture(flags, meta.Geometry{}, f.sensors())
	if err != nil {
		return err
	}
	if f.bare != nil {
		s.Options = options.Options{Layout: own}
		return nil
	}
	l, err := f.layoutFor(s.Name, own)
	if err != nil {
		return err
	}
	s.carried, s.outcome = f.Meta, outcomeOf(f.Meta)
	s.Options = options.Options{Layout: l, Estimation: options.Estimation{Scatter: f.Meta.Scatter, Preparation: f.Meta.Preparation, Spikes: f.Meta.Spikes}}
	// The bad rows of this capture are still to be counted.
	s.Log = newLog(s.Name, slices.DeleteFunc(slices.Clone(f.Meta.Warnings), func(w meta.Warning) bool { return w.Key == "bad-rows" }))
	for i, w := range s.Log.warnings {
		if w.Cells > 0 {
			s.Log.warnings[i].Of = cmp.Or(w.Of, f.Meta.Cells())
		}
	}
	if own.Capture.Picked == nil { // Inherit has told of any --channels that is missing
		own.Capture.Picked, own.Capture.Stored = l.Capture.Picked, l.Capture.Stored
	}
	f.warnOfMisfit(s, own)
	s.outcome.setLength(s.Capture.Snapshots, l)
	s.Capture.Start(l.Framing())
	if s.Outer() > f.Meta.Blocks {
		return f.TooFewBlocks(s)
	}
	return nil
}

// layoutFor returns the weights' layout, if the capture called name suits it.
func (f *WeightsFile) layoutFor(name string, own options.Layout) (options.Layout, error) {
	l := options.LayoutOf(f.Meta)
	if l.Sensors != own.Sensors {
		return l, options.Mismatch(f.title(), l.Sensors, name, own.Sensors)
	}
	if l.Capture.FFT > 0 && (own.Real != l.Real || own.Rate != 0 && l.Rate != 0 && own.Rate != l.Rate) {
		return l, fault.WithHint(fmt.Errorf("%s holds %s, but %s is for %s", name, describeSamples(own), f.title(), describeSamples(l)),
			"make the weights from a capture of the same kind")
	}
	l.Real, l.Rate = own.Real, cmp.Or(own.Rate, l.Rate)
	return l, nil
}

func describeSamples(l options.Layout) string {
	text := "complex samples"
	if l.Real {
		text = "real samples"
	}
	if l.Rate != 0 {
		text += fmt.Sprintf(" at %g Hz", l.Rate)
	}
	return text
}

// TooFewBlocks is the error for a capture that goes on after the weights end.
func (f *WeightsFile) TooFewBlocks(s *Source) error {
	has := "more"
	if s.Outer() > f.Meta.Blocks {
		has = fmt.Sprint(s.Outer())
	}
	return fault.WithHint(fmt.Errorf("%s has %s, but %s has %s", f.title(), console.Plural(f.Meta.Blocks, "block"), s.Name, has),
		"weights made with --block suit only the capture that they were made from")
}
