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

# One program, test_NAME, for each folder unit/NAME, which tests the library of that name.
add_custom_target(unit_tests)
foreach(library ${MLDPM_LIBRARIES})
  file(GLOB sources CONFIGURE_DEPENDS unit/${library}/*.cpp)
  if(sources)
    add_executable(test_${library} ${sources})
    target_link_libraries(test_${library} PRIVATE test_main mldpm_${library} mldpm_laboratory rapidcheck)
    # Assertions expand to much code, and the time goes into the libraries that they call.
    target_compile_options(test_${library} PRIVATE -O1)
    if(NOT CMAKE_UNITY_BUILD AND library STREQUAL "core")
      target_precompile_headers(test_core PRIVATE ${PROJECT_SOURCE_DIR}/libs/core/precompiled.h unit/catch.h)
    elseif(NOT CMAKE_UNITY_BUILD)
      target_precompile_headers(test_${library} REUSE_FROM test_core)
    endif()
    add_dependencies(unit_tests test_${library})
    # CTest runs each test case by name, and fails it if the name matches nothing.
    catch_discover_tests(test_${library} TEST_PREFIX "${library}: "
                         PROPERTIES FAIL_REGULAR_EXPRESSION "No test cases matched")
  endif()
endforeach()
target_compile_definitions(test_case PRIVATE MLDPM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_flow PRIVATE mldpm_mesostructure)
target_link_libraries(test_mechanics PRIVATE reference hwy::hwy)
mldpm_facet_laws(test_mechanics unit/mechanics/laws)
