package capture

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"bfkit/io/hdf5"
	"bfkit/io/internal/pattern"
	"bfkit/io/internal/stamp"
)

// These match the name of an attribute, in lower case and with only its letters.
var (
	rateName  = pattern.Lazy(`^(?:sampl(?:e|ing)(?:rate|freq|frequency)|samplespersecond|samprate|fs|rate)(?:in)?(hz|khz|mhz|)$`)
	startName = pattern.Lazy(`^(starttime|timecoveragestart)(utc)?$`)
	rateText  = pattern.Lazy(`(?i)^\s*([0-9.e+]+)\s*(hz|khz|mhz|)\s*$`)
)

func letters(name string) string {
	return strings.Map(func(c rune) rune {
		if !unicode.IsLetter(c) {
			return -1
		}
		return unicode.ToLower(c)
	}, name)
}

// attribute returns the attribute with a name, or one with no value.
func attribute(all []hdf5.Attribute, name string) hdf5.Attribute {
	if i := slices.IndexFunc(all, func(a hdf5.Attribute) bool { return a.Name == name }); i >= 0 {
		return all[i]
	}
	return hdf5.Attribute{}
}

func rateAttributes(all []hdf5.Attribute) []hdf5.Attribute {
	return slices.DeleteFunc(slices.Clone(all), func(a hdf5.Attribute) bool { return !rateName().MatchString(letters(a.Name)) })
}

// hertz returns the value of a rate attribute, or 0 if it is not one positive number.
func hertz(a hdf5.Attribute) (rate float64) {
	unit := rateName().FindStringSubmatch(letters(a.Name))[1]
	if m := rateText().FindStringSubmatch(a.Text); m != nil {
		rate, _ = strconv.ParseFloat(m[1], 64) // 0 if it is no number
		unit = cmp.Or(strings.ToLower(m[2]), unit)
	} else if len(a.Numbers) > 0 && slices.Min(a.Numbers) == slices.Max(a.Numbers) {
		rate = a.Numbers[0]
	}
	if rate *= map[string]float64{"": 1, "hz": 1, "khz": 1e3, "mhz": 1e6}[unit]; rate > 0 && !math.IsInf(rate, 0) {
		return rate
	}
	return 0
}

// adoptAttributes takes NetCDF's packing from the attributes of a dataset. It takes
// the sample rate and the start from them, or else from the nearest group above.
func (a *array) adoptAttributes(root *hdf5.Object, dataset hdf5.Member) error {
	all, err := dataset.Attributes()
	if err == nil {
		err = a.adoptPacking(all)
	}
	rated := false
	for name := dataset.Name; err == nil; {
		rated = rated || a.adoptRate(rateAttributes(all))
		a.adoptStart(all)
		if name == "." {
			break
		}
		name = path.Dir(name)
		var group *hdf5.Object
		if group, err = root.Lookup(name); err == nil {
			all, err = group.Attributes()
		}
	}
	return err
}

// adoptRate reports whether there was an attribute to take the rate from.
func (a *array) adoptRate(rates []hdf5.Attribute) bool {
	for _, r := range rates {
		switch {
		case hertz(r) == 0:
			a.warn("the attribute %s is not one positive number of hertz, so the sample rate is not known; give --rate", printable(r.Name))
			return true
		case hertz(r) != hertz(rates[0]):
			a.warn("the attributes %s and %s disagree, so the sample rate is not known; give --rate", printable(rates[0].Name), printable(r.Name))
			return true
		}
	}
	if len(rates) > 0 {
		a.rate = hertz(rates[0])
		a.remarks += ", rate from the attribute " + printable(rates[0].Name)
	}
	return len(rates) > 0
}

func (a *array) adoptStart(all []hdf5.Attribute) {
	for _, at := range all {
		if a.start.IsZero() && startName().MatchString(letters(at.Name)) {
			if a.start = stamp.Parse(at.Text); a.start.IsZero() && at.Text != "" {
				a.warnOfStart("the attribute " + printable(at.Name))
			}
		}
	}
}

// warnOfStart says that a field which should hold the start time does not.
func (a *array) warnOfStart(field string) {
	a.warn("%s is not a time such as 2024-05-01T12:00:00Z, so --join cannot align or check this file by it", field)
}
