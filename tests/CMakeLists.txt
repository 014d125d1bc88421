find_package(Catch2 REQUIRED)
find_package(hwy REQUIRED CONFIG)
include(Catch)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_subdirectory(benchmarks)
add_subdirectory(fuzz)
add_subdirectory(reference)
add_subdirectory(stokes)

add_library(test_main STATIC unit/main.cpp)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_main PUBLIC Catch2::Catch2)
# Catch2's own runner is slow to optimise, and its speed does not matter.
target_compile_options(test_main PRIVATE -O0)

# One program, test_NAME, for each folder unit/NAME, which tests the library of that name. The sanitizers and the
# linter read them all as one source file, so their private names must differ.
set(programs ${MLDPM_LIBRARIES})
if(CMAKE_UNITY_BUILD)
  set(programs all)
endif()
add_custom_target(unit_tests)
foreach(name ${programs})
  string(REGEX REPLACE "^all$" "*" folder ${name})
  file(GLOB sources CONFIGURE_DEPENDS unit/${folder}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_main reference mldpm_import mldpm_mesostructure mldpm_stages
                                             mldpm_simulation hwy::hwy rapidcheck)
  target_link_options(test_${name} PRIVATE LINKER:--as-needed)
  target_compile_definitions(test_${name} PRIVATE MLDPM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Assertions expand to much code, and the time goes into the libraries that they call.
  target_compile_options(test_${name} PRIVATE $<$<CONFIG:Release>:-O0>)
  if(name STREQUAL "core")
    target_precompile_headers(test_core PRIVATE ${PROJECT_SOURCE_DIR}/libs/core/precompiled.h unit/catch.h)
  elseif(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(test_${name} REUSE_FROM test_core)
  endif()
  if(name MATCHES "mechanics|all")
    compile_facet_laws(test_${name} unit/mechanics/laws)
  endif()
  add_dependencies(unit_tests test_${name})
  # CTest runs each test case by name, and fails it if the name matches nothing.
  catch_discover_tests(test_${name} TEST_PREFIX "${name}: " PROPERTIES FAIL_REGULAR_EXPRESSION "No test cases matched")
endforeach()
