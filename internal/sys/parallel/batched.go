package parallel

import "time"

const (
	// batchTime is long beside a hand-over between cores, and short enough for a batch to stay in cache.
	batchTime = 400 * time.Microsecond
	mostBatch = 32
)

// Batched is Ordered for items that may be too quick to hand out one at a time. A worker
// takes as many as the last ones took about batchTime to read and work on, so items that
// are large, or slow to arrive, still go singly.
func Batched[In, Out any](next func() (In, error), work func(In) (Out, error), emit func(Out) error) error {
	type batch struct {
		in    []In
		out   []Out
		err   error // of the item after the last in out
		spent time.Duration
	}
	var ended error // what next returned after the last item
	size := 1
	return Ordered(func() (*batch, error) {
		b, start := &batch{in: make([]In, 0, size)}, time.Now()
		for ended == nil && len(b.in) < size {
			var in In
			if in, ended = next(); ended == nil {
				b.in = append(b.in, in)
			}
		}
		if b.spent = time.Since(start); len(b.in) == 0 {
			return nil, ended
		}
		return b, nil
	}, func(b *batch) (*batch, error) {
		start := time.Now()
		b.out = make([]Out, 0, len(b.in))
		for _, in := range b.in {
			var out Out
			if out, b.err = work(in); b.err != nil {
				break
			}
			b.out = append(b.out, out)
		}
		b.spent += time.Since(start)
		return b, nil
	}, func(b *batch) error {
		size = max(1, min(int(batchTime*time.Duration(len(b.in))/(b.spent+1)), 2*size, mostBatch))
		for _, out := range b.out {
			if err := emit(out); err != nil {
				return err
			}
		}
		return b.err
	})
}
