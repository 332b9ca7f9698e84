package text

import (
	"regexp"
	"sync"
)

// pattern is a regular expression that is compiled on first use. Compiling all
// of this package's at start-up would add a millisecond to every command.
type pattern func() *regexp.Regexp

func lazily(expression string) pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
