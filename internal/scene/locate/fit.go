package locate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"bfkit/internal/linalg"
)

const (
	// falseAlarm is the chance of taking noise, or miscalibration, for one more direction.
	falseAlarm = 0.02
	mostRounds = 5
)

// Fit explains the eigenvectors e_i of a scatter as sums of responses:
// e_i = Σ_k Amplitudes[i][k]·Vectors[k] + a residual.
type Fit struct {
	Points     []Point
	Vectors    [][]complex128
	Amplitudes [][]complex128

	// Misfit is the part of the residuals that sampling does not account for, from
	// miscalibration or a source with no one direction. The mix Σ c_i e_i has the
	// misfit Σ_l |Misfit[l]ᴴc|², as a share of its energy. It is empty for a good fit.
	Misfit [][]complex128

	// Resolved is false if the responses are so alike that they would fit anything
	// near them: a diffuse field on a small array.
	Resolved bool

	// Diffuse is true if the eigenvectors hold whole stretches of directions. Any
	// points there would fit them, so only the loudest sources are sought.
	Diffuse bool

	search *search
}

// search is a fit in the making.
type search struct {
	*Manifold
	eigenvectors [][]complex128
	errors       []float64
	grid         []Point
	step         float64 // of the grid
	frame        frame

	// What assess makes of the frame.
	columns     [][]complex128 // mixes of the eigenvectors whose errors are independent, with unit norm
	unexplained Span           // the residuals that may hold more sources, largest first
	misfit      [][]complex128
}

// Fit finds the sources in the span of orthonormal eigenvectors, given the share
// of the energy of each that sampling has moved outside the true span.
//
// Each round scans what is still unexplained, adds the peaks that chance would not
// give, and refines all points together. So sources within one beam, and the paths
// of one coherent source, come apart in later rounds, and there may be more points
// than eigenvectors, or fewer.
func (m *Manifold) Fit(eigenvectors [][]complex128, errors []float64) *Fit {
	if len(eigenvectors) == 0 {
		return &Fit{Resolved: true}
	}
	s := &search{Manifold: m, eigenvectors: eigenvectors, errors: errors}
	sensors := len(m.offsets)
	// The fuller the subspace, the higher its false peaks, and the finer the grid must be.
	step := max(0.5, 0.9-float64(len(eigenvectors))/float64(sensors))
	s.grid, s.step = m.lattice(step), step
	target := Span(eigenvectors)
	s.assess()
	for range max(2, min(mostRounds, 60/len(eigenvectors))) {
		if len(target) == 0 || len(s.grid) == 0 {
			break
		}
		shares := s.scan(s.grid, s.frame.basis, target)
		if len(s.frame.points) == 0 && flat(shares, len(target)) {
			return s.diffuse()
		}
		if !s.add(target, shares) {
			break
		}
		target = s.unexplained
	}
	for len(s.frame.points) > 0 {
		k, loss := s.frame.weakest(s.columns)
		if loss*s.room() > float64(len(eigenvectors)+len(m.free))+3 {
			break
		}
		s.frame = m.newFrame(slices.Delete(slices.Clone(s.frame.points), k, k+1))
		s.settle()
	}
	return s.fit()
}

// flat reports whether a subspace of the given dimension holds more points of its scan
// than that many sources would, at about one each, and a large part of them all.
func flat(shares []float64, dimension int) bool {
	held := floats.Count(func(share float64) bool { return share > 0.97 }, shares)
	return dimension > 3 && 2*held > 5*dimension && 3*held > len(shares)
}

// diffuse returns the fit by the sources of those eigenvectors that stand 10 dB over
// the middle one, and so have a tenth of its error.
func (s *search) diffuse() *Fit {
	limit := s.errors[len(s.errors)/2] / 10
	loud := slices.IndexFunc(s.errors, func(e float64) bool { return e > limit })
	s.frame = s.newFrame(s.Fit(s.eigenvectors[:loud], s.errors[:loud]).Points)
	s.assess()
	f := s.fit()
	f.Resolved, f.Diffuse = false, true
	return f
}

