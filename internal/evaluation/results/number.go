package results

import (
	"encoding/json"
	"math"

	"bfkit/internal/units"
)

// Number is a finite value, or is missing: null or absent in a file, and NaN in arithmetic.
// The zero Number is missing.
type Number struct {
	value float64
	known bool
}

// Of returns v, which is missing if it is not finite.
func Of(v float64) Number {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Number{}
	}
	return Number{v, true}
}

// Decibels is units.Decibels with a floor of −400 dB, so that a perfect null is not a missing Number.
func Decibels(power float64) float64 { return max(-400, units.Decibels(power)) }

// Known reports whether n has a value.
func (n Number) Known() bool { return n.known }

// Float returns the value, or NaN.
func (n Number) Float() float64 {
	if !n.known {
		return math.NaN()
	}
	return n.value
}

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.known {
		return []byte("null"), nil
	}
	return json.Marshal(n.value)
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	v := math.NaN() // null leaves it so
	err := json.Unmarshal(text, &v)
	*n = Of(v)
	return err
}
