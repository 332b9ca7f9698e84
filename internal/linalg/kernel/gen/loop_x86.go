package main

import (
	"fmt"
	"math"
)

// x86 writes loops for AVX2 or AVX-512. AX counts twice the elements done in the
// row, up to CX, and DX counts the rows down.
type x86 struct{ target }

var x86Streams = []string{"SI", "DI", "BX", "R8", "R9", "R10", "R11", "R12", "R13"}

// x86Tables holds the indices that part eight pairs into real and imaginary parts, and join them again.
func x86Tables() (text string) {
	for at := range 32 {
		i := at % 8
		indices := [...]int{2 * i, 2*i + 1, i/2 + 8*(i%2), 4 + i/2 + 8*(i%2)}
		text += fmt.Sprintf("DATA shuffles<>+%d(SB)/8, $%d\n", 8*at, indices[at/8])
	}
	return "\n" + text + "GLOBL shuffles<>(SB), RODATA|NOPTR, $256\n"
}

func (m x86) wide() bool { return m.vector == 64 }

func (m x86) lanes() int { return m.vector / 8 }

func (m x86) start(f frame) {
	m.label("start" + m.isa)
	for i, p := range f.streams {
		m.op("MOVQ %s, %s", f.place(p.name), x86Streams[i])
	}
	m.op("MOVQ %s, CX", f.place("count"))
	m.op("ADDQ CX, CX")
	if f.hasRows() {
		m.op("MOVQ %s, DX", f.place("rows"))
	}
}

func (m x86) startRow(f frame) {
	if f.hasRows() {
		m.label("row" + m.isa)
	}
}

func (m x86) startTurns() {
	m.op("XORL AX, AX")
	m.label("turn" + m.isa)
}

func (m x86) endTurns(frame) {
	m.op("ADDQ $16, AX")
	m.op("CMPQ AX, CX")
	m.op("JLT turn%s", m.isa)
}

func (m x86) endRow(f frame) {
	if !f.hasRows() {
		return
	}
	for i, p := range f.streams {
		if p.strided {
			m.op("ADDQ %s, %s", f.place(p.name+"Row"), x86Streams[i])
		} else if p.kind == table {
			m.op("ADDQ $%d, %s", 8*p.width, x86Streams[i])
		}
	}
	m.repeat("DX", "row"+m.isa)
}

func (m x86) finish() { m.end() }

func (m x86) broadcastLiteral(r int, x float64) {
	if x == 0 {
		m.zero(r)
		return
	}
	m.op("MOVQ $0x%x, AX", math.Float64bits(x))
	m.op("VMOVQ AX, X%d", r)
	m.op("VBROADCASTSD X%d, #%[1]d", r)
}

func (m x86) broadcastArgument(r int, place string) { m.op("VBROADCASTSD %s, #%d", place, r) }

func (m x86) broadcastEntry(r, stream, column int) {
	m.op("VBROADCASTSD %d(%s), #%d", 8*column, x86Streams[stream], r)
}

// address returns that of the elements from lane on, or of their imaginary parts in a group.
func (m x86) address(k kind, stream, lane, imaginary int) string {
	offset := [...]int{reals: 8 * lane, singles: 4 * lane, shorts: 2 * lane, pairs: 16 * lane, groups: 8*lane + imaginary*half}[k]
	return fmt.Sprintf("%d(%s)(AX*%d)", offset, x86Streams[stream], turnBytes[k]/16)
}

func (m x86) load(out []int, k kind, stream, lane int, spare [2]int) {
	switch k {
	case singles:
		m.op("VCVTPS2PD %s, #%d", m.address(k, stream, lane, 0), out[0])
	case shorts:
		halfWide := map[bool]string{false: "X", true: "Y"}[m.wide()]
		m.op("VPMOVSXWD %s, %s%d", m.address(k, stream, lane, 0), halfWide, out[0])
		m.op("VCVTDQ2PD %s%d, #%[2]d", halfWide, out[0])
	case pairs:
		m.loadPairs(out, stream, lane, spare)
	default:
		for i, r := range out {
			m.op("VMOVUPD %s, #%d", m.address(k, stream, lane, i), r)
		}
	}
}

