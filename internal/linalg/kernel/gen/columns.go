package main

// columnLoops are the passes of linalg.Columns. An element is a
// snapshot, and a row is a sensor.
func columnLoops() []*loop {
	return []*loop{
		describe("Pivot", "takes (re + i·im)·y from x, sets z = w·x, adds scale·|y|² to norms, and returns Σ w·|x|².", func(l *loop) {
			column, weighted, previous := l.param("x", groups), l.param("z", groups), l.param("y", groups)
			w, norms := l.param("w", reals), l.param("norms", reals)
			c, scale := number{l.scalar("re"), l.scalar("im")}, l.scalar("scale")
			y := l.getNumber(previous)
			x := l.lessProduct(l.getNumber(column), c, y)
			z, power := l.scaled(l.get(w), x), l.result("power", add)
			l.setNumber(column, x)
			l.setNumber(weighted, z)
			l.gather(power, mulAdd, z.re, x.re)
			l.gather(power, mulAdd, z.im, x.im)
			l.set(norms, l.do(mulAdd, l.get(norms), scale, l.do(mulAdd, l.do(mul, y.re, y.re), y.im, y.im)))
		}),
		describe("AddSquares", "adds |x|² to sums.", func(l *loop) {
			sums, x := l.param("sums", reals), l.getNumber(l.rows("x", groups))
			l.set(sums, l.do(mulAdd, l.do(mulAdd, l.get(sums), x.re, x.re), x.im, x.im))
		}),
		describe("Powers", "sets each row's entry in powers to Σ w·|x|².", func(l *loop) {
			x, w := l.getNumber(l.rows("x", groups)), l.get(l.param("w", reals))
			l.gather(l.rowSum("power", l.table("powers", 1), 0), mulAdd, w, l.do(mulAdd, l.do(mul, x.re, x.re), x.im, x.im))
		}),
		describe("Weigh", "sets z to w·x.", func(l *loop) {
			z, x := l.rows("z", groups), l.getNumber(l.rows("x", groups))
			l.setNumber(z, l.scaled(l.get(l.param("w", reals)), x))
		}),
		describe("InverseRoots", "sets y to 1/√x.", func(l *loop) {
			l.set(l.param("y", reals), l.do(div, l.constant(1), l.do(root, l.get(l.param("x", reals)))))
		}),
		describe("Project", "sets each row's pair in parts to Σ conj(z)·x.", func(l *loop) {
			x, z := l.getNumber(l.rows("x", groups)), l.getNumber(l.param("z", groups))
			l.overlap(l.table("parts", 2), z, x)
		}),
		describe("ProjectTwo", "is Project on z into zParts and on y into yParts, with x loaded once.", func(l *loop) {
			x, z, y := l.getNumber(l.rows("x", groups)), l.getNumber(l.param("z", groups)), l.getNumber(l.param("y", groups))
			l.overlap(l.table("zParts", 2), z, x)
			l.overlap(l.table("yParts", 2), y, x)
		}),
		describe("Sweep", "takes c·y from x, with a pair c for each row, and then does as Project.", func(l *loop) {
			column, z, y := l.rows("x", groups), l.getNumber(l.param("z", groups)), l.getNumber(l.param("y", groups))
			c, parts := l.entries(l.table("c", 2), 0), l.table("parts", 2)
			x := l.lessProduct(l.getNumber(column), c, y)
			l.setNumber(column, x)
			l.overlap(parts, z, x)
		}),
	}
}

// overlap sums conj(z)·x into the row's pair in a table.
func (l *loop) overlap(parts *param, z, x number) {
	re, im := l.rowSum(parts.name+"Re", parts, 0), l.rowSum(parts.name+"Im", parts, 1)
	l.gather(re, mulAdd, z.re, x.re)
	l.gather(im, mulAdd, z.re, x.im)
	l.gather(re, mulAdd, z.im, x.im)
	l.gather(im, mulSub, z.im, x.re)
}
