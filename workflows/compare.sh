#!/usr/bin/env bash
# Prints the predictions in a CSV file of mldpm-scale beside those of Li et al. (2018) and the experiments
# that they cite.
set -euo pipefail

if [[ $# -ne 1 || ! -r $1 ]]; then
    echo "usage: workflows/compare.sh SCALE.csv" >&2
    exit 2
fi
here=$(dirname -- "$0")
exec "$here/study/start.sh" compare -- "$1" "$here/../data"
