cmake_minimum_required(VERSION 3.21)
project(mldpm VERSION 2.0.0 LANGUAGES C CXX
        DESCRIPTION "Predicts how permeable shale becomes when it cracks")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(MLDPM_TESTS "Build the unit tests and benchmarks" OFF)
option(MLDPM_MPI "Also build mldpm-run-mpi, which needs MPI and parallel HDF5" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# No fused multiply-add unless the source asks for one: a seed must give the same mesh everywhere.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these two allowances, ccache keeps nothing that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

include(GNUInstallDirs)
add_subdirectory(libs)
add_subdirectory(tools)
add_subdirectory(libs/python)
include(workflows/install.cmake)
if(MLDPM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
