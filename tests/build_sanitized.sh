#!/usr/bin/env bash
# Builds the given targets into build-sanitize/, by the second compiler and under AddressSanitizer and
# UndefinedBehaviorSanitizer. The unit tests and the fuzzers share that build.
set -euo pipefail
cd "$(dirname "$0")/.."

# Warnings are left to the main build: with a library as one source file, its private names shadow each other.
flags="-w -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
# Instrumenting the kernel for every instruction set takes many minutes, so build only this machine's.
flags+=" -DHWY_COMPILE_ONLY_STATIC -march=native"
cmake -S . -B build-sanitize -G Ninja --log-level=WARNING -DMLDPM_TESTS=ON -DMLDPM_FUZZ=ON -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
    -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS="$flags"
cmake --build build-sanitize --parallel "$(env -u OMP_NUM_THREADS nproc)" --target "$@"
