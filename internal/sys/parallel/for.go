// Package parallel spreads independent work over GOMAXPROCS goroutines.
//
// Callers split their work in a way that does not depend on the number of
// workers, so that results do not either. A panic in a worker is raised again
// in the caller, where it can be recovered.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls do(i) for every i in [0, n), and returns when all calls have.
func For(n int, do func(i int)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		for i := range n {
			do(i)
		}
		return
	}
	var (
		next   atomic.Int64
		group  sync.WaitGroup
		caught relay
	)
	work := func() {
		defer caught.catch()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	for range workers - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	caught.raise()
}

// relay carries the first panic of a group of goroutines to their caller.
type relay struct {
	repanic atomic.Pointer[func()]
}

// catch must be deferred directly.
func (r *relay) catch() {
	if value := recover(); value != nil {
		again := func() { panic(value) }
		r.repanic.CompareAndSwap(nil, &again)
	}
}

func (r *relay) raise() {
	if again := r.repanic.Load(); again != nil {
		(*again)()
	}
}
