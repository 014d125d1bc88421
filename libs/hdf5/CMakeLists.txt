find_package(HDF5 1.10.5 REQUIRED COMPONENTS C)
mldpm_library(hdf5 PUBLIC mldpm_core mldpm_system PRIVATE HDF5::HDF5)
