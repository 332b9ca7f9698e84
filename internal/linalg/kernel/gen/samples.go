package main

// sampleLoops convert samples.
func sampleLoops() []*loop {
	return []*loop{
		describe("Widen", "sets dst to src.", func(l *loop) {
			dst, src := l.param("dst", reals), l.param("src", singles)
			l.set(dst, l.get(src))
		}),
		describe("Round", "sets dst to src.", func(l *loop) {
			dst, src := l.param("dst", singles), l.param("src", reals)
			l.set(dst, l.get(src))
		}),
		describe("RoundReal", "sets dst to the real parts of src.", func(l *loop) {
			dst, src := l.param("dst", singles), l.param("src", pairs)
			l.set(dst, l.get(src))
		}),
		describe("Shorts", "sets dst to scale·src.", func(l *loop) {
			dst, src := l.param("dst", reals), l.param("src", shorts)
			l.set(dst, l.do(mul, l.get(src), l.scalar("scale")))
		}),
		describe("RealShorts", "sets the real parts of dst to scale·src.", func(l *loop) {
			dst, src := l.param("dst", pairs), l.param("src", shorts)
			l.set(dst, l.do(mul, l.get(src), l.scalar("scale")), l.getNumber(dst).im)
		}),
	}
}
