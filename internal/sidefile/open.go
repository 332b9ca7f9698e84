package sidefile

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/input"
)

// Split returns the parts of FILE:VARIABLE. A file whose own name has a colon is taken whole.
func Split(name string) (path, variable string) {
	for at := len(name); at > 0; at = strings.LastIndexByte(name[:at], ':') {
		if _, err := os.Stat(name[:at]); err == nil || name[:at] == "-" {
			return name[:at], strings.TrimPrefix(name[at:], ":")
		}
	}
	return name, ""
}

func open(name string) (in *input.File, variable string, err error) {
	path, variable := Split(name)
	in, err = input.Open(path)
	return in, variable, err
}

// unitSuffix matches a variable whose name says that it is not in metres, or not a linear gain.
const unitSuffix = `(?i)(^|[_./])(mm|cm|km|ft|inch|lambda|wavelengths|lat_?lon|lon_?lat|db|deg|rad|phases?|delays?|[mun]s)$`

// binary reads a small array of finite numbers. It returns nil if in is in no binary format.
func binary(in *input.File, variable string) (*mat.CDense, error) {
	bare := string(in.Peek(6)) == "\x93NUMPY"
	m, err := capture.ReadMatrix(in, variable)
	switch isText := errors.Is(err, capture.ErrUnknownFormat); {
	case variable != "" && (isText || bare):
		return nil, fault.WithHint(fault.Usagef("%s has no variables", in.Name), "leave out :%s", variable)
	case isText:
		return nil, nil
	case err != nil && strings.Contains(fault.Hint(err), "--var"):
		// The message names the variables. That flag is for the capture's.
		return nil, fault.WithHint(errors.New(strings.Replace(err.Error(), ", so --var is needed", "", 1)), "name the array after a colon, as in %s:NAME", in.Name)
	case err != nil:
		return nil, err
	}
	raw := m.RawCMatrix()
	if at := slices.IndexFunc(raw.Data, linalg.NotFinite); at >= 0 {
		return nil, fault.WithHint(fmt.Errorf("%s: the value in row %d, column %d is %v", in.Name, at/raw.Cols, at%raw.Cols, raw.Data[at]),
			"every value must be a finite number")
	}
	if variable != "" && regexp.MustCompile(unitSuffix).MatchString(variable) {
		console.Warn(fmt.Sprintf("%s: %q is taken as metres or as linear gains, whatever its name; only text can give another unit", in.Name, variable))
	}
	return m, nil
}

// reportRead prints the warnings of a text reader and returns its error, each under
// the name of the file.
func reportRead(in *input.File, warnings []string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name, err)
	}
	for _, warning := range warnings {
		console.Warn(in.Name + ": " + warning)
	}
	return nil
}
