#!/usr/bin/env bash
# Cancels Slurm jobs, each given as slurm_submit.sh prints it.
set -uo pipefail

# These would filter the jobs, so that some are left running.
unset "${!SCANCEL_@}"
declare -A numbers # A key is "on" and the cluster's name, since it may not be empty.
for job in "$@"; do
    cluster=
    [[ $job != *@* ]] || cluster=${job#*@}
    numbers[on$cluster]+=" ${job%%@*}"
done

# Snakemake kills this script after two seconds. So each cluster gets one call, and none waits for another.
calls=()
for key in "${!numbers[@]}"; do
    read -r -a words <<<"${numbers[$key]}"
    [[ $key == on ]] || words=("--clusters=${key#on}" "${words[@]}")
    scancel "${words[@]}" &
    calls+=($!)
done
status=0
for call in "${calls[@]}"; do
    wait "$call" || status=1
done
exit "$status"
