package linalg

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// OutputPowers returns what the beam h passes of a signal with response a and power p,
// p·|hᴴa|², and of all else, hᴴRh for its covariance R.
func OutputPowers(h, a []complex128, p float64, r *mat.CDense) (signal, rest float64) {
	gain := cmplx.Abs(cmplxs.Dot(h, a))
	return p * gain * gain, real(cmplxs.Dot(h, MulVec(r, Plain, h)))
}
