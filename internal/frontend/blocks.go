package frontend

import (
	"cmp"
	"math"
)

// BlockTime returns the time of the middle of a block, in seconds; or in samples if the
// rate is not known. Times are evenly spaced as far as the capture's samples reach. A last
// block that ends before its middle has that of the samples it holds.
func (f Framing) BlockTime(block, samples int) float64 {
	hop, last := float64(max(1, f.Plan().Hop())), float64(samples-1)
	start := float64(block) * float64(f.Block) * hop
	middle := start + float64(f.Block-1)/2*hop
	if samples > 0 && middle > last {
		middle = (min(start, last) + last) / 2
	}
	return f.Start + middle/cmp.Or(f.Rate, 1)
}

// PowerShare returns the factor from the mean power of a cell's frames to its bin's share
// of the mean power of the samples, of which the capture has so many. Over all bins the
// shares add up to that power, whatever the size of a frame (Parseval's theorem).
func (f Framing) PowerShare(block, bin, samples int) float64 {
	if f.FFT == 0 {
		return 1
	}
	share, hop := 1/float64(f.FFT), f.FFT/2
	if f.Real && (f.FirstBin+bin)%hop != 0 {
		share *= 2 // for its mirror image
	}
	from, to := 0, f.rows(samples)
	if f.Block > 0 && f.Block < to {
		to = min(to, (block+1)*f.Block)
		from = to - f.Block
	}
	// The frames at either end of the capture are partly padding.
	if filled := f.filled(to, samples) - f.filled(from, samples); filled > 0 {
		share *= float64(to-from) / filled
	}
	return share
}

// filled returns how many whole frames the frames before the one given are worth: the
// sum of their squared windows over the capture's samples, in hops.
func (f Framing) filled(frame, samples int) float64 {
	if frame == 0 {
		return 0
	}
	// Up to the centre of the last of them the squares add to 1, and then fall as cos².
	hop := float64(f.FFT / 2)
	end, centre := float64(samples)/hop, float64(frame-1)
	tail := min(max(end-centre, 0), 1)
	return min(end, centre) + tail/2 + math.Sin(math.Pi*tail)/(2*math.Pi)
}
