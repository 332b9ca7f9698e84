package stft

import (
	"errors"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
)

func analyser(p Plan, channels int, samples []complex128) *Analyser {
	return NewAnalyser(p, channels, func(dst []complex128) (int, error) {
		n := copy(dst, samples)
		if samples = samples[n:]; n == 0 {
			return 0, io.EOF
		}
		return n / channels, nil
	})
}

func TestSynthesisReturnsTheInput(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		p := Whole(2+2*random.IntN(40), random.IntN(2) == 0)
		channels, rows, step := 1+random.IntN(5), 1+random.IntN(400), 1+random.IntN(9)
		in := make([]complex128, rows*channels)
		for i := range in {
			if in[i] = complex(random.NormFloat64(), 0); !p.Real {
				in[i] += complex(0, random.NormFloat64())
			}
		}
		a, s := analyser(p, channels, in), NewSynthesiser(p, channels)
		var out []complex128
		frames := 0
		for {
			bins, err := a.Next(step)
			if errors.Is(err, io.EOF) {
				break
			}
			frames += len(bins[0]) / channels
			out = append(out, s.Next(bins)...)
		}
		if frames != p.Frames(rows) || len(out) < len(in) || !cmplxs.EqualApprox(out[:len(in)], in, 1e-12) {
			t.Fatalf("%+v: %d rows of %d channels, %d frames at a time, do not come back", p, rows, channels, step)
		}
	}
}

func TestToneFallsInItsBinWithItsPhase(t *testing.T) {
	p := Plan{Size: 64, Real: true, First: 6, Bins: 9}
	const lead = 0.7
	var in []complex128
	for i := range 640 {
		phase := 2 * math.Pi * 10 * float64(i) / 64
		in = append(in, complex(math.Cos(phase), 0), complex(math.Cos(phase+lead), 0), 0, 1)
	}
	bins, err := analyser(p, 4, in).Next(8)
	if err != nil {
		t.Fatal(err)
	}
	row := bins[4][5*4:]
	for b := range bins {
		if cmplx.Abs(bins[b][5*4]) > cmplx.Abs(row[0]) {
			t.Errorf("bin %d is stronger than the tone's", b)
		}
	}
	if got := cmplx.Phase(row[1] / row[0]); math.Abs(got-lead) > 0.01 {
		t.Errorf("the second channel leads by %g, want %g", got, lead)
	}
	if row[2] != 0 {
		t.Errorf("a dead channel has the spectrum %g", row[2])
	}
}
