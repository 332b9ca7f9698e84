package method

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
)

// Default is the method used when none is named.
const Default = "spiked"

// Method is one beamformer.
type Method struct {
	Name, Summary string
	NeedsTruth    bool
	NeedsGeometry bool

	sample      bool   // it works on the sample covariance, whichever scatter was chosen
	sensorSpace bool   // whitening, averaging and smoothing do not apply to it
	tunedBy     string // the flag that few other methods take, if there is one
	design      func(*Model, request) (*design, error)
}

// Table lists every beamformer.
var Table = []Method{
	{Name: "das", Summary: "delay-and-sum, which does not adapt", sensorSpace: true, design: delayAndSum},
	{Name: "smi", Summary: "MVDR on the sample covariance (sample matrix inversion)", sample: true, design: inverted},
	{Name: "mvdr", Summary: "MVDR on the chosen scatter", design: inverted},
	{Name: "loaded", Summary: "MVDR with diagonal loading, cross-validated or given", tunedBy: "--loading", design: loaded},
	{Name: "eigenspace", Summary: "MVDR toward the look vector's projection on the sources", design: eigenspace},
	{Name: "dmr", Summary: "dominant mode rejection: the sources over the mean of the other eigenvalues", design: dominantModes},
	{Name: "robust-capon", Summary: "MVDR toward the strongest vector near the look (Li, Stoica and Wang 2003)", tunedBy: "--uncertainty", design: robustCapon},
	{Name: "spiked-scm", Summary: "the spiked beamformer on the sample covariance (Yang, McKay and Couillet 2018)", sample: true, design: shrunk},
	{Name: "spiked", Summary: "the robust spiked MVDR beamformer", design: shrunk},
	{Name: "reconstruct", Summary: "MVDR on interference rebuilt from the directions of the spikes", NeedsGeometry: true, tunedBy: "--sector", design: reconstruct},
	{Name: "auto", Summary: "reconstruction and loading, blended by what the data support", tunedBy: "--sector", design: auto},
	{Name: "oracle-loading", Summary: "diagonal loading by the best amount for the true scene", NeedsTruth: true, design: oracleLoading},
	{Name: "oracle", Summary: "MVDR from the true scene: the best any beam can do", NeedsTruth: true, sensorSpace: true, design: oracle},
}

// Lookup returns the method of that name. The empty name is the default.
func Lookup(name string) (Method, bool) {
	if name == "" {
		name = Default
	}
	i := slices.IndexFunc(Table, func(m Method) bool { return m.Name == name })
	if i < 0 {
		return Method{}, false
	}
	return Table[i], true
}

func names() string {
	var all []string
	for _, m := range Table {
		all = append(all, m.Name)
	}
	return strings.Join(all, ", ")
}

// Idle returns the flags that o sets, and its method has no use for.
func (o Options) Idle() (flags []string) {
	m, _ := Lookup(o.Method)
	for flag, set := range map[string]bool{"--loading": o.FixedLoading, "--sector": o.Sector != 0, "--uncertainty": o.Uncertainty != 0} {
		if set && flag != m.tunedBy {
			flags = append(flags, flag)
		}
	}
	slices.Sort(flags)
	return flags
}

// ErrCannotRun is wrapped by the error of a method that does not suit this kind of input.
var ErrCannotRun = errors.New("cannot run")

func cannotRun(hint, format string, args ...any) error {
	return fault.WithHint(fmt.Errorf("%w: %s", ErrCannotRun, fmt.Sprintf(format, args...)), "%s", hint)
}
