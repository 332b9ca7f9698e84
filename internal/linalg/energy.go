package linalg

import "gonum.org/v1/gonum/cmplxs"

// Energy returns ‖v‖².
func Energy(v []complex128) float64 { return real(cmplxs.Dot(v, v)) }
