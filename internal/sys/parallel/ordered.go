package parallel

import (
	"errors"
	"io"
	"runtime"
	"sync"
)

// Ordered runs a stream through work on all cores, and keeps its order.
//
// It calls next until that returns io.EOF, and hands each result to emit. The
// workers take turns at those two, so no two such calls overlap, and an item is
// worked on by the core that has it in cache. At most 2·GOMAXPROCS items are
// in flight. The error returned is the first in stream order, so it does not
// depend on the number of workers.
func Ordered[In, Out any](next func() (In, error), work func(In) (Out, error), emit func(Out) error) error {
	workers := runtime.GOMAXPROCS(0)
	s := &stream[In, Out]{next: next, work: work, emit: emit, jobs: make([]job[Out], 2*workers), idle: workers - 1}
	s.room.L = &s.turn
	s.run()
	s.workers.Wait()
	s.caught.raise()
	if errors.Is(s.err, errEnded) {
		return nil
	}
	return s.err
}

// errEnded stands in the queue for the end of the stream.
var errEnded = errors.New("the stream has ended")

type job[Out any] struct {
	out  Out
	err  error
	done bool
}

// stream is a run of Ordered.
type stream[In, Out any] struct {
	next    func() (In, error)
	work    func(In) (Out, error)
	emit    func(Out) error
	workers sync.WaitGroup
	caught  relay

	turn           sync.Mutex // guards the rest
	room           sync.Cond  // a job has left the queue, or no more will join it
	jobs           []job[Out] // a ring
	taken, emitted int
	idle           int  // workers not yet started
	closed         bool // next is not to be called again
	err            error
}

// run is one worker.
func (s *stream[In, Out]) run() {
	defer s.caught.catch()
	s.lock()
	defer func() {
		s.closed = true // also after a panic, which leaves a job undone for ever
		s.room.Broadcast()
		s.turn.Unlock()
	}()
	for {
		for !s.closed && s.taken-s.emitted == len(s.jobs) {
			s.room.Wait()
		}
		if s.closed {
			return
		}
		j := &s.jobs[s.taken%len(s.jobs)]
		s.taken++
		if in, err := s.next(); err == nil {
			j.out, j.err = s.workOn(in)
		} else if j.err, s.closed = err, true; errors.Is(err, io.EOF) {
			j.err = errEnded
		}
		j.done = true
		s.drain()
	}
}

// workOn gives up the turn while it works, and starts another worker to take it.
func (s *stream[In, Out]) workOn(in In) (Out, error) {
	if s.idle > 0 {
		s.idle--
		s.workers.Go(s.run)
	}
	s.turn.Unlock()
	defer s.lock()
	return s.work(in)
}

// drain emits the results that are next in order.
func (s *stream[In, Out]) drain() {
	for s.err == nil && s.jobs[s.emitted%len(s.jobs)].done {
		place := &s.jobs[s.emitted%len(s.jobs)]
		j := *place
		*place = job[Out]{}
		if s.err = j.err; s.err == nil {
			s.err = s.emit(j.out)
		}
		s.emitted++
		s.closed = s.closed || s.err != nil
		s.room.Signal()
	}
}

// lock waits for the turn. It spins at first, since most turns are shorter than a sleep and a wake-up.
func (s *stream[In, Out]) lock() {
	const patience = 1000
	for range patience {
		if s.turn.TryLock() {
			return
		}
		runtime.Gosched()
	}
	s.turn.Lock()
}
