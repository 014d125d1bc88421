find_package(hwy REQUIRED CONFIG)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Boost REQUIRED CONFIG)
mldpm_library(mechanics PUBLIC mldpm_core mldpm_case mldpm_lattice
                        PRIVATE hwy::hwy Eigen3::Eigen Boost::headers)

# compile_facet_laws(TARGET FOLDER) compiles each law that FOLDER/registered.inc lists into TARGET.
function(compile_facet_laws target folder)
  set(list ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/registered.inc)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list})
  file(STRINGS ${list} lines REGEX "^LAW")
  foreach(line IN LISTS lines)
    if(NOT line MATCHES "^LAW\\( *([A-Za-z0-9_]+) *, *([A-Za-z0-9_]+) *\\)")
      message(FATAL_ERROR "${list} has the line ${line}. Write it as LAW(file_name, ClassName).")
    endif()
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${CMAKE_MATCH_1}_law.cpp)
    file(CONFIGURE OUTPUT ${source} CONTENT [[
#define MLDPM_LAW_FILE "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/${CMAKE_MATCH_1}.h"
#define MLDPM_LAW_CLASS ${CMAKE_MATCH_2}
#define MLDPM_LAW_FUNCTION ${CMAKE_MATCH_1}_law
#include "mechanics/kernel/compiled_law-inl.h"
]])
    target_sources(${target} PRIVATE ${source})
    # The compiler fuses a law's products and sums, so that it can be written as its formulas are.
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON
                                                     COMPILE_OPTIONS "-ffp-contract=fast")
  endforeach()
endfunction()
compile_facet_laws(mldpm_mechanics laws)

# Highway includes this file again for each instruction set.
set_source_files_properties(kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON
                                                  COMPILE_OPTIONS -ffp-contract=fast)
# Boost.Geometry 1.74 includes one of Boost's own deprecated headers.
set_source_files_properties(contact_search.cpp PROPERTIES COMPILE_DEFINITIONS BOOST_ALLOW_DEPRECATED_HEADERS)
