package text

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
)

// half is the real or the imaginary part that a column's name says it holds, and the
// other words of that name, which its partner shares.
type half struct {
	part part // entire if it is neither
	rest string
}

// halfOf reads a name. The letter i is the real part beside q, and with ri the imaginary part beside r.
func halfOf(name string, ri bool) (h half) {
	var rest []string
	for _, w := range wordsOf(inPhase().ReplaceAllString(name, "inphase")) {
		switch p := partWords[w]; {
		case h.part == entire && ri && w == "r":
			h.part = realPart
		case h.part == entire && ri && w == "i":
			h.part = imaginaryPart
		case h.part == entire && (p == realPart || p == imaginaryPart):
			h.part = p
		default:
			rest = append(rest, w)
		}
	}
	h.rest = strings.Join(rest, " ")
	return h
}

func isPartName(name string) bool { return halfOf(name, false).part != entire }

// pair joins columns whose names differ only in the word for the real or the
// imaginary part. A pair stands where its first column does.
func (f *seriesForm) pair(columns []int) (sensors []sensorColumns, err error) {
	names := make([]string, len(columns))
	for i, j := range columns {
		names[i] = f.label(j)
	}
	says := func(test func(word string) bool) bool {
		return slices.ContainsFunc(names, func(name string) bool {
			return slices.ContainsFunc(wordsOf(inPhase().ReplaceAllString(name, "inphase")), test)
		})
	}
	has := func(p part) bool { return says(func(w string) bool { return partWords[w] == p }) }
	if has(phase) && has(magnitude) {
		return nil, fault.WithHint(fmt.Errorf("the columns %s are magnitudes and phases, not samples", f.list()), "save real and imaginary parts, headed re and im")
	}
	// Lone letters may also be those of columns headed a, b, c and so on.
	letter := func(l string) bool { return says(func(w string) bool { return w == l }) }
	ri := letter("r") && letter("i") && !has(imaginaryPart)
	paired := (ri || has(imaginaryPart) && has(realPart)) && !(letter("h") && letter("j"))
	open := map[half]int{}
	for i, name := range names {
		m := halfOf(name, ri)
		if !paired || m.part == entire {
			sensors = append(sensors, sensorColumns{columns[i], -1})
			continue
		}
		partner := half{realPart + imaginaryPart - m.part, m.rest}
		k, found := open[partner]
		if delete(open, partner); !found {
			k, sensors = len(sensors), append(sensors, sensorColumns{-1, -2})
			open[m] = k
		}
		if m.part == realPart {
			sensors[k].re = columns[i]
		} else {
			sensors[k].im = columns[i]
		}
	}
	for _, c := range sensors {
		if c.re < 0 || c.im < -1 {
			return nil, fault.WithHint(fmt.Errorf("column %s is a real or an imaginary part without its partner", quote(f.names[max(c.re, c.im)])),
				"name the two alike, as ch1_re and ch1_im; or %s", columnsHint)
		}
	}
	return sensors, nil
}

// checkAlike refuses a stray column beside sensors that are numbered or complex.
func (f *seriesForm) checkAlike(sensors []sensorColumns) error {
	if f.names == nil {
		return nil
	}
	kind := func(c sensorColumns) string {
		if c.im >= 0 {
			return "a pair"
		}
		return digitRun().ReplaceAllString(strings.Join(wordsOf(f.names[c.re]), ""), "*")
	}
	sizes := map[string]int{}
	for _, c := range sensors {
		sizes[kind(c)]++
	}
	for _, c := range sensors {
		if sizes[kind(c)] == 1 && len(sizes) > 1 && (len(sizes) < len(sensors) || sizes["a pair"] > 0) && c.im < 0 {
			return fault.WithHint(fmt.Errorf("column %s may not be a sensor like the others, among %s", quote(f.names[c.re]), f.list()), "%s", columnsHint)
		}
	}
	return nil
}

// checkOrder warns of sensors that are numbered out of order, as ch1, ch10, ch2.
func (s *Series) checkOrder() {
	before := -1
	for i, c := range s.sensors {
		numbers := digitRun().FindAllString(s.form.label(c.re), 2)
		if len(numbers) != 1 {
			return
		}
		n, _ := strconv.Atoi(numbers[0]) // the largest int if it is too long
		if n < before {
			s.warn("the sensors are taken in the order of the file, in which %s follows %s; --columns gives another",
				quote(s.form.label(c.re)), quote(s.form.label(s.sensors[i-1].re)))
			return
		}
		before = n
	}
}
