package mmwave

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/charset"
)

const wholeFile = "give the .cfg that was sent to the radar, whole and unchanged"

// commands lists those that bear on the samples, with the least and the most
// values that they have in any release of the SDK.
var commands = map[string][2]int{
	"flushCfg": {0, 0}, "dfeDataOutputMode": {1, 1}, "channelCfg": {3, 5}, "adcCfg": {2, 2}, "adcbufCfg": {4, 5},
	"profileCfg": {14, 14}, "chirpCfg": {8, 8}, "frameCfg": {7, 7}, "bpmCfg": {3, 4}, "lvdsStreamCfg": {3, 4},
	"advFrameCfg": {0, 99}, "subFrameCfg": {0, 99}, "chirpComnCfg": {0, 99}, "chirpTimingCfg": {0, 99},
}

// config is the commands in force, in the order of the file.
type config []*line

// line is a command. It keeps the first fault that is found in its values.
type line struct {
	number int
	name   string
	values []float64
	err    error
}

func parse(r io.Reader) (c config, err error) {
	all, err := charset.Decode(r)
	if err != nil {
		return nil, fault.WithHint(err, wholeFile)
	}
	for i, s := range strings.Split(all, "\n") {
		for _, mark := range []string{"%", "#", "//"} {
			s, _, _ = strings.Cut(s, mark)
		}
		// A copy from the radar's terminal has its prompt before each command.
		if _, command, prompted := strings.Cut(s, ":/>"); prompted {
			s = command
		}
		words := strings.Fields(s)
		if len(words) == 0 {
			continue
		}
		l := &line{number: i + 1}
		for name := range commands {
			if strings.EqualFold(name, words[0]) {
				l.name = name
			} else if len(words[0]) > len(name) && mangled(words[0], name) {
				return nil, fault.WithHint(fmt.Errorf("line %d: %.40q is not a command", l.number, words[0]), "write one command a line, with spaces between its values")
			}
		}
		switch l.name {
		case "":
		case "flushCfg":
			c = nil
		default:
			if err := l.parseValues(words[1:]); err != nil {
				return nil, err
			}
			c = append(c, l)
		}
	}
	return c, nil
}

// mangled reports whether word is name with punctuation or values stuck to it,
// which must not pass for some other command.
func mangled(word, name string) bool {
	letters := strings.FieldsFunc(word, func(c rune) bool { return c|0x20 < 'a' || c|0x20 > 'z' })
	return len(letters) > 0 && strings.EqualFold(letters[0], name)
}

func (l *line) parseValues(words []string) error {
	for _, word := range words {
		v, err := strconv.ParseFloat(word, 64)
		if mask, hexErr := strconv.ParseUint(word, 0, 32); err != nil && hexErr == nil {
			v, err = float64(mask), nil
		}
		if err != nil || math.IsNaN(v-v) {
			return fault.WithHint(l.errorf("%.40q is not a number", word), "write numbers with a decimal point, and spaces between them")
		}
		l.values = append(l.values, v)
	}
	if limits := commands[l.name]; len(words) < limits[0] || len(words) > limits[1] {
		return fault.WithHint(l.errorf("it has %d values, not %d", len(words), min(max(len(words), limits[0]), limits[1])), wholeFile)
	}
	return nil
}

// find returns the last command of a name whose values match, or nil.
func (c config) find(name string, matches func(values []float64) bool) *line {
	for _, l := range slices.Backward(c) {
		if l.name == name && matches(l.values) {
			return l
		}
	}
	return nil
}

func (c config) last(name string) (*line, error) {
	if l := c.find(name, func([]float64) bool { return true }); l != nil {
		return l, nil
	}
	return nil, fault.WithHint(fmt.Errorf("it has no %s command", name), wholeFile)
}

func (l *line) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s: %s", l.number, l.name, fmt.Sprintf(format, args...))
}

// refuse is the error for a sound command that cannot be honoured.
func (l *line) refuse(why string) error {
	return fault.WithHint(l.errorf("%s", why), "in place of --radar, describe the samples with --dtype, --shape, --axes and --iq, and the sweep with --slope and --rate")
}

// between returns value i, which what names, if it lies from low to high.
func (l *line) between(i int, what string, low, high float64) float64 {
	v := l.values[i]
	if low <= v && v <= high {
		return v
	}
	if l.err == nil {
		l.err = fault.WithHint(l.errorf("%s is %g, but must be from %g to %g", what, v, low, high), wholeFile)
	}
	return low
}

// whole is between for a whole number.
func (l *line) whole(i int, what string, low, high int) int {
	v := l.between(i, what, float64(low), float64(high))
	if v != math.Trunc(v) && l.err == nil {
		l.err = fault.WithHint(l.errorf("%s is %g, but must be a whole number", what, v), wholeFile)
	}
	return int(v)
}
