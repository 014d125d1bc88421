#!/usr/bin/env bash
# Shears data/paper.toml with other values of what Li et al. (2018) leave unstated: three seeds and two
# confinements for each variant, into FOLDER/NAME/seed-N/CONFINEMENT/post.h5. A finished run is not repeated.
# With a NAME it runs that variant alone, with the given keys. The tools come from the PATH, and SEEDS
# may list other seeds.
set -euo pipefail

if [[ $# -lt 1 || $1 == -* ]]; then
    echo "usage: variants.sh FOLDER [NAME [KEY=VALUE]...]" >&2
    exit 2
fi
paper=$(realpath "$(dirname "$0")/../../data/paper.toml")
mkdir -p "$1"
cd "$1"
shift

variant() {
    local name=$1 mesh=() test=() key seed confinement folder
    shift
    for key in "$@"; do
        case $key in
        specimen.* | grains.*) mesh+=(--set "$key") ;;
        *) test+=(--set "$key") ;;
        esac
    done
    for seed in ${SEEDS:-1 2 3}; do
        for confinement in 2.8MPa 14.5MPa; do
            folder=$name/seed-$seed/$confinement
            if [[ ! -e $folder/post.h5 ]]; then
                echo "$folder" >&2
                mkdir -p "$folder"
                mldpm-gen -q "$paper" "${mesh[@]}" --set "specimen.seed=$seed" | mldpm-dual -q |
                    mldpm-run -q "${test[@]}" --set "test.effective_confinement=$confinement" |
                    mldpm-post -q -o "$folder/post.h5" >/dev/null
            fi
        done
    done
}

if (($# > 0)); then
    variant "$@"
    exit
fi

# Water could not follow so fast a test, so its flow is taken as steady.
dynamic=(solver.inertia=dynamic solver.flow_scheme=steady solver.flow_steps=40 test.ramp_time=1e-6s)

variant default
variant inertia-1m-s "${dynamic[@]}" test.velocity=1m/s
variant inertia-3m-s "${dynamic[@]}" test.velocity=3m/s
variant constant-friction test.kinetic_friction=0.2
variant soft-platens solver.contact_stiffness=0.1
variant coarse-surface grains.surface_spacing=30um
variant small-strain solver.kinematics=small-strain
