package released

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const tolerance = 1e-6

// deepestNull is the level in dB under which a null's depth is only rounding.
const deepestNull = -150

// demand is how much of a member has to stay as it was.
type demand int

const (
	nothing demand = iota
	presence
	form // its type and shape, and that it is finite
	values
)

// leeway lists the members of which less than their values is demanded. The first match holds.
var leeway = []struct {
	improving bool // only on a line whose results may improve
	members   *regexp.Regexp
	demand    demand
}{
	// How many different choices auto makes over the cells is part of its result.
	{true, regexp.MustCompile(`/choices/#\d+/`), nothing},
	// Advice and prose, and how the iteration went.
	{false, regexp.MustCompile(`/(notes?|warnings/try-auto)(/|$)|/(conclusion|findings)/`), nothing},
	{false, regexp.MustCompile(`/warnings$`), nothing}, // each warning is demanded by its key
	{false, regexp.MustCompile(`/(conclusion|findings|description|layout|text|reason|cause|regularised|convergence/(iterations|residual))$`), presence},
	// In any report: the estimated diagnosis, the methods that may improve, and so the ranking.
	{false, regexp.MustCompile(`/diagnosis/.*/`), nothing},
	{false, regexp.MustCompile(`/diagnosis/|/verdict$|[/_](auto|reconstruct)(#\d+)?/`), presence},
	// The beams of auto and reconstruct, and what they chose.
	{true, regexp.MustCompile(`/(choices|signal_assumed|warnings)/|^[^/]+/shrinkage/`), nothing},
	{true, regexp.MustCompile(`/shrinkage(/|$)`), presence},
	{true, regexp.MustCompile(`^[^/]+/(array(/.*)?|beams|weights(/re)?)$`), form},
	// The estimates of evaluate.
	{true, regexp.MustCompile(`/(\w*estimate_db|power_\w+|gain_over_das_db|test_\w+|source_\w+|doubt_db)$`), presence},
}

func demandOf(name string, mayImprove bool) demand {
	for _, l := range leeway {
		if (mayImprove || !l.improving) && l.members.MatchString(name) {
			return l.demand
		}
	}
	return values
}

type difference struct{ member, what string }

// differences lists how an outcome breaks the promise made by that of a release.
func differences(want, got outcome, mayImprove bool) (found []difference) {
	if got.Status != want.Status {
		return []difference{{"status", fmt.Sprintf("%d, was %d: %s", got.Status, want.Status, got.Stderr)}}
	}
	for _, file := range slices.Sorted(maps.Keys(want.Files)) {
		content, written := got.Files[file]
		if !written {
			found = append(found, difference{file, "is not written"})
			continue
		}
		old, oldErr := readMembers(file, want.Files[file])
		today, err := readMembers(file, content)
		if oldErr != nil || err != nil {
			found = append(found, difference{file, fmt.Sprintf("cannot be read: the release's: %v; today's: %v", oldErr, err)})
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(old)) {
			if what := change(name, old[name], today[name], demandOf(name, mayImprove)); what != "" {
				found = append(found, difference{name, what})
			}
		}
	}
	return found
}

// change says how a member falls short of a demand, or returns "".
func change(name string, old, today member, d demand) string {
	switch {
	case d >= presence && today.form == "":
		return "is gone"
	case d <= presence:
		return ""
	case today.form != old.form:
		return fmt.Sprintf("is %s, was %s", today.form, old.form)
	case old.form == "default" && (strings.HasPrefix(today.text, old.text+", ") || strings.HasPrefix(today.text, old.text+"; ")):
		return "" // a further clause, for a new kind of input
	case today.text != old.text || len(today.values) != len(old.values):
		return fmt.Sprintf("is %s%v, was %s%v", today.text, today.values, old.text, old.values)
	}
	scale := old.scale
	for _, v := range old.values {
		if finite(v) {
			scale = max(scale, cmplx.Abs(v))
		}
	}
	for i, was := range old.values {
		switch is := today.values[i]; {
		case is == was, cmplx.IsNaN(is) && cmplx.IsNaN(was), cmplx.Abs(is-was) <= tolerance*scale:
		case d == form && finite(is):
		case strings.Contains(name, "_db") && math.Max(real(is), real(was)) < deepestNull:
		default:
			return fmt.Sprintf("element %d is %v, was %v", i, is, was)
		}
	}
	return ""
}

func finite(v complex128) bool { return !cmplx.IsNaN(v) && !cmplx.IsInf(v) }

// byteDifferences lists every way in which two outcomes are not the same.
func byteDifferences(want, got outcome) (found []string) {
	if got.Status != want.Status {
		found = append(found, fmt.Sprintf("exit status %d, was %d", got.Status, want.Status))
	}
	if got.Stderr != want.Stderr {
		found = append(found, fmt.Sprintf("standard error is\n%swas\n%s", got.Stderr, want.Stderr))
	}
	names := maps.Clone(want.Files)
	maps.Copy(names, got.Files)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		old, was := want.Files[name]
		today, is := got.Files[name]
		switch {
		case is != was:
			found = append(found, fmt.Sprintf("%s is written: %t, was: %t", name, is, was))
		case !bytes.Equal(old, today):
			found = append(found, name+" differs "+firstDifference(old, today))
		}
	}
	if len(found) > 0 && got.Status == want.Status { // the members tell more than the bytes
		for _, d := range differences(want, got, false) {
			found = append(found, d.member+": "+d.what)
		}
	}
	return found
}

func firstDifference(old, today []byte) string {
	at := 0
	for at < min(len(old), len(today)) && old[at] == today[at] {
		at++
	}
	around := func(b []byte) []byte {
		if !utf8.Valid(b) { // meta is UTF-32
			return bytes.ReplaceAll(b[max(0, at-80):min(len(b), at+80)], []byte{0}, nil)
		}
		return b[max(0, at-40):min(len(b), at+60)]
	}
	return fmt.Sprintf("from byte %d:\n is  %q\n was %q", at, around(today), around(old))
}
