# Only OpenMP's library is used, for its reading of OMP_NUM_THREADS and OMP_PLACES.
find_package(OpenMP REQUIRED COMPONENTS CXX)
mldpm_library(system PUBLIC mldpm_core PRIVATE ${OpenMP_CXX_LIBRARIES} ${CMAKE_DL_LIBS})
