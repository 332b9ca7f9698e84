package scene

import "slices"

// grow starts from noise alone, and extends and refines the model until it lacks nothing.
func (f *fitter) grow() *state {
	s := f.evaluate(nil, slices.Repeat([]float64{1}, len(f.offsets)), nil)
	f.dispersion = 1 + f.misfit(s)
	s = f.refine(s, settled)
	for round := 0; round < mostSteps && len(f.places) > 0; round++ {
		f.dispersion = 1 + f.misfit(s)
		next, before := f.extend(s), s.cost
		if next == nil {
			break
		}
		// It is enough that what is left to gain cannot pass for another source.
		next.capon = s.capon
		if s = f.refine(next, f.threshold()); f.snapshots*(before-s.cost) < f.threshold()/margin {
			break
		}
	}
	f.dispersion = 1 + f.misfit(s)
	// How far a source leaks into another's beam is worth little likelihood, but much SINR.
	return f.refine(s, settled)
}

// extend returns s with what it most lacks, or nil. What explains the data with
// fewer parameters comes first: errors that all sources share, then ranges, then
// more sources, and a source's own distortion only if it explains much more than they.
func (f *fitter) extend(s *state) *state {
	peaks := f.search(s)
	if len(s.waves) > 0 {
		t := f.newFlaws(s)
		if next := t.shared(); next != nil {
			return next
		}
		if s.errors == nil && !f.trusted && (f.calibrate || t.miscalibrated(f.snapshots*peaks.excess[0])) {
			return f.evaluate(s.waves, s.floor, newSensorErrors(len(s.floor)))
		}
		if t.bending() > max(f.snapshots*peaks.excess[0], t.gains[t.worst]/margin, significant) {
			f.free = append(f.free, curvature)
			return s
		}
		if chosen := t.distorted(margin * f.snapshots * (peaks.excess[0] + peaks.excess[1])); chosen != nil {
			return f.evaluate(f.distort(s, chosen), s.floor, s.errors)
		}
	}
	if peaks.waves == nil && len(s.waves) < f.mostSources && significant*(f.dispersion-1) > f.snapshots && f.dispersion > dominant {
		// So great a misfit is a source whose peak is blurred, by its distortion or the sensors' errors.
		peaks.waves = []wave{peaks.highest}
	}
	if peaks.waves == nil {
		return nil
	}
	return f.evaluate(slices.Concat(s.waves, peaks.waves), s.floor, s.errors)
}

// refine climbs the likelihood from s, which it uses up, until a step gains less than enough.
func (f *fitter) refine(s *state, enough float64) *state {
	capon := s.capon
	replace := func(next *state) {
		f.release(s)
		s, next.capon = next, capon
	}
	for range mostSteps {
		gained := 0.0
		if len(s.waves) > 0 {
			y := f.newScoring(s)
			if step, expected := y.solve(); expected > settled/dominant {
				if next := y.take(step); next != nil {
					y.followEvidence(next)
					replace(next)
					gained = expected
				}
			}
		}
		waves, floor, moved := f.prune(s), f.nextFloor(s), 0.0
		for i, d := range floor {
			moved += f.snapshots * (d - s.floor[i]) * (d - s.floor[i]) / (2 * d * s.floor[i])
		}
		pruned := len(waves) < len(s.waves)
		if pruned || moved > settled {
			replace(f.evaluate(waves, floor, s.errors))
		}
		if !pruned && max(gained, moved) < enough {
			break
		}
	}
	return s
}
