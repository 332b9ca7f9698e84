package beam

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/spiked"
)

// space maps the N sensors to where beams are designed. In this order it leaves
// dead sensors out, averages over subarrays and their mirror images, and whitens.
type space struct {
	sensors int
	live    []int
	kept    []int // the sensors that its coordinates stand for: the first subarray

	subarrays [][]int      // the sensors of each subarray
	mirror    []int        // the image of each coordinate; nil without backward averaging
	gains     []complex128 // divided out before averaging; nil if there is no need

	whitener       *mat.CDense // Hermitian; nil without a noise recording
	noiseSnapshots int
}

func liveSensors(z *mat.CDense) []int {
	sensors, _ := z.Dims()
	live := make([]int, 0, sensors)
	for i := range sensors {
		if real(z.At(i, i)) > 0 {
			live = append(live, i)
		}
	}
	return live
}

func (m *Model) newSpace(z *mat.CDense) (*space, error) {
	s := &space{live: liveSensors(z)}
	s.sensors, _ = z.Dims()
	if a := m.settings.Array; a != nil && len(a.Positions) != s.sensors {
		return nil, fmt.Errorf("the array has %d sensors, but the data have %d", len(a.Positions), s.sensors)
	} else if a != nil && a.Gains != nil && len(a.Gains) != s.sensors {
		return nil, fmt.Errorf("the array has %d gains for %d sensors", len(a.Gains), s.sensors)
	}
	s.subarrays = [][]int{s.live}
	if err := s.average(m.settings); err != nil {
		return nil, err
	}
	s.kept = s.subarrays[0]
	if m.settings.NoiseScatter != nil {
		return s, m.whiten(s)
	}
	return s, nil
}

// bare returns the space of the live sensors, with no averaging or whitening.
func (s *space) bare() *space {
	if s.plain() {
		return s
	}
	return &space{sensors: s.sensors, live: s.live, kept: s.live, subarrays: [][]int{s.live}}
}

// averaged reports whether a snapshot enters the scatter more than once.
func (s *space) averaged() bool { return len(s.subarrays) > 1 || s.mirror != nil }

// plain reports whether the coordinates are just those of the live sensors.
func (s *space) plain() bool { return !s.averaged() && s.gains == nil && s.whitener == nil }

// whole reports whether the coordinates are just those of the N sensors.
func (s *space) whole() bool { return s.plain() && len(s.kept) == s.sensors }

// effectiveSnapshots returns how many independent snapshots of white noise would spread the
// eigenvalues as much as n snapshots do in this space.
func (s *space) effectiveSnapshots(n int) int {
	count := float64(n) * (1 + float64(len(s.subarrays)-1)/float64(len(s.kept)))
	if s.mirror != nil {
		count *= 2
	}
	if s.noiseSnapshots > 0 {
		// The error of the whitener adds to that of the scatter.
		count = 1 / (1/count + 1/float64(max(s.noiseSnapshots, 2*len(s.kept))))
	}
	return max(1, int(math.Round(count)))
}

// pick returns the elements of v at the given sensors, less their gains.
func (s *space) pick(v []complex128, sensors []int) []complex128 {
	picked := make([]complex128, len(sensors))
	for k, i := range sensors {
		if picked[k] = v[i]; s.gains != nil {
			picked[k] /= s.gains[i]
		}
	}
	return picked
}

func (s *space) whitened(v []complex128) []complex128 {
	if s.whitener == nil {
		return v
	}
	return linalg.MulVec(s.whitener, linalg.Plain, v)
}

// vector maps a steering vector or a snapshot into the space.
func (s *space) vector(v []complex128) []complex128 { return s.whitened(s.pick(v, s.kept)) }

// matrix maps a scatter into the space. It may return z itself.
func (s *space) matrix(z *mat.CDense) *mat.CDense {
	if s.whole() {
		return z
	}
	mean := s.mean(z)
	if s.whitener == nil {
		return mean
	}
	return hermitian(linalg.Mul(linalg.Mul(s.whitener, linalg.Plain, mean, linalg.Plain), linalg.Plain, s.whitener, linalg.Plain))
}

// beam maps weights h from the space back to the sensors. With smoothing, every
// subarray forms the beam, and their outputs are summed in phase for the steering
// vector a. That keeps the nulls, and wins back the gain of the whole array.
func (s *space) beam(h, a []complex128) []complex128 {
	if s.whole() {
		return cmplxs.ScaleTo(make([]complex128, len(h)), cmplxs.Dot(h, a), h)
	}
	h = s.whitened(h)
	beam := make([]complex128, s.sensors)
	for _, subarray := range s.subarrays {
		response := cmplxs.Dot(h, s.pick(a, subarray))
		for k, i := range subarray {
			beam[i] += h[k] * response
		}
	}
	if s.gains != nil {
		for _, i := range s.live {
			beam[i] /= cmplx.Conj(s.gains[i])
		}
	}
	return beam
}

// padSpikes returns spikes with a row and an eigenvalue for each of the N sensors.
func (s *space) padSpikes(spikes *spiked.Spikes) *spiked.Spikes {
	padded := *spikes
	padded.Eigenvalues = append(slices.Clone(spikes.Eigenvalues), make([]float64, s.sensors-len(s.kept))...)
	if m := len(spikes.T); m > 0 {
		padded.Eigenvectors = mat.NewCDense(s.sensors, m, nil)
		for k, i := range s.kept {
			copy(linalg.Row(padded.Eigenvectors, i), linalg.Row(spikes.Eigenvectors, k))
		}
	}
	return &padded
}

// trimSpikes undoes padSpikes.
func (s *space) trimSpikes(padded *spiked.Spikes) (*spiked.Spikes, error) {
	m, rows, columns := len(padded.T), s.sensors, 0
	if padded.Eigenvectors != nil {
		rows, columns = padded.Eigenvectors.Dims()
	}
	if len(padded.Eigenvalues) != s.sensors || rows != s.sensors || columns < m || len(padded.S) != m || m >= len(s.kept) {
		return nil, fmt.Errorf("%d spikes with %d eigenvalues and %d×%d eigenvectors do not belong to a scatter of %d sensors",
			m, len(padded.Eigenvalues), rows, columns, s.sensors)
	}
	spikes := *padded
	spikes.Eigenvalues, spikes.Eigenvectors = padded.Eigenvalues[:len(s.kept)], nil
	if m > 0 {
		spikes.Eigenvectors = mat.NewCDense(len(s.kept), m, nil)
		for k, i := range s.kept {
			copy(linalg.Row(spikes.Eigenvectors, k), linalg.Row(padded.Eigenvectors, i))
		}
	}
	return &spikes, nil
}

// hermitian returns (a + aᴴ)/2.
func hermitian(a *mat.CDense) *mat.CDense {
	n, _ := a.Dims()
	h := mat.NewCDense(n, n, nil)
	for i := range n {
		for j := range n {
			h.Set(i, j, (a.At(i, j)+cmplx.Conj(a.At(j, i)))*0.5)
		}
	}
	return h
}
