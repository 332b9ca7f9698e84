package options

import (
	"fmt"
	"slices"
)

// warnOfGeometry points out what may put a beam in the wrong direction.
func (in Input) warnOfGeometry(widest View) {
	if g := in.Geometry; in.Capture.FFT > 0 && g.Frequency == 0 {
		switch {
		case in.Real && g.Positions == nil:
			in.Warn("no-array", "with no --array, the sensors are taken as a line whose --spacing is in wavelengths at half the sample rate")
		case !in.Real && g.Positions != nil:
			in.Warn("no-carrier", "with no --frequency, the complex samples are taken to have no carrier")
		}
	}
	if in.Capture.FFT > 0 && in.Real && in.Geometry.Frequency != 0 {
		in.Warn("real-carrier", "the real samples are taken as mixed down from --frequency, which is added to every bin's; leave it out for plain sound")
	}
	if in.Framing().BandPass() {
		in.Warn("band-pass", "--band lies above half the rate of %g Hz, so the capture is taken as band-pass sampled", in.Rate)
	}
	if c := in.Capture; in.Geometry.Positions != nil && !in.Geometry.FromCapture && len(c.Picked) == c.Stored && !slices.IsSorted(c.Picked) {
		in.Warn("reordered", "--channels reorders the sensors, and --array is taken to list them in the new order")
	}
	if in.Sensors == 1 {
		in.Warn("one-sensor", "there is only one sensor, so every direction is alike; a capture is (snapshots, sensors)")
	}
	if in.Geometry.Positions == nil && gapped(in.Capture) {
		in.Warn("gapped", "the sensors that --channels picks are taken as an even line; if it leaves gaps in one, give --array")
	}
	spacing := widest.Settings.Array.Spacing()
	if spacing <= 0.505 {
		return
	}
	text := fmt.Sprintf("spatial aliasing: neighbouring sensors are %.3g wavelengths apart, over one half, so some directions may look alike", spacing)
	if in.Capture.FFT > 0 && in.Rate > 0 && widest.Frequency > 0 {
		text += fmt.Sprintf(" above %.4g Hz", widest.Frequency/(2*spacing))
	}
	in.Warn("aliasing", "%s", text)
}
