package main

// The registers of the reflect kernel. The first six hold the row's own
// elements of v, w and u, in the order of kernel.Vectors.
const (
	vRe = iota
	vIm
	wRe
	wIm
	uRe
	uIm
	dotRe
	dotIm
	crossRe // the other halves of the dot product, kept apart to shorten its chain
	crossIm
	aRe
	aIm
	xRe
	xIm
)

// half is the bytes in the real or the imaginary half of a kernel.Group.
const half = 64

// reflect writes the twin of kernel.reflectGo.
func (t target) reflect() {
	t.begin("reflect", "", reflectSignature)
	t.arguments("row:DI", "vectors:SI", "own:AX", "sums:BX", "groups:CX")
	for r := vRe; r <= uIm; r++ {
		t.op("VBROADCASTSD %d(AX), #%d", r*half, r)
	}
	for r := dotRe; r <= crossIm; r++ {
		t.zero(r)
	}
	t.op("TESTQ CX, CX")
	t.op("JZ diagonal")

	t.label("group")
	reflectGroup(t, t.vector, "DI", "SI", "BX", true)
	t.op("ADDQ $%d, DI", 2*half)
	t.op("ADDQ $%d, SI", 6*half)
	t.op("ADDQ $%d, BX", 2*half)
	t.repeat("CX", "group")

	t.label("diagonal")
	reflectGroup(t, t.vector, "DI", "SI", "BX", false)
	for i, result := range []string{"re+40", "im+48"} {
		t.op("VADDPD #%d, #%d, #%[2]d", crossRe+i, dotRe+i)
		t.total(dotRe+i, xRe)
		t.op("VMOVSD X%d, %s(FP)", dotRe+i, result)
	}
	t.end()
}

// pairMachine works on pairs of registers that hold real and imaginary parts.
type pairMachine interface {
	fma(sign, a, b, sum int)
	loadPair(base string, at, r int)
	storePair(base string, at, r int)
}

// reflectGroup updates one group of the row, a vector of so many bytes at a time, and adds
// its conjugate times the row's u to the sums. If asked, it adds to the row's own dot product.
func reflectGroup(t pairMachine, vector int, row, vectors, sums string, dot bool) {
	for at := 0; at < half; at += vector {
		t.loadPair(row, at, aRe)
		for _, pair := range [][2]int{{vRe, wRe}, {wRe, vRe}} {
			own, other := pair[0], pair[1]
			t.loadPair(vectors, at+other*half, xRe)
			t.fma(-1, own, xRe, aRe)
			t.fma(-1, own+1, xRe, aIm)
			t.fma(-1, own+1, xIm, aRe)
			t.fma(+1, own, xIm, aIm)
		}
		t.storePair(row, at, aRe)
		t.loadPair(sums, at, xRe)
		t.fma(+1, aRe, uRe, xRe)
		t.fma(+1, aRe, uIm, xIm)
		t.fma(+1, aIm, uIm, xRe)
		t.fma(-1, aIm, uRe, xIm)
		t.storePair(sums, at, xRe)
		if dot {
			t.loadPair(vectors, at+uRe*half, xRe)
			t.fma(+1, aRe, xRe, dotRe)
			t.fma(-1, aIm, xIm, crossRe)
			t.fma(+1, aRe, xIm, dotIm)
			t.fma(+1, aIm, xRe, crossIm)
		}
	}
}

// fma adds sign·a·b to sum.
func (t target) fma(sign, a, b, sum int) {
	name := "VFMADD231PD"
	if sign < 0 {
		name = "VFNMADD231PD"
	}
	t.op("%s #%d, #%d, #%d", name, a, b, sum)
}

func (t target) loadPair(base string, at, r int) {
	t.op("VMOVUPD %d(%s), #%d", at, base, r)
	t.op("VMOVUPD %d(%s), #%d", at+half, base, r+1)
}

func (t target) storePair(base string, at, r int) {
	t.op("VMOVUPD #%d, %d(%s)", r, at, base)
	t.op("VMOVUPD #%d, %d(%s)", r+1, at+half, base)
}
