find_package(CLI11 REQUIRED)
file(GLOB shell_sources CONFIGURE_DEPENDS shell/*.cpp)
add_library(mldpm_shell STATIC ${shell_sources})
target_include_directories(mldpm_shell PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mldpm_shell PUBLIC mldpm_core mldpm_system mldpm_case mldpm_stages mldpm_export
                                  PRIVATE mldpm_import CLI11::CLI11)
mldpm_lightly_optimised(mldpm_shell)
mldpm_precompiled(mldpm_shell)

# mldpm_tool(NAME LIBRARY...) builds NAME.cpp, with any NAME_*.cpp, into mldpm-NAME.
function(mldpm_tool name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}.cpp ${name}_*.cpp)
  add_executable(mldpm-${name} ${sources})
  target_link_libraries(mldpm-${name} PRIVATE mldpm_shell ${ARGN})
  # A tool loads only the shared libraries that it calls, so only mldpm-run needs the flow's solvers.
  target_link_options(mldpm-${name} PRIVATE LINKER:--as-needed)
  mldpm_precompiled(mldpm-${name})
  install(TARGETS mldpm-${name})
endfunction()

# Only mldpm-gen links the meshers, so their licences bind no other tool.
mldpm_tool(gen mldpm_lattice mldpm_import mldpm_mesostructure mldpm_laboratory mldpm_simulation)
mldpm_tool(dual mldpm_lattice)
mldpm_tool(run mldpm_laboratory mldpm_simulation)
mldpm_tool(post mldpm_hdf5 mldpm_flow mldpm_analysis)
mldpm_tool(scale mldpm_analysis)

if(MLDPM_MPI)
  # All of mldpm-run-mpi but its main, for the tests and benchmarks too.
  add_library(mldpm_mpi STATIC mpi/mpi_ranks.cpp run_test.cpp)
  target_link_libraries(mldpm_mpi PUBLIC mldpm_shell mldpm_laboratory mldpm_simulation parallel_hdf5)
  add_executable(mldpm-run-mpi mpi/main.cpp)
  target_link_libraries(mldpm-run-mpi PRIVATE mldpm_mpi)
  target_link_options(mldpm-run-mpi PRIVATE LINKER:--as-needed)
  set_target_properties(mldpm_mpi mldpm-run-mpi PROPERTIES USES_MPI ON)
  install(TARGETS mldpm-run-mpi)
endif()
