#!/usr/bin/env bash
# Tells Snakemake whether the Slurm job $1 is running, failed or a success. It needs no accounting database.
# The job is NUMBER or NUMBER@CLUSTER, as slurm_submit.sh prints it.
set -uo pipefail

# How long the controller may stay silent, and the file whose age says for how long it has been.
patience_minutes=120
silence=logs/.slurm-silent-$1

give_up() {
    printf 'study: cannot learn the state of Slurm job %s: %s\n' "$1" "$2" >&2
    printf '  Once squeue works here, cancel the jobs that are left and start the study again.\n' >&2
    exit 1
}

command -v squeue >/dev/null || give_up "$1" "there is no squeue on the PATH."
# These would filter the listing, so that a live job seems gone.
unset "${!SQUEUE_@}"
cluster=()
[[ $1 != *@* ]] || cluster=("--clusters=${1#*@}")
answer=$(timeout 120 squeue --noheader --states=all --format=%T --jobs="${1%%@*}" "${cluster[@]}" 2>&1)
answered=$?
state=$(grep -v '^CLUSTER: ' <<<"$answer")

if ((answered != 0)) && [[ $state != *"Invalid job id"* ]]; then
    # The job may well be alive, and a second copy of it must not be started.
    [[ -e $silence ]] || { mkdir -p logs && touch "$silence"; }
    if [[ -n $(find "$silence" -mmin "+$patience_minutes") ]]; then
        rm -f "$silence"
        give_up "$1" "squeue has failed for $patience_minutes minutes, last with \"$state\"."
    fi
    echo running
    exit
fi
rm -f "$silence"

case $state in
*COMPLETED) echo success ;;
*BOOT_FAIL | *CANCELLED | *DEADLINE | *FAILED | *NODE_FAIL | *OUT_OF_MEMORY | *PREEMPTED | *TIMEOUT) echo failed ;;
# Slurm soon forgets a finished job. Snakemake then looks for the output, which the tools only write whole.
"" | *"Invalid job id"*) echo success ;;
*) echo running ;;
esac
