#!/usr/bin/env bash
# Usage: .ci/interop/check.sh BFKIT
# Writes every kind of file in every format, and reads them with NumPy and DuckDB.
set -euo pipefail
bfkit=$(realpath "$1")
here=$(realpath "$(dirname "$0")")
duckdb=@duckdb/node-api@1.5.6-r.1
readers=$here/../../build/interop

if [[ ! -e $readers/${duckdb##*@} ]]; then
	mkdir -p "$readers"
	npm install --prefix "$readers" --no-package-lock --no-audit --no-fund --ignore-scripts "$duckdb"
	touch "$readers/${duckdb##*@}"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# each NAME FORMATS COMMAND... writes NAME in each format.
each() {
	local format
	for format in $2; do "$bfkit" "${@:3}" -o "$1.$format"; done
}

all='npy npz parquet'
# More than ten sensors, since columns sorted by name would put ch10 before ch2.
scene=(--sensors 12 --snapshots 96 --interferers '-40,25')
each capture "$all" simulate "${scene[@]}" --truth truth.npz
each single "$all" simulate "${scene[@]}" --precision single --truth truth.parquet
each converted "$all" convert capture.npy --channels 3,1
each scatter "$all" scatter capture.npy
each spikes "$all" spikes scatter.parquet
each weights "$all" weights spikes.npz --look -10,0
each weight "$all" weights spikes.npz --look 0
each beams "$all" apply capture.npy --weights weights.npz
each beam "$all" beamform single.npy --look 0
each scan "$all" scan spikes.npz
each blocked "$all" spikes capture.npy --block 32

printf '0,%s,0\n' 0 0.18 0.36 0.54 >array.txt
array=(--array array.txt --speed water)
cells=("${array[@]}" --fft 16 --block 64)
each sonar "$all wav" simulate "${array[@]}" --rate 8000 --snapshots 1024 --interferers 40
each wide_scatter "$all" scatter sonar.wav "${cells[@]}"
each wide_spikes "$all" spikes wide_scatter.npz
each wide_weights "$all" weights wide_spikes.npz --look 0,10
each wide_beams "$all wav" apply sonar.wav --weights wide_weights.npz
each wide_scan "$all" scan wide_spikes.npz

tables() { "$bfkit" evaluate "${@:2}" -o "$1.json" -o "$1.csv" -o "$1.parquet" >/dev/null; }
tables report capture.npy --look 0
tables study "${scene[@]}" --sweep snr=0,10 --trials 4 --methods das,spiked
printf 'cut, "short".npy\nit is cut short\n' >cut.failed
tables summary --merge report.json cut.failed

NODE_PATH=$readers/node_modules node "$here/duckdb.cjs" ./*.parquet ./*.csv ./*.json >duckdb.out
"${PYTHON:-/usr/bin/python3}" "$here/compare.py" duckdb.out
