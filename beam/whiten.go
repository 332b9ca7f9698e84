package beam

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
)

// whiten gives s the inverse square root of the noise recording's scatter, scaled
// so that the noise keeps its mean power.
func (m *Model) whiten(s *space) error {
	noise, snapshots := m.settings.NoiseScatter, m.settings.NoiseSnapshots
	if sensors, _ := noise.Dims(); sensors != s.sensors {
		return fmt.Errorf("the noise recording has %d sensors, but the data have %d", sensors, s.sensors)
	}
	recorded := liveSensors(noise)
	if len(recorded) == 0 || snapshots < 1 {
		return ErrSilentNoise
	}
	noise = m.fillDead(noise, recorded, s.live)
	eigen, err := linalg.NewEigen(s.mean(noise))
	if err != nil {
		return fmt.Errorf("eigenvalues of the noise recording: %w", err)
	}
	s.noiseSnapshots = s.effectiveSnapshots(snapshots)
	if s.noiseSnapshots < 2*len(s.kept) {
		m.note(Note{Key: "short-noise", Text: fmt.Sprintf(
			"the noise recording has only %d snapshots for %d sensors, so it whitens only in part", snapshots, len(s.kept))})
	}
	powers := cleanEigenvalues(eigen.Values, s.noiseSnapshots)
	mean := floats.Sum(powers) / float64(len(powers))
	for i, power := range powers {
		powers[i] = math.Sqrt(mean / power)
	}
	s.whitener = compose(eigen.Vectors(len(powers)), powers)
	return nil
}

// fillDead returns noise with the median power at the live sensors that are dead in it.
func (m *Model) fillDead(noise *mat.CDense, recorded, live []int) *mat.CDense {
	sensors, _ := noise.Dims()
	filled := mat.NewCDense(sensors, sensors, nil)
	filled.Copy(noise)
	powers := make([]float64, len(recorded))
	for k, i := range recorded {
		powers[k] = real(noise.At(i, i))
	}
	slices.Sort(powers)
	for _, i := range live {
		if _, found := slices.BinarySearch(recorded, i); !found {
			filled.Set(i, i, complex(powers[len(powers)/2], 0))
			m.note(Note{Key: "dead-in-noise", Text: fmt.Sprintf(
				"sensor %d is dead in the noise recording; its noise is taken to be like that of the others", i)})
		}
	}
	return filled
}

// cleanEigenvalues returns the true power along each eigenvector of a sample
// covariance of n snapshots, given its falling eigenvalues. Sampling spreads
// those, and whitening by them would add colour of its own.
//
// With g(z) = mean(1/(λ − z)) and c = N/n, the mean of power/(λ − z) tends to
// Θ(z) = (1/(1 − c − c·z·g) − 1)/c (Ledoit and Péché 2011). Just off the real axis,
// Im Θ / Im g is therefore the mean power of the eigenvectors nearby.
func cleanEigenvalues(values []float64, n int) []float64 {
	size := float64(len(values))
	c, typical := size/float64(n), max(values[min(len(values), n)/2], noiseFree*values[0])
	powers := make([]float64, len(values))
	for i, value := range values {
		z := complex(value, (max(value, 0)+min(c*c, 1)*typical)*math.Sqrt(c/size))
		var g complex128
		for _, other := range values {
			g += complex(1/size, 0) / (complex(other, 0) - z)
		}
		theta := 1 / (complex(1-c, 0) - complex(c, 0)*z*g)
		powers[i] = imag(theta) / (c * imag(g))
		if value <= noiseFree*values[0] && c <= 1 {
			// A duplicated channel leaves a direction empty, which does not make it quiet.
			powers[i] = typical
		}
		powers[i] = max(powers[i], 1e-6*typical)
	}
	return powers
}
