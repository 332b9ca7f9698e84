package main

import "slices"

// A loop does the same arithmetic on each of count elements, in each of some rows.
// It is described once, by calls to the methods here, and written out in Go and for
// each instruction set. The assembly takes eight elements a turn, and Go the rest.
type loop struct {
	name, doc string
	params    []*param
	fixed     []step // values that hold for a whole row, and stay in registers
	body      []step
	totals    []*total
	values    int
}

// kind says how a parameter is laid out.
type kind int

const (
	reals   kind = iota // []float64, one an element
	singles             // []float32, one an element
	shorts              // []int16, one an element; only to load
	pairs               // []complex128, one an element
	groups              // []Group, one for eight elements
	scalar              // float64
	table               // []float64, some for each row
)

type param struct {
	name     string
	kind     kind
	strided  bool // each row has its own elements, a stride apart; otherwise all rows share them
	backward bool // the rows are taken from the last to the first
	width    int  // of a table
}

// value is a real number for each element. It is set once.
type value int

// number is a complex value.
type number struct{ re, im value }

type op int

const (
	add op = iota
	sub
	mul
	div
	greater // NaN if its first operand is
	lesser
	root
	abs
	mulAdd // in[0] + in[1]·in[2]
	mulSub
	load
	store
	constant
)

type step struct {
	op      op
	out, in []value
	param   *param  // of a load or a store
	column  int     // of a load from a table
	literal float64 // of a constant
}

// total gathers values over the elements: by add, greater or lesser. Each term has a
// register of its own, so that none waits for another.
type total struct {
	name   string
	op     op
	terms  []value
	table  *param // where each row's total goes; nil for a result
	column int
}

func (l *loop) param(name string, k kind) *param {
	p := &param{name: name, kind: k}
	l.params = append(l.params, p)
	return p
}

func (l *loop) rows(name string, k kind) *param {
	p := l.param(name, k)
	p.strided = true
	return p
}

func (l *loop) table(name string, width int) *param {
	p := l.param(name, table)
	p.width = width
	return p
}

func (l *loop) hasRows() bool {
	return slices.ContainsFunc(l.params, func(p *param) bool { return p.strided })
}

func (l *loop) results() []*total {
	return slices.DeleteFunc(slices.Clone(l.totals), func(t *total) bool { return t.table != nil })
}

func (l *loop) fresh() value {
	l.values++
	return value(l.values)
}

func (l *loop) fix(s step) value {
	s.out = []value{l.fresh()}
	l.fixed = append(l.fixed, s)
	return s.out[0]
}

func (l *loop) constant(x float64) value { return l.fix(step{op: constant, literal: x}) }
func (l *loop) scalar(name string) value { return l.fix(step{op: load, param: l.param(name, scalar)}) }

// entry returns the row's entry in a column of a table.
func (l *loop) entry(p *param, column int) value {
	return l.fix(step{op: load, param: p, column: column})
}

func (l *loop) entries(p *param, column int) number {
	return number{l.entry(p, column), l.entry(p, column+1)}
}

func (l *loop) do(o op, in ...value) value {
	out := l.fresh()
	l.body = append(l.body, step{op: o, out: []value{out}, in: in})
	return out
}

// get loads a real element, or the real part of a pair.
func (l *loop) get(p *param) value {
	out := l.fresh()
	l.body = append(l.body, step{op: load, out: []value{out}, param: p})
	return out
}

func (l *loop) getNumber(p *param) number {
	z := number{l.fresh(), l.fresh()}
	l.body = append(l.body, step{op: load, out: []value{z.re, z.im}, param: p})
	return z
}

func (l *loop) set(p *param, parts ...value) {
	l.body = append(l.body, step{op: store, in: parts, param: p})
}

func (l *loop) setNumber(p *param, z number) { l.set(p, z.re, z.im) }

// result declares a total that the loop returns.
func (l *loop) result(name string, o op) *total {
	t := &total{name: name, op: o}
	l.totals = append(l.totals, t)
	return t
}

// rowSum declares a sum that is written to a column of a table after each row.
func (l *loop) rowSum(name string, p *param, column int) *total {
	t := l.result(name, add)
	t.table, t.column = p, column
	return t
}

// gather takes a value into t by t's own operation, or a product by mulAdd or mulSub.
func (l *loop) gather(t *total, o op, in ...value) {
	term := l.fresh()
	t.terms = append(t.terms, term)
	l.body = append(l.body, step{op: o, out: []value{term}, in: append([]value{term}, in...)})
}

func (l *loop) plus(a, b number) number { return number{l.do(add, a.re, b.re), l.do(add, a.im, b.im)} }

func (l *loop) scaled(f value, z number) number {
	return number{l.do(mul, f, z.re), l.do(mul, f, z.im)}
}

func (l *loop) times(a, b number) number {
	return number{l.do(mulSub, l.do(mul, a.re, b.re), a.im, b.im), l.do(mulAdd, l.do(mul, a.re, b.im), a.im, b.re)}
}

// lessProduct returns z − a·b.
func (l *loop) lessProduct(z, a, b number) number {
	return number{
		l.do(mulAdd, l.do(mulSub, z.re, a.re, b.re), a.im, b.im),
		l.do(mulSub, l.do(mulSub, z.im, a.re, b.im), a.im, b.re),
	}
}
