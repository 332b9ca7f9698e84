// Package rate recovers a sample rate from an interval that was stored with rounding.
package rate

import (
	"math"
	"strconv"
)

// Roundest returns the rate with the fewest digits whose interval is within a
// fraction doubt of the one given: 100 Hz, not 100.000002. An interval of up to
// three digits counts as round too, as in 1/0.003 Hz.
func Roundest(interval, doubt float64) float64 {
	for digits := 1; digits < 15; digits++ {
		if rate := round(1/interval, digits); math.Abs(rate*interval-1) <= doubt {
			return rate
		}
		if rounded := round(interval, digits); math.Abs(rounded/interval-1) <= min(doubt, 1e-6) && digits <= 3 {
			return 1 / rounded
		}
	}
	return 1 / interval
}

func round(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // a number that was just printed
	return v
}
