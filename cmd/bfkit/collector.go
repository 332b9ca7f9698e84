package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// delayFirstCollection puts off the first garbage collection until the heap
// reaches 48 MB, from 4 MB. Most runs are then over before it, and the longer
// ones collect as usual from there on.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(1200)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
