// Package resample changes the rate of a multichannel time series by any ratio, and
// shifts it by any fraction of a sample.
//
// Output k is the band-limited input at the position Offset + k·Step. The filter is
// symmetric, so it delays nothing. Beyond each end, the input is taken to stay at its
// last value, so that an offset sets off no ringing.
package resample

import (
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Plan says where the outputs lie, in input samples.
type Plan struct{ Offset, Step float64 }

// Outputs returns how many outputs lie before the end of so many inputs.
func (p Plan) Outputs(inputs int) int {
	return max(int(math.Ceil((float64(inputs)-p.Offset)/p.Step-1e-6)), 0)
}

// Inputs returns the stretch of inputs that the outputs from first up to end depend on.
func (p Plan) Inputs(first, end int) (from, to int) {
	reach := float64(newKernel(p.Step).reach)
	from = int(min(max(p.Offset+float64(first)*p.Step-reach, 0), 1<<60))
	return from, int(min(p.Offset+float64(end)*p.Step+reach+1, 1<<61))
}

// Resampler streams the outputs.
type Resampler struct {
	plan     Plan
	kernel   *kernel
	source   func([]complex128) (int, error)
	channels int
	parts    int // 1 for real samples, and 2 for complex ones

	// Each lane holds a part of a channel, from input number first on.
	lanes  [][]float64
	first  int
	inputs int  // read so far
	ended  bool // the source has no more
	next   int  // the next output
	buffer []complex128
}

// New returns a Resampler of source, which fills its argument with whole rows of
// so many channels, and returns their number, or 0 and io.EOF.
func New(p Plan, channels int, real bool, source func([]complex128) (int, error)) *Resampler {
	r := &Resampler{plan: p, kernel: newKernel(p.Step), source: source, channels: channels, parts: 2}
	if real {
		r.parts = 1
	}
	r.lanes, r.buffer = make([][]float64, channels*r.parts), make([]complex128, max(1<<14/channels, 64)*channels)
	return r
}

// Read fills dst with whole rows, and returns their number. It returns fewer than
// fit only at the end, and 0 and io.EOF after that.
func (r *Resampler) Read(dst []complex128) (rows int, err error) {
	for ; len(dst) >= r.channels; dst, rows, r.next = dst[r.channels:], rows+1, r.next+1 {
		position := r.plan.Offset + float64(r.next)*r.plan.Step
		whole := math.Floor(position)
		from := int(whole) + 1 - r.kernel.reach
		if err := r.cover(from, from+2*r.kernel.reach); err != nil {
			return 0, err
		}
		if r.ended && (r.inputs == 0 || r.next >= r.plan.Outputs(r.inputs)) {
			break
		}
		taps := r.kernel.taps(int((position-whole)*phaseSteps + 0.5))
		filter := func(lane []float64) float64 { return floats.Dot(taps, lane[from-r.first:][:len(taps)]) }
		for c := range r.channels {
			if dst[c] = complex(filter(r.lanes[c]), 0); r.parts == 2 {
				dst[c] += complex(0, filter(r.lanes[r.channels+c]))
			}
		}
	}
	if rows == 0 {
		return 0, io.EOF
	}
	return rows, nil
}

// cover makes the lanes hold the inputs from from up to to, and drops earlier ones.
func (r *Resampler) cover(from, to int) error {
	for r.first+len(r.lanes[0]) < to && (!r.ended || r.inputs > 0) {
		if drop := min(from-r.first, len(r.lanes[0])-1); drop > 0 {
			for i, lane := range r.lanes {
				r.lanes[i] = slices.Delete(lane, 0, drop)
			}
			r.first += drop
		}
		if r.ended {
			for i, lane := range r.lanes {
				r.lanes[i] = append(lane, slices.Repeat(lane[len(lane)-1:], to-r.first-len(lane))...)
			}
			break
		}
		rows, err := r.source(r.buffer)
		if r.ended = err == io.EOF; err != nil && !r.ended {
			return err
		}
		for ; r.inputs == 0 && rows > 0 && r.first > from; r.first-- {
			r.add(r.buffer[:r.channels])
		}
		r.add(r.buffer[:rows*r.channels])
		r.inputs += rows
	}
	return nil
}

func (r *Resampler) add(rows []complex128) {
	for c := range r.channels {
		for i := c; i < len(rows); i += r.channels {
			if r.lanes[c] = append(r.lanes[c], real(rows[i])); r.parts == 2 {
				r.lanes[r.channels+c] = append(r.lanes[r.channels+c], imag(rows[i]))
			}
		}
	}
}
