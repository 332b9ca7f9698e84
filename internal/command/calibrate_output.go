package command

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"bfkit/internal/calibrate"
	"bfkit/internal/options"
	"bfkit/internal/sys/console"
	"bfkit/internal/units"
	"bfkit/io/capture"
)

// writeGains writes a calibration as --calibration reads it. The text keeps every digit,
// since at a carrier a delay is worth many turns.
func writeGains(to Output, c calibrate.Calibration) error {
	if to.Format == "npy" {
		w, err := capture.NewWriter(to.Writer, capture.Format(to.Format), capture.Layout{Rows: len(c.Gains), Columns: 1, Vector: true})
		if err != nil {
			return err
		}
		if err := w.Write(c.Gains); err != nil {
			return err
		}
		return w.Close()
	}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	rows := [][]string{{"re", "im"}}
	for _, g := range c.Gains {
		rows = append(rows, []string{number(real(g)), number(imag(g))})
	}
	if c.Delays != nil {
		rows[0] = append(rows[0], "delay_s")
	}
	for i, delay := range c.Delays {
		rows[i+1] = append(rows[i+1], number(delay))
	}
	return csv.NewWriter(to.Writer).WriteAll(rows)
}

// report says what was found, how good it is, and what could not be.
func (c *calibrator) report(found calibrate.Calibration) {
	var before, after float64 // the mean share over the bins, so that no one bin speaks for all
	surest, widest, doubtful := 0, 0, 0
	for i, f := range c.findings {
		held, all := calibrate.Held(f.Covariance, f.Waves, found.At(f.Frequency))
		plain, _ := calibrate.Held(f.Covariance, f.Waves, slices.Repeat([]complex128{1}, len(f.Gains)))
		before, after = before+plain/all/float64(len(c.findings)), after+held/all/float64(len(c.findings))
		if c.arrays[i].Radius() > c.arrays[widest].Radius() {
			widest = i
		}
		if f.Variance < c.findings[surest].Variance {
			surest = i
		}
		if f.Doubtful {
			doubtful++
		}
	}
	s, how := c.source, "as "+console.Plural(len(c.findings[0].Waves), "source")
	if c.wideband() {
		how = fmt.Sprintf("on average over the %d of %d bins that have a source", len(c.findings), s.Options.Bins)
	}
	console.Note(fmt.Sprintf("the gains explain %.1f %% of the power, %s; without them, %.1f %%", 100*after, how, 100*before))
	console.Note(spreadOf(found, c.findings[surest].Frequency))
	if reversed := found.Reversed(c.findings[surest].Frequency); reversed != nil && s.Options.Real {
		console.Note(fmt.Sprintf("the polarity of %s is reversed, counting from 0: %s; the gains undo that",
			console.Plural(len(reversed), "sensor"), strings.Trim(fmt.Sprint(reversed), "[]")))
	}
	if c.look == nil {
		console.Note("with no --look, two things cannot be known: a gain common to all sensors, and a tilt in phase, which turns every bearing alike")
	} else {
		c.checkLook(widest, found)
	}
	if c.wideband() && found.Delays == nil {
		s.Log.Warn("no-delays", "the source is a tone, which shows no delays, so the gains hold only near %.6g Hz", math.Abs(c.findings[surest].Frequency))
	}
	remedy := "prefer one source at a known --look"
	if c.look != nil {
		remedy = "record the source alone, louder or with fewer echoes"
	}
	if discord := found.Discord(c.estimates()); found.Delays != nil && discord > worstDiscord {
		s.Log.Warn("discord", "the bins differ from one gain and delay a sensor by %.0f %%, so the result may be out by as much; narrow --band, or %s", 100*discord, remedy)
	}
	if 2*doubtful > len(c.findings) {
		s.Log.Warn("doubtful-gains", "point sources and sensors' errors do not explain the data, so the gains may have taken in echoes or spread sources; %s", remedy)
	}
	if found.Error == 0 {
		s.Log.Warn("one-snapshot", "one snapshot cannot tell a source from noise, so the gains are only as good as it is")
	}
}

// spreadOf says how far the sensors differ at a frequency.
func spreadOf(found calibrate.Calibration, frequency float64) string {
	live := slices.DeleteFunc(found.At(frequency), func(g complex128) bool { return g == 0 })
	var levels, phases []float64
	for _, g := range live {
		levels, phases = append(levels, 2*units.Decibels(cmplx.Abs(g))), append(phases, cmplx.Phase(g/cmplxs.Sum(live))*180/math.Pi)
	}
	rms := func(v []float64) float64 { return floats.Norm(v, 2) / math.Sqrt(float64(len(live))) }
	differences := fmt.Sprintf("%.2f dB and %.1f°", rms(levels), rms(phases))
	if found.Delays != nil {
		differences = fmt.Sprintf("%.2f dB, %.1f° at %.6g Hz, and %.3g s", rms(levels), rms(phases), math.Abs(frequency), rms(found.Delays))
	}
	return fmt.Sprintf("the sensors differ by %s RMS, and a gain has a standard error of %.2g %%", differences, 100*found.Error)
}

// checkLook warns if the gains do little but turn the beam, as they would for a wrong --look.
func (c *calibrator) checkLook(finding int, found calibrate.Calibration) {
	const wave = 0.9 // the least Match of a response that is another direction's
	a, response := c.arrays[finding], c.responseOf(finding, found)
	other, cosine := options.Nearest(a, response, c.look.Elevation)
	compass, frequency := c.source.Options.Geometry.Compass, c.findings[finding].Frequency
	if len(c.findings[finding].Waves) == 1 && cosine*cosine > wave && calibrate.Match(response, a.Steering(*c.look)) < calibrate.MainLobe {
		c.source.Log.Warn("turned", "the source looks like one at %s %.1f°, and the gains turn it to --look; check that", compass.Word(), compass.Angle(other.Azimuth))
	} else if found.Tilted(a, frequency) { // which shows whatever else is wrong with the gains
		found.Gains = a.Steering(*c.look)
		other, _ = options.Nearest(a, found.At(frequency), c.look.Elevation)
		c.source.Log.Warn("turned", "the delays are mostly a tilt across the array, as if the source, near %s %.1f°, were not where it is said to be; check --look, --elevation and --speed",
			compass.Word(), compass.Angle(other.Azimuth))
	}
}