// With returns a fit by p, and then those points of f whose responses have a
// squared overlap with its own of at most limit.
func (f *Fit) With(p Point, limit float64) *Fit {
	if f.search == nil {
		return f
	}
	s := *f.search
	points, own := []Point{p}, Span{s.Vector(p)}
	for k, a := range f.Vectors {
		if 1-linalg.Energy(own.Outside(a)) <= limit {
			points = append(points, f.Points[k])
		}
	}
	s.frame = s.newFrame(points[:min(len(points), len(s.offsets)-1)])
	s.assess()
	return s.fit()
}

// Ghost reports whether p is no real direction, but has the response of one that is.
// A grid at half a wavelength repeats each source just beyond the opposite horizon.
func (f *Fit) Ghost(p Point) bool {
	s := f.search
	if s == nil || len(s.grid) == 0 || s.visible(p) {
		return false
	}
	own := Span{s.Vector(p)}
	return slices.ContainsFunc(peaks(s.grid, s.scan(s.grid, nil, own), 4, 2), func(start Point) bool {
		alias, miss := s.Climb(start, nil, own.Outside, 1e-3)
		return miss < 0.01 && s.visible(alias)
	})
}

func (s *search) fit() *Fit {
	amplitudes, _, _ := s.frame.explain(s.eigenvectors)
	alike := 0
	for k, column := range s.frame.triangle {
		if real(column[k]) < 0.4 {
			alike++
		}
	}
	return &Fit{s.frame.points, s.frame.vectors, amplitudes, s.misfit, alike <= max(1, len(s.frame.points)/4), false, s}
}

// room returns the number of dimensions outside the frame.
func (s *search) room() float64 { return float64(len(s.offsets) - len(s.frame.points)) }

// settle refines the points, with weights that follow the misfit as it falls.
func (s *search) settle() {
	s.assess()
	for range 4 {
		if len(s.frame.points) == 0 {
			return
		}
		before := s.frame.points
		s.frame = s.refine(s.frame, s.columns)
		if slices.Equal(before, s.frame.points) {
			return
		}
		// The weights need no new pass unless they have changed by much.
		misfit := s.totalMisfit()
		if s.assess(); len(s.misfit) == 0 || s.totalMisfit() > misfit/4 {
			return
		}
	}
}

func (s *search) totalMisfit() (sum float64) {
	for _, v := range s.misfit {
		sum += linalg.Energy(v)
	}
	return sum
}

// assess compares the residuals with the errors of sampling.
func (s *search) assess() {
	sensors, m := len(s.offsets), len(s.eigenvectors)
	_, residuals, _ := s.frame.explain(s.eigenvectors)
	scales := make([]complex128, m)
	for i, r := range residuals {
		scales[i] = complex(1/math.Sqrt(s.errors[i]), 0)
		for j := range r {
			r[j] *= scales[i]
		}
	}
	s.columns, s.unexplained, s.misfit = nil, nil, nil
	eigen, err := linalg.NewEigen(Products(residuals))
	if err != nil {
		return
	}
	// Sampling alone spreads these values up to the Marchenko-Pastur edge.
	edge := math.Pow(1+math.Sqrt(float64(m)/s.room()), 2) * (1 + 2/math.Sqrt(s.room()))
	for l, mix := range Columns(eigen.Vectors(m), m) {
		value, variance := eigen.Values[l], 1.0
		if value > edge || l < m-len(s.frame.points) {
			s.unexplained.Extend(Combine(sensors, residuals, mix), 1e-12*eigen.Values[0])
		}
		if value > edge {
			variance = value
			excess := make([]complex128, m)
			for i := range excess {
				excess[i] = mix[i] / scales[i] * complex(math.Sqrt(value-1), 0)
			}
			s.misfit = append(s.misfit, excess)
		}
		for i := range mix {
			mix[i] *= scales[i] * complex(1/math.Sqrt(variance), 0)
		}
		s.columns = append(s.columns, Combine(sensors, s.eigenvectors, mix))
	}
}
