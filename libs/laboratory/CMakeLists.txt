find_package(Eigen3 REQUIRED NO_MODULE)
mldpm_library(laboratory PUBLIC mldpm_core mldpm_case mldpm_lattice mldpm_mechanics mldpm_flow
                         PRIVATE Eigen3::Eigen)
