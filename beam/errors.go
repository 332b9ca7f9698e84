package beam

import (
	"errors"
	"fmt"
)

// ErrCannotRun is wrapped by the error of a method that does not suit this kind of
// input. Another method may. Each such error also wraps one of the five that follow.
var ErrCannotRun = errors.New("cannot run")

// Why a method cannot run.
var (
	ErrFewSnapshots          = errors.New("fewer snapshots than sensors")
	ErrNeedsSnapshots        = errors.New("the snapshots are needed")
	ErrNeedsSampleCovariance = errors.New("the sample covariance is needed")
	ErrNeedsTruth            = errors.New("the true scene is needed")
	ErrNeedsGeometry         = errors.New("the array's geometry is needed")
)

// Why no method can run, under the Settings or Options given.
var (
	ErrNearField     = errors.New("forward-backward averaging and smoothing hold only for plane waves")
	ErrAsymmetric    = errors.New("forward-backward averaging needs an array that is symmetric about its centre")
	ErrUnevenLine    = errors.New("spatial smoothing needs an evenly spaced line of sensors")
	ErrNoSubarray    = errors.New("every subarray has a dead sensor")
	ErrSilentNoise   = errors.New("the noise recording is silent")
	ErrNotCovariance = errors.New("the matrix is no covariance")
	ErrNulledLook    = errors.New("the nulls leave nothing of the look direction")
)

// OptionError is a field of Settings or Options, or an argument, whose value cannot be used.
type OptionError struct {
	Option string // its name, such as "Sector"
	Reason string // such as "is 200, but must be from 0 to 180 degrees"
}

func (e *OptionError) Error() string { return e.Option + " " + e.Reason }

func badOption(option, format string, args ...any) error {
	return &OptionError{option, fmt.Sprintf(format, args...)}
}

// detailed is one of the errors above, in the words of the case at hand.
type detailed struct {
	kind error
	text string
}

func (e detailed) Error() string { return e.text }
func (e detailed) Unwrap() error { return e.kind }

func detail(kind error, format string, args ...any) error {
	return detailed{kind, fmt.Sprintf(format, args...)}
}

func cannotRun(kind error, format string, args ...any) error {
	return fmt.Errorf("%w: %w", ErrCannotRun, detail(kind, format, args...))
}
