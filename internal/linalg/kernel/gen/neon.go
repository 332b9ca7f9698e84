package main

import (
	"bytes"
	"fmt"
)

// neon writes arm64 assembly. Go's assembler lacks most vector arithmetic, so
// that is written as words, encoded as in the Arm Architecture Reference Manual.
type neon struct {
	asm    *bytes.Buffer
	double bool
}

func (m neon) op(format string, args ...any) { fmt.Fprintf(m.asm, "\t"+format+"\n", args...) }
func (m neon) label(name string)             { fmt.Fprintf(m.asm, "\n%s:\n", name) }

// repeat closes a loop that counts down in a register.
func (m neon) repeat(counter, label string, step int) {
	m.op("SUBS $%d, %s", step, counter)
	m.op("BNE %s", label)
}

// neonWords are the instructions on four singles. Bit 22 makes them act on two doubles.
var neonWords = map[string]int{
	"fadd": 0x4e20d400, "fsub": 0x4ea0d400, "fmul": 0x6e20dc00, "fdiv": 0x6e20fc00, "fmax": 0x4e20f400, "fmin": 0x4ea0f400,
	"fmla": 0x4e20cc00, "fmls": 0x4ea0cc00, "faddp": 0x6e20d400, "fsqrt": 0x6ea1f800, "fabs": 0x4ea0f800,
	"fcvtl": 0x0e217800, "fcvtn": 0x0e216800, "scvtf": 0x4e21d800,
}

// arithmetic writes an instruction with one operand or two.
func (m neon) arithmetic(name string, out int, in ...int) {
	word, text := neonWords[name]|in[0]<<5|out, fmt.Sprintf("%s v%d, v%d", name, out, in[0])
	if len(in) > 1 {
		word, text = word|in[1]<<16, fmt.Sprintf("%s, v%d", text, in[1])
	}
	if m.double {
		word |= 1 << 22
	}
	m.op("WORD $0x%08x // %s", word, text)
}

// mulAddLane adds a times lane 0 or 1 of b to sum.
func (m neon) mulAddLane(sum, a, b, lane int) {
	word := 0x4f801000 | lane<<21
	if m.double {
		word = 0x4fc01000 | lane<<11
	}
	m.op("WORD $0x%08x // fmla v%d, v%d, v%d[%d]", word|b<<16|a<<5|sum, sum, a, b, lane)
}

func (m neon) zero(r int)       { m.op("VEOR V%d.B16, V%[1]d.B16, V%[1]d.B16", r) }
func (m neon) move(out, in int) { m.op("VMOV V%d.B16, V%d.B16", in, out) }

// swap exchanges the halves of a register, or in single precision the halves of each half.
func (m neon) swap(out, in int) {
	if m.double {
		m.op("VEXT $8, V%d.B16, V%[1]d.B16, V%d.B16", in, out)
	} else {
		m.op("VREV64 V%d.S4, V%d.S4", in, out)
	}
}
