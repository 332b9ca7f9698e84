package beam

import (
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// mostCondition is the condition number up to which Cholesky's factor stands in for the
// eigenvectors. The two then agree to 1e-7, and the scatter is far from singular.
const mostCondition = 1e9

// factors are those of a scatter Z = L·Lᴴ.
type factors struct {
	lower    *mat.CDense // L
	whitener *mat.CDense // L⁻ᵀ
}

// solve returns Z⁻¹a.
func (f *factors) solve(a []complex128) []complex128 {
	return linalg.MulVec(f.whitener, linalg.Conjugate, linalg.MulVec(f.whitener, linalg.Transpose, a))
}

// factoredView returns a view for what needs no spikes, and the factors of its scatter. If
// that may be singular there are no factors, and the view has its spikes: they give the floor
// to regularise with. So has it if they were asked for, since there may be something to note.
func (m *Model) factoredView() (*view, *factors, error) {
	f, err := m.factored.get(m.factorise)
	if err != nil {
		return nil, nil, err
	}
	get := m.bareView
	if f == nil || m.settings.Sources != nil || m.stored != nil {
		get = m.view
	}
	v, err := get()
	return v, f, err
}

func (m *Model) factorise() (*factors, error) {
	v, err := m.bareView()
	if err != nil {
		return nil, err
	}
	f := new(factors)
	if f.lower, f.whitener, err = linalg.Whitener(v.scatter); err != nil {
		return nil, nil
	}
	// The product of the traces of Z and Z⁻¹ is at least the condition number.
	if !(linalg.Energy(f.lower.RawCMatrix().Data)*linalg.Energy(f.whitener.RawCMatrix().Data) < mostCondition) {
		return nil, nil
	}
	return f, nil
}
