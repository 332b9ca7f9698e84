package detect

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/frontend/cube"
	"bfkit/internal/sim"
)

func target(bin, doppler, azimuth, snr float64) sim.Target {
	return sim.Target{Range: bin, Doppler: doppler, Direction: array.Direction{Azimuth: azimuth}, SNR: snr}
}

// twoTransmitters is an FMCW radar of 2 × 4 antennas whose transmitters take turns.
func twoTransmitters(pulses, samples int) sim.Echoes {
	e := scene(pulses, 8, samples)
	e.FMCW, e.Turns = true, cube.Turns{0, 0, 0, 0, 0.5, 0.5, 0.5, 0.5}
	return e
}

// findsEachOnce checks for one row a target, within half a bin and a degree.
func findsEachOnce(t *testing.T, got []Target, want []sim.Target) {
	t.Helper()
	for _, w := range want {
		if !slices.ContainsFunc(got, func(g Target) bool {
			// A comparison with NaN, which is what cannot be known, is false.
			return !(math.Abs(g.Range-w.Range) > 0.5 || math.Abs(g.Doppler-w.Doppler) > 0.5 ||
				math.Abs(math.Remainder(g.Azimuth-w.Azimuth, 360)) > 1 || math.Abs(g.Elevation-w.Elevation) > 2)
		}) {
			t.Errorf("%.2f is not among %.2f", w, got)
		}
	}
	if len(got) != len(want) {
		t.Errorf("%d rows for %d targets: %.2f, not %.2f", len(got), len(want), got, want)
	}
}

func TestRandomTargetsGetOneRowEach(t *testing.T) {
	for kind, trials := range map[Kind]int{OS: 100, CA: 20, AMF: 5, ANMF: 5} {
		for trial := range trials {
			random := rand.New(rand.NewPCG(uint64(trial), 2))
			e := twoTransmitters(32, 128)
			for i := range 3 {
				// Each has a stretch of Doppler to itself, so that none is in another's training cells.
				e.Targets = append(e.Targets, target(5+118*random.Float64(), float64(11*i-16)+0.1+6*random.Float64(), 100*random.Float64()-50, 35+30*random.Float64()))
				if kind.Adaptive() { // which a target's own skirts would teach to null it
					e.Targets[i].SNR = 35
				}
			}
			findsEachOnce(t, newRig(t, e, Options{Kind: kind, Pfa: 1e-8}).targets(trial), e.Targets)
		}
	}
}

func TestHardScenes(t *testing.T) {
	with := func(e sim.Echoes, targets ...sim.Target) sim.Echoes {
		e.Targets = targets
		return e
	}
	radar := twoTransmitters(32, 128)
	ping, ring, panel, ridge, jammed := scene(1, 8, 2000), scene(8, 12, 64), scene(8, 16, 64), scene(16, 4, 300), scene(16, 8, 128)
	ping.Pulse, ping.Real = cube.Chirp(0.15, 0.25, 200), true
	for i := range ring.Array.Positions {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 12)
		ring.Array.Positions[i] = r3.Vec{X: 0.9 * cos, Y: 0.9 * sin}
	}
	for i := range panel.Array.Positions {
		panel.Array.Positions[i] = r3.Vec{Y: 0.5 * float64(i%4), Z: 0.5 * float64(i/4)}
	}
	raised := target(30, 2, -35, 40)
	raised.Elevation = 25
	ridge.Clutter, ridge.Ridge = 1e4, 1
	jammer := sim.Source{Power: 50}
	jammer.Azimuth = 25
	jammed.Jammers = []sim.Source{jammer}
	for name, c := range map[string]struct {
		scene sim.Echoes
		o     Options
	}{
		"90 dB":               {scene: with(radar, target(50.5, 4.5, 20, 90))},
		"one cell, two beams": {scene: with(radar, target(50.2, 3.3, -10, 45), target(50.2, 3.3, 18, 42))},
		"close in range":      {scene: with(radar, target(50, 3, 10, 45), target(54, 3, 10, 35), target(59, 3, 10, 30))},
		"fastest":             {scene: with(radar, target(30, 15.8, 30, 45), target(90, -15.8, -5, 45))},
		"ends of the range":   {scene: with(radar, target(0.2, 5, 0, 40), target(127, -5, 10, 40))},
		"near endfire":        {scene: with(radar, target(30, 5, 78, 60), target(90, -5, -78, 60))},
		"sonar ping":          {scene: with(ping, target(400, 0, -20, 50), target(1300, 0, 30, 35))},
		"ring":                {scene: with(ring, target(20, 1, 179, 40), target(40, -2, -100, 40))},
		"panel":               {scene: with(panel, raised)},
		"jammer":              {with(jammed, target(60, 3.4, -10, 30)), Options{Kind: AMF}},
		"ridge, all taps":     {with(ridge, target(100, 4.5, 0, 40), target(220, -3.2, 20, 40)), Options{Taps: 16}},
		"ridge, three taps":   {with(ridge, target(100, 4.5, 0, 45), target(220, -3.2, 20, 45)), Options{Taps: 3}},
		"ridge, anmf":         {with(ridge, target(100, 4.5, 0, 40), target(220, -3.2, 20, 40)), Options{Kind: ANMF, Taps: 16}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, c.scene, c.o)
			for frame := range 3 {
				findsEachOnce(t, r.targets(frame), c.scene.Targets)
			}
		})
	}
}

