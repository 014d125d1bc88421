#!/usr/bin/env bash
# Submits one of Snakemake's job scripts to Slurm, and prints the job's number. Where Slurm names the
# cluster, that follows after an @.
set -euo pipefail
if (($# != 7)); then
    printf 'study: the Slurm profile gives slurm_submit.sh too few words.\n  Copy it again from workflows/slurm.\n' >&2
    exit 1
fi
rule=$1 threads=$2 megabytes=$3 minutes=$4 nodes=$5 ranks_per_node=$6 script=$7

if ! command -v squeue >/dev/null; then
    printf 'study: there is no squeue on the PATH, so a job could not be followed.\n  Add its folder.\n' >&2
    exit 1
fi
for_ranks=()
if ((nodes > 1)); then
    # srun may kill the ranks outright at the time limit, so they are told to save two minutes before it.
    for_ranks=(--signal=USR1@120)
    # All of each node's memory that Slurm does not reserve for the system.
    megabytes=0
    export SRUN_CPUS_PER_TASK=$threads
    if [[ -z ${SLURM_MPI_TYPE:-} && $(srun --mpi=list 2>&1) == *pmix* ]]; then
        export SLURM_MPI_TYPE=pmix
    fi
fi
mkdir -p logs
# Slurm stops a job by sending a signal to all its processes, but kills them as soon as the script has ended.
# The trap keeps the script waiting while the solver saves its checkpoint.
job=$({
    printf '#!/bin/sh\ntrap : TERM HUP INT USR1 USR2 XCPU\n'
    cat "$script"
} | sbatch --parsable --export=ALL --job-name="mldpm-$rule" --output="logs/$rule-%j.log" --open-mode=append \
    --nodes="$nodes" --ntasks=$((nodes * ranks_per_node)) --ntasks-per-node="$ranks_per_node" \
    --cpus-per-task="$threads" --mem="${megabytes}M" --time="$minutes" "${for_ranks[@]}")
echo "${job/;/@}"
