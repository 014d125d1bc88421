#!/usr/bin/env bash
# Runs the studies of docs/validation.md into FOLDER, or only the named ones. Settings of the Makefile, such as
# SEEDS=1, may follow the names. A finished run is not repeated, and the tools come from the PATH. JOBS runs go at
# once, by default one for each core.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")

usage() {
    echo "usage: study.sh FOLDER [defaults|paper|calibrated|larger]... [SETTING=VALUE]..." >&2
    exit 2
}

[[ ${1:--} != -* ]] || usage
folder=$1 names=() settings=()
for word in "${@:2}"; do
    case $word in
    defaults | paper | calibrated | larger) names+=("$word") ;;
    *=*) settings+=("$word") ;;
    *) usage ;;
    esac
done
((${#names[@]} > 0)) || names=(defaults paper calibrated larger)

# choose NAME ARGUMENT... writes the case that mldpm-gen makes of the arguments, for the runs that follow.
choose() {
    out=$folder/$1
    mkdir -p "$out"
    local text
    text=$(mldpm-gen --print-case --set test.displacement=24um "${@:2}")
    if [[ ! -e $out/case.toml ]]; then
        printf '%s\n' "$text" >"$out/case.toml"
    elif [[ $(<"$out/case.toml") != "$text" ]]; then
        echo "study.sh: will not replace $out/case.toml, which is another case. Choose another folder." >&2
        exit 2
    fi
}

run() {
    make -j "${JOBS:-$(env -u OMP_NUM_THREADS nproc)}" -f "$root/workflows/Makefile" \
        OUT="$out" CASE="$out/case.toml" "$@" "${settings[@]}"
}

graded=(--set grains.fine_width=auto)
for name in "${names[@]}"; do
    case $name in
    defaults)
        choose defaults
        run SLIP_PAST_PEAK=10um
        ;;
    paper)
        choose others/paper "$root/data/paper.toml"
        run
        ;;
    calibrated)
        choose others/calibrated "$root/data/marcellus_calibrated.toml" "${graded[@]}"
        run SLIP_PAST_PEAK=30um SIZES="0.8mm 1.6mm" SEEDS="1 2 3"
        ;;
    larger)
        choose others/larger "${graded[@]}"
        run SLIP_PAST_PEAK=10um SEEDS=1 SIZES=3.2mm
        ;;
    esac
done
