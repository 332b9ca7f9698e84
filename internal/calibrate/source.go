// Package calibrate finds each sensor's complex gain, and its delay, from sources in a capture.
//
// Each narrowband cell gives an [Estimate]: by [Measure] if one source dominates it, and
// otherwise from the fitted model of its scene. [Join] makes one calibration of them.
package calibrate

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

const (
	// rivalShare is the power of a second source, over the first's, from which it spoils that one's response.
	rivalShare = 0.1
	// rounds is how often a fit is repeated. Each converges in a few.
	rounds = 8
)

// Estimate is what one cell says of the gains.
type Estimate struct {
	Gains     []complex128 // but for a common factor; 0 for a dead sensor
	Variance  float64      // of a gain, if their mean square is 1
	Frequency float64      // at which a delay τ turns a gain by −2πfτ
}

// Strongest is the strongest source in a covariance.
type Strongest struct {
	Response []complex128 // nil if no source stands out of the noise
	Variance float64      // of an element of it, if their mean square is 1
	Rival    float64      // the power of the next source over its own; 0 if there is none
}

// Dominant reports whether no other source spoils the response.
func (s Strongest) Dominant() bool { return s.Response != nil && s.Rival < rivalShare }

// Measure finds the strongest source in the covariance of so many snapshots. It fits
// R = b·bᴴ + diag(d), so that a sensor's own noise does not pass for gain.
func Measure(covariance *mat.CDense, snapshots float64) (Strongest, error) {
	coherence, levels, live := coherenceOf(covariance)
	if live < 2 {
		return Strongest{}, nil
	}
	eigen, err := linalg.NewEigen(coherence)
	if err != nil {
		return Strongest{}, err
	}
	var s Strongest
	first := 1.0
	if snapshots > 1 { // one snapshot is all source, as far as it can show
		var noise float64
		if first, noise = excess(eigen.Values[:live], snapshots); first == 0 {
			return s, nil
		}
		second, _ := excess(eigen.Values[1:live], snapshots-1)
		s.Rival, s.Variance = second/first, Variance(first/noise, float64(live), snapshots)
	}
	s.Response = eigen.Vectors(1).RawCMatrix().Data
	cmplxs.ScaleReal(math.Sqrt(eigen.Values[0]), s.Response)
	// With two sensors the diagonal is all that tells their gains apart.
	for round := 0; round < rounds && live > 2; round++ {
		refit(s.Response, coherence)
	}
	for i, level := range levels {
		s.Response[i] *= complex(level, 0)
	}
	return s, nil
}

// Variance returns that of the gains that a source gives, of the SNR given in its beam.
func Variance(snr, sensors, snapshots float64) float64 {
	return (sensors - 1) / (snapshots * snr) * (1 + 1/snr)
}

// coherenceOf returns a covariance scaled to a unit diagonal, the roots of the diagonal
// that it had, and how many of them are not 0.
func coherenceOf(covariance *mat.CDense) (coherence *mat.CDense, levels []float64, live int) {
	n, _ := covariance.Dims()
	coherence, levels = mat.NewCDense(n, n, nil), make([]float64, n)
	for i := range levels {
		if levels[i] = math.Sqrt(real(covariance.At(i, i))); levels[i] > 0 {
			live++
		}
	}
	for i, a := range levels {
		for j, b := range levels {
			if a*b > 0 {
				coherence.Set(i, j, covariance.At(i, j)/complex(a*b, 0))
			}
		}
	}
	return coherence, levels, live
}

// excess returns how far the first of some eigenvalues is over the noise, which the others
// give. It is 0 if noise alone might reach as far: to (1 + √(N/n))² and some way beyond.
func excess(values []float64, snapshots float64) (power, noise float64) {
	const rounding = 1e-12 // of a coherence
	n := float64(len(values))
	if n < 2 || snapshots <= 1 {
		return 0, 0
	}
	for _, v := range values[1:] {
		noise += v / (n - 1) * snapshots / (snapshots - 1)
	}
	noise = max(noise, rounding)
	if edge := math.Pow(1+math.Sqrt(n/snapshots), 2) * (1 + 2.5*math.Pow(min(n, snapshots), -2.0/3)); values[0] < edge*noise {
		return 0, noise
	}
	return values[0] - noise, noise
}

// refit sets each element of b in turn so that b·bᴴ best matches c off its diagonal.
// No sensor is given more power than it has.
func refit(b []complex128, c *mat.CDense) {
	for i := range b {
		b[i] = 0
		var sum complex128
		for j, v := range linalg.Row(c, i) {
			sum += v * b[j]
		}
		if sum != 0 {
			b[i] = sum / complex(max(linalg.Energy(b), cmplx.Abs(sum)), 0)
		}
	}
}

// Over returns the gains that turn the response expected into the one found.
func Over(found, expected []complex128) []complex128 {
	gains := make([]complex128, len(found))
	for i, a := range expected {
		if a != 0 {
			gains[i] = found[i] / a
		}
	}
	return gains
}

// Match returns the squared cosine between two responses.
func Match(a, b []complex128) float64 {
	return linalg.AbsSquared(cmplxs.Dot(a, b)) / (linalg.Energy(a) * linalg.Energy(b))
}

// Held returns the power of a covariance that lies in the span of some responses, each
// times the gains; and all its power.
func Held(covariance *mat.CDense, responses [][]complex128, gains []complex128) (held, total float64) {
	var basis [][]complex128
	for _, response := range responses {
		v := slices.Clone(response)
		cmplxs.Mul(v, gains)
		size := cmplxs.Norm(v, 2)
		for _, u := range basis {
			cmplxs.AddScaled(v, -cmplxs.Dot(u, v), u)
		}
		if left := cmplxs.Norm(v, 2); left > 1e-8*size {
			cmplxs.ScaleReal(1/left, v)
			basis, held = append(basis, v), held+real(cmplxs.Dot(v, linalg.MulVec(covariance, linalg.Plain, v)))
		}
	}
	for i := range gains {
		total += real(covariance.At(i, i))
	}
	return held, total
}
