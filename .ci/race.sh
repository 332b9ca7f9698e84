#!/usr/bin/env bash
# Runs the concurrent code under the race detector.
set -euo pipefail
cd "$(dirname "$0")/.."
go=${GO:-go}

# Several threads even on one core, and no second's sleep as each command exits.
export CGO_ENABLED=1 GOMAXPROCS=4 GORACE=atexit_sleep_ms=0

# Prints the packages whose source matches a pattern.
packages() {
	grep -rlE --include='*.go' "$@" . | xargs -n 1 dirname | sort -u
}

# All the tests of the packages that start goroutines, but for io/hdf5 and the command.
mapfile -t starters < <(packages --exclude-dir=cmd --exclude-dir=hdf5 --exclude='*_test.go' '^\s*go \w|\.Go\(')
"$go" test -race "${starters[@]}"

# These decode chunks in parallel. The package's other tests mostly walk indexes, slowly.
"$go" test -race ./io/hdf5 -run '^(TestAnyRangeFromMemoryOrScratch|TestDamageIsNamedCheaply)$'

# The numerics are slow under the detector, so of those only the tests that vary the threads.
threaded='Test\w*(Threads|ByAnyRoute|LongCapture)'
mapfile -t users < <(packages "^func $threaded")
"$go" test -race -run "^$threaded" "${users[@]}"

# These sessions run cells, streams and trials on the workers, through every layer.
"$go" test -race ./cmd/bfkit -run '^TestScripts$/^(cells|pipeline|evaluate_capture|evaluate_study)$'
