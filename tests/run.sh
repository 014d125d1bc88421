#!/usr/bin/env bash
# Installs what is missing, builds into build/, and runs the unit tests and the tests of the executables.
# --long adds the tests that take minutes. MLDPM_REFERENCE names the folder of the reference data.
set -euo pipefail

if [[ $# -gt 1 || ${1:---long} != --long ]]; then
    echo "usage: tests/run.sh [--long]" >&2
    exit 2
fi
if [[ -n ${MLDPM_REFERENCE:-} ]]; then
    # The tests run in other folders.
    MLDPM_REFERENCE=$(realpath -e "$MLDPM_REFERENCE")
fi
cd "$(dirname "$0")/.."

if (($# > 0)); then
    workflows/setup.sh long --required
else
    workflows/setup.sh test --required
fi
# shellcheck source=workflows/environment.sh
. workflows/environment.sh
workflows/build.sh -DMLDPM_TESTS=ON -DMLDPM_MPI=ON

# The first python3 on the PATH may not see the system's modules.
for python in python3 /usr/bin/python3 ""; do
    if [[ -z $python ]]; then
        echo "tests/run.sh: found no Python with h5py, scipy, pytest and pytest-xdist. Install them." >&2
        exit 1
    elif "$python" -c 'import h5py, pytest, scipy, xdist' 2>/dev/null; then
        break
    fi
done

# One test to a core. A test of threads asks for its own.
cores=$(env -u OMP_NUM_THREADS nproc)
export OMP_NUM_THREADS=1 MLDPM_BIN=$PWD/build/bin
reports=("$PWD/build/unit-tests.xml" "$PWD/build/cli-tests.xml")
rm -f "${reports[@]}"

status=0
ctest --test-dir build --parallel "$cores" --no-tests=error --output-on-failure --progress \
    --output-junit "${reports[0]}" || status=1
# A file stays on one worker, so that its tests share their fixtures' runs.
"$python" -m pytest tests/cli -q -ra --durations=10 --numprocesses "$cores" --dist loadfile \
    --junit-xml "${reports[1]}" "$@" || status=1
"$python" tests/tally.py "${reports[@]}" || status=1
exit "$status"
