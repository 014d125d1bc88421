mldpm_library(import PUBLIC mldpm_core mldpm_system mldpm_case mldpm_lattice)
