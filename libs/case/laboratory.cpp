#include "case/laboratory.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <vector>

#include "case/elasticity.h"
#include "case/equation_of_state.h"
#include "case/table_lists.h"
#include "core/error.h"
#include "core/number.h"

namespace mldpm {
namespace {

using Names = std::vector<std::string>;

/// Two ways to say the same thing.
struct Descriptions {
    Names laboratory, model;
};

/// The names of the keys of the host rock, which is family 0, or of a family of bedding.
struct Rock {
    explicit Rock(std::size_t family)
        : solid(family == 0 ? "solid" : bedding_list.section(family)), pores(family == 0 ? "pores" : solid) {}

    std::string solid, pores;
    std::string youngs_modulus = solid + ".youngs_modulus", poissons_ratio = solid + ".poissons_ratio";
    Names anisotropy{solid + ".youngs_modulus_along", solid + ".poissons_ratio_along",
                     solid + ".shear_modulus_across"};
    std::string skempton_coefficient = pores + ".skempton_coefficient";
    std::string biot_coefficient = pores + ".biot_coefficient", biot_modulus = pores + ".biot_modulus";
    std::string porosity = pores + ".porosity";
    Descriptions elasticity{{youngs_modulus, poissons_ratio},
                            {solid + ".normal_modulus", solid + ".shear_coupling"}};
    Descriptions storage{{skempton_coefficient}, {biot_modulus}};
    std::string fracture_energy = solid + ".fracture_energy", toughness = solid + ".fracture_toughness";
    std::string characteristic_length = solid + ".characteristic_length";
    /// Three ways to say one thing, pair by pair.
    std::vector<Descriptions> fracture{{{fracture_energy}, {characteristic_length}},
                                       {{toughness}, {characteristic_length}},
                                       {{toughness}, {fracture_energy}}};
};

/// The first of `names` that is set, or null.
const Settings::value_type* first_set(const Settings& settings, const Names& names) {
    for (const std::string& name : names) {
        if (const auto found = settings.find(name); found != settings.end()) {
            return &*found;
        }
    }
    return nullptr;
}

void drop(Settings& settings, const Names& old_names, const Settings& later, const Names& new_names) {
    const auto* replacement = first_set(later, new_names);
    std::erase_if(settings, [&](const auto& old) {
        // All the --set of a command are one layer, though they arrive one by one.
        return replacement != nullptr && std::count(old_names.begin(), old_names.end(), old.first) > 0 &&
               !(old.second.origin == command_line && replacement->second.origin == command_line);
    });
}

double number(const Settings& settings, const std::string& name) {
    return std::get<double>(settings.at(name).value);
}

/// The drained bulk modulus over the undrained one, 1 - bB. It is 1 if the values are drained already.
double drained_share(const Settings& settings, const Rock& rock, double biot) {
    if (!settings.contains(rock.skempton_coefficient)) {
        return 1;
    }
    const double product = biot * number(settings, rock.skempton_coefficient);
    if (product == 0 || product >= 1) {
        throw InputError(
            "{}: {} times {} is {}, which gives no finite Biot modulus.\n"
            "  Keep their product above 0 and below 1, or set {} instead.",
            settings.at(rock.skempton_coefficient).origin, rock.skempton_coefficient, rock.biot_coefficient,
            product, rock.biot_modulus);
    }
    return 1 - product;
}

/// The drained constants from the undrained ones. The pore fluid resists only a change of volume, so the
/// compliances differ by a multiple of v v^T, where v is the strain under a pressure all round (Brown and
/// Korringa 1975).
Elasticity drained_from(const Elasticity& undrained, double share) {
    const double weight = (1 / share - 1) * undrained.bulk_modulus();
    const double across = undrained.swelling_across(), along = undrained.swelling_along();
    Elasticity rock = undrained;
    rock.across = 1 / (1 / undrained.across + weight * across * across);
    rock.along = 1 / (1 / undrained.along + weight * along * along);
    rock.ratio_across = rock.across * (undrained.ratio_across / undrained.across - weight * across * along);
    rock.ratio_along = rock.along * (undrained.ratio_along / undrained.along - weight * along * along);
    return rock;
}

void check_drained_ratio(const Settings& settings, const Rock& rock, double ratio) {
    // Beyond it, the lattice would have to be ever stiffer, and the run ever longer.
    constexpr double largest = 0.45;
    const std::string& origin = settings.at(rock.poissons_ratio).origin;
    if (settings.contains(rock.skempton_coefficient) && (ratio < 0 || ratio > largest)) {
        throw InputError(
            "{}: the undrained constants mean a drained ratio of {:.3g}, but it must be from 0 to {}.\n"
            "  Check {} and {}, which convert them.",
            origin, ratio, largest, rock.skempton_coefficient, rock.biot_coefficient);
    }
    if (ratio > largest) {
        throw InputError(
            "{}: a drained Poisson's ratio may be at most {}, and not {}.\n  If it was measured undrained, "
            "set {}.",
            origin, largest, ratio, rock.skempton_coefficient);
    }
}

void convert_elasticity(const Settings& settings, const Rock& rock, double share, Solid& solid) {
    const auto given = [&](const std::string& name) {
        return settings.contains(name) ? std::optional(number(settings, name)) : std::nullopt;
    };
    // A layer that gives its own constants takes none of its host's.
    solid.youngs_modulus_along = given(rock.anisotropy[0]);
    solid.poissons_ratio_along = given(rock.anisotropy[1]);
    solid.shear_modulus_across = given(rock.anisotropy[2]);
    const Elasticity measured = elasticity_of(solid);
    if (measured.ratio_across >= measured.largest_ratio_across()) {
        throw InputError(
            "{}: the elastic constants are not positive definite, so some strain would give off energy.\n"
            "  With these moduli and this ratio along the bedding, {} must be below {:.4g}. It is the ratio "
            "under load across the bedding.",
            settings.at(rock.poissons_ratio).origin, rock.poissons_ratio, measured.largest_ratio_across());
    }
    const Elasticity drained = drained_from(measured, share);
    solid.youngs_modulus = round_to_15_digits(drained.across);
    solid.poissons_ratio = round_to_15_digits(drained.ratio_across);
    check_drained_ratio(settings, rock, *solid.poissons_ratio);
    if (first_set(settings, rock.anisotropy) != nullptr) {
        solid.youngs_modulus_along = round_to_15_digits(drained.along);
        solid.poissons_ratio_along = round_to_15_digits(drained.ratio_along);
        solid.shear_modulus_across = round_to_15_digits(drained.shear_across);
        check_drained_ratio(settings, rock, *solid.poissons_ratio_along);
    }
}

/// A toughness stands for the energy that a crack in plane strain releases (Irwin 1957).
void convert_fracture(const Settings& settings, const Rock& rock, Solid& solid) {
    double energy = 0;
    if (settings.contains(rock.toughness)) {
        const double toughness = number(settings, rock.toughness), ratio = elasticity_of(solid).ratio_across;
        energy = toughness * toughness * (1 - ratio * ratio) / elasticity_of(solid).across;
    } else if (settings.contains(rock.fracture_energy)) {
        energy = number(settings, rock.fracture_energy);
    } else {
        return;
    }
    solid.characteristic_length = round_to_15_digits(2 * solid.normal_modulus * energy /
                                                     (solid.tensile_strength * solid.tensile_strength));
}

/// 1/M = (b - phi) / K_s + phi / K_f, where the grains' modulus K_s is K / (1 - b) for a drained bulk modulus
/// K. The fluid's K_f is that at the test's first pore pressure.
void convert_porosity(const Settings& settings, const Rock& rock, const Case& so_far, const Solid& solid,
                      Pores& pores) {
    const double biot = pores.biot_coefficient, porosity = pores.porosity;
    if (settings.contains(rock.porosity) && porosity > biot) {
        throw InputError(
            "{}: {} = {} exceeds {} = {}, which no rock allows.\n"
            "  Give the porosity as a fraction, and a Biot coefficient that is no lower.",
            settings.at(rock.porosity).origin, rock.porosity, porosity, rock.biot_coefficient, biot);
    }
    // A Biot coefficient of 0 only uncouples the water, which must still be stored.
    pores.pore_compliance = std::max(biot - porosity, 0.0) * (1 - biot) / elasticity_of(solid).bulk_modulus();
    const double of_fluid = EquationOfState(so_far.fluid).bulk_modulus(so_far.test.first_pore_pressure());
    // A gas in a vacuum has no stiffness, but the key needs a value.
    pores.biot_modulus = round_to_15_digits(1 / (pores.pore_compliance + porosity / std::max(of_fluid, 1.0)));
}

void check_one_description(const Settings& settings, const Rock& rock) {
    std::vector<Descriptions> all = rock.fracture;
    all.insert(all.begin(), {rock.elasticity, rock.storage});
    for (const Descriptions& ways : all) {
        const auto *laboratory = first_set(settings, ways.laboratory),
                   *model = first_set(settings, ways.model);
        if (laboratory != nullptr && model != nullptr) {
            throw InputError("{}: {} cannot be given together with {} ({}).\n  Give either {}, or {}.",
                             laboratory->second.origin, laboratory->first, model->first, model->second.origin,
                             fmt::join(ways.laboratory, " and "), fmt::join(ways.model, " and "));
        }
    }
}

void drop_replaced(Settings& settings, const Settings& later, const Rock& rock) {
    const Descriptions &elastic = rock.elasticity, &stored = rock.storage;
    std::vector<Descriptions> mutual = rock.fracture;
    mutual.push_back(elastic);
    for (const Descriptions& ways : mutual) {
        drop(settings, ways.model, later, ways.laboratory);
        drop(settings, ways.laboratory, later, ways.model);
    }
    drop(settings, rock.anisotropy, later, elastic.model);
    drop(settings, stored.model, later, stored.laboratory);
    // Skempton's coefficient also marks E and nu as undrained, so it must not vanish from under them.
    if (first_set(settings, elastic.laboratory) == nullptr) {
        drop(settings, stored.laboratory, later, stored.model);
    }
}

/// The total confinement and the effective one replace each other. A resolved case has both, and there the
/// effective one also gives way to a change in what it was worked out from.
void drop_replaced_confinement(Settings& settings, const Settings& later) {
    for (std::size_t table = 0; table <= stage_list.most; ++table) {
        const std::string section = table == 0 ? "test" : stage_list.section(table);
        const Names total{section + ".confining_pressure"}, effective{section + ".effective_confinement"};
        drop(settings, total, later, effective);
        drop(settings, effective, later, total);
    }
    if (settings.contains("test.confining_pressure")) {
        drop(settings, {"test.effective_confinement"}, later,
             {"test.kind", "test.drainage", "test.inlet_pressure", "test.outlet_pressure",
              "pores.biot_coefficient"});
    }
}

}  // namespace

void check_one_description(const Settings& settings) {
    for (std::size_t family = 0; family <= bedding_list.most; ++family) {
        check_one_description(settings, Rock(family));
    }
}

void drop_replaced(Settings& settings, const Settings& later) {
    for (std::size_t family = 0; family <= bedding_list.most; ++family) {
        drop_replaced(settings, later, Rock(family));
    }
    drop_replaced_confinement(settings, later);
}

bool is_read_as_undrained(const Settings& settings, std::size_t family, const std::string& name) {
    const Rock rock(family);
    return settings.contains(rock.skempton_coefficient) && std::ranges::count(rock.anisotropy, name) > 0;
}

bool uses_porosity(const Settings& settings, std::size_t family) {
    const Rock rock(family);
    return !settings.contains(rock.biot_modulus) && !settings.contains(rock.skempton_coefficient) &&
           (family == 0 || settings.contains(rock.porosity) || uses_porosity(settings, 0));
}

void convert_laboratory_values(const Settings& settings, std::size_t family, const Case& so_far, Solid& solid,
                               Pores& pores) {
    const Rock rock(family);
    check_one_description(settings, rock);
    const double biot = pores.biot_coefficient, share = drained_share(settings, rock, biot);
    if (const auto* given = first_set(settings, rock.elasticity.laboratory)) {
        const std::string& other =
            given->first == rock.youngs_modulus ? rock.poissons_ratio : rock.youngs_modulus;
        if (!settings.contains(other)) {
            throw InputError("{}: {} needs {}.\n  Give both.", given->second.origin, given->first, other);
        }
        convert_elasticity(settings, rock, share, solid);
    } else if (const auto* directed = first_set(settings, rock.anisotropy)) {
        throw InputError(
            "{}: {} needs {} and {}.\n  Give those for load across the bedding, in place of any {}.",
            directed->second.origin, directed->first, rock.youngs_modulus, rock.poissons_ratio,
            fmt::join(rock.elasticity.model, " and "));
    } else if (const auto* plain = first_set(settings, rock.elasticity.model);
               plain != nullptr && solid.youngs_modulus) {
        // A layer of the plain lattice keeps none of its host's constants.
        const Names& pair = rock.elasticity.model;
        if (const std::string& other = pair[plain->first == pair[0] ? 1 : 0]; !settings.contains(other)) {
            throw InputError(
                "{}: {} needs {}, since the host rock is no plain lattice.\n"
                "  Give both, or {} and {}.",
                plain->second.origin, plain->first, other, rock.youngs_modulus, rock.poissons_ratio);
        }
        solid.youngs_modulus = solid.poissons_ratio = std::nullopt;
        solid.youngs_modulus_along = solid.poissons_ratio_along = solid.shear_modulus_across = std::nullopt;
    }
    if (solid.youngs_modulus) {
        choose_lattice(solid, so_far.solver.is_damped());
    }
    convert_fracture(settings, rock, solid);
    // A Biot modulus or a Skempton coefficient that was measured with a liquid says nothing of another fluid.
    if (!so_far.fluid.is_liquid() || uses_porosity(settings, family)) {
        convert_porosity(settings, rock, so_far, solid, pores);
    } else if (settings.contains(rock.skempton_coefficient)) {
        const double undrained_bulk = elasticity_of(solid).bulk_modulus() / share;
        pores.biot_modulus =
            round_to_15_digits(number(settings, rock.skempton_coefficient) * undrained_bulk / biot);
    }
}

}  // namespace mldpm
