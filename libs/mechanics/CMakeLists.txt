find_package(hwy REQUIRED CONFIG)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Boost REQUIRED CONFIG)
mldpm_library(mechanics PUBLIC mldpm_core mldpm_case mldpm_lattice
                        PRIVATE hwy::hwy Eigen3::Eigen Boost::headers)