// loadPairs parts pairs into real and imaginary parts. AVX2 is slow to shuffle between the
// halves of a register, so it puts each pair in the right half as it loads it.
func (m x86) loadPairs(out []int, stream, lane int, spare [2]int) {
	for i, r := range spare {
		if m.wide() {
			m.op("VMOVUPD %s, Z%d", m.address(pairs, stream, lane+4*i, 0), r)
		} else {
			m.op("VMOVUPD %s, X%d", m.address(pairs, stream, lane+i, 0), r)
			m.op("VINSERTF128 $1, %s, Y%d, Y%[2]d", m.address(pairs, stream, lane+i+2, 0), r)
		}
	}
	for i, r := range out {
		if m.wide() {
			m.op("VMOVUPD shuffles<>+%d(SB), Z%d", 64*i, r)
			m.op("VPERMI2PD Z%d, Z%d, Z%d", spare[1], spare[0], r)
		} else {
			m.op("VUNPCK%cPD Y%d, Y%d, Y%d", "LH"[i], spare[1], spare[0], r)
		}
	}
}

func (m x86) store(in []int, k kind, stream, lane int, spare [2]int) {
	for i, r := range in {
		to := m.address(k, stream, lane, i)
		switch {
		case k == singles && m.wide():
			m.op("VCVTPD2PS Z%d, Y%d", r, spare[0])
			m.op("VMOVUPS Y%d, %s", spare[0], to)
		case k == singles:
			m.op("VCVTPD2PSY Y%d, X%d", r, spare[0])
			m.op("VMOVUPS X%d, %s", spare[0], to)
		case k == pairs && m.wide():
			m.op("VMOVUPD shuffles<>+%d(SB), Z%d", 128+64*i, spare[0])
			m.op("VPERMI2PD Z%d, Z%d, Z%d", in[1], in[0], spare[0])
			m.op("VMOVUPD Z%d, %s", spare[0], m.address(k, stream, lane+4*i, 0))
		case k == pairs:
			m.op("VUNPCK%cPD Y%d, Y%d, Y%d", "LH"[i], in[1], in[0], spare[0])
			m.op("VMOVUPD X%d, %s", spare[0], m.address(k, stream, lane+i, 0))
			m.op("VEXTRACTF128 $1, Y%d, %s", spare[0], m.address(k, stream, lane+i+2, 0))
		default:
			m.op("VMOVUPD #%d, %s", r, to)
		}
	}
}

func (m x86) move(out, in int) { m.op("VMOVAPD #%d, #%d", in, out) }

var x86Names = [...]string{add: "VADDPD", sub: "VSUBPD", mul: "VMULPD", div: "VDIVPD", greater: "VMAXPD", lesser: "VMINPD", mulAdd: "VFMADD231PD", mulSub: "VFNMADD231PD"}

func (m x86) do(o op, out int, in []int) {
	switch o {
	case root:
		m.op("VSQRTPD #%d, #%d", in[0], out)
	case abs:
		m.op("VPSLLQ $1, #%d, #%d", in[0], out)
		m.op("VPSRLQ $1, #%d, #%[1]d", out)
	case mulAdd, mulSub:
		m.op("%s #%d, #%d, #%d", x86Names[o], in[1], in[2], out)
	case greater, lesser: // a NaN gives the operand that is written first
		m.op("%s #%d, #%d, #%d", x86Names[o], in[0], in[1], out)
	default:
		m.op("%s #%d, #%d, #%d", x86Names[o], in[1], in[0], out)
	}
}

func (m x86) fold(o op, r, spare int) {
	if m.wide() {
		m.op("VEXTRACTF64X4 $1, Z%d, Y%d", r, spare)
		m.op("%s Y%d, Y%d, Y%[3]d", x86Names[o], spare, r)
	}
	m.op("VEXTRACTF128 $1, Y%d, X%d", r, spare)
	m.op("%s X%d, X%d, X%[3]d", x86Names[o], spare, r)
	m.op("VUNPCKHPD X%d, X%[1]d, X%d", r, spare)
	m.op("%s X%d, X%d, X%[3]d", x86Names[o], spare, r)
}

func (m x86) storeResult(r int, place string) { m.op("VMOVSD X%d, %s", r, place) }

func (m x86) storeEntry(r, stream, column int) {
	m.op("VMOVSD X%d, %d(%s)", r, 8*column, x86Streams[stream])
}
