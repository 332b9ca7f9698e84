// Package beam designs and applies adaptive beams, by any of bfkit's methods.
//
// A [Model] holds one block of narrowband data: snapshots, a robust scatter or a
// bare covariance. [Model.Weights] designs a [Beam] from it, toward a [Look] and
// under the method and constraints of its [Options]. [Beam.Apply] forms the beam's
// output, and a [Bank] that of several beams on a stream.
//
// Dead (all-zero) sensors are left out, and get the weight 0. Every beam passes
// its steering vector a unchanged: hᴴa = 1.
//
// Errors can be told apart with errors.Is and errors.As: see [ErrCannotRun] and
// [OptionError]. Those of package scatter pass through.
package beam