func TestSNRIsTheTargets(t *testing.T) {
	e := scene(1, 8, 1024)
	e.Targets = []sim.Target{target(500, 0, 12, 30)}
	for _, kind := range Kinds {
		got := newRig(t, e, Options{Kind: kind, Train: 512}).targets(0)
		if len(got) != 1 || math.Abs(got[0].SNR-30) > 1 || !math.IsNaN(got[0].Doppler) || !math.IsNaN(got[0].Elevation) {
			t.Errorf("%s: %.2f", kind, got)
		}
	}
}

func TestDeadAndTwinSensors(t *testing.T) {
	e := scene(8, 8, 128)
	e.Targets = []sim.Target{target(60, 2, 12, 40)}
	r := newRig(t, e, Options{Kind: ANMF})
	f := r.frame(0)
	for pulse := range e.Pulses {
		clear(f.Echo(pulse, 3))
	}
	result := r.Detect(f)
	if findsEachOnce(t, result.Targets, e.Targets); !slices.Equal(result.Dead, []int{3}) || result.Singular != 0 {
		t.Errorf("with a dead sensor: %+v", result)
	}
	for pulse := range e.Pulses {
		copy(f.Echo(pulse, 3), f.Echo(pulse, 2))
	}
	if result = r.Detect(f); result.Singular != r.Tests() || result.Targets != nil {
		t.Errorf("with one sensor twice: %+v", result)
	}
}

func TestResultsDependOnNeitherThreadsNorUnits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, kind := range Kinds {
		r := newRig(t, twoTransmitters(8, 64), Options{Kind: kind, Pfa: 1e-2})
		f := r.frame(0)
		runtime.GOMAXPROCS(1)
		want := r.Detect(f).Targets
		for i := range f.Data {
			f.Data[i] *= 0x1p-40
		}
		runtime.GOMAXPROCS(3)
		same := func(a, b Target) bool { return a.Range == b.Range && a.Azimuth == b.Azimuth && a.SNR == b.SNR }
		if got := r.Detect(f).Targets; len(want) == 0 || !slices.EqualFunc(got, want, same) {
			t.Errorf("%s: %v, then %v", kind, want, got)
		}
	}
}

func BenchmarkFrame(b *testing.B) {
	e := twoTransmitters(128, 256)
	e.Targets = []sim.Target{target(50, 10, 20, 40), target(120, -30, -10, 30)}
	for _, kind := range Kinds {
		b.Run(string(kind), func(b *testing.B) {
			r := newRig(b, e, Options{Kind: kind})
			samples, f := e.Draw(1, 0), cube.NewFrame(e.Shape)
			for b.Loop() {
				copy(f.Data, samples.Data)
				r.compressor.Compress(f)
				r.Detect(f)
			}
		})
	}
}

