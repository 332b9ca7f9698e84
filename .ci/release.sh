#!/usr/bin/env bash
# Usage: .ci/release.sh SCRATCH
# Checks what users get: an installation, and the Linux archive, both under SCRATCH.
set -euo pipefail
scratch=$1
prefix="$scratch/a prefix"

make install PREFIX="$prefix"
"$prefix/bin/bfkit" --version | grep -E '^bfkit [0-9.]+ \(commit [^,]+, linux/.*, kernel .+\)$'
for page in "$prefix"/share/man/man1/*.1; do
	complaints=$(LC_ALL=C.UTF-8 man --warnings -l "$page" 2>&1 >/dev/null)
	[[ -z $complaints ]] || { echo "$page: $complaints" && exit 1; }
done
PATH="$prefix/bin:$PATH" man -w bfkit bfkit-scatter
make uninstall PREFIX="$prefix"
test -z "$(find "$prefix" -type f)"

make dist PLATFORMS="linux/$(go env GOARCH)"
(cd dist && sha256sum --check SHA256SUMS)
tar -xzf dist/bfkit_*_linux_*.tar.gz -C "$scratch"
cd "$scratch"/bfkit_*_linux_*
test -s README.md -a -s THIRD_PARTY_LICENSES.txt -a -s share/man/man1/bfkit.1
if ldd bfkit 2>/dev/null; then
	echo 'the binary is not static' && exit 1
fi
./bfkit simulate -o capture.npy
./bfkit scatter capture.npy | ./bfkit spikes | ./bfkit weights --look 0 | ./bfkit apply capture.npy -o beam.npy
./bfkit beamform capture.npy --look 0 | cmp - beam.npy
./bfkit evaluate capture.npy --look 0 --methods das,spiked -o report.html
