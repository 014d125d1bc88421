set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
# CGAL 6.0 does not say how Boost is to be found, of which CMake 3.30 warns.
set(CMAKE_POLICY_DEFAULT_CMP0167 NEW)
find_package(CGAL REQUIRED)
set(MLDPM_CGAL_VERSION ${CGAL_VERSION} CACHE INTERNAL "For the tests, since it decides a CAD surface's mesh")
find_path(TETGEN_INCLUDE_DIR tetgen.h REQUIRED)
find_library(TETGEN_LIBRARY tet REQUIRED)
mldpm_library(mesostructure PUBLIC mldpm_core mldpm_system mldpm_case mldpm_lattice
                            PRIVATE CGAL::CGAL ${TETGEN_LIBRARY})
target_include_directories(mldpm_mesostructure SYSTEM PRIVATE ${TETGEN_INCLUDE_DIR})
# This file is nearly all CGAL's templates, and the slowest to compile.
set_source_files_properties(polyhedron.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            COMPILE_OPTIONS "-O1;-g0;-fno-sanitize=all" COMPILE_DEFINITIONS CGAL_NDEBUG)
