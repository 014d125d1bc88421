// The table of keys. A new key is one entry here and its member in case.h.
#include "case/keys.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "case/table_lists.h"
#include "core/number.h"

namespace mldpm {
namespace {

using Form = ValueType::Form;
using Source = Default::Source;
using enum Dimension;

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr Range positive{0, unbounded, false};
constexpr Range not_negative{0, unbounded};
constexpr Range up_to_one{0, 1, false};
constexpr Range step_count{1, 1e9};

ValueType number(Range range) {
    return {Form::number, std::nullopt, range};
}
ValueType integer(Range range) {
    return {Form::integer, std::nullopt, range};
}
ValueType quantity(Dimension dimension, Range range = positive) {
    return {Form::number, dimension, range};
}
ValueType length_or_automatic() {
    ValueType type = quantity(length);
    type.choices.push_back(automatic);
    return type;
}
ValueType lengths(Form form) {
    return {form, length, positive};
}
ValueType angle(Range range) {
    return {Form::angle, std::nullopt, range};
}
ValueType path() {
    return {Form::path};
}
ValueType a_name() {
    return {Form::name};
}
ValueType one_of(std::vector<std::string_view> choices) {
    return {Form::choice, std::nullopt, {}, std::move(choices)};
}

constexpr Default derived{Source::none, "derived by mldpm-run"};
constexpr Default unset{Source::none, "not set"};
constexpr Default required{Source::required, "required"};

using Result = std::optional<Value>;

/// The cracked band of direct shear widens with the specimen. This holds 95 % of it in the built-in shale;
/// see "Graded grains" in docs/meshes.md.
Result automatic_fine_width(const Case& so_far) {
    const Grains& grains = so_far.grains;
    const auto [length, breadth, height] = stated_size(so_far.specimen);
    const double extent_in_grains = std::max(breadth, height) / grains.min_diameter;
    const double in_grains = std::ceil(round_to_15_digits(13 * std::pow(extent_in_grains / 80, 0.7)));
    return std::max(round_to_15_digits(in_grains * grains.min_diameter), 2 * grains.max_diameter);
}

/// A facet's elastic constant. It has no value as a key once the rock's own constants have replaced it.
Member plain_lattice_member(double Solid::*field) {
    const Member own = member(&Case::solid, field);
    return {[own](const Case& whole, const ValueType& type) {
                return whole.solid.youngs_modulus ? std::nullopt : own.get(whole, type);
            },
            own.set};
}

/// A specimen without a bore has a diameter of 0 for it, and no value as a key.
Member bore_member() {
    const Member own = member(&Case::specimen, &Specimen::bore_diameter);
    return {[own](const Case& whole, const ValueType& type) {
                return whole.specimen.bore_diameter > 0 ? own.get(whole, type) : std::nullopt;
            },
            own.set};
}

std::vector<Key> single_keys() {
    const Scope always{};
    const Scope cylinder{.shapes = {"cylinder", "hollow-cylinder"}};
    const Scope hollow{.shapes = {"hollow-cylinder", "box"}};
    const Scope box{.shapes = {"box"}};
    const Scope imported{.shapes = {"surface", "ldpm-mesh"}};
    const Scope packed{.shapes = {"cylinder", "hollow-cylinder", "box", "surface"}};
    const Scope built_in{.shapes = {"cylinder", "hollow-cylinder", "box"}};
    const Scope by_kind{.left_to_kind = true};
    const Scope box_by_kind{.shapes = {"box"}, .left_to_kind = true};

    // clang-format off
    return {
        {"specimen.shape", member(&Case::specimen, &Specimen::shape),
         one_of({"cylinder", "hollow-cylinder", "box", "surface", "ldpm-mesh"}), fixed("cylinder"), always,
         "The specimen's shape. Its axis is z."},
        {"specimen.diameter", member(&Case::specimen, &Specimen::diameter),
         quantity(length), fixed("0.5 mm"), cylinder,
         "The cylinder's diameter."},
        {"specimen.height", member(&Case::specimen, &Specimen::height),
         quantity(length),
         by_rule("the diameter", [](const Case& c) -> Result { return c.specimen.diameter; }), cylinder,
         "The cylinder's height."},
        {"specimen.size", member(&Case::specimen, &Specimen::size),
         lengths(Form::triple), fixed("[0.5 mm, 0.5 mm, 0.5 mm]"), box,
         "The box's edges along x, y and z."},
        {"specimen.bore_diameter", bore_member(),
         quantity(length),
         by_rule("a quarter of the diameter; a box has none", [](const Case& c) -> Result {
             return c.specimen.diameter > 0 ? Result(c.specimen.diameter / 4) : std::nullopt; }),
         hollow,
         "The diameter of the hole along the axis."},
        {"specimen.notch_depth", member(&Case::specimen, &Specimen::notch_depth),
         quantity(length, not_negative), unset, box,
         "How far a notch reaches up from the box's base. It lies at x = 0, and runs through along y."},
        {"specimen.notch_width", member(&Case::specimen, &Specimen::notch_width),
         quantity(length), {Source::none, "grains.surface_spacing"}, box,
         "The notch's width along x."},
        {"specimen.file", member(&Case::specimen, &Specimen::file),
         path(), required, imported,
         "A surface's STL, OBJ or OFF file, or the path of an ldpm-mesh's files up to \"-data-\" or \"-para-\"."},
        {"specimen.unit", member(&Case::specimen, &Specimen::unit),
         lengths(Form::unit), fixed("mm"), imported,
         "The length that 1 stands for in those files."},
        {"specimen.axis", member(&Case::specimen, &Specimen::axis),
         one_of({"x", "y", "z"}), fixed("z"), imported,
         "The axis in those files along which the specimen is loaded. It is turned to become z."},
        {"specimen.seed", member(&Case::specimen, &Specimen::seed),
         integer(not_negative), fixed("1"), always,
         "Chooses the random grains. The same seed gives the same mesh."},

        {"grains.min_diameter", member(&Case::grains, &Grains::min_diameter),
         quantity(length), fixed("15 um"), always,
         "The smallest grain, d0. An ldpm-mesh must be given the one that it was made with."},
        {"grains.max_diameter", member(&Case::grains, &Grains::max_diameter),
         quantity(length), fixed("35 um"), packed,
         "The largest grain, da."},
        {"grains.volume_fraction", member(&Case::grains, &Grains::volume_fraction),
         number({0, 1, false, false}), fixed("0.55"), packed,
         "The share of the volume in grains, counting those too small to be placed."},
        {"grains.fractal_exponent", member(&Case::grains, &Grains::fractal_exponent),
         number({0, 3, false, false}), fixed("2.5"), packed,
         "The exponent q of the size distribution. 2.5 is Fuller's curve."},
        {"grains.surface_spacing", member(&Case::grains, &Grains::surface_spacing),
         quantity(length),
         by_rule("1.5 min_diameter",
                 [](const Case& c) -> Result { return round_to_15_digits(1.5 * c.grains.min_diameter); }),
         packed,
         "The mean distance between the nodes on the surface."},
        {"grains.fine_width", member(&Case::grains, &Grains::fine_width),
         length_or_automatic(), {Source::none, "not set: uniform", automatic_fine_width},
         built_in,
         "The width of the slab about x = 0, or the depth around a bore, beyond which the grains grow. With "
         "auto it follows the specimen's size."},
        {"grains.fine_normal", member(&Case::grains, &Grains::fine_normal),
         one_of({"x", "y"}), by_rule("the axis of the lesser confinement", nullptr), box,
         "In a box with a bore, the axis that is normal to the zone of true grains, and so to the expected crack."},
        {"grains.growth_length", member(&Case::grains, &Grains::growth_length),
         quantity(length), {Source::none, "half of fine_width"}, built_in,
         "The distance over which the grains grow by their true size."},
        {"grains.largest_scale", member(&Case::grains, &Grains::largest_scale),
         number({1, 64}), {Source::none, "8, or what characteristic_length allows"}, built_in,
         "The most by which the grains are enlarged. They also stay small enough for a thin specimen."},

        {"solid.normal_modulus", plain_lattice_member(&Solid::normal_modulus),
         quantity(stress), fixed("118600 MPa"), always,
         "A facet's normal stiffness in the plain LDPM, EN: three times the drained bulk modulus."},
        {"solid.shear_coupling", plain_lattice_member(&Solid::shear_coupling),
         number(up_to_one), fixed("0.1322"), always,
         "A facet's shear stiffness over its normal stiffness in the plain LDPM, alpha."},
        {"solid.youngs_modulus", member(&Case::solid, &Solid::youngs_modulus),
         quantity(stress), unset, always,
         "The specimen's Young's modulus, across any bedding. With poissons_ratio it replaces normal_modulus "
         "and shear_coupling."},
        {"solid.poissons_ratio", member(&Case::solid, &Solid::poissons_ratio),
         number({0, 0.5, true, false}), unset, always,
         "Its Poisson's ratio under that load. The drained value may be up to 0.45."},
        {"solid.youngs_modulus_along", member(&Case::solid, &Solid::youngs_modulus_along),
         quantity(stress), {Source::none, "youngs_modulus"}, always,
         "Young's modulus under load along the bedding."},
        {"solid.poissons_ratio_along", member(&Case::solid, &Solid::poissons_ratio_along),
         number({0, 0.5, true, false}), {Source::none, "poissons_ratio"}, always,
         "Poisson's ratio within the bedding's plane, under that load."},
        {"solid.shear_modulus_across", member(&Case::solid, &Solid::shear_modulus_across),
         quantity(stress), {Source::none, "Saint-Venant's estimate"}, always,
         "The shear modulus in the planes that hold the bedding's normal."},
        {"solid.dip", member(&Case::solid, &Solid::dip),
         angle({0, 90}), {Source::none, "that of the first [[bedding]], or else 0"}, always,
         "The angle between the plane of isotropy and the specimen's ends. It tilts its normal from z towards x."},
        {"solid.strike", member(&Case::solid, &Solid::strike),
         angle({-360, 360}), {Source::none, "that of the first [[bedding]], or else 0"}, always,
         "The angle by which that plane is turned about z."},
        {"solid.tensile_strength", member(&Case::solid, &Solid::tensile_strength),
         quantity(stress), fixed("12 MPa"), always,
         "A facet's strength in pure tension."},
        {"solid.shear_strength", member(&Case::solid, &Solid::shear_strength),
         quantity(stress), fixed("24 MPa"), always,
         "A facet's strength in pure shear."},
        {"solid.characteristic_length", member(&Case::solid, &Solid::characteristic_length),
         quantity(length),
         by_rule("1 mm x min_diameter / 15 um",
                 [](const Case& c) -> Result { return round_to_15_digits(1e-3 * c.grains.relative_size()); }),
         always,
         "2 EN Gt over the tensile strength squared, for a fracture energy Gt. Longer than any edge."},
        {"solid.fracture_energy", std::nullopt,
         quantity(fracture_energy), unset, always,
         "A facet's fracture energy in pure tension, Gt. It replaces characteristic_length."},
        {"solid.fracture_toughness", std::nullopt,
         quantity(toughness), unset, always,
         "A toughness KIc, which stands for the fracture energy KIc^2 (1 - nu^2) / E."},
        {"solid.softening_exponent", member(&Case::solid, &Solid::softening_exponent),
         number(positive), fixed("0.2"), always,
         "How softening fades from pure tension to pure shear, nt."},
        {"solid.friction", member(&Case::solid, &Solid::friction),
         number(not_negative), fixed("0.18"), always,
         "The friction coefficient of a closed facet."},
        {"solid.density", member(&Case::solid, &Solid::density),
         quantity(density), fixed("2500 kg/m3"), always,
         "The rock's density. It matters only with dynamic inertia."},
        {"solid.contact_friction", member(&Case::solid, &Solid::contact_friction),
         number(not_negative), fixed("0.5"), always,
         "The friction coefficient between cells that were not neighbours, which sets the residual strength."},
        {"solid.compressive_yield_strength", member(&Case::solid, &Solid::compressive_yield_strength),
         quantity(stress), unset, always,
         "The pressure on a facet at which pores begin to collapse, sigma_c0. It turns compaction on."},
        {"solid.initial_hardening_ratio", member(&Case::solid, &Solid::initial_hardening_ratio),
         number({0, 1}), fixed("0.4"), always,
         "In compaction, the hardening modulus under hydrostatic strain over the normal modulus, Hc0/E0."},
        {"solid.final_hardening_ratio", member(&Case::solid, &Solid::final_hardening_ratio),
         number({0, 1}), fixed("0.1"), always,
         "In compaction, the same under mostly deviatoric strain, Hc1/E0."},
        {"solid.transitional_strain_ratio", member(&Case::solid, &Solid::transitional_strain_ratio),
         number({1, 1e6}), fixed("4"), always,
         "In compaction, the strain at which hardening turns exponential over that at yield, kappa_c0."},
        {"solid.deviatoric_strain_threshold", member(&Case::solid, &Solid::deviatoric_strain_threshold),
         number({0, 1e6}), fixed("1"), always,
         "In compaction, the deviatoric over the volumetric strain from which hardening falls, kappa_c1."},
        {"solid.deviatoric_damage", member(&Case::solid, &Solid::deviatoric_damage),
         number({0, 1e6}), fixed("5"), always,
         "In compaction, how fast hardening falls beyond that threshold, kappa_c2."},
        {"solid.volumetric_strain_offset", member(&Case::solid, &Solid::volumetric_strain_offset),
         number({0, 1e6}), fixed("0.1"), always,
         "In compaction, the share of the yield strain that adds to the volumetric strain there, kappa_c3."},
        {"solid.volumetric_deviatoric_coupling", member(&Case::solid, &Solid::volumetric_deviatoric_coupling),
         number({-1, 1}), fixed("0"), always,
         "In compaction, the share of the deviatoric strain that drives hardening, beta."},
        {"solid.densification_ratio", member(&Case::solid, &Solid::densification_ratio),
         number({0.01, 100}), fixed("1"), always,
         "In compaction, the modulus of unloading above the yield strength over the normal modulus, Ed/E0."},
        {"solid.transitional_stress", member(&Case::solid, &Solid::transitional_stress),
         quantity(stress), unset, always,
         "The pressure on a facet over which friction fades, sigma_N0. Without it friction is constant."},
        {"solid.asymptotic_friction", member(&Case::solid, &Solid::asymptotic_friction),
         number(not_negative), fixed("0"), always,
         "The friction coefficient far above the transitional stress, mu_infinity."},
        {"solid.law", member(&Case::solid, &Solid::law),
         a_name(), fixed("ldpm"), always,
         "The facet law. There is only ldpm, unless you have added your own."},

        {"pores.biot_coefficient", member(&Case::pores, &Pores::biot_coefficient),
         number({0, 1}), fixed("0.6"), always,
         "The share of the pore pressure that acts on the solid, b."},
        {"pores.porosity", member(&Case::pores, &Pores::porosity),
         number({0, 1, false, false}), fixed("0.0223"), always,
         "The share of the volume in pores. It gives biot_modulus, unless a liquid has that or "
         "skempton_coefficient."},
        {"pores.biot_modulus", member(&Case::pores, &Pores::biot_modulus),
         quantity(stress), by_rule("from the porosity, the rock's stiffness and the fluid's", nullptr), always,
         "The rise of pore pressure per unit of fluid content at constant strain, M."},
        {"pores.skempton_coefficient", std::nullopt,
         number(up_to_one), unset, always,
         "Skempton's B. It replaces biot_modulus, and marks youngs_modulus and poissons_ratio as undrained."},
        {"pores.permeability", member(&Case::pores, &Pores::permeability),
         quantity(permeability, not_negative), fixed("1e-20 m2"), always,
         "The permeability of the uncracked matrix."},
        {"pores.stress_sensitivity", member(&Case::pores, &Pores::stress_sensitivity),
         quantity(compressibility, not_negative), fixed("0 1/MPa"), always,
         "The c with which the matrix's permeability falls as exp(-c x the mean effective stress)."},
        {"pores.klinkenberg_pressure", member(&Case::pores, &Pores::klinkenberg_pressure),
         quantity(stress, not_negative), fixed("0 MPa"), always,
         "The b with which a gas slips through the matrix, 1 + b / absolute pressure times as easily as a liquid."},
        {"pores.biot_law", member(&Case::pores, &Pores::biot_law),
         one_of({"constant", "damage"}), fixed("damage"), always,
         "Whether b stays as it is, or rises to 1 as a facet's crack loses its stress."},
        {"pores.crack_opening", member(&Case::pores, &Pores::crack_opening),
         one_of({"facet", "volume-conserving"}), fixed("volume-conserving"), always,
         "The opening that the water sees: the paper's, or the true gap, which leaves out sliding and allows "
         "for the facet's slant."},
        {"pores.crack_conductance_factor", member(&Case::pores, &Pores::crack_conductance_factor),
         number(positive), fixed("1"), always,
         "A factor on the cracks' permeability. At 1 it is that of their rough gaps."},

        {"fluid.phase", member(&Case::fluid, &Fluid::phase),
         one_of({"liquid", "gas"}), fixed("liquid"), always,
         "Whether the fluid is a liquid that cavitates, or an ideal gas."},
        {"fluid.viscosity", member(&Case::fluid, &Fluid::viscosity),
         quantity(viscosity),
         by_rule("8.9e-4 Pa s, or for a gas 1.8e-5 Pa s",
                 [](const Case& c) -> Result { return c.fluid.phase == Phase::gas ? 1.8e-5 : 8.9e-4; }),
         always,
         "The fluid's dynamic viscosity."},
        {"fluid.bulk_modulus", member(&Case::fluid, &Fluid::bulk_modulus),
         quantity(stress), fixed("2.15 GPa"), always,
         "A liquid's bulk modulus."},
        {"fluid.density", member(&Case::fluid, &Fluid::density),
         quantity(density), fixed("1000 kg/m3"), always,
         "The fluid's density at zero pressure. It changes no result, since the model has no gravity."},
        {"fluid.vapour_pressure", member(&Case::fluid, &Fluid::vapour_pressure),
         quantity(stress, not_negative), fixed("3.2 kPa"), always,
         "The absolute pressure at which a liquid cavitates."},
        {"fluid.ambient_pressure", member(&Case::fluid, &Fluid::ambient_pressure),
         quantity(stress, not_negative), fixed("101.325 kPa"), always,
         "The absolute pressure from which the test's pressures count."},
        {"fluid.table", member(&Case::fluid, &Fluid::table),
         path(), unset, always,
         "A CSV file of absolute pressure, density and viscosity. It replaces the phase and the constants."},
        {"fluid.pressures", member(&Case::fluid, &Fluid::pressures),
         {Form::sequence, stress, not_negative}, {Source::none, "from the table"}, always,
         "The table's absolute pressures, in rising order. A case carries the table in this key and the next two."},
        {"fluid.densities", member(&Case::fluid, &Fluid::densities),
         {Form::sequence, density, not_negative}, {Source::none, "from the table"}, always,
         "The densities at those pressures."},
        {"fluid.viscosities", member(&Case::fluid, &Fluid::viscosities),
         {Form::sequence, viscosity, positive}, {Source::none, "from the table"}, always,
         "The viscosities at those pressures."},

        {"test.kind", member(&Case::test, &Test::kind),
         a_name(), {Source::none, "the first of these"}, always,
         "The laboratory test to simulate."},
        {"test.drainage", member(&Case::test, &Test::drainage),
         one_of({"drained", "undrained", "dry"}), fixed("drained"), always,
         "Whether fluid passes through the ends, is sealed in, or is absent."},
        {"test.effective_confinement", member(&Case::test, &Test::effective_confinement),
         quantity(stress, not_negative), fixed("0 MPa"), by_kind,
         "The confining pressure less b times the mean of the inlet and outlet pressures, or with a bore or a "
         "reservoir b times the outlet pressure."},
        {"test.confining_pressure", member(&Case::test, &Test::confining_pressure),
         quantity(stress, not_negative), unset, by_kind,
         "The total confinement, in place of the effective one. It holds while the pore pressures change."},
        {"test.intermediate_confinement", member(&Case::test, &Test::intermediate_confinement),
         quantity(stress, not_negative), {Source::none, "effective_confinement"}, box_by_kind,
         "The effective pressure on the two faces normal to y, for a true triaxial test."},
        {"test.axial_confinement", member(&Case::test, &Test::axial_confinement),
         quantity(stress, not_negative), {Source::none, "the ends are held, in plane strain"}, by_kind,
         "The effective pressure on the two ends."},
        {"test.outlet_pressure", member(&Case::test, &Test::outlet_pressure),
         quantity(stress, not_negative), fixed("0 MPa"), by_kind,
         "The pore pressure at the bottom. In injection, that at the outer wall, and everywhere at first."},
        {"test.inlet_pressure", member(&Case::test, &Test::inlet_pressure),
         quantity(stress, not_negative), fixed("0 MPa"), by_kind,
         "The pore pressure at the top. With a reservoir, all starts at the outlet's, and the inlet jumps to this."},
        {"test.inlet_volume", member(&Case::test, &Test::inlet_volume),
         quantity(volume), {Source::none, "the end is held at its pressure"}, by_kind,
         "The volume of a closed reservoir at the top."},
        {"test.outlet_volume", member(&Case::test, &Test::outlet_volume),
         quantity(volume), {Source::none, "the end is held at its pressure"}, by_kind,
         "The volume of a closed reservoir at the bottom."},
        {"test.frame_stiffness", member(&Case::test, &Test::frame_stiffness),
         quantity(Dimension::stiffness), {Source::none, "rigid"}, by_kind,
         "A spring between the drive and the moving end. Displacements and velocities are then the drive's."},
        {"test.displacement", member(&Case::test, &Test::displacement),
         quantity(length), derived, by_kind,
         "How far the moving end travels, as a magnitude."},
        {"test.slip_past_peak", member(&Case::test, &Test::slip_past_peak),
         quantity(length), unset, by_kind,
         "Ends the test this far past its own peak. With a displacement too, it ends once both are reached."},
        {"test.velocity", member(&Case::test, &Test::velocity),
         quantity(velocity), fixed("0.01 um/s"), by_kind,
         "How fast that end moves, as a magnitude."},
        {"test.ramp_time", member(&Case::test, &Test::ramp_time),
         quantity(Dimension::time, not_negative), fixed("0 s"), by_kind,
         "How long the velocity takes to rise from zero."},
        {"test.sample_at", member(&Case::test, &Test::sample_at),
         lengths(Form::list), {Source::none, "the end"}, by_kind,
         "The displacements at which results are reported and the fields are saved."},
        {"test.static_friction", member(&Case::test, &Test::static_friction),
         number(not_negative), fixed("0.2"), by_kind,
         "The friction coefficient of a platen that sticks."},
        {"test.kinetic_friction", member(&Case::test, &Test::kinetic_friction),
         number(not_negative), fixed("0.15"), by_kind,
         "The friction coefficient of a platen that slips. At most the static one."},
        {"test.ends", member(&Case::test, &Test::ends),
         one_of({"sliding", "fixed", "platens", "guided"}), fixed("sliding"), by_kind,
         "Whether the ends move freely sideways, are clamped, rub on platens, or slide without tilting."},
        {"test.wall", member(&Case::test, &Test::wall),
         one_of({"confined", "rigid"}), fixed("confined"), by_kind,
         "Whether the wall bears the confinement, or is held along x and y, which gives uniaxial strain."},
        {"test.span", member(&Case::test, &Test::span),
         quantity(length), {Source::none, "0.9 of the length"}, by_kind,
         "The distance between a beam's two supports."},
        {"test.load", member(&Case::test, &Test::load),
         quantity(stress), derived, by_kind,
         "The last pressure on the whole surface, or in consolidation the stress on the top."},
        {"test.duration", member(&Case::test, &Test::duration),
         quantity(Dimension::time), derived, by_kind,
         "How long the load takes to rise, it is held in consolidation, the pump runs, or a pulse decays."},
        {"test.flow_rate", member(&Case::test, &Test::flow_rate),
         quantity(flow_rate), derived, by_kind,
         "How fast fluid is pumped into the bore."},
        {"test.fracture_length", member(&Case::test, &Test::fracture_length),
         quantity(length), {Source::none, "in a box without a duration, half its shorter side"}, by_kind,
         "Stops the pump once the crack is this long from tip to tip."},
        {"test.pump_volume", member(&Case::test, &Test::pump_volume),
         quantity(volume, not_negative), {Source::none, "the bore's volume"}, by_kind,
         "The volume of fluid in the pump and its lines, which is compressed along with that in the bore."},

        {"solver.inertia", member(&Case::solver, &Solver::inertia),
         one_of({"quasi-static", "dynamic"}), fixed("quasi-static"), always,
         "Whether the steps relax towards equilibrium or follow true masses in true time."},
        {"solver.kinematics", member(&Case::solver, &Solver::kinematics),
         one_of({"corotational", "small-strain"}), fixed("corotational"), always,
         "Whether a facet's frame turns with its edge. Direct shear softens only if it does."},
        {"solver.facet_law", member(&Case::solver, &Solver::facet_law),
         one_of({"vectorised", "plain"}), fixed("vectorised"), always,
         "Whether the facet law runs on vectors, or on one double at a time for a debugger. That is far slower."},
        {"solver.flow_scheme", member(&Case::solver, &Solver::flow_scheme),
         one_of({"backward-euler", "crank-nicolson", "steady"}), fixed("backward-euler"), always,
         "The time scheme of the flow. The steady one leaves out storage and sources."},
        {"solver.flow_solver", member(&Case::solver, &Solver::flow_solver),
         one_of({"auto", "direct", "multigrid"}), fixed("auto"), always,
         "The linear solver of the flow."},
        {"solver.steps", member(&Case::solver, &Solver::steps),
         integer(step_count), derived, always,
         "The number of mechanical steps. In a loading programme it scales the pace of every stage."},
        {"solver.flow_steps", member(&Case::solver, &Solver::flow_steps),
         integer(step_count), derived, always,
         "The number of flow steps, in each leg of a loading programme."},
        {"solver.damping", member(&Case::solver, &Solver::damping),
         number({0, 0.9}),
         by_rule("0.3 if quasi-static, 0 if dynamic",
                 [](const Case& c) -> Result { return c.solver.inertia == Inertia::dynamic ? 0.0 : 0.3; }),
         always,
         "Local damping: the share of a node's unbalanced force that opposes its motion."},
        {"solver.contact_stiffness", member(&Case::solver, &Solver::contact_stiffness),
         number(positive), fixed("1"), always,
         "A factor on the penalty stiffness of the platens and, up to 2, on that of the cells' contacts."},
        {"solver.kinetic_energy_tolerance", member(&Case::solver, &Solver::kinetic_energy_tolerance),
         number(up_to_one), fixed("0.01"), always,
         "The ratio of kinetic to elastic energy that a quasi-static run should stay under."},
        {"solver.law_tolerance", member(&Case::solver, &Solver::law_tolerance),
         number({0, 1}),
         fixed("0"),
         always,
         "The error in stress, over the tensile strength, up to which an edge may pass for elastic between two "
         "evaluations of the facet law. 0 evaluates every facet in every step."},

        {"output.frames", member(&Case::output, &OutputOptions::frames),
         integer({0, 10000}), fixed("0"), always,
         "How many evenly spaced snapshots of the fields to save, besides those at the samples. In a "
         "loading programme, in each leg."},
    };
    // clang-format on
}

/// A family's geometry, and its counterpart of each of the rock's keys among `singles`.
std::vector<Key> family_keys(std::size_t family, const std::vector<Key>& singles) {
    // clang-format off
    std::vector<Key> all{
        {"dip", table_member(&Case::bedding, family, &Bedding::dip),
         angle({0, 90}), fixed("0"), {},
         "The angle between the layers and the specimen's ends. It tilts their normal from z towards x."},
        {"strike", table_member(&Case::bedding, family, &Bedding::strike),
         angle({-360, 360}), fixed("0"), {},
         "The angle by which the dipping layers are turned about z."},
        {"spacing", table_member(&Case::bedding, family, &Bedding::spacing),
         quantity(length), required, {},
         "The distance from the middle of one layer to that of the next, along their normal."},
        {"thickness", table_member(&Case::bedding, family, &Bedding::thickness),
         quantity(length), required, {},
         "The thickness of a layer. At most the spacing."},
        {"offset", table_member(&Case::bedding, family, &Bedding::offset),
         quantity(length, {-unbounded, unbounded}), fixed("0 mm"), {},
         "The distance from the specimen's centre to the middle of one layer, along the normal."},
    };
    // clang-format on
    for (const Key& host : singles) {
        if ((host.section() == "solid" || host.section() == "pores") &&
            !holds_for_whole_specimen(host.name)) {
            Key& key = all.emplace_back(host);
            key.name = host.leaf();
            key.host = host.name;
            if (host.member) {
                key.member = family_member(family, *host.member);
                key.fallback = {Source::host, "the host rock's"};
            }
        }
    }
    return all;
}

std::vector<Key> joint_keys(std::size_t table) {
    // clang-format off
    return {
        {"dip", table_member(&Case::joints, table, &Joint::dip),
         angle({0, 90}), fixed("0"), {},
         "The angle between the joint and the specimen's ends. It tilts its normal from z towards x."},
        {"strike", table_member(&Case::joints, table, &Joint::strike),
         angle({-360, 360}), fixed("0"), {},
         "The angle by which the dipping joint is turned about z."},
        {"offset", table_member(&Case::joints, table, &Joint::offset),
         quantity(length, {-unbounded, unbounded}), fixed("0 mm"), {},
         "The distance from the specimen's centre to the joint, along its normal."},
        {"spacing", table_member(&Case::joints, table, &Joint::spacing),
         quantity(length), {Source::none, "not set: one plane"}, {},
         "Makes it a set of parallel joints, this far apart."},
        {"radius", table_member(&Case::joints, table, &Joint::radius),
         quantity(length), {Source::none, "not set: right through"}, {},
         "Makes it a disc about the point nearest to the specimen's centre."},
        {"friction_angle", table_member(&Case::joints, table, &Joint::friction_angle),
         angle({0, 70}), {Source::none, "30 deg"}, {},
         "The peak angle of friction."},
        {"residual_friction_angle", table_member(&Case::joints, table, &Joint::residual_friction_angle),
         angle({0, 70}), {Source::none, "friction_angle, or else 30 deg"}, {},
         "The angle of friction after the weakening slip."},
        {"weakening_slip", table_member(&Case::joints, table, &Joint::weakening_slip),
         quantity(length),
         by_rule("3 grains.min_diameter",
                 [](const Case& c) -> Result { return round_to_15_digits(3 * c.grains.min_diameter); }), {},
         "The slip over which the friction falls to the residual one, and the cohesion and tensile strength to 0."},
        {"cohesion", table_member(&Case::joints, table, &Joint::cohesion),
         quantity(stress, not_negative), fixed("0 MPa"), {},
         "The shear strength under no normal stress."},
        {"tensile_strength", table_member(&Case::joints, table, &Joint::tensile_strength),
         quantity(stress, not_negative), fixed("0 MPa"), {},
         "The tension that opens the joint."},
        {"dilation_angle", table_member(&Case::joints, table, &Joint::dilation_angle),
         angle({0, 60}), {Source::none, "0 deg"}, {},
         "The angle at which one wall climbs the other as it slips. At most friction_angle."},
        {"dilation_slip", table_member(&Case::joints, table, &Joint::dilation_slip),
         quantity(length), {Source::none, "no limit"}, {},
         "The slip after which it dilates no more."},
        {"roughness", table_member(&Case::joints, table, &Joint::roughness),
         number({0, 20}), unset, {},
         "Barton's JRC. With wall_strength it replaces friction_angle and dilation_angle."},
        {"wall_strength", table_member(&Case::joints, table, &Joint::wall_strength),
         quantity(stress), unset, {},
         "Barton's JCS, the compressive strength of the walls."},
        {"max_closure", table_member(&Case::joints, table, &Joint::max_closure),
         quantity(length, not_negative), fixed("0 um"), {},
         "The most by which stress closes the joint."},
        {"closure_stress", table_member(&Case::joints, table, &Joint::closure_stress),
         quantity(stress), fixed("10 MPa"), {},
         "The effective normal stress that closes it half way, and halves its hydraulic aperture."},
        {"hydraulic_aperture", table_member(&Case::joints, table, &Joint::hydraulic_aperture),
         quantity(length, not_negative), fixed("0 um"), {},
         "The width in the cubic law, under no stress and before any slip."},
        {"hydraulic_dilation_ratio", table_member(&Case::joints, table, &Joint::hydraulic_dilation_ratio),
         number({0, 1}), fixed("1"), {},
         "The share of the dilation that adds to the hydraulic aperture."},
    };
    // clang-format on
}

std::vector<Key> borehole_keys(std::size_t table) {
    // clang-format off
    return {
        {"port", table_member(&Case::boreholes, table, &Borehole::port),
         one_of({"inlet", "outlet"}), required, {},
         "Whose pressure it carries. The inlet's hole starts at the top, and the outlet's at the base."},
        {"x", table_member(&Case::boreholes, table, &Borehole::x),
         quantity(length, {-unbounded, unbounded}), fixed("0 mm"), {},
         "Where it lies, from the specimen's axis."},
        {"y", table_member(&Case::boreholes, table, &Borehole::y),
         quantity(length, {-unbounded, unbounded}), fixed("0 mm"), {},
         "The same along y."},
        {"depth", table_member(&Case::boreholes, table, &Borehole::depth),
         quantity(length), required, {},
         "How far it reaches along z."},
        {"diameter", table_member(&Case::boreholes, table, &Borehole::diameter),
         quantity(length), required, {},
         "Its diameter. It carries water, but does not weaken the rock."},
    };
    // clang-format on
}

std::vector<Key> stage_keys(std::size_t table) {
    const auto key = [=](const char* leaf, StageTable::Values StageTable::*field, Dimension dimension,
                         Range range, std::string_view otherwise, std::string_view help) {
        return Key{leaf,
                   table_member(&Case::stages, table, field),
                   {Form::sequence, dimension, range},
                   {Source::none, otherwise},
                   {},
                   help};
    };
    constexpr Range any_sign{-unbounded, unbounded};
    constexpr std::string_view stays = "as it was";
    // clang-format off
    return {
        key("displacement", &StageTable::displacement, length, any_sign, stays,
            "Where the moving end goes, counted from its seated position."),
        key("stress", &StageTable::stress, stress, any_sign, stays,
            "The stress that the moving end, or else the load, is brought to and then holds."),
        key("slip_past_peak", &StageTable::slip_past_peak, length, positive, "not set",
            "Moves the end on until it is this far past the peak."),
        key("effective_confinement", &StageTable::effective_confinement, stress, not_negative, stays,
            "The effective confinement at the stage's end."),
        key("confining_pressure", &StageTable::confining_pressure, stress, not_negative, stays,
            "The total confinement at the stage's end. It holds until a stage names the effective one."),
        key("intermediate_confinement", &StageTable::intermediate_confinement, stress, not_negative, stays,
            "The effective pressure on a box's faces normal to y, at the stage's end."),
        key("inlet_pressure", &StageTable::inlet_pressure, stress, not_negative, stays,
            "The inlet's pore pressure at the stage's end, or a reservoir's at its start."),
        key("outlet_pressure", &StageTable::outlet_pressure, stress, not_negative, stays,
            "The outlet's pore pressure at the stage's end, or a reservoir's at its start."),
        key("flow_rate", &StageTable::flow_rate, flow_rate, any_sign, stays,
            "The pump's rate, from the stage's start. 0 shuts the bore in, and less draws fluid out."),
        key("fracture_length", &StageTable::fracture_length, length, positive, "not set",
            "Ends the stage once the bore's crack is this long from tip to tip."),
        key("velocity", &StageTable::velocity, velocity, positive, "test.velocity",
            "How fast the moving end travels, as a magnitude."),
        key("duration", &StageTable::duration, Dimension::time, positive, "from the velocity, or else 1 min",
            "How long the stage takes. On its own, it holds everything as it is."),
    };
    // clang-format on
}

/// Puts the keys of every table that a list may have before the section `next`.
template <typename KeysOfTable>
void insert_list(std::vector<Key>& all, const TableList& list, std::string_view next,
                 const KeysOfTable& keys_of_table) {
    std::vector<Key> added;
    for (std::size_t table = 1; table <= list.most; ++table) {
        for (Key& key : keys_of_table(table)) {
            key.name = list.section(table) + "." + key.name;
            key.list = &list;
            key.table = table;
            added.push_back(std::move(key));
        }
    }
    all.insert(std::ranges::find(all, next, &Key::section), added.begin(), added.end());
}

std::vector<Key> make_keys() {
    const std::vector<Key> singles = single_keys();
    std::vector<Key> all = singles;
    insert_list(all, bedding_list, "fluid", [&](std::size_t family) { return family_keys(family, singles); });
    insert_list(all, joint_list, "fluid", joint_keys);
    insert_list(all, borehole_list, "solver", borehole_keys);
    insert_list(all, stage_list, "solver", stage_keys);
    return all;
}

}  // namespace

const std::vector<Key>& keys() {
    static const std::vector<Key> all = make_keys();
    return all;
}

}  // namespace mldpm
