package main

import (
	"fmt"
	"strconv"
)

// tile is a product kernel that is some vectors wide.
//
// Each row of the tile has two sums a vector: of Re(a)·b and of Im(a)·b. They
// take the lowest registers, and those above are scratch.
type tile struct {
	target
	vectors int
}

func (t tile) sum(row, part, vector int) int { return (2*row+part)*t.vectors + vector }
func (t tile) scratch(i int) int             { return 2*t.rows*t.vectors + i }

// rowAt addresses a row, given registers with the base, the stride and thrice the stride.
func rowAt(row, offset int, base, stride, thrice string) string {
	index := [...]string{"", "(" + stride + "*1)", "(" + stride + "*2)", "(" + thrice + "*1)"}
	return fmt.Sprintf("%d(%s)%s", offset, base, index[row])
}

func (t tile) a(row, part int) string   { return rowAt(row, part*t.float, "AX", "R9", "R12") }
func (t tile) c(row, vector int) string { return rowAt(row, vector*t.vector, "DI", "R8", "R13") }

func (target target) product(vectors int) {
	t := tile{target, vectors}
	t.begin("product", strconv.Itoa(vectors), productSignature)
	t.arguments("c:DI", "a:SI", "b:BX", "signs:AX", "tiles:DX", "depth:CX", "cRow:R8", "aRow:R9", "aCol:R10", "bRow:R11")
	t.op("LEAQ (R9)(R9*2), R12")
	t.op("LEAQ (R8)(R8*2), R13")

	t.label("tile")
	t.op("MOVQ SI, AX")
	t.op("MOVQ b+16(FP), BX")
	t.op("MOVQ depth+40(FP), CX")
	for r := range t.scratch(0) {
		t.zero(r)
	}
	for row := range t.rows {
		for v := 0; v < vectors; v += 64 / t.vector {
			t.op("PREFETCHT0 %s", t.c(row, v))
		}
	}
	t.op("PCALIGN $32")

	t.label("step")
	if t.isa == "SSE2" {
		t.stepSSE()
	} else {
		t.step()
	}
	t.op("ADDQ R10, AX")
	t.op("ADDQ R11, BX")
	t.repeat("CX", "step")

	t.op("MOVQ signs+24(FP), AX")
	if t.isa == "SSE2" {
		t.finishSSE()
	} else {
		t.finish()
	}
	t.op("LEAQ (SI)(R9*%d), SI", t.rows)
	t.op("LEAQ (DI)(R8*%d), DI", t.rows)
	t.repeat("DX", "tile")
	t.end()
}

// step adds one column of A times one row of B to the sums.
func (t tile) step() {
	for v := range t.vectors {
		t.op("VMOVUPS %d(BX), #%d", v*t.vector, t.scratch(v))
	}
	a := t.scratch(t.vectors)
	for row := range t.rows {
		for part := range 2 {
			t.op("VBROADCASTS? %s, #%d", t.a(row, part), a)
			for v := range t.vectors {
				t.op("VFMADD231P? #%d, #%d, #%d", t.scratch(v), a, t.sum(row, part, v))
			}
		}
	}
}

func (t tile) stepSSE() {
	b, spare := t.scratch(2), t.scratch(3)
	for part := range 2 {
		t.op("MOVS? %s, X%d", t.a(0, part), t.scratch(part))
		t.op("SHUFP? $0, X%d, X%[1]d", t.scratch(part))
	}
	for v := range t.vectors {
		for part, r := range []int{b, spare} {
			t.op("MOVUPS %d(BX), X%d", v*t.vector, r)
			t.op("MULP? X%d, X%d", t.scratch(part), r)
			t.op("ADDP? X%d, X%d", r, t.sum(0, part, v))
		}
	}
}

// each calls do with the two sums of each vector of the tile, and its place in C.
func (t tile) each(do func(p, q int, c string)) {
	for row := range t.rows {
		for v := range t.vectors {
			do(t.sum(row, 0, v), t.sum(row, 1, v), t.c(row, v))
		}
	}
}

// swap is the shuffle that exchanges real and imaginary parts.
func (t tile) swap() int {
	if t.letter == "S" {
		return 0xb1
	}
	return 0x55 & (1<<(t.vector/8) - 1)
}

// finish joins the sums with the signs at AX, and writes them to C.
func (t tile) finish() {
	broadcast := map[string]string{"AVX512": "VBROADCASTF32X4", "AVX2": "VBROADCASTF128"}[t.isa]
	t.op("%s (AX), #%d", broadcast, t.scratch(0))
	t.op("%s 16(AX), #%d", broadcast, t.scratch(1))
	t.op("CMPB keep+80(FP), $0")
	t.op("JEQ fresh")
	t.each(func(p, _ int, c string) { t.op("VFMADD213P? %s, #%d, #%d", c, t.scratch(0), p) })
	t.op("JMP store")
	t.label("fresh")
	t.each(func(p, _ int, _ string) { t.op("VMULP? #%d, #%d, #%[2]d", t.scratch(0), p) })
	t.label("store")
	t.each(func(p, q int, c string) {
		t.op("VPERMILP? $%d, #%d, #%[2]d", t.swap(), q)
		t.op("VFMADD231P? #%d, #%d, #%d", t.scratch(1), q, p)
		t.op("VMOVUPS #%d, %s", p, c)
	})
}

func (t tile) finishSSE() {
	t.op("MOVUPS (AX), X%d", t.scratch(0))
	t.op("MOVUPS 16(AX), X%d", t.scratch(1))
	t.each(func(p, q int, _ string) {
		t.op("SHUFP? $%d, X%d, X%[2]d", t.swap(), q)
		t.op("MULP? X%d, X%d", t.scratch(0), p)
		t.op("MULP? X%d, X%d", t.scratch(1), q)
		t.op("ADDP? X%d, X%d", q, p)
	})
	t.op("CMPB keep+80(FP), $0")
	t.op("JEQ store")
	t.each(func(p, q int, c string) {
		t.op("MOVUPS %s, X%d", c, q)
		t.op("ADDP? X%d, X%d", q, p)
	})
	t.label("store")
	t.each(func(p, _ int, c string) { t.op("MOVUPS X%d, %s", p, c) })
}
