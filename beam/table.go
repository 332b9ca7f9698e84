package beam

import "slices"

// Default is the method used when none is named.
const Default = "spiked"

// Method is one beamformer.
type Method struct {
	Name, Summary string
	NeedsTruth    bool // Options.Truth
	NeedsGeometry bool // Settings.Array

	sample      bool     // it works on the sample covariance, whichever scatter was chosen
	spikeless   bool     // it is given a bare view
	moments     bool     // it works on the Moments, if there are any
	sensorSpace bool     // whitening, averaging and smoothing do not apply to it
	tunedBy     []string // the fields of Options and Settings that it takes and many methods do not
	design      func(*Model, request) (*design, error)
}

// Robust reports whether the method has a use for a robust scatter. If not, a model
// of snapshots whose estimator is scatter.SCM gives the same beams sooner.
func (m Method) Robust() bool { return !m.sample && !m.moments && !(m.spikeless && m.sensorSpace) }

// Uses reports whether the field of Options or Settings with that name can change the method's beams.
func (m Method) Uses(field string) bool {
	switch field {
	case "Scatter":
		return m.Robust() && !m.sensorSpace
	case "NoiseScatter", "ForwardBackward", "Subarray":
		return !m.sensorSpace
	case "Signal", "NoiseReference", "Loading", "Sector", "Widen", "Uncertainty", "Equalise", "Sources", "Noise":
		return slices.Contains(m.tunedBy, field)
	}
	return true
}

// Methods returns every beamformer.
func Methods() []Method { return slices.Clone(table) }

var table = []Method{
	{Name: "das", Summary: "delay-and-sum, which does not adapt", spikeless: true, sensorSpace: true, tunedBy: []string{"Equalise"}, design: delayAndSum},
	{Name: "smi", Summary: "MVDR on the sample covariance (sample matrix inversion)", sample: true, spikeless: true, design: plainMVDR},
	{Name: "mvdr", Summary: "MVDR on the chosen scatter", spikeless: true, design: plainMVDR},
	{Name: "loaded", Summary: "MVDR with diagonal loading, cross-validated or given", tunedBy: []string{"Loading", "Sources", "Noise"}, design: loadedMVDR},
	{Name: "eigenspace", Summary: "MVDR toward the look vector's projection on the sources", tunedBy: []string{"Sources", "Noise"}, design: eigenspace},
	{Name: "dmr", Summary: "dominant mode rejection: the sources over the mean of the other eigenvalues", tunedBy: []string{"Sources", "Noise"}, design: dominantModes},
	{Name: "robust-capon", Summary: "MVDR toward the strongest vector near the look (Li, Stoica and Wang 2003)", tunedBy: []string{"Uncertainty"}, design: robustCapon},
	{Name: "spiked-scm", Summary: "the spiked beamformer on the sample covariance (Yang, McKay and Couillet 2018)", sample: true, tunedBy: []string{"Signal", "Sources", "Noise"}, design: spikedMVDR},
	{Name: "spiked", Summary: "the robust spiked MVDR beamformer", tunedBy: []string{"Signal", "NoiseReference", "Sources", "Noise"}, design: spikedMVDR},
	{Name: "self-loaded", Summary: "MVDR on the sample covariance, loaded by half its own output power", sample: true, design: selfLoaded},
	{Name: "reconstruct", Summary: "MVDR on the interferers of a fitted model of the scene", NeedsGeometry: true, spikeless: true, moments: true, tunedBy: []string{"Signal", "Sector", "Widen", "Sources", "Noise"}, design: reconstruct},
	{Name: "auto", Summary: "the fitted model's beam, corrected by the data where the model does not fit", spikeless: true, moments: true, tunedBy: []string{"Signal", "Sector", "Widen", "Sources", "Noise"}, design: auto},
	{Name: "oracle-loading", Summary: "diagonal loading by the best amount for the true scene", NeedsTruth: true, design: oracleLoading},
	{Name: "oracle", Summary: "MVDR from the true scene: the best any beam can do", NeedsTruth: true, sensorSpace: true, design: oracle},
}

// Lookup returns the method of that name. The empty name is the default.
func Lookup(name string) (Method, bool) {
	if name == "" {
		name = Default
	}
	i := slices.IndexFunc(table, func(m Method) bool { return m.Name == name })
	if i < 0 {
		return Method{}, false
	}
	return table[i], true
}

func names() (all []string) {
	for _, m := range table {
		all = append(all, m.Name)
	}
	return all
}
