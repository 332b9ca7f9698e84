package results

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/io/parquet"
)

// Limits on what is read.
const (
	largestFile  = 256 << 20
	longestCause = 500
)

// Merge returns the saved results in the files, in order, as one campaign.
//
// A file whose name ends in .failed stands for a capture that could not be
// evaluated: its first line names the capture, and the rest is the error.
//
// A result that comes again, from the same file or another, counts once, with a warning.
func Merge(paths []string) (*Results, error) {
	all := new(Results)
	var settings []Setting
	seen := map[[sha256.Size]byte]bool{}
	for _, path := range paths {
		r, err := open(path)
		if err != nil {
			return nil, err
		}
		before := len(seen)
		all.Captures, all.Failures = appendNew(all.Captures, r.Captures, seen), appendNew(all.Failures, r.Failures, seen)
		if len(seen)-before < len(r.Captures)+len(r.Failures) {
			console.Warn(path + ": repeats results that were already given, which count once")
		}
		settings = append(settings, r.Settings...)
	}
	all.Settings = Distinct(settings)
	return all, nil
}

// appendNew appends those of more whose JSON has not been seen.
func appendNew[T Capture | Failure](list, more []T, seen map[[sha256.Size]byte]bool) []T {
	for _, result := range more {
		encoded, _ := json.Marshal(result) // it was decoded from JSON
		if sum := sha256.Sum256(encoded); !seen[sum] {
			list, seen[sum] = append(list, result), true
		}
	}
	return list
}

func open(path string) (*Results, error) {
	f := os.Stdin
	if path != "-" {
		var err error
		if f, err = os.Open(path); err != nil {
			return nil, err
		}
		defer f.Close()
	}
	// A capture given by mistake may be huge, so look before reading it all.
	var content bytes.Buffer
	if _, err := io.CopyN(&content, f, 4096); err != nil && err != io.EOF {
		return nil, err
	}
	if name, ok := strings.CutSuffix(path, ".failed"); ok {
		return &Results{Failures: []Failure{failure(name, content.String())}}, nil
	}
	if isParquet(content.Bytes()) || bytes.HasPrefix(bytes.TrimSpace(content.Bytes()), []byte("{")) {
		if _, err := io.CopyN(&content, f, largestFile); err == nil {
			return nil, fmt.Errorf("%s: over %d MB, which is too large for saved results", path, largestFile>>20)
		} else if err != io.EOF {
			return nil, err
		}
	}
	r, err := decode(content.Bytes())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func isParquet(content []byte) bool { return bytes.HasPrefix(content, []byte("PAR1")) }

// decode reads what WriteJSON or WriteParquet wrote about captures.
func decode(content []byte) (*Results, error) {
	const remedy = "--merge takes what `bfkit evaluate CAPTURE -o FILE.json` or `-o FILE.parquet` wrote"
	if isParquet(content) {
		meta, err := parquet.ReadMeta(bytes.NewReader(content), int64(len(content)))
		if err != nil {
			return nil, err
		}
		content = []byte(meta)
	}
	if text := bytes.TrimSpace(content); len(text) > 0 && text[0] != '{' {
		return nil, fault.WithHint(errors.New("not saved results: of a report's formats, only JSON and parquet hold all that a summary needs"), remedy)
	}
	var h header
	if json.Unmarshal(content, &h) != nil {
		return nil, fault.WithHint(errors.New("not saved results, or cut short"), remedy)
	}
	switch {
	case h.Kind != kind || h.FormatVersion < 1:
		return nil, fault.WithHint(errors.New("not results saved by evaluate"), remedy)
	case h.FormatVersion > FormatVersion:
		return nil, fault.WithHint(fmt.Errorf("format version %d, but this bfkit reads up to version %d", h.FormatVersion, FormatVersion), "upgrade bfkit")
	}
	r := new(Results)
	if err := json.Unmarshal(content, r); err != nil {
		return nil, fmt.Errorf("damaged results: %w", err)
	}
	if len(r.Captures)+len(r.Failures) == 0 {
		return nil, fault.WithHint(errors.New("the results are of no capture; simulated studies cannot be merged"), remedy)
	}
	return r, nil
}

// failure reads the text of a .failed file, whose name stands in if the text has none.
func failure(name, text string) Failure {
	first, rest, _ := strings.Cut(text, "\n")
	if first = strings.TrimSuffix(first, "\r"); first != "" {
		name = first
	}
	// Warnings may come before the error.
	if _, after, ok := strings.Cut(rest, "bfkit: error: "); ok {
		rest = strings.ReplaceAll(after, "\nbfkit: ", "; ")
	}
	cause := []rune(strings.TrimPrefix(strings.Join(strings.Fields(rest), " "), name+": "))
	if len(cause) > longestCause {
		cause = append(cause[:longestCause], '…')
	}
	if len(cause) == 0 {
		return Failure{name, "no cause was recorded"}
	}
	return Failure{name, string(cause)}
}

// Distinct returns each setting once, with the first few of the values it took.
func Distinct(settings []Setting) []Setting {
	const most = 3
	var names []string
	values := map[string][]string{}
	for _, s := range settings {
		seen := values[s.Name]
		if seen == nil {
			names = append(names, s.Name)
		}
		if len(seen) > most || slices.Contains(seen, s.Value) {
			continue
		}
		if len(seen) == most {
			s.Value = "and others"
		}
		values[s.Name] = append(seen, s.Value)
	}
	merged := make([]Setting, len(names))
	for i, name := range names {
		merged[i] = Setting{name, strings.Join(values[name], " | ")}
	}
	return merged
}
