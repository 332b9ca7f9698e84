package capture

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/npy"
)

// candidate is a named thing in an npz archive, or a MAT or HDF5 file.
type candidate struct {
	name    string
	what    string // its type or class
	shape   []int
	numeric bool
	sampled bool // it has a sample rate of its own

	// Of a MATLAB variable: open is set if it is numeric, and inside if it is a cell
	// array or an array of structs.
	open   func() (*array, error)
	inside func() ([]candidate, error)
}

// rank is 2 for a numeric matrix or cube, 1 for a vector, 0 for a scalar, and -1
// for anything else.
func (c candidate) rank() int {
	if !c.numeric || slices.Contains(c.shape, 0) {
		return -1
	}
	long := 0
	for _, size := range c.shape {
		if size > 1 {
			long++
		}
	}
	return min(long, 2)
}

// entries is the product of the shape. It is a float so that it cannot overflow.
func (c candidate) entries() float64 {
	n := 1.0
	for _, size := range c.shape {
		n *= float64(size)
	}
	return n
}

// choose returns the index of the candidate called name or, with no name, of the
// only one of the highest rank.
func choose(all []candidate, name string) (int, error) {
	if len(all) == 0 {
		return 0, errors.New("holds no arrays")
	}
	if name != "" {
		return chooseByName(all, name)
	}
	best := slices.MaxFunc(all, func(a, b candidate) int { return a.rank() - b.rank() }).rank()
	isBest := func(c candidate) bool { return c.rank() == best }
	first := slices.IndexFunc(all, isBest)
	switch {
	case !slices.ContainsFunc(all[first+1:], isBest):
		return first, nil
	case best < 0:
		return 0, fault.WithHint(fmt.Errorf("holds no array of numbers, only %s", listCandidates(all)), "save the samples as one numeric matrix")
	}
	return 0, fault.WithHint(fmt.Errorf("holds several arrays, so --var is needed: %s", listCandidates(all)),
		"pick one, as in --var %s", shellWord(all[first].name))
}

func chooseByName(all []candidate, name string) (int, error) {
	for _, spelling := range []string{name, strings.TrimSuffix(name, ".npy")} {
		if i := slices.IndexFunc(all, func(c candidate) bool { return c.name == spelling }); i >= 0 {
			return i, nil
		}
	}
	// The name of a struct or a cell array stands for what it holds.
	fields := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return !within(c.name, name) })
	if len(fields) == 0 {
		return 0, fault.WithHint(fmt.Errorf("has no array %q, only %s", name, listCandidates(all)), "give one of those names to --var")
	}
	i, err := choose(fields, "")
	if err != nil {
		return 0, err
	}
	return chooseByName(all, fields[i].name)
}

// listCandidates names the likeliest few.
func listCandidates(all []candidate) string {
	const most = 12
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b candidate) int { return b.rank() - a.rank() })
	var words []string
	for _, c := range all[:min(len(all), most)] {
		words = append(words, fmt.Sprintf("%s (%s)", printable(c.name), c.words()))
	}
	if len(all) > most {
		words = append(words, fmt.Sprintf("and %d more", len(all)-most))
	}
	return strings.Join(words, ", ")
}

func (c candidate) words() string {
	if len(c.shape) == 0 {
		return c.what
	}
	return c.what + " " + strings.NewReplacer("(", "", ",)", "", ")", "", ", ", "×").Replace(npy.FormatShape(c.shape))
}

// shellWord returns a name as it can be typed after a flag.
func shellWord(name string) string {
	if word := printable(name); word != name || !strings.ContainsAny(name, "(){} ") {
		return word
	}
	return "'" + name + "'"
}

// printable quotes a name from a file if it would not show as it is.
func printable(name string) string {
	if quoted := strconv.Quote(name); quoted[1:len(quoted)-1] != name || name == "" {
		return quoted
	}
	return name
}
