package options

import (
	"bfkit/internal/meta"
	"bfkit/internal/sim"
	"bfkit/internal/sys/fault"
)

// These bound what flags alone can ask of the memory, so that a slip is refused at once.
const (
	// mostSteering is for the elements of the steering vectors of all looks and bins: 1 GiB.
	mostSteering = 1 << 26
	// mostSources is for the interferers and reflections of a scene.
	mostSources = 4096
	// mostDrawn is for the samples of a scene that is held whole, as in a study: 512 MiB.
	mostDrawn = 1 << 25
	// mostWritten is for those of a scene that is written as it is drawn: a terabyte.
	mostWritten = 1 << 36
)

// checkSteering returns an error if so many looks in each bin are too many to hold.
func (l Layout) checkSteering(looks int) error {
	if bins := max(1, l.Bins); looks*bins*l.Sensors > mostSteering {
		return fault.WithHint(fault.Usagef("looks × bins × sensors is %d × %d × %d, over the limit of 2²⁶", looks, bins, l.Sensors),
			"give fewer looks at a time, or a smaller --fft or --band; `bfkit scan` maps power over many directions")
	}
	return nil
}

// checkScene returns an error if a scene has too many sources, or more samples than most.
func checkScene(s meta.Scene, most int, remedy string) error {
	switch sources := len(s.Interferers) + len(s.Reflections); {
	case sources > mostSources:
		return fault.WithHint(fault.Usagef("the scene has %d interferers and reflections, over the limit of %d", sources, mostSources), "take larger steps, or give --ambient for a diffuse field")
	case s.Rate > 0 && sources*s.Sensors > mostSteering/sim.FrameSize:
		return fault.WithHint(fault.Usagef("sources × sensors is %d × %d, over the limit of %d for a time series", sources, s.Sensors, mostSteering/sim.FrameSize), "give fewer of either")
	case s.Snapshots > most/s.Sensors:
		return fault.WithHint(fault.Usagef("the scene has %d snapshots, over the limit of %d for %d sensors", s.Snapshots, most/s.Sensors, s.Sensors), "%s", remedy)
	}
	return nil
}
