// Package pattern compiles regular expressions on first use. Compiling all of
// the readers' at start-up would add a millisecond to every command.
package pattern

import (
	"regexp"
	"sync"
)

// Lazy returns a function that compiles expression once, and returns it.
func Lazy(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
