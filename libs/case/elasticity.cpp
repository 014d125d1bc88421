#include "case/elasticity.h"

#include <numbers>

#include "core/number.h"

namespace mldpm {
namespace {

/// The shear coupling alpha under every rock that gives its own constants. With less, the lattice loses its
/// strength in compression.
constexpr double rock_shear_coupling = 0.18;

/// The share of a load along z that acts across the bedding.
double share_across(const Elasticity& rock) {
    return std::pow(std::cos(rock.dip * std::numbers::pi / 180), 2);
}

}  // namespace

double Elasticity::youngs_modulus() const {
    const double normal = share_across(*this), parallel = 1 - normal;
    return 1 / (normal * normal / across + parallel * parallel / along +
                normal * parallel * (1 / shear_across - 2 * ratio_across / across));
}

double Elasticity::poissons_ratio() const {
    return (1 - youngs_modulus() * std::lerp(swelling_along(), swelling_across(), share_across(*this))) / 2;
}

std::array<double, 2> Elasticity::axial_stiffnesses() const {
    // The compliance of an equal strain within the bedding and of one across it is a symmetric 2 x 2 matrix.
    const double within = (1 - ratio_along) / along, normal = 1 / across;
    const double spread = std::hypot((within - normal) / 2, std::numbers::sqrt2 * ratio_across / across);
    return {1 / ((within + normal) / 2 - spread), 1 / ((within + normal) / 2 + spread)};
}

double usual_shear_across(const Elasticity& rock) {
    return 1 / (1 / rock.along + (1 + 2 * rock.ratio_across) / rock.across);
}

Elasticity uniform_strain_elasticity(double normal_modulus, double shear_coupling) {
    return Elasticity::isotropic(normal_modulus * (2 + 3 * shear_coupling) / (4 + shear_coupling),
                                 (1 - shear_coupling) / (4 + shear_coupling));
}

Elasticity elasticity_of(const Solid& solid) {
    if (!solid.youngs_modulus || !solid.poissons_ratio) {
        return uniform_strain_elasticity(solid.normal_modulus, solid.shear_coupling);
    }
    Elasticity rock{.across = *solid.youngs_modulus,
                    .along = solid.youngs_modulus_along.value_or(*solid.youngs_modulus),
                    .ratio_across = *solid.poissons_ratio,
                    .ratio_along = solid.poissons_ratio_along.value_or(*solid.poissons_ratio),
                    .dip = solid.dip.value_or(0),
                    .strike = solid.strike.value_or(0)};
    rock.shear_across = solid.shear_modulus_across.value_or(usual_shear_across(rock));
    return rock;
}

void choose_lattice(Solid& solid, bool is_damped) {
    // The added strain follows the stress a step or more late. Where it softens the lattice, that damps a
    // vibration, but where it stiffens it, that feeds one. So the lattice must be at least as stiff as the
    // rock in every plane wave. With no damping, or with facets that stiffen, it must be so under a pressure
    // too, however small the specimen.
    const bool has_margin = is_damped && densification(solid) == 1;
    const double own_bulk = has_margin ? typical_lattice_share : 0.87, most_bulk_gain = has_margin ? 1.25 : 1;
    const double own_shear = uniform_strain_elasticity(own_bulk, rock_shear_coupling).shear_across;
    const Elasticity rock = elasticity_of(solid);
    const auto [bulk, axial_shear] = rock.axial_stiffnesses();
    const double shear = std::max({rock.shear_along(), rock.shear_across, axial_shear / 2});
    solid.shear_coupling = rock_shear_coupling;
    solid.normal_modulus =
        round_to_15_digits(std::max({shear / own_shear, (bulk + 4 * shear) / (own_bulk + 4 * own_shear),
                                     bulk / (most_bulk_gain * own_bulk)}));
}

}  // namespace mldpm
