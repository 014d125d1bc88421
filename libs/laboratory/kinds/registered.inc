// KIND(the function that describes it). The first is the default.
KIND(direct_shear_test)
KIND(tension_test)
KIND(compression_test)
KIND(hydrostatic_test)
KIND(consolidation_test)
KIND(injection_test)
KIND(brazilian_test)
KIND(bending_test)
