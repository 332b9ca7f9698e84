package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"bfkit/internal/units"
)

// Range is the span of an axis. The zero Range follows the data.
type Range struct {
	Min, Max float64
}

// extent returns the span of the finite values, and (0, 0) if there are none.
func extent(values ...[]float64) Range {
	r := Range{math.Inf(1), math.Inf(-1)}
	for _, vs := range values {
		for _, v := range vs {
			if finite(v) {
				r = Range{min(r.Min, v), max(r.Max, v)}
			}
		}
	}
	if r.Min > r.Max {
		return Range{}
	}
	return r
}

// or returns r if it was set, and otherwise data.
func (r Range) or(data Range) Range {
	if r.Min < r.Max {
		return r
	}
	return data
}

// padded widens r at each end by a share of its span, and never leaves it empty.
func (r Range) padded(share float64) Range {
	size := max(math.Abs(r.Min), math.Abs(r.Max))
	if r.Max-r.Min <= 1e-9*max(size, 1e-3) {
		pad := max(1, size/100)
		return Range{r.Min - pad, r.Max + pad}
	}
	pad := share * (r.Max - r.Min)
	return Range{r.Min - pad, r.Max + pad}
}

func (r Range) apply(axis *plot.Axis) { axis.Min, axis.Max = r.Min, r.Max }

// roundTicks returns at most ten ticks, 1, 2 or 5 times a power of ten apart.
func roundTicks(from, to float64) []plot.Tick {
	unit := math.Pow(10, math.Floor(math.Log10((to-from)/9)))
	step := 10 * unit
	for _, m := range []float64{5, 2, 1} {
		if (to-from)/(m*unit) < 9.9 {
			step = m * unit
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks []plot.Tick
	for i := range 11 {
		v := (math.Ceil(from/step) + float64(i)) * step // adding 0 also turns −0 into 0
		if v > to+step/1e6 {
			break
		}
		label := strconv.FormatFloat(v, 'f', decimals, 64)
		if len(label) > 9 {
			label = strconv.FormatFloat(v, 'g', 6, 64)
		}
		ticks = append(ticks, plot.Tick{Value: min(v, to), Label: label})
	}
	return ticks
}

// Scale says how an axis is ticked.
type Scale int

// The scales.
const (
	Decimal  Scale = iota
	Degrees        // at the usual fractions of a turn
	Bearings       // the same, labelled from 0 to under 360 wherever they lie
)

func (s Scale) apply(axis *plot.Axis) {
	if s != Decimal {
		axis.Tick.Marker = plot.TickerFunc(s.angleTicks)
	}
}

func (s Scale) angleTicks(from, to float64) []plot.Tick {
	ticks := roundTicks(from, to)
	if span := to - from; span > 90 {
		step := 15 * math.Ceil(span/15/8.4)
		ticks = nil
		for v := math.Ceil(from/step) * step; v <= to; v += step {
			ticks = append(ticks, plot.Tick{Value: v, Label: strconv.Itoa(int(v))})
		}
	}
	for i, tick := range ticks {
		if s == Bearings && (tick.Value < 0 || tick.Value >= 360) {
			ticks[i].Label = strconv.FormatFloat(units.Bearing(tick.Value), 'f', -1, 64)
		}
	}
	return ticks
}

// wholeTicks returns those of roundTicks that are whole numbers.
func wholeTicks(from, to float64) []plot.Tick {
	var ticks []plot.Tick
	for _, tick := range roundTicks(from, to) {
		if whole := math.Round(tick.Value); math.Abs(tick.Value-whole) < 1e-6 {
			ticks = append(ticks, plot.Tick{Value: tick.Value, Label: strconv.Itoa(int(whole))})
		}
	}
	return ticks
}

// logTicks returns ticks at round multiples of the powers of ten, fewer as the span widens.
func logTicks(from, to float64) []plot.Tick {
	multiples := []float64{1, 2, 5}
	if to/from > 1e4 {
		multiples = []float64{1}
	} else if to/from < 20 {
		multiples = []float64{1, 2, 3, 5, 7}
	}
	var ticks []plot.Tick
	for e := math.Floor(math.Log10(from)); e <= math.Log10(to); e++ {
		for _, m := range multiples {
			if v := m * math.Pow(10, e); from <= v && v <= to {
				ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 6, 64)})
			}
		}
	}
	if len(ticks) < 2 {
		return roundTicks(from, to)
	}
	return ticks
}
