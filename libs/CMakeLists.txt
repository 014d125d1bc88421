# These libraries are internal. Each may use only those listed before it, and links exactly those whose
# headers it includes: tests/cli/test_layout.py checks both.
set(MLDPM_LIBRARIES core system case hdf5 lattice import mesostructure mechanics flow analysis laboratory
                    stages simulation export)
set(MLDPM_LIBRARIES ${MLDPM_LIBRARIES} PARENT_SCOPE)

# mldpm_library(NAME DEPENDENCY...) builds every source in the current folder into mldpm_NAME.
function(mldpm_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(mldpm_${name} STATIC ${sources})
  target_include_directories(mldpm_${name} PUBLIC ${PROJECT_SOURCE_DIR}/libs)
  target_link_libraries(mldpm_${name} ${ARGN})
  if(NOT name STREQUAL "core")
    mldpm_precompiled(mldpm_${name})
  elseif(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(mldpm_core PRIVATE precompiled.h)
  endif()
endfunction()

# mldpm_precompiled(TARGET...) gives the targets the precompiled headers of core. They must have its options.
function(mldpm_precompiled)
  # A library that is built as one source file reads its headers only once anyway.
  if(NOT CMAKE_UNITY_BUILD)
    foreach(target IN LISTS ARGN)
      target_precompile_headers(${target} REUSE_FROM mldpm_core)
    endforeach()
  endif()
endfunction()

foreach(library ${MLDPM_LIBRARIES})
  add_subdirectory(${library})
endforeach()

# mldpm_lightly_optimised(TARGET...) is for targets that spend next to no time in their own code, and are slow to
# optimise. Newer versions of GCC cannot use the precompiled headers at this level, and read the headers themselves.
function(mldpm_lightly_optimised)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE -O1)
    set_target_properties(${target} PROPERTIES PCH_WARN_INVALID OFF)
  endforeach()
endfunction()
mldpm_lightly_optimised(mldpm_system mldpm_case mldpm_hdf5 mldpm_stages)
