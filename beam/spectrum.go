package beam

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"bfkit/baselines"
	"bfkit/internal/linalg"
)

// Spectra returns the names of the spatial spectra.
func Spectra() []string { return []string{"bartlett", "capon", "music", "spiked"} }

// Spectrum returns the power from each direction, given one unit steering
// vector a row. It is finite and positive, and but for music is in the data's units:
//
//	bartlett  aᴴZa
//	capon     1/(aᴴZ⁻¹a), with Z loaded if it is singular or nearly so for want of snapshots
//	music     1/‖a − Σ e_i e_iᴴa‖² over the spikes, which has no units
//	spiked    1/(aᴴC⁻¹a), with C the spikes over a white floor
//
// Z is the scatter, scaled to the power of the data.
func (m *Model) Spectrum(name string, steering *mat.CDense) ([]float64, error) {
	spectrum, err := m.Scanner(name)
	if err != nil {
		return nil, err
	}
	v, _ := m.bareView() // which the scanner was made from
	if _, sensors := steering.Dims(); sensors != v.space.sensors {
		return nil, fmt.Errorf("the steering vectors have %d sensors, but the data have %d", sensors, v.space.sensors)
	}
	return spectrum(steering), nil
}

// Scanner returns Spectrum as a function of the steering vectors alone, which must have
// an element for each sensor. It holds one N×N matrix at most, and none of the
// snapshots, and any goroutine may call it.
func (m *Model) Scanner(name string) (func(steering *mat.CDense) []float64, error) {
	if !slices.Contains(Spectra(), name) {
		return nil, badOption("name", "is %q, but must be one of %s", name, strings.Join(Spectra(), ", "))
	}
	if name == "bartlett" || name == "capon" {
		v, f, err := m.factoredView()
		if err != nil {
			return nil, err
		}
		if f != nil && (name == "bartlett" || !v.short()) {
			return f.scanner(name, v), nil
		}
	}
	v, err := m.view()
	if err != nil {
		return nil, err
	}
	space := v.space
	if name == "bartlett" {
		z, least, scale := v.scatter, noiseFree*v.spikes.Eigenvalues[0], v.power()
		return func(steering *mat.CDense) []float64 { return bartlett(z, space.rows(steering), least, scale) }, nil
	}
	modes, err := m.spectrumModes(name, v)
	if err != nil {
		return nil, err
	}
	return func(steering *mat.CDense) []float64 { return capon(modes, space.rows(steering)) }, nil
}

// short reports whether the scatter is singular, or nearly so, for want of snapshots.
func (v *view) short() bool { return 5*v.snapshots <= 6*len(v.space.kept) }

// scanner returns Bartlett's spectrum as ‖Lᴴa‖², or Capon's as 1/‖L⁻¹a‖².
func (f *factors) scanner(name string, v *view) func(steering *mat.CDense) []float64 {
	space, scale, factor, form, inverse := v.space, v.power(), f.lower, linalg.Conjugate, name == "capon"
	// A direction that only dead sensors hear has no vector in the space.
	least := noiseFree * scale * linalg.Energy(f.lower.RawCMatrix().Data)
	if inverse {
		factor, form = f.whitener, linalg.Plain
	}
	return func(steering *mat.CDense) []float64 {
		power := linalg.RowEnergies(space.rows(steering), factor, form)
		for k, energy := range power {
			switch {
			case energy == 0:
				power[k] = least
			case inverse:
				power[k] = scale / energy
			default:
				power[k] = scale * energy
			}
		}
		return power
	}
}

// spectrumModes returns the covariance whose Capon spectrum is the one named.
func (m *Model) spectrumModes(name string, v *view) (baselines.Modes, error) {
	if name == "capon" {
		modes, err := m.modes()
		loading := 0.0
		if v.short() {
			loading = v.floor()
		}
		scale := v.power()
		values := make([]float64, len(modes.Values))
		for i, value := range modes.Values {
			values[i] = (value + loading) * scale
		}
		return baselines.Modes{Values: values, Vectors: modes.Vectors, Floor: (modes.Floor + loading) * scale}, err
	}
	modes := baselines.Modes{Values: make([]float64, len(v.spikes.T)), Vectors: v.spikes.Eigenvectors, Floor: v.spikes.Noise}
	for i, t := range v.spikes.T {
		modes.Values[i] = v.spikes.Noise * (1 + t)
	}
	if name == "music" {
		modes.Floor = 1
		for i := range modes.Values {
			modes.Values[i] = 1 / noiseFree
		}
	}
	return modes, nil
}

// power returns the factor from the scatter's units to the data's. A robust
// scatter holds each source times the mean weight of a snapshot.
func (v *view) power() float64 { return 1 / v.bulk.Weight() }

// bartlett returns scale·max(aᴴZa, least) for each row a.
func bartlett(z, a *mat.CDense, least, scale float64) []float64 {
	images := linalg.Mul(a, linalg.Plain, z, linalg.Transpose)
	directions, _ := a.Dims()
	power := make([]float64, directions)
	for k := range power {
		var sum float64
		image := linalg.Row(images, k)
		for i, element := range linalg.Row(a, k) {
			sum += real(element)*real(image[i]) + imag(element)*imag(image[i])
		}
		power[k] = max(sum, least) * scale
	}
	return power
}

// capon returns 1/(aᴴR⁻¹a) for each row a, taken to have unit norm.
func capon(r baselines.Modes, a *mat.CDense) []float64 {
	directions, sensors := a.Dims()
	power := make([]float64, directions)
	var parts *mat.CDense
	if len(r.Values) > 0 {
		parts = linalg.Mul(a, linalg.Plain, r.Vectors, linalg.Conjugate)
	}
	for k := range power {
		inverse, rest := 0.0, 1.0
		for i, value := range r.Values {
			part := parts.At(k, i)
			share := real(part)*real(part) + imag(part)*imag(part)
			inverse, rest = inverse+share/value, rest-share
		}
		if len(r.Values) < sensors {
			inverse += max(rest, 0) / r.Floor
		}
		if power[k] = 1 / inverse; math.IsInf(power[k], 1) {
			power[k] = r.Floor
		}
	}
	return power
}

// rows maps steering vectors into the space, and scales them to unit norm again.
func (s *space) rows(steering *mat.CDense) *mat.CDense {
	if s.whole() {
		return steering
	}
	directions, _ := steering.Dims()
	a := mat.NewCDense(directions, len(s.kept), nil)
	for k := range directions {
		if mapped, norm := unit(s.vector(linalg.Row(steering, k))); norm > 0 {
			copy(linalg.Row(a, k), mapped)
		}
	}
	return a
}
