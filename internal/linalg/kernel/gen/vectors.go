package main

// vectorLoops multiply a complex matrix by a vector, or by a diagonal.
func vectorLoops() []*loop {
	return []*loop{
		describe("DotRows", "sets each row's pair in dots to Σ x·v. A sign of −1 conjugates x.", func(l *loop) {
			x := l.signed(l.rows("x", pairs))
			v, dots := l.getNumber(l.param("v", pairs)), l.table("dots", 2)
			re, im := l.rowSum("re", dots, 0), l.rowSum("im", dots, 1)
			l.gather(re, mulAdd, x.re, v.re)
			l.gather(im, mulAdd, x.re, v.im)
			l.gather(re, mulSub, x.im, v.im)
			l.gather(im, mulAdd, x.im, v.re)
		}),
		describe("WeighPairs", "multiplies x by w.", func(l *loop) {
			x := l.rows("x", pairs)
			l.setNumber(x, l.scaled(l.get(l.param("w", reals)), l.getNumber(x)))
		}),
		describe("AddRows", "adds c·x to y, with a pair c for each row. A sign of −1 conjugates x.", func(l *loop) {
			sum := l.param("y", pairs)
			x := l.signed(l.rows("x", pairs))
			l.setNumber(sum, l.plus(l.getNumber(sum), l.times(l.entries(l.table("c", 2), 0), x)))
		}),
	}
}

// signed loads a number, and multiplies its imaginary part by the parameter sign.
func (l *loop) signed(p *param) number {
	z := l.getNumber(p)
	return number{z.re, l.do(mul, z.im, l.scalar("sign"))}
}
