find_package(nlohmann_json 3 REQUIRED)
mldpm_library(stages PUBLIC mldpm_core mldpm_system mldpm_case mldpm_hdf5 mldpm_lattice mldpm_analysis
                            mldpm_laboratory
                     PRIVATE nlohmann_json::nlohmann_json)
set_source_files_properties(stage_file.cpp PROPERTIES COMPILE_DEFINITIONS MLDPM_VERSION="${PROJECT_VERSION}")
