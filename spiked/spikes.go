// Package spiked is the robust spiked MVDR beamformer of Yang, Chai and Ma.
//
// It models the covariance of N sensors as σ²(I + Σ t_i v_i v_iᴴ): a few sources,
// the spikes, over white noise. [Estimate] finds them in a scatter matrix,
// [Spikes.Shrinkage] gives the weights of their eigenvectors in the beam, and
// [Equivalent] predicts how well that does as the array grows.
//
// Every sensor must be live: package beam leaves dead ones out before it comes here.
package spiked

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// resolution is the smallest eigenvalue, relative to the largest, that stands
// clear of rounding. It puts a floor under the noise of noise-free data.
const resolution = 1e-14

// Spikes describes a scatter as sources over white noise.
type Spikes struct {
	T            []float64   // strength of each spike, relative to Noise
	S            []float64   // squared overlap of each eigenvector with the true one
	Noise        float64     // σ², the mean noise power at a sensor
	Edge         float64     // the eigenvalue at which the noise bulk ends
	Eigenvalues  []float64   // all N, falling
	Eigenvectors *mat.CDense // N×m, one column a spike; nil for m = 0
}

// Options holds what is known beforehand. The zero value estimates everything.
type Options struct {
	Sources      int // the number of spikes, if FixedSources
	FixedSources bool
	Noise        float64 // σ²; 0 estimates it
}

// Estimate finds the spikes of the Hermitian scatter z, whose noise follows bulk.
//
// With m spikes, σ²(m) is the mean of the other eigenvalues over bulk.Mean().
// From m = 0, a spike is added while
//
//	λ_{m+1} > S·σ²(m+1)·(1 + 2.5·min(N,n)^(−2/3)),
//
// up to min(N,n)/2, where S is the edge of the bulk. Of a fixed number of
// sources, those under the edge are dropped, so T may be shorter than asked.
func Estimate(z *mat.CDense, bulk *Bulk, o Options) (*Spikes, error) {
	eigen, err := linalg.NewEigen(z)
	if err != nil {
		return nil, fmt.Errorf("eigenvalues of the scatter: %w", err)
	}
	values := make([]float64, len(eigen.Values))
	for i, v := range eigen.Values {
		values[i] = max(v, 0)
	}
	if !(values[0] > 0) || math.IsInf(values[0], 1) {
		return nil, errors.New("the scatter has no finite positive eigenvalue")
	}
	noise := noisePowers(values, bulk, o.Noise)
	m := count(values, noise, bulk, o)
	s := &Spikes{
		T: make([]float64, m), S: make([]float64, m),
		Noise: noise[m], Edge: bulk.edge * noise[m],
		Eigenvalues: values, Eigenvectors: eigen.Vectors(m),
	}
	for i := range m {
		s.T[i], s.S[i] = bulk.spike(bulk.locate(values[i] / s.Noise))
	}
	return s, nil
}

// noisePowers returns σ²(m) for every m under N.
func noisePowers(values []float64, bulk *Bulk, known float64) []float64 {
	noise, sum := make([]float64, len(values)), 0.0
	for m := len(values) - 1; m >= 0; m-- {
		sum += values[m]
		noise[m] = max(sum/float64(len(values)-m), resolution*values[0]) / bulk.mean
		if known > 0 {
			noise[m] = max(known, resolution*resolution*values[0])
		}
	}
	return noise
}

func count(values, noise []float64, bulk *Bulk, o Options) int {
	if o.FixedSources {
		m := max(0, min(o.Sources, len(values)-1))
		for m > 0 && values[m-1] <= bulk.edge*noise[m] {
			m--
		}
		return m
	}
	rank := min(len(values), bulk.snapshots)
	threshold := bulk.edge * (1 + 2.5*math.Pow(float64(rank), -2.0/3))
	m := 0
	for m < rank/2 && values[m] > threshold*noise[m+1] {
		m++
	}
	return m
}
