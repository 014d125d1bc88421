#!/usr/bin/env bash
# Submits one of Snakemake's job scripts to Slurm, and prints the job's number. Where Slurm names the
# cluster, that follows after an @.
set -euo pipefail
rule=$1 threads=$2 megabytes=$3 minutes=$4 script=$5

if ! command -v squeue >/dev/null; then
    printf 'study: there is no squeue on the PATH, so a job could not be followed.\n  Add its folder.\n' >&2
    exit 1
fi
mkdir -p logs
# Slurm stops a job by sending a signal to all its processes, but kills them as soon as the script has ended.
# The trap keeps the script waiting while the solver saves its checkpoint.
job=$({
    printf '#!/bin/sh\ntrap : TERM HUP INT USR1 USR2 XCPU\n'
    cat "$script"
} | sbatch --parsable --export=ALL --job-name="mldpm-$rule" --output="logs/$rule-%j.log" --open-mode=append \
    --nodes=1 --ntasks=1 --cpus-per-task="$threads" --mem="${megabytes}M" --time="$minutes")
echo "${job/;/@}"
