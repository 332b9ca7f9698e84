package options

import (
	"bfkit/internal/meta"
	"bfkit/internal/sys/fault"
)

// These bound what flags alone can ask of the memory, so that a slip is refused at once.
const (
	// mostSteering is for the elements of the steering vectors of all looks and bins: 1 GiB.
	mostSteering = 1 << 26
	// mostSources is for the interferers and reflections of a scene.
	mostSources = 4096
	// mostSeries is for sources × sensors in a time series, which holds a steering vector for each in every bin: 2 GiB.
	mostSeries = 1 << 16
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
	sources := len(s.Interferers) + len(s.Reflections)
	waves := sources
	if s.Ambient != nil {
		waves += 4 * s.Sensors // the plane waves that stand for it
	}
	switch {
	case sources > mostSources:
		return fault.WithHint(fault.Usagef("the scene has %d interferers and reflections, over the limit of %d", sources, mostSources), "take larger steps, or give --ambient for a diffuse field")
	case s.Rate > 0 && waves*s.Sensors > mostSeries:
		return fault.WithHint(fault.Usagef("sources × sensors is %d × %d, over the limit of %d for a time series", waves, s.Sensors, mostSeries), "give fewer of either; --ambient counts as 4 sources a sensor")
	case s.Snapshots > most/s.Sensors:
		return fault.WithHint(fault.Usagef("the scene has %d snapshots, over the limit of %d for %d sensors", s.Snapshots, most/s.Sensors, s.Sensors), "%s", remedy)
	}
	return nil
}
