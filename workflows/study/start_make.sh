#!/usr/bin/env bash
# Shares out the cores, and starts the Make named by $1 on rules.mk inside the study's folder.
# The settings come from ../Makefile, in the environment.
set -euo pipefail
here=$(dirname -- "$(realpath -- "$0")")

# A container often sees every core of its host, but has a quota of time.
usable_cores() {
    local cores quota period
    cores=$(env -u OMP_NUM_THREADS nproc)
    if read -r quota period 2>/dev/null </sys/fs/cgroup/cpu.max && [[ $quota != max ]]; then
        cores=$(smaller "$cores" $(((quota + period - 1) / period)))
    fi
    echo "$cores"
}

smaller() {
    echo $(($1 < $2 ? $1 : $2))
}

if [[ -n $STUDY_UNKNOWN ]]; then
    printf 'study: there is no setting "%s".\n  Choose from %s.\n' "${STUDY_UNKNOWN%% *}" "${STUDY_SETTINGS// /, }" >&2
    exit 2
fi
cores=${CORES:-$(usable_cores)}
if [[ ! $cores =~ ^[1-9][0-9]{0,5}$ ]]; then
    printf 'study: CORES is "%s".\n  Give a whole number of 1 or more.\n' "$cores" >&2
    exit 2
fi
PATH=$("$here/prepare.sh" "$OUT" "$CASE" "$SIZES" "$SEEDS" "$CONFINEMENTS" "$RADIUS" "$CHECKPOINT_EVERY" \
    "$SLIP_PAST_PEAK" "$PAST_PEAK")

# The second Make gets no more jobs than there are cores, and so cannot share the first one's job server.
jobs=1
kept=()
read -r -a flags <<<"${MAKEFLAGS:-}"
for flag in "${flags[@]}"; do
    case $flag in
    -j) jobs=$cores ;;
    -j*) jobs=$(smaller "${flag#-j}" "$cores") ;;
    --jobserver*) ;;
    *) kept+=("$flag") ;;
    esac
done
export MAKEFLAGS=${kept[*]}

runs=$(($(wc -w <<<"$SIZES") * $(wc -w <<<"$SEEDS") * $(wc -w <<<"$CONFINEMENTS")))
jobs=$(smaller "$jobs" "$runs")
threads=$((cores / jobs))
if [[ ${OMP_NUM_THREADS:-} =~ ^[1-9][0-9]{0,5}$ ]]; then
    threads=$(smaller "$threads" "$OMP_NUM_THREADS")
fi
export OMP_NUM_THREADS=$threads STUDY_QUIET=
if ((jobs > 1)); then
    # Bound threads would put every job on the same cores.
    export OMP_PROC_BIND=false
    # Several progress bars would overwrite each other.
    if [[ -t 2 ]]; then
        STUDY_QUIET=--quiet
    fi
fi

out=$(realpath -- "$OUT")
goal=$(realpath -m -- "$STUDY_GOAL")
if [[ $goal == "$out"/* && ! $PWD -ef $out ]]; then
    goal=${goal#"$out"/}
else
    goal=${STUDY_GOAL#"$out"/}
fi
cd "$out"

# The lock lasts as long as any job does. A dry run needs none, and a file system without locks passes.
if [[ ! ${flags[0]:-} =~ ^[[:alpha:]]*[nq] ]]; then
    exec 9>>.requested/lock
    if flock --nonblock --conflict-exit-code 75 9 2>/dev/null || (($? != 75)); then :; else
        printf 'study: another Make is at work in %s.\n  Wait for it, or choose another OUT.\n' "$OUT" >&2
        exit 2
    fi
fi
exec "$1" --no-print-directory --jobs "$jobs" --file "$here/rules.mk" -- "$goal"
