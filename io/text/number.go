package text

import (
	"strconv"
	"strings"
	"unicode"

	"bfkit/io/internal/pattern"
)

const unsigned = `(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?`

var (
	// imaginaryFirst matches the j2 of 1+j2.
	imaginaryFirst = pattern.Lazy(`i\*?(` + unsigned + `)$`)
	// missing matches what programs write where they have no number.
	missing = pattern.Lazy(`(?i)^([+-]?(nan|inf|infinity)|#?n/?a|null|none|-+|\?+|#[a-z/0]+[!?]|#{3,})$`)
	date    = pattern.Lazy(`^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}(T.*)?$|^[0-9]{1,2}(:[0-9]{2}){1,2}$`)
	name    = pattern.Lazy(`^[\pL#][\pL_-]*[0-9]+$`)

	// respell turns decimal commas, Fortran's exponents and engineers' j into what strconv reads.
	respell = strings.NewReplacer(",", ".", "d", "e", "j", "i", "*i", "i", "*j", "i", " + ", "+", " - ", "-", " +", "+", " -", "-", "+ ", "+", "- ", "-")
)

// parseNumber reads a finite real or complex number, such as 1,5 or (1+2j) or 1 - 2e-3i.
func parseNumber(s string) (complex128, bool) {
	if len(s) > 2 && s[0] == '(' && s[len(s)-1] == ')' {
		// In accounts (5) is −5.
		if s = strings.TrimSpace(s[1 : len(s)-1]); !hasImaginary(s) {
			return 0, false
		}
	}
	if !hasDigit(s) || strings.Trim(s, "0123456789.,+-* eEdDiIjJ") != "" {
		return 0, false
	}
	s = respell.Replace(strings.ToLower(s))
	switch at := strings.IndexByte(s, 'i'); {
	case at == 0: // i1 is a name
		return 0, false
	case at > 0 && at < len(s)-1:
		s = imaginaryFirst().ReplaceAllString(s, "${1}i")
	case at > 0 && (s[at-1] == '+' || s[at-1] == '-'):
		s = s[:at] + "1i"
	}
	v, err := strconv.ParseComplex(s, 128)
	return v, err == nil
}

func isNumber(s string) bool {
	_, ok := parseNumber(s)
	return ok
}

func hasDigit(s string) bool     { return strings.ContainsAny(s, "0123456789") }
func hasImaginary(s string) bool { return strings.ContainsAny(s, "ijIJ") }

// meantAsNumber reports whether s is a number, stands for a missing one, or
// looks like one mistyped: 0.O5 and 5mm do, and mic5 and a date do not.
func meantAsNumber(s string) bool {
	if isNumber(s) || missing().MatchString(s) {
		return true
	}
	letters := 0
	for _, c := range s {
		if unicode.IsLetter(c) {
			letters++
		}
	}
	return hasDigit(s) && letters <= 2 && !name().MatchString(s) && !date().MatchString(s)
}
