# The facet law and the lattice's forces, written apart from the solver's as an independent check of them.
add_library(reference STATIC lattice.cpp law.cpp)
target_include_directories(reference PUBLIC ..)
target_link_libraries(reference PUBLIC mldpm_mechanics)
