package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// neonKernels writes the product and its companions in one precision.
type neonKernels struct {
	neon
	decls io.Writer
}

func (m neonKernels) all() {
	for vectors := 2; vectors <= 6; vectors += 2 {
		m.product(vectors)
	}
	m.scale()
	m.norms()
	if m.double {
		m.reflect()
	}
}

// begin opens a function, and loads its leading arguments into R0 and on.
func (m neonKernels) begin(kind, suffix string, s signature, arguments string) {
	name := kind + map[bool]string{false: "NEONS", true: "NEOND"}[m.double] + suffix
	s.declare(m.decls, m.asm, name)
	for i, argument := range strings.Fields(arguments) {
		m.op("MOVD %s+%d(FP), R%d", argument, 8*i, i)
	}
}

// product writes a tile of two rows. As on amd64, each vector of a row has two sums: of
// Re(a)·b and of Im(a)·b. They take V0 to V23, b takes V24 to V29, and a the last two.
func (m neonKernels) product(vectors int) {
	const b, a = 24, 30
	sum := func(row, part, vector int) int { return (2*row+part)*vectors + vector }
	m.begin("product", strconv.Itoa(vectors), productSignature, "c a b signs tiles depth cRow aRow aCol bRow")
	m.op("MOVBU keep+80(FP), R10")

	m.label("tile")
	m.op("MOVD R1, R11")
	m.op("ADD R7, R1, R12")
	m.op("MOVD R2, R13")
	m.op("MOVD R5, R14")
	for r := range 4 * vectors {
		m.zero(r)
	}
	m.label("step")
	for row := range 2 {
		m.op("FMOV%s (R%d), F%d", map[bool]string{false: "D", true: "Q"}[m.double], 11+row, a+row)
		m.op("ADD R8, R%d", 11+row)
	}
	for v := 0; v < vectors; v += 2 {
		m.op("FLDPQ %d(R13), (F%d, F%d)", 16*v, b+v, b+v+1)
	}
	m.op("ADD R9, R13")
	for v := range vectors {
		for i := range 4 {
			m.mulAddLane(sum(i/2, i%2, v), b+v, a+i/2, i%2)
		}
	}
	m.repeat("R14", "step", 1)

	each := func(do func(p, q int, c string)) {
		for row := range 2 {
			for v := range vectors {
				do(sum(row, 0, v), sum(row, 1, v), fmt.Sprintf("%d(R%d)", 16*v, 11*row))
			}
		}
	}
	m.op("FLDPQ (R3), (F%d, F%d)", a, a+1)
	m.op("ADD R6, R0, R11")
	each(func(p, _ int, _ string) { m.arithmetic("fmul", p, p, a) })
	m.op("CBZ R10, store")
	each(func(p, _ int, c string) {
		m.op("FMOVQ %s, F%d", c, b)
		m.arithmetic("fadd", p, p, b)
	})
	m.label("store")
	each(func(p, q int, c string) {
		m.swap(q, q)
		m.arithmetic("fmla", p, q, a+1)
		m.op("FMOVQ F%d, %s", p, c)
	})
	m.op("ADD R7<<1, R1")
	m.op("ADD R6<<1, R0")
	m.repeat("R4", "tile", 1)
	m.finish()
}

func (m neonKernels) scale() {
	m.begin("scale", "", scaleSignature, "dst src by rows size dstRow srcRow")
	m.label("row")
	m.op("FMOVD.P 8(R2), F0")
	if m.double {
		m.op("VDUP V0.D[0], V0.D2")
	} else {
		m.op("FCVTDS F0, F0")
		m.op("VDUP V0.S[0], V0.S4")
	}
	m.op("MOVD R0, R10")
	m.alongRow("R4", func() {
		m.arithmetic("fmul", 2, 2, 0)
		m.arithmetic("fmul", 3, 3, 0)
		m.op("FSTPQ.P (F2, F3), 32(R10)")
	})
	m.op("ADD R5, R0")
	m.op("ADD R6, R1")
	m.repeat("R3", "row", 1)
	m.finish()
}

func (m neonKernels) norms() {
	m.begin("norms", "", normsSignature, "dst src rows size srcRow")
	m.label("row")
	m.zero(0)
	m.zero(1)
	m.alongRow("R3", func() {
		m.arithmetic("fmla", 0, 2, 2)
		m.arithmetic("fmla", 1, 3, 3)
	})
	m.arithmetic("fadd", 0, 0, 1)
	m.arithmetic("faddp", 0, 0, 0)
	if !m.double {
		m.arithmetic("faddp", 0, 0, 0)
		m.op("FCVTSD F0, F0")
	}
	m.op("FMOVD.P F0, 8(R0)")
	m.op("ADD R4, R1")
	m.repeat("R2", "row", 1)
	m.finish()
}

// alongRow runs body with V2 and V3 holding each step of the row at R1.
func (m neonKernels) alongRow(size string, body func()) {
	m.op("MOVD R1, R11")
	m.op("MOVD %s, R12", size)
	m.label("step")
	m.op("FLDPQ.P 32(R11), (F2, F3)")
	body()
	m.repeat("R12", "step", 32)
}

func (m neonKernels) reflect() {
	const row, vectors, sums = "R0", "R1", "R3"
	m.begin("reflect", "", reflectSignature, "row vectors own sums groups")
	for r := vRe; r <= uIm; r++ {
		m.broadcastEntry(r, 2, r*half/8)
	}
	for r := dotRe; r <= crossIm; r++ {
		m.zero(r)
	}
	m.op("CBZ R4, diagonal")
	m.label("group")
	reflectGroup(m, 16, row, vectors, sums, true)
	m.op("ADD $%d, %s", 2*half, row)
	m.op("ADD $%d, %s", 6*half, vectors)
	m.op("ADD $%d, %s", 2*half, sums)
	m.repeat("R4", "group", 1)
	m.label("diagonal")
	reflectGroup(m, 16, row, vectors, sums, false)
	for i, result := range []string{"re+40(FP)", "im+48(FP)"} {
		m.arithmetic("fadd", dotRe+i, dotRe+i, crossRe+i)
		m.fold(add, dotRe+i, xRe)
		m.storeResult(dotRe+i, result)
	}
	m.finish()
}

func (m neon) fma(sign, a, b, sum int) {
	m.arithmetic(map[int]string{+1: "fmla", -1: "fmls"}[sign], sum, a, b)
}

func (m neon) loadPair(base string, at, r int) {
	m.op("FMOVQ %d(%s), F%d", at, base, r)
	m.op("FMOVQ %d(%s), F%d", at+half, base, r+1)
}

func (m neon) storePair(base string, at, r int) {
	m.op("FMOVQ F%d, %d(%s)", r, at, base)
	m.op("FMOVQ F%d, %d(%s)", r+1, at+half, base)
}
