# shellcheck shell=bash
# Shared by the trials of examples/batch.

# make_campaign BFKIT COUNT leaves the shell in a scratch copy of the batch, with
# COUNT small captures and a copy of BFKIT on the path. It lists the corrupt ones in corrupt.
make_campaign() {
	local i name formats=(npy npz parquet)
	scratch=$(mktemp -d)
	trap 'rm -rf "$scratch"' EXIT
	mkdir "$scratch/bin" "$scratch/captures"
	cp "$1" "$scratch/bin/bfkit"
	cp "$(dirname "${BASH_SOURCE[0]}")"/../examples/batch/{Makefile,*.sh} "$scratch"
	cd "$scratch" || exit
	export PATH=$scratch/bin:$PATH
	unset MAKEFLAGS MAKELEVEL
	for ((i = 0; i < $2; i++)); do
		printf -v name 'captures/run %04d.%s' "$i" "${formats[i % 3]}"
		bfkit simulate --sensors 12 --snapshots 96 --interferers -40,25 --seed "$i" -o "$name"
		# The first and last, and one in 250.
		if ((i % 250 == 0 || i == $2 - 1)); then
			truncate -s 5000 "$name"
			corrupt+=("$name")
		fi
	done
}

fail() {
	echo "FAIL: $1" >&2
	exit 1
}

# expect_summary OUT checks that the summary counts just the corrupt captures as failed.
expect_summary() {
	local name
	for name in "${corrupt[@]}"; do
		grep -qF "$name" "$1/summary.html" || fail "$1/summary.html does not name $name"
	done
	[[ $(grep -c ',failed,' "$1/summary.csv") == "${#corrupt[@]}" ]] || fail "$1/summary.csv has other failures than the corrupt captures"
}

# checksums OUT lists the files that have a final name.
checksums() {
	(cd "$1" && find . \( -path ./slurm -o -name '.?*' \) -prune -o -type f -print0 | xargs -0 -r sha256sum | LC_ALL=C sort)
}
