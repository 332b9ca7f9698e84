package text

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"bfkit/internal/sys/fault"
)

// resolveLengthUnits gives each length a unit: its own, or else the one that a title or
// the others give. It reports whether nothing gave one, so that it is metres.
func (s *sheet) resolveLengthUnits(axes *[3]coordinate) (assumed bool, err error) {
	var given []int
	var lacking []*coordinate
	for axis := range axes {
		switch k := &axes[axis]; {
		case !k.present(), k.frame == geographic:
		case k.wrong, k.polar, k.angle != "":
			return false, s.headerError(positionsHint, "gives %s, which is no coordinate in a known unit of length", quote(k.title()))
		case k.heading.unit < 0:
			lacking = append(lacking, k)
		case !slices.Contains(given, k.heading.unit):
			given = append(given, k.heading.unit)
		}
	}
	unit, where, doubt := s.proseUnit(axes)
	switch {
	case unit >= 0 && len(given) > 0 && !slices.Contains(given, unit) && lacking == nil:
		s.warn(where, "gives another unit than the columns do, and theirs is taken")
	case unit >= 0 && doubt == nil:
	case len(given) > 1 && lacking != nil:
		return false, s.headerError(positionsHint, "has several units, and none for %c", "xyz"[lacking[0].axis])
	case len(given) > 0:
		if unit = given[0]; unit != 0 && axes[2].frame == vertical && lacking != nil && !slices.Contains(lacking, &axes[2]) && len(lacking) == 2 {
			s.warn(s.top(), "gives a unit only for %s, which is taken for x and y too", quote(axes[2].name))
		}
	case doubt != nil:
		return false, doubt
	case lacking != nil:
		unit, assumed = 0, true
	}
	for _, k := range lacking {
		k.heading.unit = unit
	}
	unknown := slices.IndexFunc(axes[:], func(k coordinate) bool {
		return k.present() && k.unknown != nil && (assumed || !positionWords.name(k.name))
	})
	taken := "the columns are taken as " + describeAxes(*axes)
	if unknown >= 0 {
		s.warn(s.top(), "has the word %s, which is not understood, so %s; a header such as \"x (m)\" would settle it", quote(axes[unknown].unknown[0]), taken)
	} else if assumed {
		err = s.checkProse(positionWords, taken, positionsHint)
	}
	return assumed, err
}

// proseUnit returns the unit of length that a title or comment states, or −1. The
// error is for one that is only suggested, or that cannot be used.
func (s *sheet) proseUnit(axes *[3]coordinate) (unit int, where line, doubt error) {
	unit = -1
	for _, m := range s.mentions(positionWords) {
		length := lengthOf(m.unit)
		unclear := fault.WithHint(m.line.blame("suggests that the positions are in %s", m.unit), "%s", positionsHint)
		switch angle := length < 0 && !otherUnit().MatchString(m.unit); {
		case angle && axes[0].frame == geographic && m.role == stated:
			axes[0].angle, axes[1].angle = cmp.Or(axes[0].angle, m.unit), cmp.Or(axes[1].angle, m.unit)
		case m.role > labelling, m.role == passing, m.unit == "db", m.role != stated && (angle || length == 0):
		case m.role != stated:
			doubt = unclear
		case length < 0, unit >= 0 && unit != length:
			return -1, m.line, unclear
		default:
			unit, where = length, m.line
		}
	}
	if unit >= 0 {
		return unit, where, nil
	}
	return unit, where, doubt
}

// checkAmounts is for positions taken as metres. It warns of another unit that is
// mentioned in passing, and of a "pitch of 42 mm" where the positions show a 42.
func (s *sheet) checkAmounts(positions [][3]float64) {
	for _, m := range s.mentions(positionWords) {
		shown := func(p [3]float64) bool {
			q := positions[0]
			return slices.ContainsFunc([]float64{math.Hypot(p[0], p[1]), math.Hypot(math.Hypot(p[0]-q[0], p[1]-q[1]), p[2]-q[2])},
				func(d float64) bool { return math.Abs(d-m.amount) < m.amount/200 })
		}
		// Small round amounts, such as an accuracy of 1 mm, match by chance.
		if lengthOf(m.unit) > 0 && (m.role == passing || m.role == measuring && m.amount > 2 && slices.ContainsFunc(positions, shown)) {
			s.warn(m.line, "suggests %s, but the positions are taken as metres; a header such as %s would settle it", m.unit, quote(fmt.Sprintf("x (%s)", m.unit)))
			return
		}
	}
}
