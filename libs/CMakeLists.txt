# These libraries are internal. Each may use only those listed before it, and links exactly those whose
# headers it includes: tests/cli/test_layout.py checks both.
set(MLDPM_LIBRARIES core system case hdf5 lattice import mesostructure mechanics flow analysis laboratory
                    stages simulation export)
set(MLDPM_LIBRARIES ${MLDPM_LIBRARIES} PARENT_SCOPE)

# With MLDPM_PRECOMPILE, gives a target the standard headers that mldpm_core has compiled.
function(mldpm_precompile target)
  if(MLDPM_PRECOMPILE AND target STREQUAL mldpm_core)
    target_precompile_headers(mldpm_core PRIVATE <algorithm> <chrono> <cmath> <filesystem> <functional> <map>
                              <numeric> <optional> <random> <ranges> <span> <sstream> <variant> <vector>)
  elseif(MLDPM_PRECOMPILE)
    target_precompile_headers(${target} REUSE_FROM mldpm_core)
  endif()
endfunction()

# mldpm_library(NAME DEPENDENCY...) builds every source in the current folder into mldpm_NAME.
function(mldpm_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(mldpm_${name} STATIC ${sources})
  target_include_directories(mldpm_${name} PUBLIC ${PROJECT_SOURCE_DIR}/libs)
  target_link_libraries(mldpm_${name} ${ARGN})
  mldpm_precompile(mldpm_${name})
endfunction()

foreach(library ${MLDPM_LIBRARIES})
  add_subdirectory(${library})
endforeach()
