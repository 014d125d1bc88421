find_package(fmt REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(ICU REQUIRED COMPONENTS uc i18n)
mldpm_library(core PUBLIC fmt::fmt OpenMP::OpenMP_CXX PRIVATE ICU::uc ICU::i18n)
