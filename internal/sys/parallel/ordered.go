package parallel

import (
	"errors"
	"io"
	"runtime"
	"sync"
)

// Ordered runs a stream through work on all cores, and keeps its order.
//
// It calls next until that returns io.EOF, and hands each result to emit. Both
// are called from the calling goroutine only. At most 2·GOMAXPROCS items are
// in flight. The error returned is the first in stream order, so it does not
// depend on the number of workers.
func Ordered[In, Out any](next func() (In, error), work func(In) (Out, error), emit func(Out) error) error {
	type job struct {
		out    Out
		err    error
		done   sync.WaitGroup
		caught relay
	}
	var queue []*job
	defer func() {
		for _, j := range queue {
			j.done.Wait()
		}
	}()
	drainTo := func(length int) error {
		for len(queue) > length {
			j := queue[0]
			queue[0], queue = nil, queue[1:]
			j.done.Wait()
			j.caught.raise()
			if j.err != nil {
				return j.err
			}
			if err := emit(j.out); err != nil {
				return err
			}
		}
		return nil
	}
	for window := 2 * runtime.GOMAXPROCS(0); ; {
		in, err := next()
		if err != nil {
			if earlier := drainTo(0); earlier != nil || errors.Is(err, io.EOF) {
				return earlier
			}
			return err
		}
		j := new(job)
		queue = append(queue, j)
		j.done.Go(func() {
			defer j.caught.catch()
			j.out, j.err = work(in)
		})
		if err := drainTo(window - 1); err != nil {
			return err
		}
	}
}
