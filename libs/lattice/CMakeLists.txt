mldpm_library(lattice PUBLIC mldpm_core mldpm_case)
