mldpm_library(system PUBLIC mldpm_core PRIVATE ${CMAKE_DL_LIBS})
