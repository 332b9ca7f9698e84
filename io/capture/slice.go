package capture

import (
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
)

// term is one comma-separated part of a NumPy index.
type term struct {
	kind        termKind
	start, stop *int // an index is held in start
	step        int
}

type termKind int

const (
	termSlice termKind = iota
	termIndex
	termEllipsis
)

// pick is the value of --select, --rows or --channels.
type pick struct {
	flag, text string
	terms      []term // nil if the flag was not given
}

type picks struct{ cut, rows, channels pick }

func parsePicks(o Options) (p picks, err error) {
	if p.cut, err = parsePick("--select", o.Select, true); err != nil {
		return p, err
	}
	if p.rows, err = parsePick("--rows", o.Rows, false); err != nil {
		return p, err
	}
	p.channels, err = parsePick("--channels", o.Channels, false)
	return p, err
}

func parsePick(flag, text string, ellipsis bool) (pick, error) {
	p := pick{flag: flag, text: text}
	if text == "" {
		return p, nil
	}
	list := strings.TrimSpace(text)
	if strings.HasPrefix(list, "[") && strings.HasSuffix(list, "]") {
		list = list[1 : len(list)-1]
	}
	for part := range strings.SplitSeq(strings.TrimSuffix(list, ","), ",") {
		t, ok := parseTerm(strings.TrimSpace(part))
		if !ok || t.kind == termEllipsis && !ellipsis {
			return p, fault.WithHint(fault.Usagef("%s %q: %q is neither an index nor a slice", flag, text, part),
				"write whole numbers, counted from 0, and slices START:STOP:STEP as in NumPy, with commas between them")
		}
		ellipsis = ellipsis && t.kind != termEllipsis
		p.terms = append(p.terms, t)
	}
	return p, nil
}

func parseTerm(text string) (t term, ok bool) {
	if text == "..." {
		return term{kind: termEllipsis}, true
	}
	var numbers [3]*int
	parts := strings.Split(text, ":")
	if text == "" || len(parts) > len(numbers) {
		return t, false
	}
	for i, part := range parts {
		if part = strings.TrimSpace(part); part == "" {
			continue
		}
		n, err := strconv.ParseInt(part, 10, 60) // leaves room for sums
		if err != nil {
			return t, false
		}
		numbers[i] = new(int(n))
	}
	t = term{start: numbers[0], stop: numbers[1], step: 1}
	if len(parts) == 1 {
		t.kind = termIndex
	}
	if numbers[2] != nil {
		t.step = *numbers[2]
	}
	return t, t.step != 0
}

// span is the indices start, start+step, …, of which there are count.
type span struct{ start, step, count int }

func (s span) last() int { return s.start + (s.count-1)*s.step }

type spans []span

func (list spans) count() int {
	n := 0
	for _, s := range list {
		n = min(n+s.count, 1<<61)
	}
	return n
}

// rising reports whether every index is above the one before.
func (list spans) rising() bool {
	for i, s := range list {
		if s.step < 0 || i > 0 && s.start <= list[i-1].last() {
			return false
		}
	}
	return true
}

// resolve applies one of p's terms to an axis of size things, by NumPy's rules.
func (p pick) resolve(t term, size int, things string) (span, error) {
	if t.kind == termIndex {
		if i := *t.start; i < -size || i >= size {
			return span{}, fault.WithHint(fault.Usagef("%s %s: index %d is out of range for %d %s", p.flag, p.text, i, size, things),
				"indices count from 0, so the last is %d", size-1)
		}
		return span{start: (*t.start + size) % size, step: 1, count: 1}, nil
	}
	low, high := 0, size
	start, stop, sign := low, high, 1
	if t.step < 0 {
		low, high = -1, size-1
		start, stop, sign = high, low, -1
	}
	bound := func(given *int, otherwise int) int {
		switch {
		case given == nil:
			return otherwise
		case *given < 0:
			return max(*given+size, low)
		}
		return min(*given, high)
	}
	start, stop = bound(t.start, start), bound(t.stop, stop)
	s := span{start: start, step: t.step, count: max(0, (stop-start+t.step-sign)/t.step)}
	if s.count < 2 {
		s.step = 1
	}
	return s, nil
}

// list applies all of p's terms to one axis. No terms take the whole of it.
func (p pick) list(size int, things string) (spans, error) {
	if p.terms == nil {
		return spans{{step: 1, count: size}}, nil
	}
	list := make(spans, len(p.terms))
	for i, t := range p.terms {
		var err error
		if list[i], err = p.resolve(t, size, things); err != nil {
			return nil, err
		}
	}
	if list = slices.DeleteFunc(list, func(s span) bool { return s.count == 0 }); len(list) == 0 {
		return nil, p.nothing(size, things)
	}
	return list, nil
}

func (p pick) nothing(size int, things string) error {
	return fault.WithHint(fault.Usagef("%s %s picks none of the %d %s", p.flag, p.text, size, things),
		"a slice START:STOP counts from 0 and stops before STOP")
}
