package main

import "math"

// In a loop, Ri points into slice i. R20 counts the row's elements down from R21,
// R22 counts the rows down, and R23 is scratch.

func (m neon) lanes() int { return 2 }

func (m neon) start(f frame) {
	for i, p := range f.streams {
		m.op("MOVD %s, R%d", f.place(p.name), i)
	}
	m.op("MOVD %s, R21", f.place("count"))
	if f.hasRows() {
		m.op("MOVD %s, R22", f.place("rows"))
	}
}

func (m neon) startRow(f frame) {
	if f.hasRows() {
		m.label("row")
	}
}

func (m neon) startTurns() {
	m.op("MOVD R21, R20")
	m.label("turn")
}

func (m neon) endTurns(f frame) {
	for i, p := range f.streams {
		if p.kind != table {
			m.op("ADD $%d, R%d", turnBytes[p.kind], i)
		}
	}
	m.repeat("R20", "turn", 8)
}

func (m neon) endRow(f frame) {
	if !f.hasRows() {
		return
	}
	for i, p := range f.streams {
		if p.kind == table {
			m.op("ADD $%d, R%d", 8*p.width, i)
			continue
		}
		m.op("SUB R21<<%d, R%d", math.Ilogb(float64(turnBytes[p.kind]/8)), i)
		if p.strided {
			m.op("MOVD %s, R23", f.place(p.name+"Row"))
			m.op("ADD R23, R%d", i)
		}
	}
	m.repeat("R22", "row", 1)
}

func (m neon) finish() { m.op("RET") }

func (m neon) broadcastLiteral(r int, x float64) {
	if x == 0 {
		m.zero(r)
		return
	}
	m.op("MOVD $0x%x, R23", math.Float64bits(x))
	m.op("VDUP R23, V%d.D2", r)
}

func (m neon) broadcastArgument(r int, place string) {
	m.op("FMOVD %s, F%d", place, r)
	m.op("VDUP V%d.D[0], V%[1]d.D2", r)
}

func (m neon) broadcastEntry(r, stream, column int) {
	m.op("FMOVD %d(R%d), F%d", 8*column, stream, r)
	m.op("VDUP V%d.D[0], V%[1]d.D2", r)
}

func (m neon) load(out []int, k kind, stream, lane int, spare [2]int) {
	if k == pairs {
		m.op("FLDPQ %d(R%d), (F%d, F%d)", 16*lane, stream, spare[0], spare[1])
	}
	for i, r := range out {
		switch k {
		case singles:
			m.op("FMOVD %d(R%d), F%d", 4*lane, stream, r)
			m.arithmetic("fcvtl", r, r)
		case shorts:
			m.op("FMOVS %d(R%d), F%d", 2*lane, stream, r)
			m.op("WORD $0x%08x // sxtl v%d.4s, v%[2]d.4h", 0x0f10a400|r<<5|r, r)
			m.op("WORD $0x%08x // sxtl v%d.2d, v%[2]d.2s", 0x0f20a400|r<<5|r, r)
			m.arithmetic("scvtf", r, r)
		case pairs:
			m.op("VZIP%d V%d.D2, V%d.D2, V%d.D2", i+1, spare[1], spare[0], r)
		default:
			m.op("FMOVQ %d(R%d), F%d", 8*lane+i*half, stream, r)
		}
	}
}

func (m neon) store(in []int, k kind, stream, lane int, spare [2]int) {
	for i, r := range in {
		switch k {
		case singles:
			m.arithmetic("fcvtn", spare[0], r)
			m.op("FMOVD F%d, %d(R%d)", spare[0], 4*lane, stream)
		case pairs:
			m.op("VZIP%d V%d.D2, V%d.D2, V%d.D2", i+1, in[1], in[0], spare[i])
		default:
			m.op("FMOVQ F%d, %d(R%d)", r, 8*lane+i*half, stream)
		}
	}
	if k == pairs {
		m.op("FSTPQ (F%d, F%d), %d(R%d)", spare[0], spare[1], 16*lane, stream)
	}
}

var neonNames = [...]string{add: "fadd", sub: "fsub", mul: "fmul", div: "fdiv", greater: "fmax", lesser: "fmin", root: "fsqrt", abs: "fabs", mulAdd: "fmla", mulSub: "fmls"}

func (m neon) do(o op, out int, in []int) {
	if o == mulAdd || o == mulSub {
		in = in[1:]
	}
	m.arithmetic(neonNames[o], out, in...)
}

func (m neon) fold(o op, r, spare int) {
	m.swap(spare, r)
	m.do(o, r, []int{r, spare})
}

func (m neon) storeResult(r int, place string) { m.op("FMOVD F%d, %s", r, place) }

func (m neon) storeEntry(r, stream, column int) { m.op("FMOVD F%d, %d(R%d)", r, 8*column, stream) }
