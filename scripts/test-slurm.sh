#!/usr/bin/env bash
# Usage: scripts/test-slurm.sh BFKIT
# Runs examples/batch on a one-node Slurm cluster, and compares its outputs with Make's.
set -euo pipefail
# shellcheck source=scripts/campaign.sh
source "$(dirname "$0")/campaign.sh"

# The cluster has its own network, host name and processes. When this script
# ends as their process 1, however it ends, the kernel stops them all.
if [[ ${2:-} != --inside ]]; then
	((EUID == 0)) || fail 'this needs root, to install Slurm and to make namespaces'
	"$(dirname "$0")/need.sh" slurmctld slurmd slurm-client munge iproute2
	exec unshare --net --uts --pid --mount-proc --fork --kill-child "$0" "$1" --inside
fi
trap 'exit 1' INT TERM

# await WHAT COMMAND... waits for the command to succeed.
await() {
	local deadline=$((SECONDS + 300))
	until "${@:2}"; do
		((SECONDS < deadline)) || fail "gave up waiting for $1: $(tail cluster/*.log)"
		sleep 0.5
	done
}

node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ $(squeue --noheader --format=%i && echo end) == end ]]; }

start_cluster() {
	local dir=$scratch/cluster
	hostname localhost
	ip link set lo up
	# Slurm's name look-ups find nothing while loopback is the only interface.
	ip link add cluster type veth peer name cluster-peer
	ip address add 127.1.0.1/32 dev cluster
	ip link set cluster up
	mkdir "$dir"
	(umask 077 && head -c 1024 /dev/urandom >"$dir/munge.key")
	export SLURM_CONF=$dir/slurm.conf
	cat >"$SLURM_CONF" <<-END
		ClusterName=bfkit
		SlurmctldHost=localhost(127.0.0.1)
		SlurmUser=root
		AuthInfo=socket=$dir/munge.socket
		StateSaveLocation=$dir/state
		SlurmdSpoolDir=$dir/spool
		SlurmctldPidFile=$dir/slurmctld.pid
		SlurmdPidFile=$dir/slurmd.pid
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SchedulerParameters=batch_sched_delay=0,sched_interval=1
		SlurmdParameters=config_overrides
		# Fewer than the captures, so that tasks must take several each.
		MaxArraySize=4
		NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
		PartitionName=all Nodes=localhost Default=YES State=UP
	END
	munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
		--pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" >"$dir/munge.log" 2>&1 &
	await munge test -S "$dir/munge.socket"
	slurmctld -D >"$dir/slurmctld.log" 2>&1 &
	slurmd -D -N localhost >"$dir/slurmd.log" 2>&1 &
	await 'the node' node_is_idle
}

# on_both QUEUED SETTING... runs the batch on Slurm and with Make alone. Slurm
# must be given QUEUED captures, and the outputs must be the same.
on_both() {
	make -j2 slurm OUT=by-slurm "${@:2}"
	[[ $(wc -l <by-slurm/slurm/manifest) == "$1" ]] || fail "the manifest should have $1 captures: $(cat by-slurm/slurm/manifest)"
	make -j2 OUT=by-make "${@:2}" >log 2>&1 || true
	await 'the jobs' queue_is_empty
	diff <(checksums by-make) <(checksums by-slurm) || fail "Slurm's outputs differ from Make's: $(tail log by-slurm/slurm/*.log)"
	expect_summary by-slurm
	echo "ok: $(checksums by-slurm | wc -l) files are the same bytes"
}

make_campaign "$1" 10
start_cluster

echo '== The whole campaign'
settings=('LOOK=-10,0' 'SCATTER_FLAGS=--estimator tyler')
on_both 10 "${settings[@]}"

echo '== One capture mended: only the failures run again'
bfkit simulate --sensors 12 --snapshots 96 --interferers 25 -o "${corrupt[0]}"
corrupt=("${corrupt[@]:1}")
touch before
on_both 2 "${settings[@]}"
[[ $(find by-slurm -name 'beam.npy' -newer before | wc -l) == 1 ]] || fail 'finished captures were redone'

echo '== A changed setting, with the job array cancelled'
make slurm OUT=by-slurm "${settings[@]}" METHOD=loaded JOB_FLAGS=--hold
if make slurm OUT=by-slurm "${settings[@]}" METHOD=loaded 2>/dev/null; then fail 'a second run was queued beside the first'; fi
{ read -r array && read -r summary; } <by-slurm/slurm/jobs
scancel "$array"
scontrol release "$summary"
await 'the summary' queue_is_empty
[[ $(grep -c 'not finished' by-slurm/summary.csv) == 10 ]] || fail 'old results stood in for those that were cancelled'

echo '== Resumed, with two CPUs a task'
touch before
on_both 10 "${settings[@]}" METHOD=loaded JOB_FLAGS=--cpus-per-task=2
[[ -z $(find by-slurm -name scatter.npz -newer before) ]] || fail 'scatters were redone for a new method'
echo PASS
