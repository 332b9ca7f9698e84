// Package fault attaches a remedy, and the class "bad usage", to errors.
//
// The text of an error names the cause. The hint names the remedy, and the
// command line prints it on a line of its own.
package fault

import (
	"errors"
	"fmt"
)

type hinted struct {
	error
	hint string
}

func (e hinted) Unwrap() error { return e.error }

type usage struct{ error }

func (e usage) Unwrap() error { return e.error }

// WithHint returns err with a remedy attached, or nil if err is nil.
func WithHint(err error, format string, args ...any) error {
	if err == nil {
		return nil
	}
	return hinted{err, fmt.Sprintf(format, args...)}
}

// Hint returns the outermost remedy attached to err, or "".
func Hint(err error) string {
	h, _ := errors.AsType[hinted](err)
	return h.hint
}

// Usagef returns an error that blames the command line and not the data.
func Usagef(format string, args ...any) error {
	return usage{fmt.Errorf(format, args...)}
}

// IsUsage reports whether err wraps an error from Usagef.
func IsUsage(err error) bool {
	_, ok := errors.AsType[usage](err)
	return ok
}
