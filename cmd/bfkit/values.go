package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// mostValues bounds a list that a range spells out.
const mostValues = 100_000

// parser reads the value of a flag.
type parser[T any] func(string) (T, error)

// into returns the setter that stores what parse reads.
func into[T any](dst *T, parse parser[T]) func(string) error {
	return func(text string) (err error) {
		*dst, err = parse(text)
		return err
	}
}

// pointer is parse for a value that may be absent.
func pointer[T any](parse parser[T]) parser[*T] {
	return func(text string) (*T, error) {
		v, err := parse(text)
		return &v, err
	}
}

// orWords is parse with words that stand for values.
func orWords[T any](words map[string]T, parse parser[T]) parser[T] {
	return func(text string) (T, error) {
		if v, ok := words[strings.ToLower(text)]; ok {
			return v, nil
		}
		return parse(text)
	}
}

func verbatim(text string) (string, error) { return text, nil }

func switchOn(string) (bool, error) { return true, nil }

func names(text string) ([]string, error) { return strings.Split(text, ","), nil }

func oneOf(choices []string) parser[string] {
	return func(text string) (string, error) {
		if !slices.Contains(choices, text) {
			return "", fmt.Errorf("it must be one of %s", strings.Join(choices, ", "))
		}
		return text, nil
	}
}

// number reads a finite decimal number.
func number(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v-v) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	return v, nil
}

// satisfying is number with a condition, which must completes in "it must be …".
func satisfying(ok func(float64) bool, must string) parser[float64] {
	return func(text string) (float64, error) {
		v, err := number(text)
		if err == nil && !ok(v) {
			err = errors.New("it must be " + must)
		}
		return v, err
	}
}

func positive(text string) (float64, error) {
	return satisfying(func(v float64) bool { return v > 0 }, "above 0")(text)
}

func between(low, high float64) parser[float64] {
	return satisfying(func(v float64) bool { return low <= v && v <= high }, fmt.Sprintf("from %g to %g", low, high))
}

// fraction reads a number strictly between 0 and 1.
func fraction(text string) (float64, error) {
	return satisfying(func(v float64) bool { return 0 < v && v < 1 }, "above 0 and under 1")(text)
}

// whole reads an integer, which may be written as 1e5 or 010.
func whole(low, high int) parser[int] {
	return func(text string) (int, error) {
		v, err := number(text)
		if err != nil || v != math.Trunc(v) || v < float64(low) || v > float64(high) {
			return 0, fmt.Errorf("it must be a whole number from %d to %d", low, high)
		}
		return int(v), nil
	}
}

// count reads a whole number above 0.
func count(text string) (int, error) {
	v, err := whole(1, 1<<50)(text)
	if err != nil {
		err = errors.New("it must be a whole number above 0")
	}
	return v, err
}

// numbers reads a list, such as 0,10,30, whose items may be ranges FROM:STEP:TO.
func numbers(item parser[float64]) parser[[]float64] {
	return func(text string) (list []float64, err error) {
		for part := range strings.SplitSeq(text, ",") {
			var ends []float64
			for i, field := range strings.Split(part, ":") {
				parse := item
				if i == 1 {
					parse = number
				}
				v, err := parse(field)
				if err != nil {
					return nil, err
				}
				ends = append(ends, v)
			}
			if len(ends) > 1 {
				if ends, err = spell(ends); err != nil {
					return nil, err
				}
			}
			list = append(list, ends...)
		}
		return list, nil
	}
}

// spell returns the values of a range from its start, step and end.
func spell(r []float64) (list []float64, err error) {
	if len(r) != 3 {
		return nil, errors.New("a range is FROM:STEP:TO, such as -90:1:90")
	}
	steps := math.Floor((r[2]-r[0])/r[1] + 1e-9)
	// A long step that misses the end is most likely NumPy's order, FROM:TO:STEP.
	if !(steps >= 0) || r[1] == 0 || steps < 2 && math.Abs(r[0]+steps*r[1]-r[2]) > 1e-9 {
		return nil, fmt.Errorf("steps of %g do not lead from %g to %g; a range is FROM:STEP:TO", r[1], r[0], r[2])
	}
	if steps >= mostValues {
		return nil, fmt.Errorf("the range has over %d values", mostValues)
	}
	for i := range int(steps) + 1 {
		list = append(list, math.Round((r[0]+float64(i)*r[1])*1e9)/1e9)
	}
	return list, nil
}

// azimuths reads a list of angles.
func azimuths(text string) ([]float64, error) { return numbers(between(-360, 360))(text) }

// band reads LOW:HIGH, or LOW,HIGH.
func band(text string) ([]float64, error) {
	ends, err := numbers(number)(strings.Replace(text, ":", ",", 1))
	if err != nil || len(ends) != 2 || ends[0] > ends[1] {
		return nil, errors.New("it must be LOW:HIGH in hertz, such as 300:3400")
	}
	return ends, nil
}

// byteSize reads a size such as 512MB or 2G. A bare number is in MB.
func byteSize(text string) (int64, error) {
	digits := strings.TrimRight(text, "kKmMgGtTiIbB ")
	unit := strings.ToLower(strings.TrimSpace(text[len(digits):]))
	shift, known := map[string]int{"": 20, "b": 0}[unit]
	if !known {
		shift, known = map[string]int{"k": 10, "m": 20, "g": 30, "t": 40}[strings.TrimSuffix(strings.TrimSuffix(unit, "b"), "i")]
	}
	v, err := positive(digits)
	if size := math.Ldexp(v, shift); err == nil && known && size >= 1 && size < 1<<60 {
		return int64(size), nil
	}
	return 0, errors.New("it must be a size such as 512MB or 2GB")
}
