package main

import (
	"fmt"
	"runtime"

	"bfkit/internal/linalg"
)

func version() string {
	return fmt.Sprintf("bfkit (%s/%s, kernel %s)", runtime.GOOS, runtime.GOARCH, linalg.Kernel())
}
