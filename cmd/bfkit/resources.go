package main

import (
	"fmt"
	"os"
	"runtime"

	"bfkit/internal/frontend"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

// resourceFlags limit what a command takes of the machine. They never change
// the bytes of a result, except that a streamed capture offers fewer methods.
func resourceFlags(r *options.Flags) group {
	return group{title: "Resources", options: []option{
		{name: "threads", value: "N", usage: "the cores to use (default: BFKIT_THREADS, or all that the process is allotted)", set: setThreads},
		{name: "memory", value: "SIZE", usage: fmt.Sprintf("stream a capture that would need more than this (default %dMB)", frontend.DefaultMemory>>20), set: into(&r.Capture.Memory, byteSize)},
	}}
}

func setThreads(text string) error {
	threads, err := whole(1, 4096)(text)
	if err == nil {
		runtime.GOMAXPROCS(threads)
	}
	return err
}

// limitThreads follows the environment. Go itself follows the affinity mask and
// any cgroup limit, but Slurm may be set up to impose neither.
func limitThreads() error {
	if allotted, err := count(os.Getenv("SLURM_CPUS_PER_TASK")); err == nil {
		runtime.GOMAXPROCS(min(allotted, runtime.GOMAXPROCS(0)))
	}
	if text := os.Getenv("BFKIT_THREADS"); text != "" {
		if err := setThreads(text); err != nil {
			return fault.WithHint(fault.Usagef("BFKIT_THREADS=%s: %w", text, err), "unset it to use every core")
		}
	}
	return nil
}
