#include "case/advice.h"

#include <fmt/format.h>

#include <cmath>

#include "case/elasticity.h"
#include "case/keys.h"

namespace mldpm {
namespace {

std::pair<std::string, std::string> assignment(const std::string& name, const Value& value) {
    return {name, value_text(find_key(name).type, value)};
}

/// To two digits, so that it reads as a chosen value.
double rounded(double value) {
    return std::stod(fmt::format("{:.1e}", value));
}

/// A facet on an edge that exceeds the characteristic length snaps back.
Advice on_short_length(const Settings& settings, const Case& resolved) {
    const double length = resolved.solid.characteristic_length, longest_edge = resolved.grains.longest_edge();
    const double in_grains = length / resolved.grains.min_diameter;
    if (settings.contains("solid.fracture_energy") || settings.contains("solid.fracture_toughness")) {
        return {
            fmt::format("the rock's fracture energy gives a characteristic length of only {:.2g} times the "
                        "smallest grain, so the mesh's edges may well be too long for mldpm-run",
                        in_grains),
            {assignment("solid.tensile_strength",
                        rounded(resolved.solid.tensile_strength * std::sqrt(length / (2 * longest_edge))))},
            "That keeps the fracture energy. Finer grains would keep the strength as well.",
            true};
    }
    constexpr double shale_length_per_edge = 1e-3 / 70e-6;
    return {fmt::format("solid.characteristic_length is only {:.2g} times the smallest grain, so the mesh's "
                        "edges may well be too long for mldpm-run",
                        in_grains),
            {assignment("solid.characteristic_length", rounded(shale_length_per_edge * longest_edge))},
            "That keeps the shale's ratio to the grains. A measured fracture energy gives a better value.",
            true};
}

/// With little shear stiffness the facets carry a compression by normal forces alone, and these split the
/// rock.
Advice on_low_shear_coupling(const Solid& solid) {
    const Elasticity lattice = elasticity_of(solid);
    return {fmt::format("a Poisson's ratio of {:.3g} is near the plain lattice's limit of 0.25, where its "
                        "compressive strength collapses: at 0.24 it is under half of that at 0.18",
                        lattice.ratio_across),
            {assignment("solid.youngs_modulus", rounded(lattice.across)),
             assignment("solid.poissons_ratio", rounded(lattice.ratio_across))},
            "In place of normal_modulus and shear_coupling, these keep the strength."};
}

}  // namespace

std::string Advice::warning() const {
    std::string cure;
    for (const auto& [name, value] : assignments) {
        cure += fmt::format("{}{} = {}", cure.empty() ? "" : " and ", name, value);
    }
    return fmt::format("{}.\n  Set {}. {}", trouble, cure, remark);
}

std::vector<Advice> advise(const Settings& settings, const Case& resolved) {
    constexpr double least_shear_coupling = 0.09;
    std::vector<Advice> advice;
    if (resolved.solid.characteristic_length < resolved.grains.longest_edge()) {
        advice.push_back(on_short_length(settings, resolved));
    }
    if (resolved.solid.shear_coupling < least_shear_coupling) {
        advice.push_back(on_low_shear_coupling(resolved.solid));
    }
    return advice;
}

}  // namespace mldpm
