#!/usr/bin/env bash
# Cancels Slurm jobs, each given as slurm_submit.sh prints it.
set -uo pipefail

# These would filter the jobs, so that some are left running.
unset "${!SCANCEL_@}"
status=0
for job in "$@"; do
    cluster=()
    [[ $job != *@* ]] || cluster=("--clusters=${job#*@}")
    scancel "${cluster[@]}" "${job%%@*}" || status=1
done
exit "$status"
