// Package scene fits a model of the scene to the covariance of one cell:
//
//	R = Σ b_k b_kᴴ + diag(floor),   b_k = √p_k·a(u_k) + distortion_k,
//
// by maximum likelihood. a is the response of the array with its sensors' errors.
// Sources, errors and distortions enter only when a score test asks for them.
//
// [Measure] takes from the snapshots all that is needed. [Fit] returns the [Model],
// [Model.Signal] says which of its sources a look wants, and [Model.Beam] nulls the
// others. [Canceller] removes from a beam what the data show that it still leaks.
// docs/method.md states the whole algorithm.
package scene
