#!/usr/bin/env bash
# Runs the batch on Slurm. `make slurm` calls submit, which queues this script
# as a job array and as a job for the summary. They run the Makefile's own rules.
set -euo pipefail

folder=$OUT/slurm
manifest=$folder/manifest

die() {
	printf 'batch: error: %s\n' "$1" >&2
	exit 1
}

# read_flags sets flags to JOB_FLAGS, and clusters to those that they send a job to, if any.
read_flags() {
	local word last=
	eval "flags=($JOB_FLAGS)"
	clusters=${SBATCH_CLUSTERS:-}
	for word in "${flags[@]}"; do
		case $last:$word in
		-M:* | --cluster:* | --clusters:*) clusters=$word ;;
		*:--cluster=* | *:--clusters=*) clusters=${word#*=} ;;
		*:-M?*) clusters=${word#-M} ;;
		esac
		last=$word
	done
}

# queue NAME SBATCH-ARGUMENT... submits a job, sets job to its number, and notes where it went.
# Later jobs follow it, since a job can wait only for one on its own cluster.
queue() {
	job=$(sbatch --parsable --export=ALL --job-name="$1" --cpus-per-task=1 "${flags[@]}" "${@:2}")
	if [[ $job == *';'* && $clusters ]]; then
		clusters=${job#*;}
		flags+=(--clusters="$clusters")
	fi
	job=${job%%;*}
	echo "$job" >>"$folder/jobs"
	echo "$clusters" >"$folder/clusters"
}

# check_last_run fails if a job of the last run is in its queue, even in a hidden partition.
check_last_run() {
	local last=$clusters queued
	[[ -s $folder/jobs ]] || return 0
	[[ ! -e $folder/clusters ]] || last=$(<"$folder/clusters")
	queued=$(squeue --all ${last:+"--clusters=$last"} --noheader --user="$(id -un)" --format=%F) ||
		die "cannot tell whether the last run has ended; if it has, remove $folder/jobs"
	if grep -Fxqf "$folder/jobs" <<<"$queued"; then
		die "the last run is still in the queue; wait for it, or: scancel ${last:+--clusters=$last }$(paste -sd ' ' "$folder/jobs")"
	fi
}

# array_limit prints the least MaxArraySize of the clusters. scontrol asks one at a time.
array_limit() {
	local names=("") name
	[[ -z $clusters || $clusters == all ]] || IFS=, read -ra names <<<"$clusters"
	for name in "${names[@]}"; do
		scontrol ${name:+"--clusters=$name"} show config || exit
	done | awk '$1 == "MaxArraySize" { print $3 }' | sort -n | sed -n 1p
}

# submit MAKEFILE queues the captures whose stamps are on standard input.
step_submit() {
	local count limit each tasks flags clusters job after=()
	command -v sbatch >/dev/null || die "cannot find sbatch; run this where Slurm takes jobs"
	[[ $MAX_TASKS =~ ^[1-9][0-9]*$ ]] || die "MAX_TASKS=$MAX_TASKS is not a whole number above 0"
	mkdir -p "$folder"
	read_flags
	check_last_run
	: >"$folder/jobs"
	cat >"$manifest"
	rm -f "$OUT"/summary.{html,csv,json}

	# The jobs take the settings of Make's command line, but none of its options.
	if [[ $MAKEFLAGS == *'-- '* ]]; then MAKEFLAGS="-- ${MAKEFLAGS#*-- }"; else MAKEFLAGS=; fi
	unset MAKELEVEL

	count=$(wc -l <"$manifest")
	if ((count > 0)); then
		limit=$(array_limit)
		((limit > 0)) || die "this cluster allows no job arrays"
		limit=$((MAX_TASKS < limit ? MAX_TASKS : limit))
		each=$(((count + limit - 1) / limit))
		tasks=$(((count + each - 1) / each))
		queue bfkit --array="0-$((tasks - 1))" --output="$folder/%A_%a.log" "$0" task "$1" "$each"
		echo "job $job: $count captures in $tasks tasks"
		after=(--dependency="afterany:$job")
	fi
	queue bfkit-summary "${after[@]}" --output="$folder/%j.log" "$0" summary "$1"
	echo "job $job: $OUT/summary.html"
}

# task MAKEFILE EACH makes the outputs of this task's EACH lines of the manifest.
step_task() {
	local first=$((SLURM_ARRAY_TASK_ID * $2 + 1))
	"$MAKE" -k -f "$1" slurm-task list="sed -n '$first,$((first + $2 - 1))p' $manifest" roster=
}

# summary MAKEFILE merges what the tasks left, and computes nothing more.
step_summary() {
	"$MAKE" -f "$1" slurm-summary
}

"step_$1" "${@:2}"
