package parquet

import (
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"bfkit/io/internal/table"
)

// candidates returns the numeric columns, but for those that pandas recorded as an index or a duration.
func candidates(f *table.File) []*table.Column {
	var pandas struct {
		Indexes []json.RawMessage `json:"index_columns"` // names, or ranges that are not stored
		Columns []struct {
			Field string `json:"field_name"`
			Type  string `json:"numpy_type"`
		}
	}
	skip := map[string]bool{}
	if json.Unmarshal([]byte(f.Lookup("pandas")), &pandas) == nil {
		for _, index := range pandas.Indexes {
			var name string
			if json.Unmarshal(index, &name) == nil {
				skip[name] = true
			}
		}
		for _, c := range pandas.Columns {
			skip[c.Field] = skip[c.Field] || strings.HasPrefix(c.Type, "timedelta")
		}
	}
	return slices.DeleteFunc(slices.Clone(f.Columns), func(c *table.Column) bool { return !c.Numeric() || skip[c.Name] })
}

// guess returns the sensors of f, and the numeric columns that it took for something else.
func guess(f *table.File) (sensors, leftOut []group, err error) {
	indexes, rest := split(pairUp(candidates(f)), looksLikeIndex)
	if len(rest) == 0 {
		return nil, nil, errors.New("no column looks like a sensor")
	}
	for _, g := range rest {
		if g.im == nil && halfName().MatchString(wordsOf(g.name)) {
			return nil, nil, fmt.Errorf("column %q looks like half of a complex pair, and has no partner", g.name)
		}
	}
	sensors, others, err := choose(rest)
	if err != nil {
		return nil, nil, err
	}
	return sensors, append(indexes, others...), checkUnused(f, sensors)
}

// choose takes lists before pairs, and pairs before real columns, if nothing else could be meant.
func choose(groups []group) (sensors, others []group, err error) {
	lists, plain := split(groups, func(g group) bool { return g.re.Depth() > 0 })
	pairs, reals := split(plain, func(g group) bool { return g.im != nil })
	switch {
	case len(families(lists)) > 1, len(lists) > 1 && lists[0].im != nil:
		err = errors.New("the layout is ambiguous: several columns hold lists")
	case len(lists) > 0 && (len(pairs) > 0 || numbered(reals)):
		err = errors.New("the layout is ambiguous: the sensors may be in a list, or in the columns beside it")
	case len(lists) > 0:
		return lists, reals, nil
	case len(pairs) > 0 && (numbered(reals) || len(reals) >= 2*len(pairs)):
		err = errors.New("the layout is ambiguous: there are both complex pairs and real columns")
	case len(pairs) > 0:
		return pairs, reals, nil
	case !alike(reals):
		err = errors.New("the layout is ambiguous: the numeric columns are not all named or typed alike")
	}
	return reals, nil, err
}

// numbered reports whether two of the groups differ only in their numbers.
func numbered(groups []group) bool { return len(families(groups)) < len(groups) }

// alike reports whether real columns are one numbered family, or have free names and one kind.
func alike(reals []group) bool {
	if len(families(reals)) == 1 {
		return true
	}
	return !numbered(reals) && !slices.ContainsFunc(reals, func(g group) bool {
		return g.re.Kind != reals[0].re.Kind || polarName().MatchString(wordsOf(g.name))
	})
}

// checkUnused looks among the other columns for signs that sensors is not the whole story.
func checkUnused(f *table.File, sensors []group) error {
	used, kin := map[*table.Column]bool{}, families(sensors)
	for _, g := range sensors {
		for _, c := range g.columns() {
			used[c] = true
			kin[family(c.Name)]++
		}
	}
	for _, c := range f.Columns {
		switch {
		case len(sensors) <= 2 && sensors[0].re.Depth() == 0 && !numbered(sensors) && longName().MatchString(wordsOf(c.Name)) && !digits().MatchString(c.Name):
			return fmt.Errorf("column %q suggests one row for each sensor and snapshot: pivot the table to one row for each snapshot", c.Name)
		case !used[c] && kin[family(c.Name)] > 0:
			return fmt.Errorf("column %q is named like the sensors, but holds %s unlike theirs", c.Name, c.Kind)
		}
	}
	return nil
}

// pick returns the sensors that the entries of --columns name.
func pick(f *table.File, entries []string) ([]group, error) {
	usable := candidates(f)
	groups := pairUp(usable)
	var picked []*table.Column
	seen := map[*table.Column]bool{}
	for _, entry := range expandRanges(entries, f.Columns) {
		found := match(f.Columns, usable, groups, entry, strings.Clone)
		if len(found) == 0 {
			found = match(f.Columns, usable, groups, strings.TrimSpace(entry), strings.ToLower)
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("no numeric column matches %q", entry)
		}
		for _, c := range found {
			if !c.Numeric() {
				return nil, fmt.Errorf("column %q holds %s, not numbers", c.Name, c.Kind)
			}
			if !seen[c] {
				picked, seen[c] = append(picked, c), true
			}
		}
	}
	return pairUp(picked), nil
}

// match returns the column called entry, or else the halves of the pair, or
// else the usable fields of the struct or matches of the pattern.
func match(all, usable []*table.Column, groups []group, entry string, fold func(string) string) (found []*table.Column) {
	entry = fold(entry)
	for _, c := range all {
		if fold(c.Name) == entry {
			return []*table.Column{c}
		}
	}
	// To path.Match a slash is special, and in a column's name it is not.
	unslash := func(s string) string { return strings.ReplaceAll(s, "/", "\x00") }
	matches := func(name string) bool {
		ok, _ := path.Match(unslash(entry), unslash(fold(name))) // a bad pattern matches nothing
		return ok
	}
	for _, g := range groups {
		if g.im != nil && fold(g.name) == entry {
			return g.columns()
		}
	}
	whole := map[*table.Column]bool{}
	for _, g := range groups {
		if g.im != nil && matches(g.name) {
			whole[g.re], whole[g.im] = true, true
		}
	}
	for _, c := range usable {
		if whole[c] || matches(c.Name) || strings.HasPrefix(fold(c.Name), entry+".") {
			found = append(found, c)
		}
	}
	return found
}
