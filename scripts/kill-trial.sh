#!/usr/bin/env bash
# Usage: scripts/kill-trial.sh BFKIT [CAPTURES [KILLS]]
# Runs examples/batch undisturbed, and again with SIGKILL sent to all of its
# processes several times. No file may ever differ from the undisturbed run's.
set -euo pipefail
count=${2:-1000} kills=${3:-8}
# shellcheck source=scripts/campaign.sh
source "$(dirname "$0")/campaign.sh"
make_campaign "$1" "$count"
export BFKIT_THREADS=1

# finish OUT runs the batch to its end, where the corrupt captures make it fail.
finish() {
	if make -j2 -k OUT="$1" >log 2>&1; then fail 'make hid the corrupt captures'; fi
	[[ -e $1/summary.html ]] || fail "there is no summary: $(tail log)"
	expect_summary "$1"
}

start=$SECONDS
finish undisturbed
echo "undisturbed: $count captures, ${#corrupt[@]} of them corrupt, in $((SECONDS - start)) s"
checksums undisturbed >expected

mkfifo progress
for ((kill = 1; kill <= kills; kill++)); do
	set -m # its own process group
	make -j2 -k OUT=killed >progress 2>/dev/null </dev/null &
	set +m
	# The batch prints a line as each stage begins. The kills are spread over those,
	# not over time, so that they land part-way on any machine.
	exec 3<progress
	for ((line = 0; line < 5 * count / (kills + 1); line++)); do read -r -u 3 || break; done
	sleep "0.00$((kill * 7 % 10))"
	kill -KILL -- "-$!" 2>/dev/null || true
	status=0
	wait "$!" 2>/dev/null || status=$?
	((status == 137 || kill > 1)) || fail 'make ended before it could be killed'
	cat <&3 >/dev/null # until its last process has gone
	exec 3<&-
	checksums killed >found
	strays=$(LC_ALL=C comm -13 expected found)
	[[ -z $strays ]] || fail "after kill $kill, these differ from the undisturbed run: $strays"
	echo "kill $kill (status $status): $(wc -l <found) of $(wc -l <expected) files are there, all whole"
done

finish killed
checksums killed | diff expected - || fail 'the resumed run differs from the undisturbed one'
echo "resumed: all $(wc -l <expected) files equal those of the undisturbed run"
