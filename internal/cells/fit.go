package cells

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/io/input"
)

// madeFrom reports whether the weights were made from the capture in, which is at path. Its
// first bytes must be the same. Those may be a header or silence, so a file's samples must be
// too. A pipe's cannot be seen in advance, and warnOfOtherSamples checks them afterwards.
func (f *WeightsFile) madeFrom(in *input.File, path string, flags options.CaptureFlags) bool {
	trained := f.Meta.Capture
	switch {
	case trained.Covariance || trained.Fingerprint != fingerprint(in):
		return false
	case trained.Digest == nil || in.Name == standardInput || !in.Seekable():
		return true
	}
	return isOrigin(path, f.Meta, flags)
}

// warnOfMisfit says if the input s, laid out as given, is not of the array that the weights are
// for. Its samples are checked once they have been read.
func (f *WeightsFile) warnOfMisfit(s *Source, own options.Layout) {
	s.paired = append(s.paired, f)
	made, here := f.Meta.Capture, own.Capture
	warn := func(key, format string, args ...any) {
		s.Log.Warn(key+" "+f.Name, "%s %s", f.title(), fmt.Sprintf(format, args...))
	}
	tuned := own.Geometry.Frequency
	if tuned == 0 && s.Capture != nil { // a simulated capture says what it was drawn at
		drawn, _ := meta.Parse(s.Name, s.Capture.Meta)
		tuned = drawn.Geometry.Frequency
	}
	// --frequency may have overruled the carrier that both captures record.
	if designed := f.Meta.Geometry.Frequency; designed != 0 && tuned != 0 && differ(designed, tuned) && differ(made.Carrier, tuned) {
		warn("other-carrier", "is for a carrier frequency of %.10g Hz, not %.10g Hz, so its beams and nulls point elsewhere; make the weights at this one", designed, tuned)
	}
	if a, b := f.Meta.Geometry, own.Geometry; a.FromCapture && b.FromCapture && !slices.Equal(a.Positions, b.Positions) {
		warn("other-positions", "is for other sensor positions than this capture records")
	}
	// Picks can be compared if they are from as many channels.
	a, b := channels(made, f.Meta.Sensors), channels(here, own.Sensors)
	if storedSensors(made, f.Meta.Sensors) == storedSensors(here, own.Sensors) && !slices.Equal(a, b) {
		warn("other-channels", "is for the channels %s, not %s; give the --channels that it was made with", console.Few(a), console.Few(b))
	}
	if made.Columns != nil && here.Columns != nil && !slices.Equal(made.Columns, here.Columns) {
		warn("other-columns", "was made with other --columns, which must be the same sensors in the same order")
	}
}

// differ reports whether two frequencies differ by more than rounding.
func differ(a, b float64) bool { return math.Abs(a-b) > 1e-7*math.Abs(b) }

// channels returns the place of each sensor among those stored.
func channels(c meta.CaptureSettings, sensors int) []int {
	picked := c.Picked
	for i := 0; c.Picked == nil && i < sensors; i++ {
		picked = append(picked, i)
	}
	return picked
}

func storedSensors(c meta.CaptureSettings, sensors int) int { return cmp.Or(c.Stored, sensors) }

// warnOfOtherSamples says what the samples of s, which has been read, show to be wrong with any weights that it is paired with.
func (s *Source) warnOfOtherSamples() {
	for _, f := range s.paired {
		switch made, here := f.Meta.Capture.Digest, s.outcome.digest; {
		case made == nil || here == nil || *made == *here:
		case made.AnyOrder == here.AnyOrder:
			s.Log.Warn("other-channels "+f.Name, "%s was made from these samples with the channels, or I and Q, in another order; give the same --channels, --columns and --q-first", f.title())
		case f.Meta.Blocks > 1:
			s.Log.Warn("other-capture "+f.Name, "%s follows the blocks of another capture, or of other rows of this one; make weights from this one, or without --block", f.title())
		}
	}
}

// CheckScored returns an error if the weights cannot be scored on the cells of s, and warns if they are for other data.
func (f *WeightsFile) CheckScored(s *Source) error {
	if f.bare != nil {
		return nil
	}
	if _, err := f.layoutFor(s.Name, s.Options.Layout); err != nil {
		return err
	}
	f.warnOfMisfit(s, s.Options.Layout)
	return nil
}

// WarnOfOtherLooks says if the steering vectors that came with a cell's weights are not those of a view of s.
func (f *WeightsFile) WarnOfOtherLooks(s *Source, view options.View, steering []complex128) {
	n := s.Options.Sensors
	if len(steering) != n*len(view.Looks) {
		return
	}
	for k, look := range view.Looks {
		a := steering[k*n:][:n]
		if cmplx.Abs(cmplxs.Dot(a, look.Steering)) >= (1-1e-6)*cmplxs.Norm(a, 2)*cmplxs.Norm(look.Steering, 2) {
			continue
		}
		made := "other steering vectors"
		if w := f.Meta.Weights; w != nil && k < len(w.Look) {
			made = fmt.Sprintf("--look %g on its own array", w.Look[k])
		}
		s.Log.Warn("other-look "+f.Name, "%s was made for %s, and is scored toward a steering vector that differs; check --look, --frequency and the other array flags", f.title(), made)
	}
}
