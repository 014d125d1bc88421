find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
mldpm_library(core PUBLIC fmt::fmt PRIVATE TBB::tbb ICU::uc ICU::i18n)
