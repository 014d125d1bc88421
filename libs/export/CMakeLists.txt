find_package(ZLIB REQUIRED)
mldpm_library(export PUBLIC mldpm_core mldpm_system mldpm_case mldpm_hdf5 mldpm_lattice mldpm_flow
                            mldpm_analysis mldpm_stages
                     PRIVATE ZLIB::ZLIB)
