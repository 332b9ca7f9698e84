package text

import "bfkit/internal/sys/fault"

// resolveUnit gives f a unit: its own, or the one that a title or comment states. Only a magnitude may have none.
func (s *sheet) resolveUnit(f *factor, mentions []mention) error {
	if f.wrong {
		return s.headerError(complexHint, "gives %s, whose unit is not known", quote(f.title()))
	}
	if f.isComplex() {
		return nil
	}
	if f.meaning.unit.part == entire {
		if err := s.unitFromProse(f, mentions); err != nil {
			return err
		}
	}
	switch bare := f.meaning.unit.part == entire; {
	case bare && f.part == phase:
		return s.headerError(`head the column "phase (deg)" or "phase (rad)"`, "does not say whether the phase is in degrees or radians")
	case bare && f.part == delay:
		return s.headerError(`head the column "delay (us)", or with s, ms, ns, ps or samples`, "does not say what unit the delay is in")
	case bare && f.opposite:
		return s.headerError(`head the column "loss (dB)" or "loss (linear)"`, "does not say whether the loss is in decibels")
	case bare && (f.unknown != nil || f.deviation != ""):
		s.warn(s.top(), "has the word %s, which leaves the unit open, so the values are taken as linear gains; \"gain (linear)\" or \"gain (dB)\" would settle it",
			quote(append(f.unknown, f.deviation)[0]))
	case f.meaning.unit == linear && f.deviation != "":
		s.warn(s.top(), "has the word %s, but the values are taken as linear gains in amplitude, 1 being nominal", quote(f.deviation))
	}
	return nil
}

func (s *sheet) unitFromProse(f *factor, mentions []mention) error {
	var doubts []mention
	for _, m := range mentions {
		switch unit := measureOf(m.unit); {
		case unit.part != f.part, m.role > passing, m.role != stated && unit == linear:
		case m.role != stated:
			doubts = append(doubts, m)
		case f.meaning.unit.part != entire && f.meaning.unit != unit:
			return fault.WithHint(m.line.blame("gives the unit %s, where %s was given", unit.symbol, f.meaning.unit.symbol), "%s", complexHint)
		default:
			f.meaning.unit = unit
			if said := meaningOf(m.line.text); f.name == "" && said.part == f.part {
				f.opposite = said.opposite
			}
		}
	}
	if f.meaning.unit.part != entire || doubts == nil {
		return nil
	}
	if m := doubts[0]; m.role == suggested {
		return fault.WithHint(m.line.blame("suggests that the values are in %s", measureOf(m.unit).symbol), "%s", complexHint)
	} else if f.part == magnitude {
		s.warn(m.line, "mentions decibels, but the values are taken as linear gains; \"gain (linear)\" or \"gain (dB)\" would settle it")
	}
	return nil
}
