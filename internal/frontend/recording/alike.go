package recording

import (
	"fmt"
	"math"
	"slices"
	"time"

	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
)

// checkAlike refuses pieces that no join could make one capture of.
func checkAlike(pieces []piece, o Options) error {
	first := pieces[0]
	for _, p := range pieces {
		switch {
		case p.Rate == 0 && o.Resample > 0:
			return needsRate(p.name, "--resample needs the rate to start from")
		case (p.Rate == 0) != (first.Rate == 0):
			return fault.WithHint(fmt.Errorf("only one of %s and %s records its sample rate", first.name, p.name), "if they have the same, give it with --rate")
		case !sameRate(p.Rate, first.Rate) && o.Resample == 0:
			return fault.WithHint(fmt.Errorf("%s is sampled at %.10g Hz, but %s at %.10g Hz", first.name, first.Rate, p.name, p.Rate),
				"bring them to one rate, as with --resample %.10g", min(first.Rate, p.Rate))
		case p.Real != first.Real:
			return fault.WithHint(fmt.Errorf("only one of %s and %s holds complex samples", first.name, p.name), "join the files of one recording; `bfkit info` describes each")
		case p.Frequency != first.Frequency:
			return fault.WithHint(fmt.Errorf("%s has a carrier of %.10g Hz, but %s of %.10g Hz", first.name, first.Frequency, p.name, p.Frequency), "join only files that were tuned alike")
		}
	}
	return nil
}

func sameRate(a, b float64) bool { return max(a, b) <= min(a, b)*(1+1e-12) }

// combine returns what pieces that are joined in some way have in common.
func combine(pieces []piece, way string) piece {
	first := pieces[0]
	var more []string
	for _, p := range pieces[1:] {
		more = append(more, p.name)
	}
	whole := piece{name: Name(first.name, more), Info: capture.Info{
		Format: first.Format, Real: first.Real, Rate: first.Rate, Frequency: first.Frequency,
		Single: !slices.ContainsFunc(pieces, func(p piece) bool { return !p.Single }),
		Layout: joinedLayout(len(pieces), way, first.Layout),
	}}
	if !slices.ContainsFunc(pieces, func(p piece) bool { return p.FullScale != first.FullScale || p.Midpoint != first.Midpoint }) {
		whole.FullScale, whole.Midpoint = first.FullScale, first.Midpoint
	}
	said := map[string]bool{}
	for _, p := range pieces {
		for _, text := range p.Warnings {
			if !said[text] {
				said[text] = true
				whole.warn("%s: %s", p.name, text)
			}
		}
	}
	return whole
}

func joinedLayout(files int, way, first string) string {
	return fmt.Sprintf("%d files joined by %s, the first %s", files, way, first)
}

// timed reports whether every piece has a start time and a rate. It warns if only some do.
func timed(pieces []piece, whole *piece) bool {
	untimed := func(p piece) bool { return p.Start.IsZero() || p.Rate == 0 }
	i := slices.IndexFunc(pieces, untimed)
	if i >= 0 && slices.ContainsFunc(pieces, func(p piece) bool { return !p.Start.IsZero() }) {
		whole.warn("%s has no start time or no rate, so the start times of the files are not used", pieces[i].name)
	}
	return i < 0
}

// after returns the time so many seconds after t, or zero if t is.
func after(t time.Time, seconds float64) time.Time {
	if t.IsZero() {
		return t
	}
	return t.Add(time.Duration(math.Round(seconds * float64(time.Second))))
}

// rewindAll rewinds every piece.
func rewindAll(pieces []piece) error {
	for _, p := range pieces {
		if err := p.Rewind(); err != nil {
			return err
		}
	}
	return nil
}

func canRewindAll(pieces []piece) bool {
	return !slices.ContainsFunc(pieces, func(p piece) bool { return !p.CanRewind() })
}
