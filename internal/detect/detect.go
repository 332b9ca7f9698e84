// Package detect finds targets in frames of range cells, at a constant rate of
// false alarms (CFAR).
//
// Each range cell is filtered for each Doppler and tested in each look against
// training cells at other ranges. The cells over the threshold are then grouped
// into targets, which are placed between the bins and the looks.
package detect

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"bfkit/array"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/units"
)

// Kind names a detector.
type Kind string

// The detectors, for a cell x, a steering vector a, and a scatter of the training cells.
const (
	CA   Kind = "ca"   // |aᴴx|² over the mean of the training cells'
	OS   Kind = "os"   // |aᴴx|² over the upper quartile of theirs (Rohling 1983)
	AMF  Kind = "amf"  // |aᴴS⁻¹x|² / aᴴS⁻¹a, for the sample covariance S (Robey et al. 1992)
	ANMF Kind = "anmf" // |aᴴZ⁻¹x|² / (aᴴZ⁻¹a·xᴴZ⁻¹x), for Tyler's scatter Z
)

// Kinds lists the detectors.
var Kinds = []Kind{CA, OS, AMF, ANMF}

// Adaptive reports whether the detector nulls what its training cells hold.
func (k Kind) Adaptive() bool { return k == AMF || k == ANMF }

const (
	// DefaultPfa gives about one false alarm in 200 frames of 128 × 8 × 256.
	DefaultPfa = 1e-8
	// DefaultTrain is the least number of training cells by default. An adaptive
	// detector takes four for each value of a snapshot, if that is more.
	DefaultTrain = 32
)

// Radar describes the frames.
type Radar struct {
	cube.Shape
	Array  *array.Array
	Turns  cube.Turns
	Spread cube.Spread // in range
}

// Options chooses the test. Zero values stand for the defaults.
type Options struct {
	Kind  Kind    // OS, or AMF with several taps
	Pfa   float64 // for one cell and look
	Train int
	Guard *int
	Taps  int // the pulses in a snapshot of an adaptive detector

	// These are searched over all that can be told apart, if they are nil.
	Dopplers, Azimuths, Elevations []float64

	NoGroup bool // list every cell over the threshold, as it is
}

// Target is a detection. What the frame cannot tell is NaN.
type Target struct {
	Range, Doppler float64 // in bins
	array.Direction
	SNR       float64 // the beam's power over the noise around it, in dB
	Statistic float64 // of the cell that was tested
}

// ErrOneValue reports ANMF on snapshots of one value, where its statistic is always 1.
var ErrOneValue = errors.New("anmf compares directions, so it needs two or more live sensors, or taps")

// Detector tests frames. It is safe for concurrent use.
type Detector struct {
	Options  // with the defaults filled in
	Training cube.Training

	radar      Radar
	bank       *cube.Doppler
	skirts     cube.Spread   // of the bank
	nearest    cube.Training // beyond a target's main lobe
	beyond     cube.Training // and beyond its sidelobes too
	neighbours [][]int       // the training cells of each range
	runs       [][4]int32    // where their run on each side starts, and stops a stride after its last
	threshold  float64
	looks      looks
	dopplers   []float64
	step       float64 // between dopplers, if they go all the way round; else 0
}

// New returns the detector of a radar's frames, for Taps ≤ Pulses.
func New(radar Radar, o Options) (*Detector, error) {
	if o.Kind == "" {
		if o.Kind = OS; o.Taps > 1 {
			o.Kind = AMF
		}
	}
	if o.Taps == 0 || !o.Kind.Adaptive() {
		o.Taps = 1
	}
	o.Pfa = cmp.Or(o.Pfa, DefaultPfa)
	d := &Detector{Options: o, radar: radar, bank: cube.NewDoppler(radar.Pulses, o.Taps)}
	if o.Kind == ANMF && d.values() == 1 {
		return nil, ErrOneValue
	}
	if err := d.chooseTraining(); err != nil {
		return nil, err
	}
	d.skirts, d.threshold = d.bank.Sidelobes(), d.Threshold(o.Pfa)
	density := d.density()
	var err error
	if d.looks, err = newLooks(radar.Array, o.Azimuths, o.Elevations, density); err != nil {
		return nil, err
	}
	if d.dopplers = o.Dopplers; o.Dopplers == nil {
		// Over M taps a beam is pulses/M bins wide in Doppler, and is sampled as densely as in angle.
		perBin := 1
		if !o.NoGroup {
			perBin = max(1, int(math.Ceil(density*float64(o.Taps-1)/float64(radar.Pulses))))
		}
		count := perBin * radar.Pulses
		for d.step = 1 / float64(count); len(d.dopplers) < count; {
			d.dopplers = append(d.dopplers, float64(len(d.dopplers)-count/2)*d.step)
		}
	}
	return d, nil
}

// values returns the length of a snapshot.
func (d *Detector) values() int { return d.Taps * d.radar.Sensors }

// density returns the looks to a beamwidth. Two lose at most 0.9 dB between
// them. But ANMF's statistic cannot pass the squared cosine from look to target,
// 1 − (π/2density)²/3, which must stay well over its threshold.
func (d *Detector) density() float64 {
	if d.Kind != ANMF {
		return 2
	}
	return min(16, max(2, math.Pi/math.Sqrt(3*(1-d.threshold))))
}

// Tests returns the number of cells and looks in a frame.
func (d *Detector) Tests() int { return d.radar.Ranges * len(d.dopplers) * len(d.looks.steering) }

// Result is what a frame holds.
type Result struct {
	Targets  []Target // strongest first
	Dead     []int    // all-zero sensors, which an adaptive detector leaves out
	Silent   bool     // the frame is all zero
	Singular int      // tests not made, since the training cells' scatter was singular
}

// Detect tests a frame, whose values must be finite.
func (d *Detector) Detect(f *cube.Frame) Result {
	s := d.newSearch(f)
	if s.floor == 0 {
		return Result{Silent: true}
	}
	hits, singular := s.run()
	result := Result{Dead: s.dead, Singular: singular}
	if d.NoGroup {
		for _, h := range hits {
			result.Targets = append(result.Targets, d.target(d.onGrid(h)))
		}
	} else {
		for _, p := range s.group(hits) {
			result.Targets = append(result.Targets, d.target(p.estimate))
		}
	}
	slices.SortStableFunc(result.Targets, func(a, b Target) int { return cmp.Compare(b.SNR, a.SNR) })
	return result
}

// estimate is a hit, and the place of its target.
type estimate struct {
	hit
	bin, doppler float64
	direction    array.Direction
}

func (d *Detector) onGrid(h hit) estimate {
	return estimate{h, float64(h.r), d.dopplers[h.d], d.looks.at(h.look)}
}

func (d *Detector) target(e estimate) Target {
	t := Target{Range: e.bin, Doppler: e.doppler * float64(d.radar.Pulses), Direction: e.direction, SNR: units.Decibels(e.snr), Statistic: e.statistic}
	if d.radar.Pulses == 1 {
		t.Doppler = math.NaN()
	}
	if !d.looks.azimuths.known {
		t.Azimuth = math.NaN()
	}
	if !d.looks.elevations.known {
		t.Elevation = math.NaN()
	}
	return t
}
