package detect

import (
	"errors"
	"math"
	"testing"

	"bfkit/array"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/sim"
)

func scene(pulses, sensors, ranges int) sim.Echoes {
	return sim.Echoes{Shape: cube.Shape{Pulses: pulses, Sensors: sensors, Ranges: ranges}, Array: array.Line(sensors, 0.5)}
}

// rig is a scene, and the detector behind its compression.
type rig struct {
	*Detector
	scene      sim.Echoes
	compressor *cube.Compressor
}

func newRig(t testing.TB, e sim.Echoes, o Options) rig {
	t.Helper()
	r, radar := rig{scene: e}, Radar{Shape: e.Shape, Array: e.Array, Turns: e.Turns}
	if e.FMCW {
		r.compressor = cube.FMCW(e.Ranges, cube.Hann, e.Real)
	} else if e.Pulse != nil {
		r.compressor = cube.Matched(e.Pulse, e.Ranges, cube.NoWindow, e.Real, cube.Centre(e.Pulse, e.Real))
	}
	if c := r.compressor; c != nil {
		radar.Ranges, radar.Spread = c.Ranges, c.Spread
	}
	var err error
	if r.Detector, err = New(radar, o); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r rig) frame(i int) *cube.Frame {
	f := r.scene.Draw(1, uint64(i))
	if r.compressor != nil {
		r.compressor.Compress(f)
	}
	return f
}

func (r rig) targets(i int) []Target {
	f := r.frame(i)
	defer f.Release()
	return r.Detect(f).Targets
}

func TestThresholdsMatchTheirClosedForms(t *testing.T) {
	threshold := func(kind Kind, sensors int) float64 {
		return newRig(t, scene(1, sensors, 64), Options{Kind: kind, Train: 32}).Threshold(1e-3)
	}
	if got := threshold(ANMF, 8); math.Abs(got-0.7054) > 5e-5 {
		t.Errorf("anmf: %.5f, and the hypergeometric form gives 0.7054", got)
	}
	want := 32 * (math.Pow(1e-3, -1.0/32) - 1)
	for kind, sensors := range map[Kind]int{CA: 8, AMF: 1} {
		if got := threshold(kind, sensors); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("%s: %g, not %g", kind, got, want)
		}
	}
	pfa, level := 1.0, threshold(OS, 8)
	for i := range 24 {
		pfa *= float64(32-i) / (float64(32-i) + level)
	}
	if math.Abs(pfa/1e-3-1) > 1e-9 {
		t.Errorf("os: the product gives %g", pfa)
	}
}

func TestFalseAlarmsAreAsAsked(t *testing.T) {
	jammed := scene(8, 8, 512)
	for _, azimuth := range []float64{-40, 20, 50} {
		source := sim.Source{Power: 30}
		source.Azimuth = azimuth
		jammed.Jammers = append(jammed.Jammers, source)
	}
	spiky, windowed, oversampled, ridge := jammed, scene(8, 8, 512), scene(4, 8, 2048), scene(4, 8, 512)
	spiky.Texture, windowed.FMCW, oversampled.Pulse = 0.5, true, cube.Chirp(-0.1, 0.1, 64)
	ridge.Clutter, ridge.Ridge = 1e4, 1
	for _, c := range []struct {
		name  string
		scene sim.Echoes
		taps  int
		kinds []Kind
	}{
		{"noise", scene(8, 8, 512), 1, []Kind{CA, OS}},
		{"jammers", jammed, 1, []Kind{AMF, ANMF}},
		{"K clutter", spiky, 1, []Kind{ANMF}},
		{"Hann window", windowed, 1, Kinds},
		{"oversampled pulse", oversampled, 1, Kinds},
		{"ridge", ridge, 2, []Kind{AMF, ANMF}},
	} {
		for _, kind := range c.kinds {
			t.Run(c.name+"/"+string(kind), func(t *testing.T) {
				t.Parallel()
				r := newRig(t, c.scene, Options{Kind: kind, Taps: c.taps, Pfa: 1e-3, NoGroup: true})
				tests, over, stricter := 0, [2]int{}, r.Threshold(1e-4)
				for frame := 0; tests < 2_000_000; frame++ {
					for _, target := range r.targets(frame) {
						if over[0]++; target.Statistic > stricter {
							over[1]++
						}
					}
					tests += r.Tests()
				}
				for i, pfa := range []float64{1e-3, 1e-4} {
					ratio := float64(over[i]) / float64(tests) / pfa
					if t.Logf("%.2f times %g", ratio, pfa); ratio < 1/1.5 || ratio > 1.5 {
						t.Fail()
					}
				}
			})
		}
	}
}

func TestTooFewTrainingCellsNameTheNumberNeeded(t *testing.T) {
	for _, c := range []struct {
		ranges int
		o      Options
		want   string
	}{
		{256, Options{Kind: ANMF, Train: 8}, "anmf needs at least 9 training cells for snapshots of 8 values, but was given 8"},
		{256, Options{Kind: AMF, Train: 96, Taps: 16}, "amf needs at least 128 training cells for snapshots of 128 values, but was given 96"},
		{12, Options{Kind: AMF}, "amf needs at least 8 training cells for snapshots of 8 values, but the range has room for 7 beyond the guard"},
		{5, Options{}, "os needs at least 1 training cell, but the range has room for 0 beyond the guard"},
		{20, Options{Train: 16}, "16 training cells were asked for, but the range has room for 15 beyond the guard"},
	} {
		e := scene(16, 8, c.ranges)
		_, err := New(Radar{Shape: e.Shape, Array: e.Array}, c.o)
		if few, ok := errors.AsType[*TrainingError](err); !ok || few.Error() != c.want {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

// Inject computes each statistic by its definition, and the search by short cuts.
func TestSearchFindsEveryCellOverTheThreshold(t *testing.T) {
	e := twoTransmitters(4, 200)
	e.Texture = 2
	for _, kind := range Kinds {
		r := newRig(t, e, Options{Kind: kind, Pfa: 0.05, Train: 21, Dopplers: []float64{0.25}, Azimuths: []float64{10}, NoGroup: true})
		for frame := range 10 {
			f := r.frame(frame)
			got := map[int]float64{}
			for _, target := range r.Detect(f).Targets {
				got[int(target.Range)] = target.Statistic
			}
			for cell, statistics := range r.Inject(f, 0.25, array.Direction{Azimuth: 10}, []float64{math.Inf(-1)}) {
				if want := statistics[0]; (want > r.threshold) != (got[cell] > 0) || got[cell] > 0 && math.Abs(got[cell]/want-1) > 1e-6 {
					t.Errorf("%s: cell %d has %g, not %g; the threshold is %g", kind, cell, got[cell], want, r.threshold)
				}
			}
		}
	}
}
