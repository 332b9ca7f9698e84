// Package detection measures the detectors on simulated cubes: their false alarms
// against those asked for, and their detections against the SNR.
package detection

import (
	"cmp"
	"slices"

	"bfkit/array"
	"bfkit/internal/detect"
	"bfkit/internal/evaluation/results"
	"bfkit/internal/sim"
	"bfkit/internal/sys/parallel"
)

const (
	// DefaultCells gives 30 false alarms at 1e-4.
	DefaultCells = 300_000
	// DefaultPfa is the rate at which detections are counted.
	DefaultPfa = 1e-3
	// leastAlarms is how many false alarms a rate must give, on average, to be measured.
	leastAlarms = 20
	// loosest is the highest rate that is measured.
	loosest = 0.1
	// One frame in so many is given test targets.
	targetEvery = 64
)

// Scene is a background with no targets, under a name.
type Scene struct {
	Name string
	sim.Echoes
}

// Config says what to measure.
type Config struct {
	Detectors []detect.Kind
	Options   detect.Options // its Pfa, Train, Guard and Taps
	Look      array.Direction
	Doppler   float64 // in cycles a pulse
	SNRs      []float64
	Cells     int
	Seed      uint64
	Progress  func(cells int)
}

// Run measures each detector in each scene, on the same draws, in one look and Doppler.
func Run(scenes []Scene, c Config) (points []results.Detection, err error) {
	for _, scene := range scenes {
		var detectors []*detect.Detector
		for _, kind := range c.Detectors {
			o := c.Options
			o.Kind, o.Pfa, o.NoGroup = kind, max(loosest, o.Pfa), true
			o.Dopplers, o.Azimuths, o.Elevations = []float64{c.Doppler}, []float64{c.Look.Azimuth}, []float64{c.Look.Elevation}
			d, err := detect.New(detect.Radar{Shape: scene.Shape, Array: scene.Array}, o)
			if err != nil {
				return nil, err
			}
			detectors = append(detectors, d)
		}
		for i, s := range c.draw(scene, detectors) {
			points = append(points, c.count(scene.Name, detectors[i], s)...)
		}
	}
	return points, nil
}

// sample is what one detector made of a scene.
type sample struct {
	cells    int
	alarms   []float64   // the statistics over the loosest threshold
	injected [][]float64 // for each test cell, its statistic at each SNR
}

func (c Config) draw(scene Scene, detectors []*detect.Detector) []sample {
	frames := make([][]sample, (c.Cells+scene.Ranges-1)/scene.Ranges)
	parallel.For(len(frames), func(i int) {
		f := scene.Draw(c.Seed, uint64(i))
		defer f.Release()
		for _, d := range detectors {
			s := sample{cells: f.Ranges}
			for _, alarm := range d.Detect(f).Targets {
				s.alarms = append(s.alarms, alarm.Statistic)
			}
			if i%targetEvery == 0 {
				s.injected = d.Inject(f, c.Doppler, c.Look, c.SNRs)
			}
			frames[i] = append(frames[i], s)
		}
		c.Progress(f.Ranges)
	})
	totals := make([]sample, len(detectors))
	for _, frame := range frames {
		for i, s := range frame {
			t := &totals[i]
			t.cells, t.alarms, t.injected = t.cells+s.cells, append(t.alarms, s.alarms...), append(t.injected, s.injected...)
		}
	}
	return totals
}

// count returns the false alarms at each power of ten that the cells can measure,
// and then the detections at each SNR.
func (c Config) count(scene string, d *detect.Detector, s sample) (points []results.Detection) {
	slices.Sort(s.alarms)
	point := func(pfa float64) results.Detection {
		under, _ := slices.BinarySearch(s.alarms, d.Threshold(pfa))
		return results.Detection{
			Scene: scene, Detector: string(d.Kind), Train: d.Training.Cells, Cells: s.cells,
			Requested: results.Of(pfa), Measured: results.Of(float64(len(s.alarms)-under) / float64(s.cells)),
		}
	}
	for one := 1 / loosest; one == 1/loosest || one*leastAlarms <= float64(s.cells); one *= 10 {
		points = append(points, point(1/one))
	}
	pfa := cmp.Or(c.Options.Pfa, DefaultPfa)
	alarms, nominal, common := int(pfa*float64(s.cells)), d.Threshold(pfa), point(pfa)
	for k, snr := range c.SNRs {
		detected := func(threshold float64) results.Number {
			over := 0
			for _, statistics := range s.injected {
				if statistics[k] > threshold {
					over++
				}
			}
			return results.Of(float64(over) / float64(len(s.injected)))
		}
		p := common
		p.Cells, p.SNR, p.Detected = len(s.injected), results.Of(snr), detected(nominal)
		if leastAlarms <= alarms && alarms <= len(s.alarms) {
			p.DetectedFairly = detected(s.alarms[len(s.alarms)-alarms])
		}
		points = append(points, p)
	}
	return points
}
