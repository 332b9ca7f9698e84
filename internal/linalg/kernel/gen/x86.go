package main

import (
	"bytes"
	"fmt"
	"strings"
)

// target is an instruction set of amd64 and a precision.
type target struct {
	isa      string
	register string // the letter of its vector registers
	vector   int    // bytes in a vector
	rows     int    // rows in a tile of the product
	letter   string // S or D: the precision, as mnemonics spell it
	float    int    // bytes in a real number

	asm, decls *bytes.Buffer
}

// all writes the kernels of one target.
func (t target) all() {
	if t.isa == "SSE2" {
		// A step is two elements: one vector of singles, or two of doubles.
		for vectors := t.float / 4; vectors <= 4; vectors += t.float / 4 {
			t.product(vectors)
		}
		return
	}
	for vectors := 1; vectors <= 3; vectors++ {
		t.product(vectors)
	}
	t.scale()
	t.norms()
	if t.letter == "D" {
		t.reflect()
	}
}

// begin opens a function.
func (t target) begin(kind, suffix string, s signature) {
	s.declare(t.decls, t.asm, kind+t.isa+t.letter+suffix)
}

// arguments loads the leading 8-byte arguments, each given as "name:register".
func (t target) arguments(pairs ...string) {
	for i, pair := range pairs {
		name, register, _ := strings.Cut(pair, ":")
		t.op("MOVQ %s+%d(FP), %s", name, 8*i, register)
	}
}

func (t target) end() {
	if t.isa != "SSE2" {
		t.op("VZEROUPPER")
	}
	t.op("RET")
}

// op writes an instruction. In it, ? stands for the precision's letter and #
// for the vector registers' letter.
func (t target) op(format string, args ...any) {
	line := strings.NewReplacer("?", t.letter, "#", t.register).Replace(fmt.Sprintf(format, args...))
	fmt.Fprintf(t.asm, "\t%s\n", line)
}

func (t target) label(name string) { fmt.Fprintf(t.asm, "\n%s:\n", name) }

// repeat closes a loop that counts down in a register.
func (t target) repeat(counter, label string) {
	t.op("DECQ %s", counter)
	t.op("JNZ %s", label)
}

func (t target) zero(r int) {
	switch t.isa {
	case "AVX512":
		t.op("VPXORQ #%d, #%[1]d, #%[1]d", r)
	case "AVX2":
		t.op("VXORPS #%d, #%[1]d, #%[1]d", r)
	default:
		t.op("XORPS #%d, #%[1]d", r)
	}
}

// total adds up the lanes of register r into its lowest, overwriting spare.
func (t target) total(r, spare int) {
	if t.isa == "AVX512" {
		t.op("VEXTRACTF64X4 $1, Z%d, Y%d", r, spare)
		t.op("VADDP? Y%d, Y%d, Y%[2]d", spare, r)
	}
	t.op("VEXTRACTF128 $1, Y%d, X%d", r, spare)
	t.op("VADDP? X%d, X%d, X%[2]d", spare, r)
	t.op("VUNPCKHPD X%d, X%[1]d, X%d", r, spare)
	t.op("VADDP? X%d, X%d, X%[2]d", spare, r)
	if t.letter == "S" {
		t.op("VMOVSHDUP X%d, X%d", r, spare)
		t.op("VADDSS X%d, X%d, X%[2]d", spare, r)
	}
}
