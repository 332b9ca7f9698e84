// Package units converts between powers and decibels.
package units

import "math"

// Decibels returns 10·log10 of a power or a ratio of powers. Zero gives −Inf.
func Decibels(power float64) float64 { return 10 * math.Log10(power) }

// FromDecibels returns the power 10^(level/10).
func FromDecibels(level float64) float64 { return math.Pow(10, level/10) }
