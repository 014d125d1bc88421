#!/usr/bin/env bash
# Runs the studies of docs/validation.md into FOLDER, or only the named ones. Settings of the Makefile, such as
# SEEDS=1, may follow the names. A finished run is not repeated, and the tools come from the PATH. JOBS runs go at
# once, by default one for each core.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")

usage() {
    echo "usage: study.sh FOLDER [paper|larger|wider|calibrated]... [SETTING=VALUE]..." >&2
    exit 2
}

[[ ${1:--} != -* ]] || usage
folder=$1 names=() settings=()
for word in "${@:2}"; do
    case $word in
    paper | larger | wider | calibrated) names+=("$word") ;;
    *=*) settings+=("$word") ;;
    *) usage ;;
    esac
done
((${#names[@]} > 0)) || names=(paper larger wider calibrated)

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

paper=$root/data/paper.toml
graded=(--set grains.fine_width=200um)
for name in "${names[@]}"; do
    case $name in
    paper)
        choose paper "$paper"
        run SLIP_PAST_PEAK=10um
        ;;
    larger)
        choose graded/larger "$paper" "${graded[@]}"
        run SLIP_PAST_PEAK=10um SEEDS=1 SIZES=3.2mm
        run SLIP_PAST_PEAK=10um SEEDS=1 SIZES=6.4mm CONFINEMENTS=14.5MPa
        ;;
    wider)
        choose graded/wider "$paper" --set grains.fine_width=400um
        run SLIP_PAST_PEAK=10um SEEDS=1 SIZES=3.2mm
        ;;
    calibrated)
        for opening in facet volume-conserving; do
            choose "graded/$opening" "$root/data/marcellus_calibrated.toml" "${graded[@]}" \
                --set pores.biot_law=constant --set "pores.crack_opening=$opening"
            run SLIP_PAST_PEAK=40um SIZES="0.8mm 1.6mm" SEEDS="1 2 3"
        done
        ;;
    esac
done
