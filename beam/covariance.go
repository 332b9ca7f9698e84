package beam

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/scatter"
)

// A matrix may be this far from a covariance, relative to its size, and be
// mended. Flaws under rounding are mended without a word.
const (
	mendable = 0.1
	rounding = 1e-6
)

// FromCovariance returns the model of a bare sample covariance c, made from the
// given number of snapshots. The matrix may be singular and have dead sensors.
// If it is slightly indefinite or not quite Hermitian, it is mended with a warning.
func FromCovariance(c *mat.CDense, snapshots int, s Settings) (*Model, error) {
	sensors, columns := c.Dims()
	if sensors != columns {
		return nil, notCovariance("it is %d×%d, not square", sensors, columns)
	}
	if snapshots < 1 {
		return nil, badOption("snapshots", "is %d, but must be the number that the covariance was made from", snapshots)
	}
	r := &scatter.Result{Scatter: hermitian(c), Gamma: 1, Snapshots: snapshots}
	var size, skew float64
	for i := range sensors {
		for j, v := range linalg.Row(c, i) {
			if cmplx.IsNaN(v) || cmplx.IsInf(v) {
				return nil, fmt.Errorf("row %d, column %d of the covariance is %v", i, j, v)
			}
			size, skew = math.Hypot(size, cmplx.Abs(v)), math.Hypot(skew, cmplx.Abs(v-r.Scatter.At(i, j)))
		}
	}
	if size == 0 {
		return nil, fmt.Errorf("%w: the covariance is all zero", scatter.ErrNoData)
	}
	if skew > mendable*size {
		return nil, notCovariance("it differs from its conjugate transpose by %.0f %%", 200*skew/size)
	}
	s.Scatter.Estimator = scatter.SCM
	m := FromScatter(r, s)
	if skew > rounding*size {
		m.note(Note{Key: "not-hermitian", Text: "the covariance is not quite Hermitian; averaged with its conjugate transpose"})
	}
	return m, m.mend(r)
}

// mend sets the negative eigenvalues of r.Scatter to zero, and lists its dead sensors.
func (m *Model) mend(r *scatter.Result) error {
	z := r.Scatter
	eigen, err := linalg.NewEigen(z)
	if err != nil {
		return fmt.Errorf("eigenvalues of the covariance: %w", err)
	}
	sensors := len(eigen.Values)
	top, bottom := eigen.Values[0], eigen.Values[sensors-1]
	if bottom < -mendable*top {
		return notCovariance("its eigenvalues run from %.3g to %.3g, and none should be negative", bottom, top)
	}
	for i := range sensors {
		if real(z.At(i, i)) <= 0 {
			r.Dead = append(r.Dead, i)
		}
	}
	if bottom < -noiseFree*top {
		kept := make([]float64, sensors)
		for i, value := range eigen.Values {
			kept[i] = max(value, 0)
		}
		z = compose(eigen.Vectors(sensors), kept)
	}
	if bottom < -rounding*top {
		m.note(Note{Key: "indefinite", Text: fmt.Sprintf(
			"the covariance has negative eigenvalues, down to %.2g of the largest; they are set to zero", bottom/top)})
	}
	for _, i := range r.Dead {
		for j := range sensors {
			z.Set(i, j, 0)
			z.Set(j, i, 0)
		}
	}
	r.Scatter = z
	return nil
}

// compose returns Σ values_i e_i e_iᴴ over the columns e_i of vectors.
func compose(vectors *mat.CDense, values []float64) *mat.CDense {
	sensors, m := vectors.Dims()
	rows := mat.NewCDense(m, sensors, nil)
	rows.Copy(vectors.T())
	return linalg.Gram(rows, values)
}

func notCovariance(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrNotCovariance, fmt.Sprintf(format, args...))
}
