package scene

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/scatter"
)

// trickle streams a matrix, a few rows at a time.
type trickle struct {
	*mat.CDense
	rest []complex128
}

func (s *trickle) Rewind() error { s.rest = elements(s.CDense); return nil }

func (s *trickle) Read(dst []complex128) (int, error) {
	_, sensors := s.Dims()
	count := copy(dst[:min(len(dst), 77*sensors)], s.rest)
	if s.rest = s.rest[count:]; len(s.rest) == 0 {
		return count / sensors, io.EOF
	}
	return count / sensors, nil
}

// oversample correlates each row with the next by rho, at the same power.
func oversample(x *mat.CDense, rho float64) {
	n, _ := x.Dims()
	for j := 1; j < n; j++ {
		cmplxs.ScaleReal(math.Sqrt(1-rho*rho), linalg.Row(x, j))
		cmplxs.AddScaled(linalg.Row(x, j), complex(rho, 0), linalg.Row(x, j-1))
	}
}

func TestAStreamGivesTheSameMoments(t *testing.T) {
	x := noise(seeded(1), 2500, 6)
	oversample(x, 0.8)
	clear(linalg.Row(x, 1030))
	want, got := must(Measure(x))(t), must(MeasureStream(&trickle{CDense: x}))(t)
	if !slices.Equal(elements(got.Sample), elements(want.Sample)) || !slices.Equal(elements(got.Cleaned), elements(want.Cleaned)) || got.Independent != want.Independent {
		t.Error("the moments differ")
	}
	if math.Abs(want.Correlation-0.8) > 0.02 || math.Abs(trace(want.Cleaned)/6-1) > 0.1 {
		t.Errorf("the correlation is %.3f, and the cleaned power %.2f", want.Correlation, trace(want.Cleaned)/6)
	}
	if _, err := Measure(mat.NewCDense(3, 2, nil)); !errors.Is(err, scatter.ErrNoData) {
		t.Errorf("silence gives %v", err)
	}
}

func TestACorrelationThatOnlySomeSourcesHaveIsLeft(t *testing.T) {
	random, line := seeded(2), array.Line(4, 0.5)
	x := mat.NewCDense(1000, 4, nil)
	emit(x, random, line.Steering(azimuth(20)), 100)
	emit(x, random, line.Steering(azimuth(-30)), 100)
	oversample(x, 0.95)
	cmplxs.Add(elements(x), elements(noise(random, 1000, 4)))
	if m := must(Measure(x))(t); m.Correlation != 0 {
		t.Errorf("a correlation of %.2f was undone", m.Correlation)
	}
}

func TestCleaningDropsBurstsAndKeepsARareInterferer(t *testing.T) {
	random, line := seeded(3), array.Line(24, 0.5)
	x, rare := noise(random, 600, 24), line.Steering(azimuth(7))
	for j := 0; j < 600; j += 100 {
		cmplxs.AddScaled(linalg.Row(x, j), 1000*gaussian(random), rare)
		cmplxs.AddScaled(linalg.Row(x, j+50), 100, elements(noise(random, 1, 24)))
	}
	m := must(Measure(x))(t)
	output := func(c *mat.CDense, a []complex128) float64 { return realDot(a, linalg.MulVec(c, linalg.Plain, a)) }
	if elsewhere := line.Steering(azimuth(60)); output(m.Cleaned, rare) < 1000 || output(m.Cleaned, elsewhere) > output(m.Sample, elsewhere)/10 {
		t.Errorf("the cleaned covariance has %.0f of the interferer, and %.1f elsewhere", output(m.Cleaned, rare), output(m.Cleaned, elsewhere))
	}
}
