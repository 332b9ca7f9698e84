package text

import (
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// degreesPattern matches an angle with its marks. The groups are a hemisphere, a sign,
// degrees, minutes, seconds and a hemisphere again. dot is the decimal mark.
func degreesPattern(dot string) string {
	number := `([0-9]{1,3}(?:` + dot + `[0-9]+)?)`
	return `(?:\b([NSEW]) ?|(-)|\b)` + number + `(?: ?[°º](?: ?` + number + ` ?['′’](?: ?` + number + `(?:""|"|″|''))?)?)?(?:[ ,;\t]*([NSEW])\b)?`
}

var (
	pointDegrees = pattern.Lazy(degreesPattern(`\.`))
	commaDegrees = pattern.Lazy(degreesPattern(`[.,]`))
	// colonDegrees and spacedDegrees match 47:07:23.4N and 47 07 23.4 N.
	colonDegrees  = pattern.Lazy(`\b([0-9]{1,3}):([0-9]{1,2}):([0-9]{1,2}(?:\.[0-9]+)?)( ?[NSEW]\b)`)
	spacedDegrees = pattern.Lazy(`(^|[^0-9.])([0-9]{1,3}) ([0-9]{1,2}) ([0-9]{1,2}(?:\.[0-9]+)?)( ?[NSEW]\b)`)
)

// decimalDegrees rewrites pairs such as 47°07'23"N 8.5°W as signed decimal
// degrees. For each line that had a pair, it returns the axis of each member: 'y'
// for a latitude, 'x' for a longitude, and '?' if no hemisphere tells.
func decimalDegrees(text string) (string, map[int]string) {
	pairs := map[int]string{}
	if !strings.ContainsAny(text, "NS°º") || isXML(text) {
		return text, pairs
	}
	lines := strings.SplitN(text, "\n", maxLines)
	for i, l := range lines {
		if commentMark().MatchString(l) || !strings.ContainsAny(l, "NS°º") {
			continue
		}
		angle, dot := pointDegrees(), "."
		if strings.ContainsAny(l, ";\t") && strings.Contains(l, ",") && !strings.Contains(l, ".") {
			angle, dot = commaDegrees(), ","
		}
		l = spacedDegrees().ReplaceAllString(colonDegrees().ReplaceAllString(l, `$1°$2'$3″$4`), `$1$2°$3'$4″$5`)
		var axes string
		l = angle.ReplaceAllStringFunc(l, func(match string) string {
			m := angle.FindStringSubmatch(match)
			if m == nil || m[1]+m[6] == "" && !strings.ContainsAny(match, "°º") || m[1] != "" && !strings.ContainsAny(match, ".,°º") {
				return match // a plain number, or a label such as N1
			}
			var parts [3]float64
			for k := range parts {
				v, _ := parseNumber(m[3+k]) // a part that is missing is 0
				parts[k] = real(v)
			}
			value, side := parts[0]+parts[1]/60+parts[2]/3600, m[1]+m[6]
			if len(side) > 1 || parts[1] >= 60 || parts[2] >= 60 || m[2] != "" && side != "" {
				return match
			}
			if m[2] != "" || side == "S" || side == "W" {
				value = -value
			}
			axes += map[string]string{"N": "y", "S": "y", "E": "x", "W": "x", "": "?"}[side]
			return strings.Replace(strconv.FormatFloat(value, 'f', 12, 64), ".", dot, 1)
		})
		if axes == "xy" || axes == "yx" || axes == "??" {
			lines[i], pairs[i+1] = l, axes
		}
	}
	return strings.Join(lines, "\n"), pairs
}

// nameByHemispheres names the columns that decimalDegrees rewrote, and checks them against a header.
func (s *sheet) nameByHemispheres(pairs map[int]string) error {
	order := pairs[s.rows[0].number]
	for _, l := range s.rows {
		if pairs[l.number] != order {
			return fault.WithHint(l.blame("does not write its degrees as line %d does", s.rows[0].number), "%s", earthHint)
		}
	}
	if order == "" {
		return nil
	}
	rewritten := slices.DeleteFunc(s.data(), func(c *column) bool { return !rewrittenDegrees().MatchString(c.cells[0]) })
	if len(rewritten) != 2 {
		return s.headerError(earthHint, "has degrees that do not fill two columns")
	}
	for j, c := range rewritten {
		h, axis := headingOf(c.name), strings.IndexByte("xy", order[j])
		switch {
		case axis < 0 && h.frame == geographic:
		case axis < 0 || h.frame == geographic && h.axis != axis:
			return s.headerError(earthHint, "leaves it open which of its degrees are the latitude")
		default:
			c.name = []string{"longitude", "latitude"}[axis]
		}
	}
	for _, c := range s.data() {
		if c.name == "" && len(s.data()) == 3 && c != s.data()[0] {
			c.name = "height"
		}
	}
	return nil
}

var rewrittenDegrees = pattern.Lazy(`[.,][0-9]{12}$`)
