package method

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
	"bfkit/internal/geometry"
	"bfkit/internal/sim"
	"bfkit/internal/sys/fault"
)

// Look is where a beam points.
type Look struct {
	Steering  []complex128       // N, at any scale
	Direction geometry.Direction // meaningful if Settings.Array is not nil
}

// Options chooses a beamformer. Zero values are the defaults.
type Options struct {
	Method         string
	Signal         string // auto, present or absent
	NoiseReference string // trimmed or mean

	Loading      float64 // relative to the noise power
	FixedLoading bool    // if not, the loading is cross-validated
	Sector       float64 // degrees either side of the look that hold the wanted signal; 0 follows the beamwidth
	Uncertainty  float64 // robust-capon's ε as a fraction of ‖a‖²

	Nulls    []geometry.Direction
	MinWNG   float64 // in dB, where delay-and-sum has 10·log10 N
	FloorWNG bool    // whether MinWNG applies

	Truth *sim.Truth
}

// Beam is the result of a beamformer.
type Beam struct {
	Weights   []complex128 // N, with 0 at dead sensors; hᴴa = 1 for the steering vector given
	Shrinkage []float64    // the w_i, where the method has them
	Signal    string       // present or absent, where the method assumes one

	// Choice is what the method chose, one of a few fixed names, and Reason says
	// why in plain words. Methods with nothing to choose leave them empty.
	Choice, Reason string
}

// request is one look, in the space where beams are designed.
type request struct {
	Options
	*view
	a         []complex128 // of unit norm
	whole     []complex128 // the same at the N sensors
	direction geometry.Direction
}

// design is what a method makes of a request. Constraints move its weights as
// little as they can, in the measure of its loaded covariance.
type design struct {
	weights    []complex128 // in the request's space, at any scale
	covariance baselines.Modes
	loading    float64
	Beam       // all but its Weights
}

// Weights returns the beam toward look.
func (m *Model) Weights(look Look, o Options) (*Beam, error) {
	method, err := m.admit(o)
	if err != nil {
		return nil, err
	}
	if method.sample {
		if m, err = m.sampleModel(method.Name); err != nil {
			return nil, err
		}
	}
	v, err := m.view()
	if err != nil {
		return nil, err
	}
	if len(look.Steering) != v.space.sensors {
		return nil, fmt.Errorf("the steering vector has %d sensors, but the data have %d", len(look.Steering), v.space.sensors)
	}
	if method.NeedsTruth && len(o.Truth.Signal) != v.space.sensors {
		return nil, fmt.Errorf("the truth has %d sensors, but the data have %d", len(o.Truth.Signal), v.space.sensors)
	}
	if method.sensorSpace {
		v = &view{space: v.space.bare()}
	}
	whole, scale := unit(look.Steering)
	a, norm := unit(v.space.vector(whole))
	if !(norm > 0) || math.IsInf(scale, 0) {
		return nil, errors.New("the steering vector is not finite, or is zero at every live sensor")
	}
	q := request{Options: o, view: v, a: a, whole: whole, direction: look.Direction}
	d, err := method.design(m, q)
	if err != nil {
		return nil, err
	}
	if d.Weights, err = m.constrain(d, q); err != nil {
		return nil, err
	}
	cmplxs.ScaleReal(1/scale, d.Weights)
	return &d.Beam, nil
}

// admit returns the method that o names, if o is sound and the model has what it needs.
func (m *Model) admit(o Options) (Method, error) {
	if err := o.Check(); err != nil {
		return Method{}, err
	}
	method, _ := Lookup(o.Method)
	const geometryHint = "give the array with --spacing or --array, and the direction with --look"
	switch {
	case method.NeedsTruth && o.Truth == nil:
		return method, cannotRun("give --truth the file that bfkit simulate wrote", "%s needs the true scene", method.Name)
	case method.NeedsGeometry && m.settings.Array == nil:
		return method, cannotRun(geometryHint, "%s needs the array's geometry, and has only a steering vector", method.Name)
	case len(o.Nulls) > 0 && m.settings.Array == nil:
		return method, fault.WithHint(errors.New("--null needs the array's geometry"), geometryHint)
	}
	return method, nil
}

// Check returns a usage error if an option has a value that no data could suit.
func (o Options) Check() error {
	_, known := Lookup(o.Method)
	switch {
	case !known:
		return fault.WithHint(fault.Usagef("there is no method %q", o.Method), "the methods are %s", names())
	case o.Signal != "" && o.Signal != "auto" && o.Signal != "present" && o.Signal != "absent":
		return fault.Usagef("--signal is %q, but must be auto, present or absent", o.Signal)
	case o.NoiseReference != "" && o.NoiseReference != "trimmed" && o.NoiseReference != "mean":
		return fault.Usagef("--noise-reference is %q, but must be trimmed or mean", o.NoiseReference)
	case !(o.Loading >= 0) || math.IsInf(o.Loading, 1):
		return fault.Usagef("--loading is %g, but must be cv or a number from 0 up", o.Loading)
	case !(o.Sector >= 0 && o.Sector <= 180):
		return fault.Usagef("--sector is %g, but must be from 0 to 180 degrees", o.Sector)
	case !(o.Uncertainty >= 0 && o.Uncertainty < 1):
		return fault.Usagef("--uncertainty is %g, but must be a fraction under 1", o.Uncertainty)
	}
	return nil
}

// unit returns v scaled to unit norm, and its norm.
func unit(v []complex128) ([]complex128, float64) {
	norm := cmplxs.Norm(v, 2)
	return cmplxs.ScaleRealTo(make([]complex128, len(v)), 1/norm, v), norm
}

// distortionless scales h so that hᴴa = 1, and reports whether it could.
func distortionless(h, a []complex128) bool {
	gain := cmplxs.Dot(a, h)
	if !(cmplx.Abs(gain) > 1e-12*cmplxs.Norm(h, 2)) {
		return false
	}
	cmplxs.Scale(1/gain, h)
	return true
}
