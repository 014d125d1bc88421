#!/usr/bin/env bash
# Builds the benchmarks and prints their tables. Arguments go to tables.py; try --help.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
"$root/workflows/setup.sh" test
"$root/workflows/build.sh" -DMLDPM_TESTS=ON -DMLDPM_MPI=ON >&2
cmake --build "$root/build" --target benchmarks >&2
exec python3 "$root/tests/benchmarks/tables.py" --build "$root/build" "$@"
