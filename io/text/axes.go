package text

import (
	"cmp"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/internal/pattern"
)

// coordinate is a column, and what is known of it. The column is nil for an axis that has none.
type coordinate struct {
	*column
	heading
}

func coordinateOf(c *column) coordinate {
	h := headingOf(c.name)
	// Beside latitude and longitude, a column of units is that of the height.
	if c.unit != "" && !(h.frame == geographic && isLength(strings.ToLower(c.unit))) {
		h = headingOf(c.title())
	}
	return coordinate{c, h}
}

var (
	// axisMeaning matches "z is depth", "+x points north" and the like.
	axisMeaning  = pattern.Lazy(`(?i)\b([xyz])\b(?:[-:=>(\[ ]+|axis|is|are|points?|pointing|runs|increases|increasing|measured|positive|\+|to(?:wards?)?|the|true)+(\pL+)`)
	namedFrame   = pattern.Lazy(`\b(NE[DU]|NWU)\b`)
	byColumns    = pattern.Lazy(`(?i)\brows( are\b|:)|\b[23] ?(x|×|by) ?[nm]\b|\bcolumn (per|for each)\b|\bper column\b|\beach column\b`)
	verticalWord = pattern.Lazy(`(?i)\b(depths|heights|vertical|vla)\b`)
	initials     = map[string]string{
		"e": "east", "n": "north", "u": "up", "d": "down", "h": "height", "de": "east", "dn": "north", "du": "up",
	}
)

// spellOutInitials rewrites a header such as "e, n, u". Alone, n would number the rows.
func spellOutInitials(text string) string {
	return initialsLine().ReplaceAllStringFunc(text, func(l string) string {
		words := wordsOf(l)
		has := func(names ...string) bool {
			return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(names, w) })
		}
		onEarth := slices.ContainsFunc(words, func(w string) bool { return directionOf(w).frame == geographic })
		plain := !slices.ContainsFunc(words, func(w string) bool { return w == "x" || w == "y" || w == "s" || w == "w" })
		return word().ReplaceAllStringFunc(l, func(w string) string {
			long := initials[strings.ToLower(w)]
			if long == "height" && onEarth || long != "" && !onEarth && plain && has("e", "de") && has("n", "dn") {
				return long
			}
			return w
		})
	})
}

var initialsLine = pattern.Lazy(`(?im)^[^0-9\n]*(\b|_)(d?e|h)(\b|_)[^0-9\n]*$`)

// axes returns the column of each axis.
func (s *sheet) axes() (axes [3]coordinate, err error) {
	if !slices.ContainsFunc(s.columns, func(c *column) bool { return positionWords.name(c.name) }) {
		// No position has more than three numbers, so such rows are the coordinates.
		if data := s.data(); len(s.rows) <= 3 && len(data) > 3 && !(len(data) == 4 && data[0].numbersRows() && len(s.rows) > 1) {
			s.transpose()
			if err := s.nameColumns(positionWords); err != nil {
				return axes, err
			}
		}
	}
	if data := s.data(); len(data) == 4 && data[0].name == "" && data[0].numbersRows() {
		data[0].name = "index"
	}
	s.order(positionWords)
	if axes, err = s.namedAxes(); err == nil && !slices.ContainsFunc(axes[:], coordinate.present) {
		axes, err = s.unnamedAxes()
	}
	if err != nil {
		return axes, err
	}
	if len(s.rows) == len(s.data()) && s.columns[0].row.number == 0 {
		if l, found := s.proseWith(byColumns().MatchString); found && len(s.rows) > 1 {
			s.warn(l, "suggests a column for each sensor, but each row is taken as one; start the rows with x, y and z if they are the coordinates")
		}
	}
	return s.orient(axes)
}

func (c coordinate) present() bool { return c.column != nil }

// proseWith returns the first title or comment that passes the test.
func (s *sheet) proseWith(test func(string) bool) (line, bool) {
	for _, l := range s.prose() {
		if l = s.original(l); test(l.text + l.remark) {
			return l, true
		}
	}
	return line{}, false
}

