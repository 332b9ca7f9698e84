// Bfkit does robust adaptive beamforming on recorded array captures.
//
// Run `bfkit --help` for its commands.
package main

import (
	"errors"
	"fmt"
	"os"
	"syscall"

	"bfkit/internal/sys/console"
	"bfkit/internal/sys/fault"
	"bfkit/internal/sys/pipe"
)

// commands returns every command, in the order of the help.
func commands() []*subcommand {
	return []*subcommand{
		scatterCommand(),
		spikesCommand(),
		weightsCommand(),
		applyCommand(),
		beamformCommand(),
		scanCommand(),
		rangeCommand(),
		detectCommand(),
		calibrateCommand(),
		evaluateCommand(),
		simulateCommand(),
		convertCommand(),
		infoCommand(),
		completionCommand(),
		manualCommand(),
	}
}

func main() {
	go prepareHeap()
	pipe.Widen(os.Stdout)
	err := run(os.Args[1:])
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return
	}
	console.Error(err)
	if fault.IsUsage(err) {
		os.Exit(2)
	}
	os.Exit(1)
}

func run(args []string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			if os.Getenv("BFKIT_DEBUG") != "" {
				panic(cause)
			}
			err = fault.WithHint(fmt.Errorf("internal error: %v", cause), "this is a bug in bfkit; BFKIT_DEBUG=1 shows where")
		}
	}()
	return inFlags(dispatch(commands(), args))
}
