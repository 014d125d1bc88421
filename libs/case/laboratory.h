// Laboratory values (Young's modulus, Poisson's ratio, Skempton's coefficient, porosity) in place of the
// model's own.
#pragma once

#include "case/settings.h"

namespace mldpm {

/// Throws InputError if `settings` give one constant both as a laboratory value and as the model's.
void check_one_description(const Settings& settings);

/// Prepares `settings` to be overridden by `later`. Where `later` gives a constant as a laboratory value,
/// removes the corresponding model parameter from `settings`, and vice versa.
void drop_replaced(Settings& settings, const Settings& later);

/// Converts the laboratory values in `settings` into the model parameters in `solid` and `pores`. `family` is
/// 0 for the host rock, or else the number of a bedding family. `so_far` gives the fluid and the solver.
/// Throws InputError if no valid model parameters reproduce the laboratory values.
void convert_laboratory_values(const Settings& settings, std::size_t family, const Case& so_far, Solid& solid,
                               Pores& pores);

/// Whether a value for this optional key would be taken as an undrained one, unlike that which it resolves
/// to.
[[nodiscard]] bool is_read_as_undrained(const Settings& settings, std::size_t family,
                                        const std::string& name);

/// Whether the Biot modulus of the host rock or of a family comes from its porosity. A family that gives no
/// storage of its own shares the host's, if that is given.
[[nodiscard]] bool uses_porosity(const Settings& settings, std::size_t family);

}  // namespace mldpm
