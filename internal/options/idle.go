package options

import (
	"cmp"
	"slices"

	"bfkit/beam"
	"bfkit/internal/meta"
	"bfkit/scatter"
)

// NoLengths is why a speed or a frequency may have no effect.
const NoLengths = "without --array: a line's --spacing is in wavelengths"

// Idle says that a flag has no effect, and why, if it was given.
func (warn Warn) Idle(given bool, flag, why string) {
	if given {
		warn("idle"+flag, "%s has no effect %s", flag, why)
	}
}

// WarnOfIdle says which flags cannot change the result of a command that has the options and need given.
func (f Flags) WarnOfIdle(o Options, need Need, warn Warn) {
	f.WarnOfIdleWeighting(warn)
	if need == NeedScatter {
		return // a later stage may yet bring the array
	}
	// Any earlier stage may have been given these. Only the frequency may be the file's own.
	g := o.Geometry
	if o.Views[0].Settings.Array == nil {
		const why = "with --steering, whose vectors are used as they are"
		warn.Idle(g.Calibration != nil, "--calibration", why)
		warn.Idle(g.Conjugate && o.Capture.FFT == 0, "--conjugate", why)
		warn.Idle(g.Focus != 0, "--focus", why)
		warn.Idle(g.Elevation != nil, "--elevation", why)
		warn.Idle(g.Compass != nil, "--compass or --heading", why)
	}
	if o.Cube == nil && g.Positions == nil && g.Focus == 0 {
		typed := f.Array.Frequency != 0 || o.Capture.Digest != nil && g.Frequency != o.Capture.Carrier
		warn.Idle(g.Speed != 0, "--speed", NoLengths)
		warn.Idle(typed && o.Capture.FFT == 0 && g.Delays == nil, "--frequency", NoLengths)
	}
	if c := o.Cube; c != nil {
		unitless := c.PRF == 0 && c.BinTime == 0 && !c.Pulsed && g.Positions == nil && g.Focus == 0 && g.Delays == nil
		warn.Idle(c.PRF != 0 && g.Frequency == 0, "--prf", "without --frequency")
		warn.Idle(unitless && f.Array.Frequency != 0, "--frequency", "without --prf or --array")
		warn.Idle(unitless && g.Speed != 0, "--speed", "without --slope, --chirp, --prf or --array")
	}
	if need >= NeedLooks {
		// The sample covariance takes every snapshot to have the same noise power.
		warn.Idle(f.Weights.NoiseReference != "" && o.Scatter.Estimator == string(scatter.SCM), "--noise-reference", "on a sample covariance")
	}
	if need == NeedBeams {
		f.WarnOfIdleTuning([]string{o.Weights.Method}, "on --method "+o.Weights.Method, warn)
		m, _ := beam.Lookup(o.Weights.Method)
		warn.Idle(f.Truth != "" && !m.NeedsTruth, "--truth", "on --method "+m.Name)
		warn.Idle(f.Weights.Equalise && o.Geometry.Calibration == nil, "--equalise", "without --calibration")
		unbounded := (m.Name == "smi" || m.Name == "mvdr") && o.Weights.MinWNG == nil
		warn.Idle(unbounded && f.Preparation.NoiseFrom != "", "--noise-from", "on plain MVDR, whose beam is the same after any whitening")
	}
}

// WarnOfIdleWeighting says which flags of the scatter are for another estimator.
func (f Flags) WarnOfIdleWeighting(warn Warn) {
	s := f.Scatter
	estimator := cmp.Or(scatter.Estimator(s.Estimator), scatter.Maronna)
	why := "with --estimator " + string(estimator)
	warn.Idle(s.Alpha != 0 && estimator != scatter.Maronna, "--alpha", why)
	warn.Idle(s.Quantile != 0 && estimator != scatter.Huber, "--quantile", why)
	warn.Idle(s.Tol != 0 && estimator == scatter.SCM, "--tol", why)
	warn.Idle(s.MaxIter != 0 && estimator == scatter.SCM, "--max-iter", why)
}

// WarnOfIdleTuning says which flags none of the methods named has a use for.
func (f Flags) WarnOfIdleTuning(methods []string, why string, warn Warn) {
	w, s, p := f.Weights, f.Scatter, f.Preparation
	for _, flag := range []struct {
		name, field string // of beam.Options or beam.Settings
		given       bool
	}{
		{"--signal", "Signal", w.Signal != ""},
		{"--noise-reference", "NoiseReference", w.NoiseReference != ""},
		{"--loading", "Loading", w.Loading != nil},
		{"--sector", "Sector", w.Sector != 0},
		{"--widen", "Widen", w.Widen != 0},
		{"--uncertainty", "Uncertainty", w.Uncertainty != 0},
		{"--equalise", "Equalise", w.Equalise},
		{"--sources", "Sources", f.Spikes.Sources != nil},
		{"--noise", "Noise", f.Spikes.Noise != nil},
		{"--noise-from", "NoiseScatter", p.NoiseFrom != ""},
		{"--forward-backward", "ForwardBackward", p.ForwardBackward},
		{"--smooth", "Subarray", p.Smooth != 0},
		// The sample covariance is the quickest, and so worth asking for where none is used.
		{"--estimator", "Scatter", s.Estimator != "" && s.Estimator != string(scatter.SCM)},
		{"--alpha", "Scatter", s.Alpha != 0},
		{"--quantile", "Scatter", s.Quantile != 0},
		{"--tol", "Scatter", s.Tol != 0},
	} {
		warn.Idle(flag.given && !slices.ContainsFunc(methods, func(name string) bool {
			m, known := beam.Lookup(name)
			return !known || m.Uses(flag.field)
		}), flag.name, why)
	}
}

// WarnOfIdleSpectrum says which flags the spectrum named has no use for.
func (f Flags) WarnOfIdleSpectrum(spectrum string, o Options, warn Warn) {
	why, plain := "on --method "+spectrum, spectrum == "bartlett" || spectrum == "capon"
	warn.Idle(plain && f.Spikes.Sources != nil, "--sources", why)
	warn.Idle(plain && f.Spikes.Noise != nil, "--noise", why)
	// A plane wave is its own mirror image, so a beam's power is the same in both.
	bare := o.Geometry.Calibration == nil && o.Noise == nil
	warn.Idle(spectrum == "bartlett" && bare && f.Preparation.ForwardBackward, "--forward-backward", why)
}

// WarnOfIdleScene says which flags describe something that a scene does not have.
func WarnOfIdleScene(s meta.Scene, warn Warn) {
	paper := PaperScene()
	warn.Idle(s.BurstRate == 0 && s.BurstPower != paper.BurstPower, "--burst-power", "without --burst-rate")
	warn.Idle(s.Reflections == nil && s.ReflectionPower != paper.ReflectionPower, "--reflection-power", "without --reflections")
	const why = "with no interferers"
	warn.Idle(s.Interferers == nil && !slices.Equal(s.INR, paper.INR), "--inr", why)
	warn.Idle(s.Interferers == nil && s.Drift != 0, "--drift", why)
	warn.Idle(s.Interferers == nil && s.Duty != 0, "--duty", why)
}
