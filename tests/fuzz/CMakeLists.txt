# run.sh builds and runs the fuzzers. Without MLDPM_FUZZ they are no programs, and only clang-tidy and editors see them.
option(MLDPM_FUZZ "Build the fuzzers, which need Clang" OFF)
add_custom_target(fuzzers)
foreach(name quantity case_text ldpm_mesh surface)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE mldpm_import mldpm_mesostructure)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
endforeach()
if(MLDPM_FUZZ)
  # The coverage of the parsers guides the search.
  foreach(library core case import)
    target_compile_options(mldpm_${library} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  set_source_files_properties(${PROJECT_SOURCE_DIR}/libs/mesostructure/stitch.cpp TARGET_DIRECTORY mldpm_mesostructure
                              PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()
