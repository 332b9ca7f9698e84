package beam

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
)

// average sets up spatial smoothing and forward-backward averaging. Both rest on
// a symmetry that maps each plane wave to itself, but changes the phase between
// two of them, so that coherent arrivals come apart.
func (s *space) average(o Settings) error {
	if !o.ForwardBackward && o.Subarray == 0 {
		return nil
	}
	switch {
	case o.Array == nil:
		return detail(ErrNeedsGeometry, "forward-backward averaging and smoothing need the array's geometry")
	case o.Array.Focus > 0:
		return ErrNearField
	}
	s.gains = o.Array.Gains
	if s.gains != nil {
		s.live = slices.DeleteFunc(s.live, func(i int) bool { return s.gains[i] == 0 })
	}
	if o.Subarray != 0 {
		return s.smooth(o)
	}
	mirror := mirrorImages(o.Array)
	// A dead sensor takes its image with it.
	paired := slices.DeleteFunc(slices.Clone(s.live), func(i int) bool { return mirror == nil || !s.alive(mirror[i]) })
	if len(paired) == 0 {
		return ErrAsymmetric
	}
	s.subarrays = [][]int{paired}
	for _, i := range paired {
		k, _ := slices.BinarySearch(paired, mirror[i])
		s.mirror = append(s.mirror, k)
	}
	return nil
}

func (s *space) alive(sensor int) bool {
	_, found := slices.BinarySearch(s.live, sensor)
	return found
}

// smooth lists the runs of o.Subarray live sensors along an evenly spaced line.
func (s *space) smooth(o Settings) error {
	if o.Subarray < 2 || o.Subarray > s.sensors {
		return badOption("Subarray", "is %d, but a subarray has from 2 to %d sensors", o.Subarray, s.sensors)
	}
	order := lineOrder(o.Array)
	if order == nil {
		return ErrUnevenLine
	}
	s.subarrays = nil
	run := 0
	for k, i := range order {
		if run++; !s.alive(i) {
			run = 0
		}
		if run >= o.Subarray {
			s.subarrays = append(s.subarrays, order[k+1-o.Subarray:k+1])
		}
	}
	if s.subarrays == nil {
		return detail(ErrNoSubarray, "no %d neighbouring sensors are all alive", o.Subarray)
	}
	if o.ForwardBackward {
		for k := range o.Subarray {
			s.mirror = append(s.mirror, o.Subarray-1-k)
		}
	}
	return nil
}

// mean returns the mean of z over the subarrays and their mirror images.
func (s *space) mean(z *mat.CDense) *mat.CDense {
	size := len(s.kept)
	forward := mat.NewCDense(size, size, nil)
	for _, subarray := range s.subarrays {
		for k, i := range subarray {
			scale := complex(1/float64(len(s.subarrays)), 0)
			if s.gains != nil {
				scale /= cmplx.Conj(s.gains[i])
			}
			// Conjugated, row i is the covariance of every sensor with sensor i.
			column := slices.Clone(linalg.Row(z, i))
			for j, v := range column {
				column[j] = cmplx.Conj(v)
			}
			for l, v := range s.pick(column, subarray) {
				forward.Set(l, k, forward.At(l, k)+scale*v)
			}
		}
	}
	if s.mirror == nil {
		return forward
	}
	both := mat.NewCDense(size, size, nil)
	for k, i := range s.mirror {
		for l, j := range s.mirror {
			both.Set(k, l, (forward.At(k, l)+cmplx.Conj(forward.At(i, j)))*0.5)
		}
	}
	return both
}

// geometry returns the geometry of the space's coordinates before whitening.
func (s *space) geometry(whole *array.Array) *array.Array {
	part := &array.Array{Positions: make([]r3.Vec, len(s.kept)), Conjugate: whole.Conjugate, Focus: whole.Focus}
	for k, i := range s.kept {
		part.Positions[k] = whole.Positions[i]
	}
	if whole.Gains != nil {
		part.Gains = s.pick(whole.Gains, s.kept)
	}
	return part
}
