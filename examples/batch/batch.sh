#!/usr/bin/env bash
# The Makefile's helper: `batch.sh STEP ARGUMENT...` calls one of the step_ functions.
# Most of them read CAPTURES, PATTERN, JOINED, OUT, BFKIT and BEAM_FORMAT from the environment.
set -euo pipefail
export LC_ALL=C

# The bytes that neither Make nor the shell gives a meaning to.
plain=$'A-Za-z0-9._/\x80-\xff-'

die() {
	printf 'batch: error: %s\n' "$1" >&2
	exit 1
}

# escape NAME sets key to NAME with every other byte as +XX, in hexadecimal.
escape() {
	local rest=$1 head
	key=
	while [[ $rest == *[!$plain]* ]]; do
		# shellcheck disable=SC2295 # plain holds ranges
		head=${rest%%[!$plain]*}
		printf -v key '%s%s+%02X' "$key" "$head" "'${rest:${#head}:1}"
		rest=${rest:${#head}+1}
	done
	key+=$rest
}

# locate FOLDER sets capture to the path of the capture whose outputs are in
# FOLDER, and label to the same on one line.
locate() {
	local name=${1#*by-capture/}
	printf -v capture '%s/%b' "${CAPTURES%/}" "${name//+/\\x}"
	label=${capture//[[:cntrl:]]/?}
}

# record FILE CAUSE writes a .failed file for label, unless it already says the same.
record() {
	local text=$label$'\n'$2 temporary=${1%/*}/.${1##*/}.tmp
	if [[ ! -e $1 || $(<"$1") != "$text" ]]; then
		printf '%s\n' "$text" >"$temporary"
		mv "$temporary" "$1"
	fi
}

# first_missing STAMP sets missing to the first output that the capture lacks, less its extension.
first_missing() {
	local name folder=${1%/*}
	missing=
	for name in "${1##*/}" scatter.npz spikes.npz weights.npz "beam.$BEAM_FORMAT" report.html report.json; do
		if [[ ! -e $folder/$name ]]; then
			missing=$folder/${name%.*}
			return
		fi
	done
}

# find_partner FILE sets partner to the other file of a SigMF recording, or to nothing.
# The metadata may call its dataset by any name, with core:dataset.
find_partner() {
	local named='"core:dataset"[[:space:]]*:[[:space:]]*"(([^"\\]|\\.)+)"'
	case $1 in
	*.sigmf-data) partner=${1%data}meta ;;
	*.sigmf-meta)
		partner=${1%meta}data
		if [[ -r $1 && $(tr -d '\0' <"$1") =~ $named ]]; then
			LC_ALL=C.UTF-8 printf -v partner '%s%b' "${1%"${1##*/}"}" "${BASH_REMATCH[1]//\\\"/\"}"
		fi
		;;
	*) partner= ;;
	esac
	[[ -e $partner ]] || partner=
}

# print_stamp OUT NAME STATE prints the stamp of the capture called NAME.
print_stamp() {
	escape "$2"
	[[ $2 != . ]] || key=+2E
	[[ ${#key} -le 255 || ! $key =~ [^/]{256} ]] || die "the name of $2 is too long once escaped; shorten it"
	echo "$1/by-capture/$key/.capture-$3"
}

# list CAPTURES PATTERN OUT [JOINED] prints the stamp of each capture, in order. With
# JOINED a capture is a folder, which changes if any of its files does.
step_list() {
	local root=${1%/} pattern=$2 out=$3 joined=${4:-} skip=() state name folder partner files found=0
	local -A datasets=() folders=()
	[[ $out && $out != -* && $out != *[!+$plain]* && $out != *by-capture* ]] ||
		die "Make cannot use OUT=$out; choose a plain name, of letters, digits and ._-/"
	[[ $root != -* ]] || die "write CAPTURES=$root as ./$root"
	[[ -d $root ]] || die "there is no folder $root; set CAPTURES to the folder of captures"
	[[ ! $root -ef $out ]] || die "OUT and CAPTURES must be different folders"
	[[ ! -d $out ]] || skip=(-o -samefile "$out")
	find -L "$root/" -mindepth 1 \( -name '.*' "${skip[@]}" \) -prune -o \
		\( -type f -o -type l \) -name "$pattern" -printf '%s-%T@ %P\0' | {
		mapfile -d '' files
		# The two files of a SigMF recording are one capture, known by its metadata.
		for name in "${files[@]}"; do
			[[ $name != *.sigmf-meta ]] || find_partner "$root/${name#* }"
			[[ $name != *.sigmf-meta || -z $partner ]] || datasets[$partner]=1
		done
		for name in "${files[@]}"; do
			state=${name%% *} name=${name#* }
			[[ -z ${datasets[$root/$name]:-} ]] || continue
			find_partner "$root/$name"
			[[ -z $partner ]] || state+=$(stat -L --printf '-%s-%.9Y' -- "$partner")
			found=1
			if [[ $joined ]]; then
				[[ $name == */* ]] && folder=${name%/*} || folder=.
				escape "$name"
				folders[$folder]+="$key $state"$'\n'
			else
				print_stamp "$out" "$name" "$state"
			fi
		done
		for folder in "${!folders[@]}"; do
			print_stamp "$out" "$folder" "$(sort <<<"${folders[$folder]}" | cksum | tr ' ' -)"
		done
		((found)) || die "no file in $root matches $pattern"
	} | sort
}

# digest FLAG... prints a checksum of the flags and of the files that they name.
# bfkit takes a flag with one dash or two, and a file as FILE or FILE:VARIABLE.
step_digest() {
	local word file partner flag=
	for word; do
		printf '%s\0' "$word"
		[[ $word != -*=* ]] || flag=${word%%=*} word=${word#*=}
		file=$word
		[[ -e $file ]] || file=${word%:*}
		if [[ $flag == -* && -f $file ]]; then
			find_partner "$file"
			cat -- "$file" ${partner:+"$partner"}
		elif [[ $flag =~ ^-+(array|calibration|steering|noise-from|truth|weights)$ ]]; then
			die "there is no file $word for $flag"
		fi
		flag=$word
	done | cksum | tr ' ' -
}

# method FLAG... prints the value of any --method among the flags.
step_method() {
	local word flag=
	for word; do
		[[ $word != -*=* ]] || flag=${word%%=*} word=${word#*=}
		[[ ! $flag =~ ^-+method$ ]] || echo "$word"
		flag=$word
	done | tail -n 1
}

# methodless FLAG... prints the other flags, quoted for the shell.
step_methodless() {
	local quote="'\\''"
	while (($# > 0)); do
		if [[ $1 =~ ^-+method$ && $# -gt 1 ]]; then
			shift
		elif [[ ! $1 =~ ^-+method= ]]; then
			printf "'%s' " "${1//\'/"$quote"}"
		fi
		shift
	done
}

# stamp FILE [COMMAND FLAG...] makes FILE the one stamp of its kind, if bfkit accepts the flags.
step_stamp() {
	local file=$1 name=${1##*/} message status=0
	shift
	if (($# > 0)); then
		command -v "$BFKIT" >/dev/null || die "cannot find $BFKIT; install it, or set BFKIT to its path"
		# With good flags it gets as far as its empty input, and exits 1.
		message=$("$BFKIT" "$@" - 2>&1 </dev/null) || status=$?
		((status == 1)) || die "the settings for $1 are wrong:"$'\n'"$message"
	fi
	mkdir -p "${file%/*}"
	rm -f "${file%/*}/${name%%-*}"-*
	touch "$file"
}

# run TARGET INPUT ARGUMENT... remakes one output, or records why it cannot be made.
step_run() {
	local stem=${1%.*} input=$2 word words=() message status=0
	locate "${1%/*}"
	shift 2
	rm -f "$stem".{npy,npz,parquet,wav,html,json}
	if [[ ! -e $input ]]; then # an earlier stage failed
		rm -f "$stem.failed"
		return
	fi
	for word; do
		if [[ $word != '{}' ]]; then
			words+=("$word")
		elif [[ ${JOINED:-} ]]; then
			mapfile -d '' -O "${#words[@]}" words < <(find -L "$capture/" -mindepth 1 -maxdepth 1 \
				\( -type f -o -type l \) ! -name '.*' -name "${PATTERN:-*}" -print0 | sort -zV)
		else
			words+=("$capture")
		fi
	done
	printf '%-8s %s\n' "$1" "$label"
	message=$("$BFKIT" "${words[@]}" 2>&1 >/dev/null </dev/null) || status=$?
	[[ -z $message ]] || printf '%s, %s:\n%s\n' "$label" "$1" "$message" >&2
	case $status in
	0) [[ ! -e $stem.failed ]] || rm "$stem.failed" ;;
	1 | 2) record "$stem.failed" "$message" ;;
	*) # A kill says nothing about the capture.
		rm -f "$stem.failed" "$OUT"/summary.{html,csv,json}
		die "$1 was stopped on $label, with status $status; run again to resume"
		;;
	esac
}

# unfinished copies from standard input the stamps of the captures that lack an output.
step_unfinished() {
	local stamp
	while read -r stamp; do
		first_missing "$stamp"
		[[ -z $missing ]] || echo "$stamp"
	done
}

# summarise merges the results of the captures whose stamps are on standard
# input, and fails if any of them did.
step_summarise() {
	local stamp results=() failed=() file changed=0 summary=$OUT/summary
	while read -r stamp; do
		first_missing "$stamp"
		if [[ -z $missing ]]; then
			results+=("${stamp%/*}/report.json")
		else
			locate "${stamp%/*}"
			if [[ ! -e $missing.failed ]]; then
				missing=${stamp%/*}/unfinished
				mkdir -p "${stamp%/*}"
				record "$missing.failed" "not finished: its job was stopped, or the capture is newer than the run"
			fi
			results+=("$missing.failed") failed+=("$label")
		fi
		# A kill may have left the record of a failure that has since been mended.
		for file in "${stamp%/*}"/*.failed; do
			[[ ! -e $file || $file == "${results[-1]}" || $missing && $file != */unfinished.failed ]] || rm "$file"
		done
		[[ ! ${results[-1]} -nt $summary.html ]] || changed=1
	done
	# Failures that only came again leave the summary as it is.
	if ((changed || ${#failed[@]} == 0)) || ! printf '%s\n' "${results[@]}" | cmp -s - "$OUT/.merged"; then
		rm -f "$summary.html"
		printf '%s\n' "${results[@]}" >"$OUT/.merged"
		"$BFKIT" evaluate --merge --list "$OUT/.merged" -o "$summary.csv" -o "$summary.json" -o "$summary.html" >/dev/null
	fi
	echo "$summary.html: $((${#results[@]} - ${#failed[@]})) of ${#results[@]} captures are done"
	((${#failed[@]} == 0)) || die "these captures failed, and $summary.html says why:$(printf '\n  %s' "${failed[@]}")"
}

"step_$1" "${@:2}"
