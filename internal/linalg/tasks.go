package linalg

import (
	"runtime"
	"sync/atomic"
	"time"

	"bfkit/internal/sys/parallel"
)

// fanOutWork is the number of complex multiplications below which waking
// another core costs more than it saves.
const fanOutWork = 3 << 20

// run calls do(i) for i in [0, n), on all cores if the work in all warrants it.
// Tasks start in order, so one may wait for an earlier one.
func run(n, work int, do func(i int)) {
	if work >= fanOutWork {
		parallel.For(n, do)
		return
	}
	for i := range n {
		do(i)
	}
}

// gate tells later tasks that an earlier one has passed some point.
type gate struct{ opened atomic.Bool }

func (g *gate) open() { g.opened.Store(true) }

// wait spins at first, since most waits are shorter than a sleep and a wake-up.
func (g *gate) wait() {
	const patience = 5000
	for spins := 0; !g.opened.Load(); spins++ {
		if spins < patience {
			runtime.Gosched()
		} else {
			time.Sleep(50 * time.Microsecond)
		}
	}
}
