mldpm_library(simulation PUBLIC mldpm_core mldpm_system mldpm_case mldpm_lattice mldpm_mechanics mldpm_flow
                                mldpm_laboratory)
