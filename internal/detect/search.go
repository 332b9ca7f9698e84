package detect

import (
	"slices"

	"bfkit/internal/frontend/cube"
	"bfkit/internal/linalg"
	"bfkit/internal/sys/parallel"
)

// place is a cell and a look, as indices.
type place struct{ r, d, look int }

// hit is a place that is over the threshold.
type hit struct {
	place
	statistic, snr float64
	strength       float64 // what peaks are found in: the beam's power, or if it adapts its SNR
}

// search is the test of one frame.
type search struct {
	*Detector
	frame      *cube.Frame
	live, dead []int   // sensors
	limit      float64 // the threshold for those that are live
	floor      float64 // a noise power under this is only rounding
}

func (d *Detector) newSearch(f *cube.Frame) *search {
	s := &search{Detector: d, frame: f, limit: d.threshold, floor: 1e-20 * linalg.Energy(f.Data) / float64(len(f.Data))}
	for sensor := range f.Sensors {
		heard := !d.Kind.Adaptive()
		for pulse := 0; pulse < f.Pulses && !heard; pulse++ {
			heard = slices.ContainsFunc(f.Echo(pulse, sensor), func(v complex128) bool { return v != 0 })
		}
		if heard {
			s.live = append(s.live, sensor)
		} else {
			s.dead = append(s.dead, sensor)
		}
	}
	if s.dead != nil && s.live != nil {
		s.limit = d.thresholdFor(d.Pfa, d.Taps*len(s.live))
	}
	return s
}

// run returns the hits of the frame, and how many tests could not be made.
func (s *search) run() (hits []hit, singular int) {
	f, passes, each := s.frame, len(s.dopplers), 1
	if s.Taps == f.Pulses { // every Doppler has the same snapshots, and so the same scatter
		passes, each = 1, passes
	}
	filtered := s.filterOne
	if s.Taps == 1 && s.step != 0 {
		spectrum := cube.NewFrame(f.Shape)
		defer spectrum.Release()
		s.bank.Transform(spectrum.Data, f)
		filtered = func(d int) []complex128 { return spectrum.Data[d*f.Ranges*f.Sensors:][:f.Ranges*f.Sensors] }
	}
	found, missed := make([][]hit, passes), make([]int, passes)
	parallel.For(passes, func(pass int) {
		if s.Kind.Adaptive() {
			found[pass], missed[pass] = s.testAdapted(filtered(pass), pass, each)
			return
		}
		for d := pass; d < pass+each; d++ {
			found[pass] = append(found[pass], s.testBeams(filtered(pass), d)...)
		}
	})
	for _, count := range missed {
		singular += count
	}
	return slices.Concat(found...), singular
}

// filterOne returns the snapshot of every range cell, for Doppler d.
func (s *search) filterOne(d int) []complex128 {
	filter, n := s.bank.Filter(s.dopplers[d]), s.values()
	snapshots := make([]complex128, s.frame.Ranges*n)
	for r := range s.frame.Ranges {
		filter.Apply(snapshots[r*n:][:n], s.frame, r)
	}
	return snapshots
}
