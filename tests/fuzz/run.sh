#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer under ASan and UBSan, for a fixed number of runs from a fixed seed.
# For a longer search: tests/fuzz/run.sh FACTOR SEED. An input that fails is left in build-sanitize/tests/fuzz.
set -euo pipefail

factor=${1:-1}
seed=${2:-1}
here=$(realpath "$(dirname "$0")")
"$here/../build_sanitized.sh" fuzzers
cd "$here/../../build-sanitize/tests/fuzz"

# fuzz TARGET RUNS LONGEST_INPUT. Each line of TARGET.seeds, with printf's escapes, is a first input.
fuzz() {
    local count=0 line
    rm -rf "corpus-$1"
    mkdir "corpus-$1"
    while IFS= read -r line; do
        count=$((count + 1))
        printf '%b' "$line" >"corpus-$1/$count"
    done <"$here/$1.seeds"
    if ! "../fuzz_$1" -seed="$seed" -runs=$(($2 * factor)) -max_len="$3" -timeout=25 -reload=0 \
        -artifact_prefix="$PWD/$1-" "corpus-$1" 2>"$1.log"; then
        tail -n 60 "$1.log" >&2
        echo "fuzz: $1 failed" >&2
        return 1
    fi
    echo "fuzz: $1: $(tail -n 1 "$1.log")"
}

status=0
fuzz case_text 10000 256 &
slowest=$!
fuzz quantity 50000 48 || status=1
fuzz ldpm_mesh 100000 256 || status=1
fuzz surface 100000 384 || status=1
wait "$slowest" || status=1
exit "$status"
