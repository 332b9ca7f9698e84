package scene

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/baselines"
	"bfkit/internal/linalg"
)

// blocked holds the channels of a sidelobe canceller: the eigenvectors of a
// covariance S within the space orthogonal to a steering vector a. From the modes
// (λ_j, e_j) of S they cost O(N²): each power μ is a root of Σ |e_jᴴa|²/(λ_j − μ),
// and its channel is (S − μI)⁻¹a (Golub 1973).
type blocked struct {
	modes   baselines.Modes
	outside []complex128 // the direction of a outside the modes, if they are not complete
	poles   []float64    // the λ_j, and the floor for that direction
	parts   []complex128 // of a, along each
	powers  []float64    // μ_i, falling
	inverse [][]float64  // 1/(λ_j − μ_i), scaled so that channel i has unit norm
}

func newBlocked(modes baselines.Modes, a []complex128) *blocked {
	b := &blocked{modes: modes, poles: append([]float64(nil), modes.Values...)}
	if len(modes.Values) < len(a) {
		if rest := cmplxs.SubTo(make([]complex128, len(a)), a, modes.Project(a, len(modes.Values))); linalg.Energy(rest) > dynamicRange {
			b.outside, b.poles = unit(rest), append(b.poles, modes.Floor)
		}
	}
	b.parts = b.coordinates(a)
	weights := make([]float64, len(b.poles))
	for j := range b.poles {
		// Every root needs a gap to lie in, and poles with some weight on either side.
		if j > 0 {
			b.poles[j] = min(b.poles[j], b.poles[j-1]*(1-dynamicRange))
		}
		if cmplx.Abs(b.parts[j]) < dynamicRange {
			b.parts[j] = dynamicRange
		}
		weights[j] = linalg.AbsSquared(b.parts[j])
	}
	count := len(b.poles)
	store := make([]float64, count*(count-1))
	for i := range count - 1 {
		origin, step := secularRoot(b.poles, weights, i)
		inverse, size := store[i*count:][:count], 0.0
		for j, pole := range b.poles {
			inverse[j] = step / (pole - origin - step)
			size += weights[j] * inverse[j] * inverse[j]
		}
		size = 1 / math.Sqrt(size)
		for j := range inverse {
			inverse[j] *= size
		}
		b.powers, b.inverse = append(b.powers, origin+step), append(b.inverse, inverse)
	}
	return b
}

// secularRoot returns the root of Σ w_j/(λ_j − μ) between poles i and i+1, as a step
// from the nearer of them. That step times the sum is convex, so Newton's method
// closes in from the middle without overshooting.
func secularRoot(poles, weights []float64, i int) (origin, step float64) {
	middle, sum, near := (poles[i]+poles[i+1])/2, 0.0, i
	for j, pole := range poles {
		sum += weights[j] / (pole - middle)
	}
	if sum > 0 {
		near = i + 1
	}
	origin, step = poles[near], middle-poles[near]
	for range mostSteps * mostSteps {
		var value, slope float64
		for j, pole := range poles {
			if j != near {
				ratio := step / (pole - origin - step)
				value, slope = value+weights[j]*ratio, slope+weights[j]*ratio*ratio
			}
		}
		share := (slope + weights[near]) / (value + slope)
		if step *= min(share, 1); !((1-share)*(1-share) > dynamicRange) || share > 1 {
			break
		}
	}
	return origin, step
}

// coordinates returns those of v along the modes, and along outside.
func (b *blocked) coordinates(v []complex128) []complex128 {
	parts := linalg.MulVec(b.modes.Vectors, linalg.Adjoint, v)
	if b.outside != nil {
		parts = append(parts, cmplxs.Dot(b.outside, v))
	}
	return parts
}

// correlations returns that of each channel with the output of the beam h, and the power of that output.
func (b *blocked) correlations(h []complex128) (r []complex128, power float64) {
	image := b.coordinates(h)
	for j, v := range image {
		power += b.poles[j] * linalg.AbsSquared(v)
		image[j] = scale(b.poles[j], v*cmplx.Conj(b.parts[j]))
	}
	r = make([]complex128, len(b.powers))
	for i, inverse := range b.inverse {
		for j, v := range image {
			r[i] += scale(inverse[j], v)
		}
	}
	return r, power
}

// subtract takes from h each channel times its weight.
func (b *blocked) subtract(h, weights []complex128) {
	sum, count := make([]complex128, len(b.poles)), len(b.modes.Values)
	for i, inverse := range b.inverse {
		for j, v := range inverse {
			sum[j] += scale(v, weights[i])
		}
	}
	cmplxs.Mul(sum, b.parts)
	cmplxs.Sub(h, linalg.MulVec(b.modes.Vectors, linalg.Plain, sum[:count]))
	if b.outside != nil {
		cmplxs.AddScaled(h, -sum[count], b.outside)
	}
}
