package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"bfkit/internal/linalg/kernel"
)

// ballast is never touched, so it takes no memory. The collector counts it, and so lets
// that much more garbage gather: thousands of small cells would otherwise keep it running.
var ballast []byte

// prepareHeap puts the heap on huge pages, where the system gives them only on request.
// The first touch of small pages can take longer than all the work of a short run. The
// runtime makes no such request, but it reuses the memory of a buffer that did.
// Nothing need wait for it.
func prepareHeap() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(-1)
	ballast = make([]byte, 12<<20)
	if runtime.GOOS == "linux" {
		kernel.NewDirtyBuffer[float64](192 << 20 / 8)
	}
	runtime.GC()
	debug.SetGCPercent(usual)
	runtime.KeepAlive(ballast)
}
