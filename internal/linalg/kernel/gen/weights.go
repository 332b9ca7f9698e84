package main

// weightLoops do what packages scatter and spiked do for each snapshot.
func weightLoops() []*loop {
	return []*loop{
		describe("Roots", "sets roots to √max(sign·w, 0), and returns the least w.", func(l *loop) {
			roots, w := l.param("roots", reals), l.get(l.param("w", reals))
			l.set(roots, l.do(root, l.do(greater, l.do(mul, l.scalar("sign"), w), l.constant(0))))
			l.gather(l.result("least", lesser), lesser, w)
		}),
		describe("Range", "returns the sum of x, its least and, unless that is under 0, its greatest.", func(l *loop) {
			x := l.get(l.param("x", reals))
			l.gather(l.result("sum", add), add, x)
			l.gather(l.result("least", lesser), lesser, x)
			l.gather(l.result("most", greater), greater, x)
		}),
		describe("LeaveOut", "sets q = sizes·norms/(c·max(1 − shares·norms, floor)).", func(l *loop) {
			q, size, share, norm := l.param("q", reals), l.get(l.param("sizes", reals)), l.get(l.param("shares", reals)), l.get(l.param("norms", reals))
			c, floor := l.scalar("c"), l.scalar("floor")
			room := l.do(greater, l.do(mulSub, l.constant(1), share, norm), floor)
			l.set(q, l.do(div, l.do(mul, size, norm), l.do(mul, c, room)))
		}),
		describe("Maronna", "sets u to the positive root of a·q·u² + (alpha + b·q)·u = 1 + alpha, for a, b ≥ 0,\nwith each q first multiplied by scale.", func(l *loop) {
			u, m := l.param("u", reals), l.maronna()
			l.set(u, l.do(div, m.twiceTop, l.do(add, m.root, m.linear)))
		}),
		describe("Influence", "returns, for the u of Maronna, the sums of ψ = q·u·(a·u + b) and of dψ/d(log q) over alpha.", func(l *loop) {
			m := l.maronna()
			below := l.do(add, m.root, m.linear)
			inverse := l.do(div, m.twiceTop, l.do(mul, below, m.root)) // u/root
			rest := l.do(mul, m.q, l.do(mulAdd, m.b, m.a, l.do(mul, inverse, m.root)))
			slope := l.do(mul, rest, inverse)
			l.gather(l.result("psi", add), mulAdd, slope, m.root)
			l.gather(l.result("slope", add), add, slope)
		}),
		describe("Change", "sets steps to 2·(next − old)/(next + old).", func(l *loop) {
			steps, next, old := l.param("steps", reals), l.get(l.param("next", reals)), l.get(l.param("old", reals))
			difference := l.do(sub, next, old)
			l.set(steps, l.do(div, l.do(add, difference, difference), l.do(add, next, old)))
		}),
		describe("Spread", "returns the sum of x², and the greatest |x|.", func(l *loop) {
			x := l.get(l.param("x", reals))
			l.gather(l.result("square", add), mulAdd, x, x)
			l.gather(l.result("most", greater), greater, l.do(abs, x))
		}),
		describe("Secant", "sets difference to x − last, and then last to x.", func(l *loop) {
			difference, last, x := l.param("difference", reals), l.param("last", reals), l.get(l.param("x", reals))
			l.set(difference, l.do(sub, x, l.get(last)))
			l.set(last, x)
		}),
		describe("Dots", "sets each row's pair in dots to Σ x·a and Σ x·b.", func(l *loop) {
			x, a, b, dots := l.get(l.rows("x", reals)), l.get(l.param("a", reals)), l.get(l.param("b", reals)), l.table("dots", 2)
			l.gather(l.rowSum("first", dots, 0), mulAdd, x, a)
			l.gather(l.rowSum("second", dots, 1), mulAdd, x, b)
		}),
		describe("Combine", "takes c·x from y, with one c for each row.", func(l *loop) {
			y, x, c := l.param("y", reals), l.get(l.rows("x", reals)), l.entry(l.table("c", 1), 0)
			l.set(y, l.do(mulSub, l.get(y), c, x))
		}),
		describe("Share", "raises u to at least floor·plain, and sets shares = u·sizes.", func(l *loop) {
			shares, weights, plain, size := l.param("shares", reals), l.param("u", reals), l.get(l.param("plain", reals)), l.get(l.param("sizes", reals))
			u := l.do(greater, l.get(weights), l.do(mul, l.scalar("floor"), plain))
			l.set(weights, u)
			l.set(shares, l.do(mul, u, size))
		}),
		describe("Poles", "returns the sums of p/(z − b), p/(z − b)² and p/(z − b)³.", func(l *loop) {
			p, b := l.get(l.param("p", reals)), l.get(l.param("b", reals))
			inverse := l.do(div, l.constant(1), l.do(sub, l.scalar("z"), b))
			for _, name := range []string{"first", "second", "third"} {
				p = l.do(mul, p, inverse)
				l.gather(l.result(name, add), add, p)
			}
		}),
	}
}

// quadratic is the equation for Maronna's weight of a snapshot.
type quadratic struct{ q, a, b, linear, root, twiceTop value }

func (l *loop) maronna() (m quadratic) {
	m.q = l.do(mul, l.get(l.param("q", reals)), l.scalar("scale"))
	m.a, m.b = l.scalar("a"), l.scalar("b")
	alpha := l.scalar("alpha")
	two := l.constant(2)
	m.twiceTop = l.do(mulAdd, two, two, alpha)
	m.linear = l.do(mulAdd, alpha, m.b, m.q)
	twiceA := l.do(add, m.a, m.a)
	m.root = l.do(root, l.do(mulAdd, l.do(mul, m.linear, m.linear), l.do(mul, twiceA, m.twiceTop), m.q))
	return m
}
