package cells

import (
	"fmt"
	"slices"

	"bfkit/internal/frontend"
	"bfkit/internal/meta"
	"bfkit/internal/sys/console"
)

// warnOfFaults tells what is wrong with the recording that m has watched.
func (s *Source) warnOfFaults(m *frontend.Meter) {
	l := s.Options.Layout
	var gains []complex128
	for _, gain := range l.Geometry.Calibration {
		gains = append(gains, complex(gain[0], gain[1]))
	}
	f := m.Faults(gains)
	// An estimate tells of the dead sensors that it leaves out.
	f.Dead = slices.DeleteFunc(f.Dead, func(i int) bool { return slices.Contains(s.outcome.dropped.Channels, i) })
	for _, fault := range []struct {
		key     string
		sensors []int
		text    string
	}{
		{"clipped", f.Clipped, fmt.Sprintf("clipped in %.2g %% of the samples, which distorts beams and fills in nulls", 100*f.ClippedShare)},
		{"loud", f.Loud, fmt.Sprintf("%.0f dB louder than the median%s; --calibration corrects a gain, and --channels leaves a sensor out", f.Loudest, atMost(f.Loud))},
		{"quiet", f.Quiet, fmt.Sprintf("%.0f dB quieter than the median%s; --calibration corrects a gain, and --channels leaves a sensor out", -f.Quietest, atMost(f.Quiet))},
		{"stuck", f.Stuck, "stuck at one value; --channels leaves a sensor out"},
		{"silent", f.Dead, "dead (all zero)"},
	} {
		if len(fault.sensors) > 0 {
			s.Log.found(fault.key+"-sensors", s.nameSensors(fault.sensors)+" "+fault.text)
		}
	}
	if f.Offset > 0 && l.Cube == nil && !l.Capture.RemoveMean && l.Framing().HasZeroHz() {
		s.Log.found("offset", fmt.Sprintf("the sensors' means hold %.0f %% of the power, and count as a source; if they are DC offsets, give --remove-mean", 100*f.Offset))
	}
}

func atMost(sensors []int) string {
	if len(sensors) > 1 {
		return " at worst"
	}
	return ""
}

// nameSensors returns the subject of a sentence about some sensors, with its verb.
func (s *Source) nameSensors(sensors []int) string {
	noun, verb := "sensor ", " is"
	if len(sensors) > 1 {
		noun, verb = "sensors ", " are"
	}
	var stored []int
	if s.Capture != nil {
		for _, i := range sensors {
			stored = append(stored, s.Capture.Channels[i])
		}
	}
	if stored != nil && !slices.Equal(stored, sensors) {
		verb = " (" + console.Few(stored) + " in the file)" + verb
	}
	return noun + console.Few(sensors) + verb
}

// found tells of a fault of this capture, unless an earlier stage told the very same.
func (l *Log) found(key, text string) {
	l.warnings = slices.DeleteFunc(l.warnings, func(w meta.Warning) bool { return w.Key == key && w.Text != text })
	l.record(meta.Warning{Key: key, Text: text}, 0)
}
