# All that mldpm needs to build, run and test itself, from conda-forge. workflows/setup.sh makes this environment in
# build-environment/ where it cannot install Debian's packages. Snakemake is optional, and not on conda-forge.
name: mldpm
channels:
  - conda-forge
  - nodefaults
dependencies:
  - binutils
  - c-compiler
  - cxx-compiler
  - cmake >=3.21
  - make
  - ninja
  - pkg-config
  - help2man
  - cgal-cpp
  - cli11
  - eigen
  - fmt
  - hdf5 * mpi_openmpi_*
  - icu
  - libboost-devel
  - libhwy
  - nlohmann_json
  - openmpi
  - suitesparse
  - tbb-devel
  - tetgen
  - tomlplusplus
  - zlib
  - python >=3.11
  - charset-normalizer
  - h5py
  - matplotlib-base >=3.6
  - pillow
  - numpy
  - openpyxl
  - scipy
  # For the tests.
  - catch2
  - rapidcheck
  - pytest
  - pytest-xdist
