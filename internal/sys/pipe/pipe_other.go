//go:build !linux

package pipe

import "os"

// Widen does nothing, since only Linux lets a pipe be resized.
func Widen(*os.File) {}