// namedAxes returns the column that each axis has by name, preferring x to x_error.
// Latitude and longitude are taken unless there are lengths for both.
func (s *sheet) namedAxes() (axes [3]coordinate, err error) {
	var named []coordinate
	for _, c := range s.columns {
		// The label of a sensor may well be headed "port".
		if k := coordinateOf(c); k.coordinate() && (c.numeric() || k.rank < 2) {
			named = append(named, k)
		}
	}
	slices.SortStableFunc(named, func(a, b coordinate) int { return cmp.Compare(a.rank, b.rank) })
	has := func(axis int, onEarth bool) bool {
		return slices.ContainsFunc(named, func(k coordinate) bool { return k.axis == axis && (k.frame == geographic) == onEarth })
	}
	onEarth := (has(0, true) || has(1, true)) && !(has(0, false) && has(1, false))
	for _, k := range named {
		switch held := axes[k.axis]; {
		case k.axis < 2 && (k.frame == geographic) != onEarth:
		case k.frame == geographic && k.wrong:
			return axes, s.headerError(earthHint, "gives %s, which is not in degrees or radians", quote(k.title()))
		case !held.present():
			axes[k.axis] = k
		case held.rank < k.rank:
		case k.frame == vertical && k.constant(): // the same depth of burial, say
		case held.frame == vertical && held.constant():
			axes[k.axis] = k
		default:
			return axes, s.headerError(positionsHint, "has two columns for %c", "xyz"[k.axis])
		}
	}
	x, y := axes[0], axes[1]
	switch {
	case onEarth && !(x.present() && y.present()):
		return axes, s.headerError(earthHint, "has a latitude or a longitude without the other")
	case x.present() && y.present() && (x.frame == body) != (y.frame == body):
		return axes, s.headerError(positionsHint, "gives %s and %s, which need not be at right angles", quote(x.name), quote(y.name))
	case x.present() && y.present() && axes[2].present():
		return axes, nil
	}
	for _, c := range s.data() {
		k := coordinateOf(c)
		switch stray := !k.coordinate() || k.frame <= body && k.frame != axes[k.axis].frame && !onEarth; {
		case k.polar:
			return axes, s.headerError(positionsHint, "gives %s, and polar coordinates are not read, since their conventions differ", quote(c.name))
		case named != nil && stray && !c.counts():
			return axes, s.headerError(positionsHint, "has the column %s, which may be a coordinate", quote(c.name))
		}
	}
	return axes, nil
}

func (s *sheet) unnamedAxes() (axes [3]coordinate, err error) {
	columns := s.data()
	if len(columns) == 4 && columns[0].counts() {
		columns = columns[1:]
	} else if len(columns) > 1 && len(s.rows) > 2 && columns[0].name != "" && columns[0].counts() {
		return axes, s.headerError(positionsHint, "has the column %s, which may be a coordinate or number the rows", quote(columns[0].name))
	}
	if len(columns) < 1 || len(columns) > 3 {
		return axes, s.headerError(positionsHint, "has %d columns of numbers, and a position has one to three", len(columns))
	}
	for j, c := range columns {
		if len(columns) == 1 {
			j = 1
		}
		axes[j] = coordinateOf(c)
		axes[j].direction = direction{lettered, j, false}
	}
	if l, found := s.proseWith(verticalWord().MatchString); found && len(columns) == 1 {
		s.warn(l, "suggests a vertical array, but the values are taken as y; head them \"depth\" or \"height\" to put them on z")
	}
	irregular := func(c *column) bool { return !c.constant() && !c.numbersRows() }
	if len(s.rows) > 3 && len(s.data()) == len(s.columns) && columns[0].numbersRows() && slices.ContainsFunc(columns[1:], irregular) {
		s.warn(s.top(), "starts a column that may number the sensors, and is taken as x; a header would settle it")
	}
	return axes, s.checkUnnamed(columns)
}

// orient moves x, y and z to where the header or a comment says that they point.
// A compass places them. "Ahead" and "left" only describe the user's own frame.
func (s *sheet) orient(given [3]coordinate) (axes [3]coordinate, err error) {
	var said [3]direction
	where := s.top()
	for _, l := range s.prose() {
		l = s.original(l)
		text := l.text + l.remark
		if name := namedFrame().FindString(text); name != "" && !aside().MatchString(text[:strings.Index(text, name)]) {
			said, where = [3]direction{{compass, 1, false}, {compass, 0, name[1] == 'W'}, {vertical, 2, name[2] == 'D'}}, l
		}
		if l.number == s.header.number && !l.comment {
			text = l.remark
		}
		for _, m := range axisMeaning().FindAllStringSubmatch(text, -1) {
			w := strings.ToLower(m[2])
			// In "x y z depth", depth is another column.
			heads := slices.ContainsFunc(s.columns, func(c *column) bool { return slices.Contains(wordsOf(c.name), w) })
			if d := directionOf(w); d.frame > lettered && !heads && w != "long" {
				said[directionOf(strings.ToLower(m[1])).axis], where = d, l
			}
		}
	}
	moved := false
	for axis, k := range given {
		if !k.present() {
			continue
		}
		switch d := cmp.Or(k.also, said[axis]); {
		case k.frame == geographic:
			k.reversed = k.also.reversed
		case k.frame != lettered || d.frame == 0 || d.frame == body:
		case d.frame == vertical && axis != 2 && !d.reversed: // y is up on a board that lies flat, too
			s.warn(where, "says that %c is up, but bfkit measures elevation toward z", "xyz"[axis])
		default:
			moved, k.direction = moved || d.axis != axis && d.frame != geographic, d
		}
		if axes[k.axis].present() {
			return axes, fault.WithHint(where.blame("leaves two columns for %c", "xyz"[k.axis]), "head the columns east, north and up")
		}
		axes[k.axis] = k
	}
	if moved {
		s.warn(where, "has its own axes, which are turned so that x is east, y north and z up")
	}
	if (axes[0].frame == geographic) != (axes[1].frame == geographic) {
		return axes, fault.WithHint(where.blame("has a latitude or a longitude without the other"), "%s", earthHint)
	}
	return axes, nil
}
