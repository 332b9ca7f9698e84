package stft

import (
	"errors"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/internal/linalg/kernel"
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
	for trial := range 300 {
		p := Whole(2+2*random.IntN(40), random.IntN(2) == 0)
		channels, rows, step := 1+random.IntN(19), 1+random.IntN(400), 1+random.IntN(9)
		if trial%30 == 0 { // several pieces at a time
			p, rows, step = Whole(1024, p.Real), 30*rows, 9*step
		}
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
			bins, err := a.NextIn(slices.Repeat([]complex128{cmplx.NaN()}, a.Room(step)), step)
			if errors.Is(err, io.EOF) {
				break
			}
			frames += len(bins[0]) / channels
			if err := s.Next(bins, func(rows []complex128) error { out = append(out, rows...); return nil }); err != nil {
				t.Fatal(err)
			}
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

func TestAnalysisIsTheWindowedTransform(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const channels = 11
	kernel.Each(func(name string) {
		for _, p := range []Plan{
			Whole(2, true), Whole(4, true), Whole(2, false), Whole(64, true), Whole(32, true), Whole(32, false), Whole(30, true), Whole(12, false),
			{Size: 64, Real: true, First: 3, Bins: 7}, {Size: 64, First: -9, Bins: 4}, {Size: 64, First: -2, Bins: 9}, {Size: 64, First: 5, Bins: 1},
			{Size: 16, Real: true, First: 21, Bins: 14}, {Size: 16, Real: true, First: -45, Bins: 4}, {Size: 16, First: -37, Bins: 9},
		} {
			in := make([]complex128, p.Size*channels)
			for i := range in {
				// The channels differ by 200 dB, and must not leak into each other.
				if in[i] = complex(random.NormFloat64(), random.NormFloat64()); p.Real {
					in[i] = complex(real(in[i]), 0)
				}
				in[i] *= complex(math.Pow(1e10, float64(i%channels%2)), 0)
			}
			bins, err := analyser(p, channels, in).Next(2)
			if err != nil {
				t.Fatal(err)
			}
			for b, bin := range bins {
				for c, got := range bin[channels:] {
					var want complex128
					for i := range p.Size {
						w := math.Sin(math.Pi*(float64(i)+0.5)/float64(p.Size)) / math.Sqrt(float64(p.Hop()))
						want += in[i*channels+c] * cmplx.Rect(w, -2*math.Pi*float64(i*(p.First+b))/float64(p.Size))
					}
					if !(cmplx.Abs(got-want) < 1e-12*math.Pow(1e10, float64(c%2))) {
						t.Fatalf("%s, %+v: bin %d of channel %d is %g, want %g", name, p, b, c, got, want)
					}
				}
			}
		}
	})
}
