#!/usr/bin/env bash
# Gets what the build needs, in the first way that works: Debian's packages, the libraries that are already
# there, or a conda environment in build-environment/. Otherwise it says what to install. On a system without
# apt that is only advice, unless --required follows the level.
set -euo pipefail

build=(
    g++ make cmake ninja-build pkg-config
    help2man
    libboost-dev
    libcgal-dev
    libcli11-dev
    libeigen3-dev
    libfmt-dev
    libhdf5-dev
    libhwy-dev
    libicu-dev
    libopenblas0-serial
    libsuitesparse-dev
    libtbb-dev
    libtet1.5-dev
    libtomlplusplus-dev
    nlohmann-json3-dev
    python3-charset-normalizer python3-h5py python3-matplotlib python3-numpy python3-openpyxl python3-pil
    python3-scipy
    zlib1g-dev
)
mpi=(libhdf5-openmpi-dev libopenmpi-dev openmpi-bin)
tests=(
    "${mpi[@]}" libhypre-dev
    catch2 librapidcheck-dev
    dpkg-dev file git locales man-db
    chromium
    python3-pytest python3-pytest-xdist python3-vtk9
    snakemake
)
long_tests=(
    debootstrap qemu-user libblas3 liblapack3 iproute2 munge slurm-client slurmctld slurmd
    libopm-common-bin libopm-simulators-bin libxml2-utils
)
checks=(
    clang libclang-rt-dev libomp-dev
    clang-format clang-tidy
    flake8 mypy shellcheck
)

level=${1:-build} options=(-DMLDPM_TESTS=ON -DMLDPM_MPI=ON) modules="h5py, pytest, xdist"
case "$level ${2:---required}" in
"build --required") wanted=("${build[@]}") options=() modules=h5py ;;
"mpi --required") wanted=("${build[@]}" "${mpi[@]}") options=(-DMLDPM_MPI=ON) modules=h5py ;;
"test --required") wanted=("${build[@]}" "${tests[@]}") ;;
"long --required") wanted=("${build[@]}" "${tests[@]}" "${long_tests[@]}") ;;
"ci --required") wanted=("${build[@]}" "${tests[@]}" "${checks[@]}") ;;
*)
    echo "usage: workflows/setup.sh [build|mpi|test|long|ci] [--required]" >&2
    exit 2
    ;;
esac
cd "$(dirname "$0")/.."

has_apt() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

is_installed() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

# Only an administrator at a terminal is asked for a password: sudo reports anyone else.
can_be_root() {
    ((EUID == 0)) || sudo -n true 2>/dev/null ||
        { command -v sudo >/dev/null && [[ -t 2 && " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]]; }
}

install_packages() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    if ((EUID != 0)); then
        apt=(sudo "${apt[@]}")
    fi
    echo "setup.sh: installing $*" >&2
    # One broken source fails the update, though the others may have all that is needed.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install --yes --no-install-recommends "$@" >&2
}

# The project's own CMake files are the judge of that. Leaves what they missed in `complaint`.
libraries_are_there() {
    local trial python
    complaint="There is no cmake."
    command -v cmake >/dev/null || return 1
    trial=$(mktemp -d)
    complaint=$(cmake -S . -B "$trial" --log-level=WARNING "${options[@]}" 2>&1 >/dev/null) &&
        python=$(sed -n 's/^MLDPM_PYTHON:FILEPATH=//p' "$trial/CMakeCache.txt")
    rm -rf "$trial"
    [[ -n ${python:-} ]] && complaint=$("$python" -c "import $modules" 2>&1)
}

# conda and mamba are often shell functions, which a script does not inherit.
find_conda() {
    local program
    for program in micromamba mamba "${MAMBA_EXE:-}" conda "${CONDA_EXE:-}"; do
        command -v "$program" && return
    done
}

# The copy of environment.yml marks the environment as whole, and as up to date.
make_environment() {
    if [[ $PWD == *[[:space:]]* ]]; then
        echo "setup.sh: conda's compilers do not work in a folder with a space in its path, as $PWD." >&2
        echo "  Move the checkout, or run \"${1##*/} env create -f environment.yml\" and activate mldpm." >&2
        exit 1
    fi
    echo "setup.sh: making the environment $PWD/build-environment with $1" >&2
    rm -rf build-environment
    if ! CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
        "$1" env create --prefix "$PWD/build-environment" --file environment.yml >&2; then
        echo "setup.sh: ${1##*/} could not make the environment. Mend what it reports, and run this again." >&2
        exit 1
    fi
    cp environment.yml build-environment/
}

if cmp -s environment.yml build-environment/environment.yml; then
    exit
fi
if has_apt; then
    missing=()
    for package in "${wanted[@]}"; do
        is_installed "$package" || missing+=("$package")
    done
    if ((${#missing[@]} == 0)) || { can_be_root && install_packages "${missing[@]}"; }; then
        exit 0
    fi
fi
# conda-forge does not have the linters in the versions that CI uses.
if [[ $level != ci ]]; then
    if libraries_are_there; then
        exit 0
    elif conda=$(find_conda); then
        make_environment "$conda"
        exit 0
    fi
    printf 'setup.sh: not all that mldpm needs is here.\n%s\n\n' "$complaint" >&2
    echo "Put conda, mamba or micromamba on the PATH, which needs no root, and run this again. Or else:" >&2
fi
if has_apt; then
    echo "Run as root: apt-get install ${missing[*]}" >&2
    exit 1
fi
echo "Install this system's equivalents of these Debian packages:" >&2
printf '  %s\n' "${wanted[@]}" >&2
[[ -z ${2:-} ]]
