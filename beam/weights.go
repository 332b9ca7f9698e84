package beam

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/array"
	"bfkit/baselines"
	"bfkit/internal/linalg"
	"bfkit/spiked"
)

// Look is where a beam points.
type Look struct {
	Steering  []complex128    // N, at any scale; nil takes that of Settings.Array toward Direction
	Direction array.Direction // meaningful if Settings.Array is not nil
}

// Beam is the result of a beamformer.
type Beam struct {
	Weights   []complex128  // N, with 0 at dead sensors; hᴴa = 1 for the steering vector given
	Shrinkage []float64     // the w_i, where the method has them
	Signal    spiked.Signal // present or absent, where the method assumes one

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
	direction array.Direction
}

// design is what a method makes of a request. Constraints move its weights as
// little as they can, in the measure of its loaded covariance.
type design struct {
	weights    []complex128 // in the request's space, at any scale
	covariance baselines.Modes
	loading    float64
	measure    func() (baselines.Modes, error) // if not nil, it finds the covariance when that is needed
	Beam                                       // all but its Weights
}

// Weights returns the beam toward look.
func (m *Model) Weights(look Look, o Options) (*Beam, error) {
	method, err := m.method(o)
	if err != nil {
		return nil, err
	}
	if method.sample {
		if m, err = m.sampleModel(method.Name); err != nil {
			return nil, err
		}
	}
	get := m.view
	if method.spikeless {
		get = m.bareView
	}
	v, err := get()
	if err != nil {
		return nil, err
	}
	if look.Steering == nil && m.settings.Array != nil {
		look.Steering = m.settings.Array.Steering(look.Direction)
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
	a, norm := whole, scale
	if !v.space.whole() {
		a, norm = unit(v.space.vector(whole))
	}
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

// method returns the method that o names, if o is sound and the model has what it needs.
func (m *Model) method(o Options) (Method, error) {
	if err := o.Check(); err != nil {
		return Method{}, err
	}
	method, _ := Lookup(o.Method)
	switch {
	case method.NeedsTruth && o.Truth == nil:
		return method, cannotRun(ErrNeedsTruth, "%s needs the true scene", method.Name)
	case method.NeedsGeometry && m.settings.Array == nil:
		return method, cannotRun(ErrNeedsGeometry, "%s needs the array's geometry, and has only a steering vector", method.Name)
	case len(o.Nulls) > 0 && m.settings.Array == nil:
		return method, detail(ErrNeedsGeometry, "a null needs the array's geometry")
	}
	return method, nil
}

// unit returns v scaled to unit norm, and its norm.
func unit(v []complex128) ([]complex128, float64) {
	norm := linalg.Norm(v)
	return cmplxs.ScaleRealTo(make([]complex128, len(v)), 1/norm, v), norm
}

// distortionless scales h so that hᴴa = 1, and reports whether it could.
func distortionless(h, a []complex128) bool {
	gain := cmplxs.Dot(a, h)
	if !(math.Abs(real(gain))+math.Abs(imag(gain)) > 1e-12*linalg.Norm(h)) {
		return false
	}
	cmplxs.Scale(1/gain, h)
	return true
}
