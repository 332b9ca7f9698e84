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

# queue NAME SBATCH-ARGUMENT... submits a job, and prints its number.
queue() {
	local flags job
	eval "flags=($JOB_FLAGS)"
	job=$(sbatch --parsable --export=ALL --job-name="$1" --cpus-per-task=1 "${flags[@]}" "${@:2}") || exit
	echo "${job%%;*}" | tee -a "$folder/jobs"
}

# submit MAKEFILE queues the captures whose stamps are on standard input.
step_submit() {
	local count limit each tasks array after=() summary
	command -v sbatch >/dev/null || die "cannot find sbatch; run this where Slurm takes jobs"
	[[ $MAX_TASKS =~ ^[1-9][0-9]*$ ]] || die "MAX_TASKS=$MAX_TASKS is not a whole number above 0"
	mkdir -p "$folder"
	if [[ -e $folder/jobs ]] && squeue --noheader --user="$(id -un)" --format=%F | grep -Fxf "$folder/jobs" >/dev/null; then
		die "the last run is still in the queue; wait for it, or: scancel $(paste -sd ' ' "$folder/jobs")"
	fi
	: >"$folder/jobs"
	cat >"$manifest"
	rm -f "$OUT"/summary.{html,csv,json}

	# The jobs take the settings of Make's command line, but none of its options.
	if [[ $MAKEFLAGS == *'-- '* ]]; then MAKEFLAGS="-- ${MAKEFLAGS#*-- }"; else MAKEFLAGS=; fi
	unset MAKELEVEL

	count=$(wc -l <"$manifest")
	if ((count > 0)); then
		limit=$(scontrol show config | awk '$1 == "MaxArraySize" { print $3 }')
		((limit > 0)) || die "this cluster allows no job arrays"
		limit=$((MAX_TASKS < limit ? MAX_TASKS : limit))
		each=$(((count + limit - 1) / limit))
		tasks=$(((count + each - 1) / each))
		array=$(queue bfkit --array="0-$((tasks - 1))" --output="$folder/%A_%a.log" "$0" task "$1" "$each")
		echo "job $array: $count captures in $tasks tasks"
		after=(--dependency="afterany:$array")
	fi
	summary=$(queue bfkit-summary "${after[@]}" --output="$folder/%j.log" "$0" summary "$1")
	echo "job $summary: $OUT/summary.html"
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
