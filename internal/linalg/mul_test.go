package linalg

import (
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"bfkit/internal/linalg/kernel"

	"gonum.org/v1/gonum/mat"
)

func TestMul(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		size := func() int { return sizes[rng.IntN(len(sizes))] }
		operand := func(rows, cols int, op Op) *mat.CDense {
			if op.transposes() {
				return random(rng, cols, rows)
			}
			return random(rng, rows, cols)
		}
		for trial := range 160 {
			opA, opB := Op(trial%4), Op(trial/4%4)
			rows, depth, cols := size(), size(), size()
			a, b := operand(rows, depth, opA), operand(depth, cols, opB)
			near(t, "Mul", Mul(a, opA, b, opB), product(formed(a, opA), formed(b, opB)), 1e-14)

			v := formed(random(rng, depth, 1), Plain)
			got := mat.NewCDense(rows, 1, MulVec(a, opA, v.RawCMatrix().Data))
			near(t, "MulVec", got, product(formed(a, opA), v), 1e-14)
		}
	})
}

func TestGram(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, cols := range append([]int{130}, sizes...) {
			for _, rows := range []int{1, 6, 131, 300} {
				x, w := random(rng, rows, cols), make([]float64, rows)
				for j := range w {
					w[j] = 1 + rng.NormFloat64()
				}
				weighted := build(rows, cols, func(j, i int) complex128 { return scaled(w[j], conj(x.At(j, i))) })
				got := Gram(x, w)
				near(t, "weighted", got, product(formed(x, Transpose), weighted), 1e-14)
				near(t, "symmetry", got, formed(got, Adjoint), 0)
				near(t, "unweighted", Gram(x, nil), product(formed(x, Transpose), formed(x, Conjugate)), 1e-14)
			}
		}
	})
}

func TestBeams(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, sensors := range []int{1, 3, 16, 33} {
			for _, count := range sizes {
				h, x := random(rng, count, sensors), formed(random(rng, 71, sensors), Plain)
				beams := NewBeams(h)
				checkBeams(t, beams.Apply64, h, x, 1e-5)
				checkBeams(t, beams.Apply128, h, x, 1e-14)
			}
		}
	})
}

func checkBeams[C kernel.Complex](t *testing.T, apply func(dst, x []C), h, x *mat.CDense, tol float64) {
	count, sensors := h.Dims()
	rows, _ := x.Dims()
	var in []C
	for _, v := range x.RawCMatrix().Data {
		in = append(in, C(v))
	}
	whole := make([]C, rows*count)
	apply(whole, in)
	got := build(rows, count, func(j, k int) complex128 { return complex128(whole[j*count+k]) })
	near(t, "beams", got, product(x, formed(h, Adjoint)), tol)

	const spoilt = 9
	in[spoilt*sensors] = C(cmplx.NaN())
	pieces := make([]C, rows*count)
	for from, length := 0, 0; from < rows; from, length = from+length, length+1 {
		to := min(rows, from+length)
		apply(pieces[from*count:to*count], in[from*sensors:to*sensors])
	}
	for i, v := range pieces {
		if i/count == spoilt && !cmplx.IsNaN(complex128(v)) || i/count != spoilt && v != whole[i] {
			t.Fatalf("%d beams of %d sensors: row %d is %v in pieces and %v whole", count, sensors, i/count, v, whole[i])
		}
	}
}

func TestBytesDoNotDependOnThreads(t *testing.T) {
	x := random(rand.New(rand.NewPCG(3, 4)), 500, 390)
	compute := func(threads int) []complex128 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		a := Gram(x, nil)
		c, err := NewCholesky(a)
		if err != nil {
			t.Fatal(err)
		}
		e, err := NewEigen(a)
		if err != nil {
			t.Fatal(err)
		}
		return Mul(c.Whiten(x), Plain, e.Vectors(40), Plain).RawCMatrix().Data
	}
	if !slices.Equal(compute(1), compute(5)) {
		t.Error("one thread and five give different results")
	}
}
