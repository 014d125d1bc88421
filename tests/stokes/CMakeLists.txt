add_executable(solve_stokes main.cpp gaps.cpp lattice_boltzmann.cpp)
target_include_directories(solve_stokes PRIVATE ..)
target_link_libraries(solve_stokes PRIVATE mldpm_stages mldpm_laboratory)
