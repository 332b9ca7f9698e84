package main

// fourierLoops are the passes of Fourier transforms that run side by side, one in
// each lane. A row is one point of them all.
func fourierLoops() []*loop {
	return []*loop{
		describe("Radix4", `is a pass of Stockham's transform. For each row it sets
y_k = w_k·Σ x_m·(−i)^(km), with w_0 = 1, and w_1 to w_3 as pairs in twiddles.`, radix4),
		describe("Radix2", "sets a and b to a + b and a − b.", func(l *loop) {
			first, second := l.param("a", groups), l.param("b", groups)
			sum, difference := l.butterfly(l.getNumber(first), l.getNumber(second))
			l.setNumber(first, sum)
			l.setNumber(second, difference)
		}),
		describe("Window", "sets z to w·x, with one w for each row.", func(l *loop) {
			z, x, w := l.rows("z", groups), l.rows("x", pairs), l.entry(l.table("w", 1), 0)
			l.setNumber(z, l.scaled(w, l.getNumber(x)))
		}),
		describe("WindowReal", "sets z to w_0·Re(even) + i·w_1·Re(odd), with two w for each row.", func(l *loop) {
			z, even, odd, w := l.rows("z", groups), l.rows("even", pairs), l.rows("odd", pairs), l.entries(l.table("w", 2), 0)
			l.set(z, l.do(mul, w.re, l.get(even)), l.do(mul, w.im, l.get(odd)))
		}),
		describe("Split", "sets z to x.", func(l *loop) {
			z, x := l.rows("z", groups), l.rows("x", pairs)
			l.setNumber(z, l.getNumber(x))
		}),
		describe("Join", "sets x to z.", func(l *loop) {
			x, z := l.rows("x", pairs), l.rows("z", groups)
			l.setNumber(x, l.getNumber(z))
		}),
		describe("Unfold", "sets x to (a + conj b) − t·(a − conj b), with a pair t for each row.\nThe rows of b are taken from the last to the first.",
			func(l *loop) { mirror(l, pairs, groups) }),
		describe("Fold", "is Unfold from complex numbers to groups.", func(l *loop) { mirror(l, groups, pairs) }),
		// These two round the product, so that two frames add up to the same in either order.
		describe("Overlap", "adds w·z to x, with one w for each row.\nThe rows of z are taken from the last to the first.", func(l *loop) {
			to, from, w := l.rows("x", pairs), l.rows("z", groups), l.entry(l.table("w", 1), 0)
			from.backward = true
			x, z := l.getNumber(to), l.getNumber(from)
			l.set(to, l.do(add, x.re, l.do(mul, w, z.re)), l.do(add, x.im, l.do(mul, w, z.im)))
		}),
		describe("OverlapReal", `sets even to Re(even) + w_0·Re z and odd to Re(odd) + w_1·Im z, with two w for each row.
The rows of z are taken from the last to the first.`, func(l *loop) {
			even, odd, from, w := l.rows("even", pairs), l.rows("odd", pairs), l.rows("z", groups), l.entries(l.table("w", 2), 0)
			from.backward = true
			z, zero := l.getNumber(from), l.constant(0)
			l.set(even, l.do(add, l.get(even), l.do(mul, w.re, z.re)), zero)
			l.set(odd, l.do(add, l.get(odd), l.do(mul, w.im, z.im)), zero)
		}),
	}
}

func radix4(l *loop) {
	var y, x [4]*param
	for k := range y {
		y[k] = l.rows("y"+"0123"[k:k+1], groups)
	}
	for k := range x {
		x[k] = l.rows("x"+"0123"[k:k+1], groups)
	}
	twiddles := l.table("twiddles", 6)
	a, c := l.getNumber(x[0]), l.getNumber(x[2])
	evenSum, evenDifference := l.butterfly(a, c)
	b, d := l.getNumber(x[1]), l.getNumber(x[3])
	oddSum, oddDifference := l.butterfly(b, d)
	zeroth, second := l.butterfly(evenSum, oddSum)
	l.setNumber(y[0], zeroth)
	l.setNumber(y[2], l.times(l.entries(twiddles, 2), second))
	sum, difference := l.butterfly(evenDifference, number{oddDifference.im, oddDifference.re})
	l.setNumber(y[1], l.times(l.entries(twiddles, 0), number{sum.re, difference.im}))
	l.setNumber(y[3], l.times(l.entries(twiddles, 4), number{difference.re, sum.im}))
}

// butterfly returns a + b and a − b, in an order that needs few registers.
func (l *loop) butterfly(a, b number) (sum, difference number) {
	sum.re, difference.re = l.do(add, a.re, b.re), l.do(sub, a.re, b.re)
	sum.im, difference.im = l.do(add, a.im, b.im), l.do(sub, a.im, b.im)
	return sum, difference
}

// mirror is the pass between the spectrum of a real series and that of its samples taken in pairs.
func mirror(l *loop, out, in kind) {
	x, first, second, t := l.rows("x", out), l.rows("a", in), l.rows("b", in), l.entries(l.table("t", 2), 0)
	second.backward = true
	sum, difference := l.butterfly(l.getNumber(first), l.getNumber(second))
	l.setNumber(x, l.lessProduct(number{sum.re, difference.im}, t, number{difference.re, sum.im}))
}
