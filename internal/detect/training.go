package detect

import (
	"cmp"
	"fmt"
	"slices"

	"bfkit/internal/frontend/cube"
)

// TrainingError reports too few training cells.
type TrainingError struct {
	Kind   Kind
	Values int // in a snapshot
	Need   int // the least that the detector can work with
	Asked  int // Options.Train
	Room   int // the most that every range cell has
}

func (e *TrainingError) Error() string {
	need, room := fmt.Sprintf("%s needs at least %d training cell", e.Kind, e.Need), fmt.Sprintf("the range has room for %d beyond the guard", e.Room)
	if e.Need > 1 {
		need += fmt.Sprintf("s for snapshots of %d values", e.Values)
	}
	switch {
	case e.Room < e.Need:
		return need + ", but " + room
	case e.Asked < e.Need:
		return fmt.Sprintf("%s, but was given %d", need, e.Asked)
	}
	return fmt.Sprintf("%d training cells were asked for, but %s", e.Asked, room)
}

// chooseTraining fixes the training cells. The thresholds are for independent
// ones, so they stand a resolution cell apart if the range has room for that.
func (d *Detector) chooseTraining() error {
	ranges, need, ample := d.radar.Ranges, 1, DefaultTrain
	if d.Kind.Adaptive() {
		if need, ample = d.values(), max(ample, 4*d.values()); d.Kind == ANMF {
			need++
		}
	}
	t := cube.Training{Guard: d.radar.Spread.Guard(), Stride: d.radar.Spread.Resolution()}
	if d.Guard != nil {
		t.Guard = *d.Guard
	}
	for t.Stride > 1 && t.Available(ranges) < cmp.Or(d.Train, ample/2) {
		t.Stride--
	}
	room := t.Available(ranges)
	if t.Cells = cmp.Or(d.Train, min(ample, room)); t.Cells < need || t.Cells > room {
		return &TrainingError{Kind: d.Kind, Values: d.values(), Need: need, Asked: d.Train, Room: cube.Training{Guard: t.Guard, Stride: 1}.Available(ranges)}
	}
	if faded := t.Behind(d.radar.Spread); faded.Available(ranges) >= t.Cells {
		t = faded
	}
	d.nearest = t
	d.nearest.Cells = min(t.Cells, DefaultTrain)
	if d.beyond = t.Widened(d.radar.Spread, ranges); d.Kind.Adaptive() && d.Guard == nil {
		t = d.beyond
	}
	d.Training, d.neighbours, d.runs = t, make([][]int, ranges), make([][4]int32, ranges)
	for r := range ranges {
		d.neighbours[r] = t.Around(r, ranges)
		middle, _ := slices.BinarySearch(d.neighbours[r], r)
		for side, run := range [][]int{d.neighbours[r][:middle], d.neighbours[r][middle:]} {
			if len(run) > 0 {
				d.runs[r][2*side], d.runs[r][2*side+1] = int32(run[0]), int32(run[len(run)-1]+t.Stride)
			}
		}
	}
	return nil
}

// independence returns the share of the training cells that count as
// independent, n/Σ|ρ_ij|²: their mean power then has the right variance.
func (d *Detector) independence() float64 {
	cells, sum := d.neighbours[d.radar.Ranges/2], 0.0
	for _, i := range cells {
		for _, j := range cells {
			rho := d.radar.Spread.CorrelationAt(i - j)
			sum += rho * rho
		}
	}
	return float64(len(cells)) / sum
}
