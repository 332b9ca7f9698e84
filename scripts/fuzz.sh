#!/usr/bin/env bash
# Usage: scripts/fuzz.sh TIME
# Fuzzes every target for TIME, one after another, since go test takes only one.
set -euo pipefail
go=${GO:-go}

for package in $("$go" list ./...); do
	targets=$("$go" test -list '^Fuzz' "$package")
	for target in $targets; do
		if [[ $target == Fuzz* ]]; then
			echo "$package: $target"
			"$go" test -run '^$' -fuzz "^$target\$" -fuzztime "$1" "$package"
		fi
	done
done
