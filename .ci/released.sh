#!/usr/bin/env bash
# Usage: .ci/released.sh BFKIT
# Builds each released commit from the history, and checks that the exported API and
# the binary BFKIT keep what it offered. scripts/released/doc.go gives the rules.
set -euo pipefail
today=$(realpath "$1")
cd "$(dirname "$0")/.."
go=${GO:-go}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

GOBIN=$scratch "$go" install golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
"$scratch/apidiff" -m -w "$scratch/today.api" bfkit

status=0
for commit in $(<scripts/released/releases.txt); do
	if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
		echo "The released commit $commit is not in this copy's history." >&2
		echo "Use a full clone; 'git fetch --unshallow' completes a shallow one." >&2
		exit 1
	fi
	old=$scratch/$commit
	mkdir "$old"
	git archive "$commit" | tar -x -C "$old"
	(cd "$old" && "$go" build -buildvcs=false -o bfkit ./cmd/bfkit && "$scratch/apidiff" -m -w api bfkit)

	# apidiff exits 0 on a break, and lists the internal packages that it skips on standard error.
	breaks=$("$scratch/apidiff" -m -incompatible "$old/api" "$scratch/today.api" 2>"$scratch/log") || { cat "$scratch/log" >&2 && exit 1; }
	if [[ -n $breaks ]]; then
		printf 'The exported API of %s is broken:\n%s\n' "$commit" "$breaks" >&2
		status=1
	fi
	"$go" test -count=1 ./scripts/released -release "$commit" -old "$old/bfkit" -new "$today" || status=1
done
exit "$status"
