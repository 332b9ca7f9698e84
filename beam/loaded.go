package beam

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/linalg"
)

// loadedEnergy returns ‖h‖² as a function of the loading, for the h of nearest with no nulls.
// Along the eigenvectors, each try costs a sum over them, and no product. It returns nil
// if the covariance is so near singular that rounding would count.
func (d *design) loadedEnergy(a []complex128) func(loading float64) float64 {
	r := d.covariance
	if len(r.Values) == 0 {
		return nil
	}
	values := slices.Clone(r.Values)
	looks, weights := linalg.MulVec(r.Vectors, linalg.Adjoint, a), linalg.MulVec(r.Vectors, linalg.Adjoint, d.weights)
	if len(values) < len(a) {
		// Outside the modes, two more axes hold what is left of both vectors.
		rest := func(v, parts []complex128) []complex128 {
			inside := linalg.MulVec(r.Vectors, linalg.Plain, parts)
			return cmplxs.SubTo(inside, v, inside)
		}
		look, w := rest(a, looks), rest(d.weights, weights)
		size := linalg.Norm(look)
		if size == 0 {
			return nil
		}
		along := cmplxs.Dot(look, w) / complex(size, 0)
		cmplxs.AddScaled(w, -along/complex(size, 0), look)
		values, looks, weights = append(values, r.Floor, r.Floor), append(looks, complex(size, 0), 0), append(weights, along, complex(linalg.Norm(w), 0))
	}
	if !(slices.Max(values) < mostCondition*(slices.Min(values)+d.loading)) {
		return nil
	}
	inverses := make([]float64, len(values))
	times := func(f float64, z complex128) complex128 { return complex(f*real(z), f*imag(z)) }
	return func(loading float64) (energy float64) {
		// h = (R + loading·I)⁻¹(R·w + β·a), with β such that hᴴa = 1.
		miss, reach := complex(1, 0), 0.0
		for i, value := range values {
			inverses[i] = 1 / (value + d.loading + loading)
			miss -= times((value+d.loading)*inverses[i], cmplx.Conj(looks[i])*weights[i])
			reach += inverses[i] * linalg.AbsSquared(looks[i])
		}
		beta := times(1/reach, miss)
		for i, value := range values {
			energy += linalg.AbsSquared(times(inverses[i], times(value+d.loading, weights[i])+beta*looks[i]))
		}
		return energy
	}
}