// The smallest frames leave no room for windows, neighbours or parabolas.
func TestAnyShapeGivesFiniteRows(t *testing.T) {
	random, rows := rand.New(rand.NewPCG(3, 3)), 0
	for trial := range 400 {
		e := scene(1+random.IntN(5), 1+random.IntN(4), 1+random.IntN(40))
		if e.FMCW = e.Ranges > 1 && trial%2 == 0; e.Sensors == 4 {
			e.Turns = cube.Turns{0, 0, 0.5, 0.5}
		}
		e.Targets = []sim.Target{target(float64(random.IntN(e.Ranges)), float64(e.Pulses)*(random.Float64()-0.5), 30, 50)}
		radar, f := Radar{Shape: e.Shape, Array: e.Array, Turns: e.Turns}, e.Draw(1, uint64(trial))
		if e.FMCW {
			c := cube.FMCW(e.Ranges, cube.Blackman, false)
			radar.Spread = c.Spread
			c.Compress(f)
		}
		o := Options{Kind: Kinds[random.IntN(4)], Pfa: 0.1, Taps: 1 + random.IntN(e.Pulses), Guard: new(random.IntN(3))}
		d, err := New(radar, o)
		if _, few := errors.AsType[*TrainingError](err); few || errors.Is(err, ErrOneValue) {
			continue
		}
		for _, got := range d.Detect(f).Targets {
			rows++
			if math.IsNaN(got.Range+got.SNR+got.Statistic) || math.IsInf(got.SNR, 0) || math.IsNaN(got.Doppler) != (e.Pulses == 1) || math.IsNaN(got.Azimuth) != (e.Sensors == 1) {
				t.Fatalf("%+v, %+v: %v", e.Shape, o, got)
			}
		}
	}
	if rows < 400 {
		t.Errorf("only %d rows", rows)
	}
}

// A strong target's range sidelobes reach far past its main lobe, into the nearest cells.
func TestOwnSidelobesNeitherHideATargetNorLowerItsSNR(t *testing.T) {
	pulsed := scene(4, 8, 1000)
	pulsed.Pulse = cube.Chirp(-0.25, 0.25, 200)
	for name, e := range map[string]sim.Echoes{"pulsed": pulsed, "FMCW": twoTransmitters(4, 256)} {
		for _, kind := range Kinds {
			for _, snr := range []float64{35, 50, 65} {
				t.Run(fmt.Sprint(name, " ", kind, " ", snr), func(t *testing.T) {
					e.Targets = []sim.Target{target(0.4*float64(e.Ranges)+0.1, 0, 17, snr)}
					got := newRig(t, e, Options{Kind: kind}).targets(0)
					// The two windows cost 3.5 dB.
					if findsEachOnce(t, got, e.Targets); len(got) > 0 && (got[0].SNR < snr-6 || got[0].SNR > snr+3) {
						t.Errorf("the SNR is %.1f dB", got[0].SNR)
					}
				})
			}
		}
	}
}

func TestFadingNoiseRaisesNoFalseAlarms(t *testing.T) {
	e := scene(16, 4, 1000)
	e.Pulse = cube.Chirp(-0.5, 0.5, 200)
	for _, o := range []Options{{Kind: AMF}, {Kind: CA, Guard: new(200)}} {
		o.Pfa, o.NoGroup = 1e-3, true
		r, alarms := newRig(t, e, o), 0
		const frames = 8
		for frame := range frames {
			for _, alarm := range r.targets(frame) {
				if 700 <= alarm.Range && alarm.Range < 800 {
					alarms++
				}
			}
		}
		if asked := o.Pfa * frames * float64(r.Tests()) / 10; float64(alarms) > 1.5*asked {
			t.Errorf("%s: %d false alarms a pulse from the end, for %.0f", o.Kind, alarms, asked)
		}
	}
}

// Over a main lobe of many bins, chance in the training cells picks the one that tests best.
func TestOversampledTargetsArePlacedAtTheirCrest(t *testing.T) {
	e := scene(1, 8, 3000)
	e.Pulse, e.Targets = cube.Chirp(-0.03, 0.03, 400), []sim.Target{target(1200, 0, -20, 50)}
	for _, kind := range Kinds {
		r := newRig(t, e, Options{Kind: kind})
		for frame := range 4 {
			findsEachOnce(t, r.targets(frame), e.Targets)
		}
	}
}

// Noise that is loud for less than a pulse's length lies wholly within a widened guard.
func TestReverberationInsideTheGuardIsNoTarget(t *testing.T) {
	e := scene(1, 8, 2000)
	e.Pulse, e.Targets = cube.Chirp(-0.5, 0.5, 300), []sim.Target{target(1400, 0, 10, 40)}
	r := newRig(t, e, Options{Kind: AMF})
	f := r.frame(0)
	for sensor := range f.Sensors {
		cmplxs.ScaleReal(5, f.Echo(0, sensor)[500:750])
	}
	findsEachOnce(t, r.Detect(f).Targets, e.Targets)
}
