package main

import (
	"fmt"
	"math"
	"slices"
)

// machine writes the parts of a loop in one instruction set. Vector registers are
// numbers, and a stream is the place of a slice among the loop's slices.
type machine interface {
	lanes() int // in a vector
	// start loads the slices' addresses and the number of rows.
	start(f frame)
	startRow(f frame)
	startTurns()
	endTurns(f frame)
	endRow(f frame)
	finish()

	// The broadcasts fill a register with one number.
	broadcastLiteral(r int, x float64)
	broadcastArgument(r int, place string)
	broadcastEntry(r, stream, column int)
	// load and store move the elements of a turn from lane on. They may overwrite the spare registers.
	load(out []int, k kind, stream, lane int, spare [2]int)
	store(in []int, k kind, stream, lane int, spare [2]int)
	move(out, in int)
	// do sets out from the operands. For mulAdd and mulSub, out is the first of them.
	do(o op, out int, in []int)
	// fold combines the lanes of r into its lowest.
	fold(o op, r, spare int)
	storeResult(r int, place string)
	storeEntry(r, stream, column int)
}

// frame is where a loop's arguments and results lie.
type frame struct {
	*loop
	streams []*param
	offsets map[string]int
}

func newFrame(l *loop) frame {
	f := frame{l, slices.DeleteFunc(slices.Clone(l.params), func(p *param) bool { return p.kind == scalar }), map[string]int{}}
	for _, a := range l.arguments() {
		f.offsets[a.name] = 8 * len(f.offsets)
	}
	for _, t := range l.results() {
		f.offsets[t.name] = 8 * len(f.offsets)
	}
	return f
}

func (f frame) place(name string) string { return fmt.Sprintf("%s+%d(FP)", name, f.offsets[name]) }
func (f frame) stream(p *param) int      { return slices.Index(f.streams, p) }

func (f frame) heading() string {
	return fmt.Sprintf("\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", f.assemblySignature(), f.private("Vector"), 8*len(f.offsets))
}

// registers hands out a machine's vector registers.
type registers struct {
	name  string   // of the loop
	taken [16]bool // as many as every machine has
	of    map[value]int
}

func (r *registers) take() int {
	free := slices.Index(r.taken[:], false)
	if free < 0 {
		panic(r.name + " needs more vector registers than there are")
	}
	r.taken[free] = true
	return free
}

// spares returns two registers that hold nothing, if they are needed.
func (r *registers) spares(needed bool) (spare [2]int) {
	if needed {
		spare = [2]int{r.take(), r.take()}
		r.taken[spare[0]], r.taken[spare[1]] = false, false
	}
	return spare
}

func (r *registers) all(values []value) (list []int) {
	for _, v := range values {
		list = append(list, r.of[v])
	}
	return list
}

// assemble writes the whole loop.
func (f frame) assemble(m machine) {
	r := &registers{name: f.name, of: map[value]int{}}
	m.start(f)
	f.prepare(m, r, false)
	m.startRow(f)
	f.prepare(m, r, true)
	m.startTurns()
	for lane := 0; lane < 8; lane += m.lanes() {
		f.assembleBody(m, r, lane)
	}
	m.endTurns(f)
	f.conclude(m, r, true)
	m.endRow(f)
	f.conclude(m, r, false)
	m.finish()
}

// prepare sets the registers that last for one row, or else those that last throughout.
func (f frame) prepare(m machine, r *registers, forRow bool) {
	for _, s := range f.fixed {
		if inTable := s.op == load && s.param.kind == table; inTable != forRow {
			continue
		}
		out := r.take()
		switch r.of[s.out[0]] = out; {
		case s.op == constant:
			m.broadcastLiteral(out, s.literal)
		case forRow:
			m.broadcastEntry(out, f.stream(s.param), s.column)
		default:
			m.broadcastArgument(out, f.place(s.param.name))
		}
	}
	for _, t := range f.totals {
		for _, term := range t.terms {
			if (t.table != nil) == forRow {
				r.of[term] = r.take()
				m.broadcastLiteral(r.of[term], map[op]float64{lesser: math.Inf(1)}[t.op])
			}
		}
	}
}

// conclude writes the totals of a row, or else the results.
func (f frame) conclude(m machine, r *registers, forRow bool) {
	for _, t := range f.totals {
		if (t.table != nil) != forRow {
			continue
		}
		first := r.of[t.terms[0]]
		for _, other := range r.all(t.terms[1:]) {
			m.do(t.op, first, []int{first, other})
		}
		if m.fold(t.op, first, r.spares(true)[0]); forRow {
			m.storeEntry(first, f.stream(t.table), t.column)
		} else {
			m.storeResult(first, f.place(t.name))
		}
	}
}

// assembleBody writes the steps for one vector. A value keeps its register until its last use.
func (f frame) assembleBody(m machine, r *registers, lane int) {
	last := map[value]int{} // of the values that the body makes
	for i, s := range f.body {
		for _, v := range s.in {
			if _, made := last[v]; made {
				last[v] = i
			}
		}
		for _, v := range s.out {
			if !slices.Contains(s.in, v) {
				last[v] = i
			}
		}
	}
	for i, s := range f.body {
		ends := func(v value) bool { return i > 0 && last[v] == i }
		release := func(values []value) {
			for _, v := range values {
				r.taken[r.of[v]] = r.taken[r.of[v]] && !ends(v)
			}
		}
		in := r.all(s.in)
		switch {
		case s.op == load:
			for _, v := range s.out {
				r.of[v] = r.take()
			}
			m.load(r.all(s.out), s.param.kind, f.stream(s.param), lane, r.spares(s.param.kind == pairs))
			release(s.out) // if nothing uses them
		case s.op == store:
			m.store(in, s.param.kind, f.stream(s.param), lane, r.spares(s.param.kind == pairs || s.param.kind == singles))
			release(s.in)
		case s.out[0] == s.in[0]: // a term of a total
			m.do(s.op, in[0], in)
			release(s.in[1:])
		case s.op == mulAdd || s.op == mulSub:
			out := in[0]
			if !ends(s.in[0]) {
				out = r.take()
				m.move(out, in[0])
			}
			m.do(s.op, out, in)
			release(s.in[1:])
			r.of[s.out[0]], r.taken[out] = out, true
		default:
			release(s.in)
			r.of[s.out[0]] = r.take()
			m.do(s.op, r.of[s.out[0]], in)
		}
	}
}
