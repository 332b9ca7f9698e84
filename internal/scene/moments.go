package scene

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/linalg/kernel"
	"bfkit/scatter"
)

// Moments is all that the fit and its beams need of the snapshots.
type Moments struct {
	// Sample is the sample covariance.
	Sample *mat.CDense
	// Cleaned is the covariance with a correlation from one snapshot to the next
	// undone, and with little weight on snapshots that the others do not predict.
	// A burst is unlike all others, and goes. A rare interferer recurs, and stays.
	Cleaned *mat.CDense
	// Independent is how many independent Gaussian snapshots Cleaned is worth.
	Independent float64
	// Correlation is the size of that which was undone, from 0 to 1.
	Correlation float64
}

// Measure returns the moments of the snapshots in the rows of x. Rows that are all zero are left out.
func Measure(x *mat.CDense) (*Moments, error) {
	rows, sensors := x.Dims()
	return measure(&snapshots{sensors: sensors, matrix: x, rows: rows})
}

// MeasureStream returns exactly what Measure would, for a capture that need not fit
// in memory. It reads it three times, or more if the snapshots are correlated.
func MeasureStream(src scatter.Source) (*Moments, error) {
	rows, sensors := src.Dims()
	return measure(&snapshots{sensors: sensors, source: src, rows: rows})
}

func measure(x *snapshots) (*Moments, error) {
	sample, err := x.covariance(0, nil)
	if err != nil {
		return nil, err
	}
	plain, err := x.whiten(sample, 0)
	if err != nil {
		return nil, err
	}
	// Each turn is a step toward the ρ that minimises the determinant of the filtered covariance.
	w := plain
	for turn := 0; plain.surprise > margin*significant && w.surprise > 1 && turn < mostSteps/2; turn++ {
		filtered, err := x.covariance(w.nextRho, nil)
		if err != nil {
			return nil, err
		}
		if w, err = x.whiten(filtered, w.nextRho); err != nil {
			return nil, err
		}
	}
	if w.coloured {
		w = plain // the sources have spectra of their own, and the filter would only change their powers
	}
	limit, weights, shares := margin*median(w.novelty), make([]float64, len(w.novelty)), w.novelty
	for j, q := range w.novelty {
		weights[j] = min(1, limit/q)
		shares[j] = min(q, limit)
	}
	// Sources are measured as well as the weights are even, and the noise as its weighted powers are.
	independent := min(evenness(weights), evenness(shares)*(1+1/float64(x.sensors)))
	floats.Scale(float64(len(weights))/floats.Sum(weights), weights)
	cleaned, err := x.covariance(w.rho, weights)
	return &Moments{Sample: sample, Cleaned: cleaned, Independent: independent, Correlation: cmplx.Abs(w.rho)}, err
}

// evenness returns (Σv)²/Σv².
func evenness(v []float64) float64 { return math.Pow(floats.Sum(v), 2) / floats.Dot(v, v) }

// whitening is what the snapshots show once filtered by 1 − ρz⁻¹, and whitened by their own covariance.
type whitening struct {
	rho, nextRho complex128
	novelty      []float64 // x_jᴴS⁻¹x_j, with x_j left out of S
	surprise     float64   // the squared distance of nextRho from rho, over its variance
	coloured     bool      // some directions are still correlated from one snapshot to the next
}

func (x *snapshots) whiten(c *mat.CDense, rho complex128) (*whitening, error) {
	n, rank, loading := float64(x.count), min(x.count, x.sensors), 0.0
	if n < dominant*float64(x.sensors) {
		// So few snapshots predict each other only above the noise.
		eigen, err := linalg.NewEigen(c)
		if err != nil {
			return nil, err
		}
		loading = max(eigen.Values[rank*3/4], 0) * min(1, float64(x.sensors)/n)
	}
	lower, err := factor(c, loading)
	if err != nil {
		return nil, err
	}
	triangle, w := linalg.PackFactor(lower), &whitening{rho: rho, novelty: make([]float64, 0, x.count)}
	defer triangle.Release()
	var lag complex128
	var power, chance, before float64
	last, lastUnit := make([]complex128, x.sensors), make([]complex128, x.sensors)
	lags := mat.NewCDense(x.sensors, x.sensors, nil)
	err = x.each(func(part *mat.CDense) {
		rows, _ := part.Dims()
		z := linalg.NewBlock[complex128](rows, x.sensors)
		defer z.Release()
		for j := range rows {
			copy(z.Fill(j), linalg.Row(part, j))
		}
		z.Solve(triangle)
		innovations, room := filter(linalg.View(z), rho, last, len(w.novelty) == 0)
		defer room.Release()
		norms, previous := make([]float64, rows), last
		z.Norms(norms)
		for j := range rows {
			d, own := norms[j], norms[j]
			if rho != 0 {
				d = linalg.Energy(linalg.Row(innovations, j))
			}
			w.novelty = append(w.novelty, d/max(1-d/n, dynamicRange))
			lag += cmplxs.Dot(previous, z.Row(j))
			power, chance, before = power+own, chance+d*before*(1-linalg.AbsSquared(rho)), own
			previous = z.Row(j)
		}
		copy(last, previous)
		if rho != 0 {
			cmplxs.Add(elements(lags), elements(lagProducts(innovations, lastUnit)))
		}
	})
	w.nextRho = scale(1/power, lag)
	w.surprise = linalg.AbsSquared(lag-scale(power, rho)) * float64(rank) / chance
	w.coloured = linalg.Energy(elements(lags)) > margin*n
	return w, err
}

// lagProducts scales the rows u_j of u to unit norm, and returns Σ conj(u_{j−1})·u_jᵀ.
// The row before the first is last, which it moves on.
func lagProducts(u *mat.CDense, last []complex128) *mat.CDense {
	rows, sensors := u.Dims()
	for j := range rows {
		floats.Scale(1/math.Sqrt(linalg.Energy(linalg.Row(u, j))+math.SmallestNonzeroFloat64), kernel.Halves(linalg.Row(u, j)))
	}
	room := kernel.NewDirtyBuffer[complex128](rows * sensors)
	defer room.Release()
	copy(room.Data[copy(room.Data, last):], elements(u))
	earlier := mat.NewCDense(rows, sensors, room.Data)
	copy(last, linalg.Row(u, rows-1))
	return linalg.Mul(earlier, linalg.Adjoint, u, linalg.Plain)
}

// filter returns the rows (x_j − ρ·x_{j−1})/√(1 − |ρ|²), or x itself if ρ is 0. The row
// before the first is last. At the start of a capture, the first row stays as it is.
// The caller may release the room that they take.
func filter(x *mat.CDense, rho complex128, last []complex128, start bool) (y *mat.CDense, room kernel.Buffer[complex128]) {
	if rho == 0 {
		return x, room
	}
	rows, sensors := x.Dims()
	room = kernel.NewDirtyBuffer[complex128](rows * sensors)
	y = mat.NewCDense(rows, sensors, room.Data)
	for j := range rows {
		cmplxs.AddScaledTo(linalg.Row(y, j), linalg.Row(x, j), -rho, last)
		last = linalg.Row(x, j)
	}
	floats.Scale(1/math.Sqrt(1-linalg.AbsSquared(rho)), kernel.Halves(room.Data))
	if start {
		copy(linalg.Row(y, 0), linalg.Row(x, 0))
	}
	return y, room
}
