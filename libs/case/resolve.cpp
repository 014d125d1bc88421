// From settings to a whole case: the layers, the defaults, and the rules between keys.
#include <algorithm>
#include <cmath>

#include "case/fluid_rules.h"
#include "case/joint_rules.h"
#include "case/keys.h"
#include "case/laboratory.h"
#include "case/settings.h"
#include "case/stage_rules.h"
#include "case/table_lists.h"
#include "core/error.h"
#include "core/number.h"
#include "core/text.h"

namespace mldpm {
namespace {

const KindKeys& chosen_kind(const Settings& settings, Kinds kinds) {
    const auto given = settings.find("test.kind");
    if (given == settings.end()) {
        return kinds.front();
    }
    try {
        const Value name =
            read_value(kind_choices(kinds), {{std::get<std::string>(given->second.value)}}, {});
        return *std::ranges::find(kinds, std::get<std::string>(name), &KindKeys::name);
    } catch (const InputError& error) {
        const auto& asked = std::get<std::string>(given->second.value);
        const auto is_in_it = [&](std::string_view word) { return asked.find(word) != std::string::npos; };
        for (const KindKeys& kind : kinds) {
            if (std::ranges::any_of(kind.also_called, is_in_it)) {
                throw InputError("{}: test.kind: \"{}\" is not one of the choices.\n  Give \"{}\". {}",
                                 given->second.origin, excerpt(asked), kind.name, kind.hint);
            }
        }
        throw InputError("{}: test.kind: {}", given->second.origin, error.what());
    }
}

/// An empty list asks for the default.
bool is_given(const Settings& settings, const std::string& name) {
    const auto given = settings.find(name);
    return given != settings.end() && given->second.value != Value(std::vector<double>{});
}

/// Sets the members of one table of a list or, without a list, those of the sections that are not repeated.
void fill_in(const Settings& settings, const KindKeys& kind, Case& resolved, const TableList* list = nullptr,
             std::size_t table = 0) {
    for (const Key& key : keys()) {
        if (!key.member || key.list != list || key.table != table) {
            continue;
        }
        // The shape is the first key, so it is known for all the others.
        if (!key.applies_to(resolved)) {
            key.member->set(resolved, key.type, std::nullopt);
        } else if (is_given(settings, key.name)) {
            const Value& given = settings.at(key.name).value;
            const bool asks_for_rule = key.fallback.rule != nullptr && given == Value(std::string(automatic));
            key.member->set(resolved, key.type, asks_for_rule ? key.fallback.rule(resolved) : given);
        } else if (key.fallback.source != Default::Source::host) {
            const auto own = kind.defaults.find(key.name);
            const Default& fallback = own != kind.defaults.end() ? own->second : key.fallback;
            key.member->set(resolved, key.type, default_value(key, fallback, resolved));
        }
    }
}

/// Stages replace the end that [test] gives, and a slip past the peak replaces the kind's own displacement.
/// Of the kind's own samples, those stay that the test reaches.
void settle_the_end(const Settings& settings, Case& resolved) {
    Test& test = resolved.test;
    if (!resolved.stages.empty()) {
        test.displacement = test.slip_past_peak = std::nullopt;
    } else if (test.slip_past_peak && !is_given(settings, "test.displacement")) {
        test.displacement = std::nullopt;
    }
    test.default_samples = !is_given(settings, "test.sample_at");
    if (test.default_samples && test.sample_at && test.displacement && !test.slip_past_peak) {
        std::erase_if(*test.sample_at, [&](double sample) { return sample > *test.displacement; });
        if (test.sample_at->empty()) {
            test.sample_at->push_back(*test.displacement);
        }
    }
}

/// Works out the effective confinement that the test starts from, if the case gives the total one.
void settle_the_confinement(const Settings& settings, Case& resolved) {
    Test& test = resolved.test;
    if (!test.confining_pressure) {
        return;
    }
    const double balanced =
        test.drainage == Drainage::dry ? 0 : resolved.pores.biot_coefficient * test.first_pore_pressure();
    const double total = *test.confining_pressure, rounding = 1e-9 * total;
    const std::string& origin = settings.at("test.confining_pressure").origin;
    if (total < balanced - rounding) {
        throw InputError(
            "{}: test.confining_pressure = {:.6g} MPa is less than pores.biot_coefficient times the mean "
            "pore "
            "pressure, {:.6g} MPa, so the effective confinement would be negative.\n"
            "  Raise it, or lower the pore pressures.",
            origin, total / 1e6, balanced / 1e6);
    }
    const double effective = round_to_15_digits(std::max(total - balanced, 0.0));
    if (const auto given = settings.find("test.effective_confinement");
        given != settings.end() && std::abs(test.effective_confinement - effective) > rounding) {
        throw InputError(
            "{}: test.confining_pressure = {:.6g} MPa means an effective confinement of {:.6g} MPa, but "
            "test.effective_confinement is {:.6g} MPa ({}).\n  Give only one of them.",
            origin, total / 1e6, effective / 1e6, test.effective_confinement / 1e6, given->second.origin);
    }
    test.effective_confinement = effective;
}

/// The defaults of graded grains. The largest keep their edges well short of every characteristic length.
void settle_the_grading(Case& resolved) {
    Grains& grains = resolved.grains;
    if (!grains.fine_width) {
        return;
    }
    double length = resolved.solid.characteristic_length;
    for (const Bedding& layers : resolved.bedding) {
        length = std::min(length, layers.solid.characteristic_length);
    }
    const double allowed = length / (1.6 * std::max(grains.longest_edge(), 3 * grains.surface_spacing));
    if (resolved.specimen.shape == "box" && resolved.specimen.bore_diameter > 0 && !grains.fine_normal) {
        const double across = resolved.test.effective_confinement.value_or(0);
        grains.fine_normal =
            resolved.test.intermediate_confinement.value_or(across) < across ? Axis::y : Axis::x;
    }
    grains.growth_length = grains.growth_length.value_or(*grains.fine_width / 2);
    grains.largest_scale = grains.largest_scale.value_or(std::clamp(std::floor(10 * allowed) / 10, 1.0, 8.0));
}

/// One plane of isotropy serves all the materials that have one.
void settle_the_anisotropy(Case& resolved) {
    Solid& host = resolved.solid;
    const auto is_anisotropic = [](const Bedding& layers) {
        return layers.solid.youngs_modulus_along.has_value();
    };
    if (host.youngs_modulus_along || std::ranges::any_of(resolved.bedding, is_anisotropic)) {
        host.dip = host.dip.value_or(resolved.bedding.empty() ? 0 : resolved.bedding[0].dip);
        host.strike = host.strike.value_or(resolved.bedding.empty() ? 0 : resolved.bedding[0].strike);
    } else {
        host.dip = host.strike = std::nullopt;
    }
    for (Bedding& layers : resolved.bedding) {
        layers.solid.dip = host.dip;
        layers.solid.strike = host.strike;
    }
}

class Rules {
public:
    Rules(const Settings& settings, const KindKeys& kind, const Case& resolved)
        : settings_(settings), kind_(kind), case_(resolved) {}

    void check() const {
        check_required();
        check_shape();
        check_derived();
        check_intermediate_confinement();
        check_notch();
        check_grading();
        check_stage_tables(settings_, case_);
        check_compaction("solid", case_.solid);
        for (std::size_t family = 1; family <= case_.bedding.size(); ++family) {
            const Bedding& layers = case_.bedding[family - 1];
            const std::string section = bedding_list.section(family);
            forbid(layers.thickness > layers.spacing, section + ".thickness", "exceeds", section + ".spacing",
                   "Thin the layers, or space them further apart.");
            check_compaction(section, layers.solid);
        }
        const Test& test = case_.test;
        const bool steady = case_.solver.flow_scheme == FlowScheme::steady;
        forbid(case_.specimen.bore_diameter >= case_.specimen.diameter, "specimen.bore_diameter",
               "must be smaller than", "specimen.diameter", "Narrow the bore, or widen the specimen.");
        forbid(case_.grains.max_diameter <= case_.grains.min_diameter, "grains.min_diameter",
               "must be smaller than", "grains.max_diameter", "Widen the range of diameters.");
        forbid(test.kinetic_friction.value_or(0) > test.static_friction.value_or(0), "test.kinetic_friction",
               "exceeds", "test.static_friction",
               "Set both, with the kinetic one no higher than the static one.");
        forbid(test.sample_at && test.displacement && !test.slip_past_peak &&
                   test.sample_at->back() > *test.displacement,
               "test.sample_at", "goes beyond", "test.displacement",
               "Drop the later samples, or raise the displacement.");
        const bool must_drain = !kind_.needs_drainage.empty();
        forbid(must_drain && test.drainage != Drainage::drained, "test.kind", "cannot run with",
               "test.drainage", fmt::format("{}: make it \"drained\".", kind_.needs_drainage));
        constexpr std::string_view storage = "That needs the fluid's storage: use \"backward-euler\".";
        forbid(steady && must_drain, "test.kind", "cannot run with", "solver.flow_scheme", storage);
        forbid(steady && test.drainage == Drainage::undrained, "test.drainage", "cannot run with",
               "solver.flow_scheme", storage);
        for (const char* reservoir : {"test.inlet_volume", "test.outlet_volume"}) {
            forbid(steady, reservoir, "cannot run with", "solver.flow_scheme", storage);
            forbid(test.drainage != Drainage::drained, reservoir, "cannot run with", "test.drainage",
                   "The ends must open into their reservoirs: make it \"drained\".");
            forbid(true, reservoir, "cannot run with", "borehole.1.depth",
                   "Boreholes are held at their pressures: leave out the volume.");
        }
    }

private:
    [[nodiscard]] bool is_set(const Key& key) const { return settings_.contains(key.name); }

    /// "rock.toml:9: ", or nothing for a default.
    [[nodiscard]] std::string place(const Key& key) const {
        return is_set(key) ? settings_.at(key.name).origin + ": " : "";
    }

    /// The place of what calls for a key's table: a key of it or of a later one, or else the list.
    [[nodiscard]] std::string table_place(const Key& missing) const {
        for (const Key& key : keys()) {
            if (key.list == missing.list && key.table >= missing.table && is_set(key)) {
                return place(key);
            }
        }
        return settings_.at(std::string(missing.list->name)).origin + ": ";
    }

    void forbid(bool broken, std::string_view first_name, std::string_view relation,
                std::string_view second_name, std::string_view cure) const {
        const Key& first = find_key(first_name);
        const Key& second = find_key(second_name);
        const std::optional<Value> first_value = first.value_in(case_), second_value = second.value_in(case_);
        if (broken && first_value && second_value) {
            const auto told = [&](const Key& key, const Value& value) {
                return (is_set(key) ? "" : "the default ") + assignment_text(key, value);
            };
            throw InputError("{}{} {} {}.\n  {}", place(is_set(first) ? first : second),
                             told(first, *first_value), relation, told(second, *second_value), cure);
        }
    }

    void check_compaction(const std::string& section, const Solid& solid) const {
        forbid(solid.final_hardening_ratio > solid.initial_hardening_ratio,
               section + ".final_hardening_ratio", "exceeds", section + ".initial_hardening_ratio",
               "Set both, with the final one no higher than the initial one.");
        forbid(solid.asymptotic_friction > solid.friction, section + ".asymptotic_friction", "exceeds",
               section + ".friction", "Friction can only fade with pressure: lower the asymptotic one.");
        for (const char* leaf :
             {"initial_hardening_ratio", "final_hardening_ratio", "transitional_strain_ratio",
              "deviatoric_strain_threshold", "deviatoric_damage", "volumetric_strain_offset",
              "volumetric_deviatoric_coupling", "densification_ratio"}) {
            check_used(find_key(section + "." + leaf), "compressive_yield_strength");
        }
        check_used(find_key(section + ".asymptotic_friction"), "transitional_stress");
    }

    /// Refuses a changed value that would do nothing, because no material that has it has the key `needed`.
    void check_used(const Key& key, std::string_view needed) const {
        const std::optional<Value> value = key.value_in(case_);
        const bool in_host = key.table == 0;
        bool used =
            value == (in_host ? default_value(key, key.fallback, case_) : find_key(key.host).value_in(case_));
        const auto is_on = [&](std::string_view section) {
            return find_key(fmt::format("{}.{}", section, needed)).value_in(case_).has_value();
        };
        for (std::size_t family = 1; in_host && family <= case_.bedding.size(); ++family) {
            used = used || is_on(bedding_list.section(family));
        }
        if (value && !used && !is_on(key.section())) {
            throw InputError("{}{} does nothing without {}.{}.\n  Set that too, or leave this out.",
                             place(key), assignment_text(key, *value), key.section(), needed);
        }
    }

    /// No kind of test could use this key on such a mesh, so it need not wait for mldpm-run to be refused.
    void check_intermediate_confinement() const {
        if (const Key& key = find_key("test.intermediate_confinement");
            is_set(key) && !key.suits_shape(case_)) {
            throw InputError(
                "{}{} does not apply to test.kind = \"{}\" on specimen.shape = \"{}\".\n"
                "  Leave it out, or use a confined test on a box.",
                place(key), key.name, case_.test.kind, case_.specimen.shape);
        }
    }

    void check_notch() const {
        const Key &depth = find_key("specimen.notch_depth"), &width = find_key("specimen.notch_width");
        if (is_set(depth) && !depth.applies_to(case_) && settings_.at(depth.name).value != Value(0.0)) {
            throw InputError(
                "{}{} does not apply to the shape \"{}\".\n  Set specimen.shape to \"box\", or the depth to "
                "0.",
                place(depth), depth.name, case_.specimen.shape);
        }
        const Specimen& box = case_.specimen;
        if (box.notch_width && !box.notch_depth) {
            throw InputError("{}{} does nothing without {}.\n  Set that too, or leave this out.",
                             place(width), width.name, depth.name);
        }
        forbid(box.notch_depth > 0, depth.name, "cannot go with", "specimen.bore_diameter",
               "Leave out one of them.");
        forbid(box.bore_diameter >= std::min(box.size[0], box.size[1]), "specimen.bore_diameter",
               "does not fit into", "specimen.size", "Narrow the bore, or widen the box.");
        forbid(box.notch_depth >= box.size[2], depth.name, "cuts through", "specimen.size",
               "Keep the notch below the box's height, which is its last size.");
        forbid(box.notch_width >= box.size[0], width.name, "is no less than the length in", "specimen.size",
               "Narrow the notch.");
    }

    void check_grading() const {
        const Key& width = find_key("grains.fine_width");
        if (is_set(width) && !width.applies_to(case_)) {
            throw InputError(
                "{}{} does not apply to the shape \"{}\".\n  Leave it out, or set specimen.shape to {}.",
                place(width), width.name, case_.specimen.shape, alternatives(width.scope.shapes));
        }
        for (const char* name : {"grains.growth_length", "grains.largest_scale", "grains.fine_normal"}) {
            if (const Key& key = find_key(name); key.value_in(case_) && !is_set(width)) {
                throw InputError("{}{} does nothing without {}.\n  Set that too, or leave this out.",
                                 place(key), name, width.name);
            }
        }
        const Grains& grains = case_.grains;
        if (grains.fine_normal && case_.specimen.bore_diameter == 0) {
            throw InputError(
                "{}grains.fine_normal does nothing without specimen.bore_diameter.\n  Set that too, or leave "
                "this out.",
                place(find_key("grains.fine_normal")));
        }
        forbid(grains.fine_width < 2 * grains.max_diameter, width.name, "is less than twice",
               "grains.max_diameter", "Widen it to hold the crack, and check the units.");
        forbid(grains.growth_length < grains.max_diameter, "grains.growth_length", "is less than",
               "grains.max_diameter", "Let the grains grow more slowly, and check the units.");
    }

    void check_required() const {
        for (const Key& key : keys()) {
            // The shale's default grain would silently spoil the tessellation of someone else's mesh.
            const bool required = key.fallback.source == Default::Source::required ||
                                  (key.name == "grains.min_diameter" && case_.specimen.shape == "ldpm-mesh");
            if (required && key.applies_to(case_) && !is_set(key)) {
                if (key.table > 0) {
                    throw InputError("{}{} {} of the {} needs {}.\n  Set it. {}", table_place(key),
                                     key.list->one, key.table,
                                     key.list->of.substr(key.list->of.rfind(' ') + 1), key.name, key.help);
                }
                throw InputError("{}specimen.shape = \"{}\" needs {}.\n  Set it. {}",
                                 place(find_key("specimen.shape")), case_.specimen.shape, key.name, key.help);
            }
        }
    }

    /// The resolved case is read again from its text, so what was derived must be a valid input too.
    void check_derived() const {
        for (const Key& key : keys()) {
            const std::optional<Value> value = key.value_in(case_);
            if (value && std::holds_alternative<double>(*value)) {
                check_range(key.type, std::get<double>(*value), "the value derived for " + key.name);
            }
        }
    }

    /// Another shape's dimensions are left over if the user named this shape and gave its own. Otherwise they
    /// were meant, and ignoring them would mesh the wrong specimen.
    void check_shape() const {
        const Key* stray = nullptr;
        bool described = false;
        std::vector<std::string_view> own;
        for (const Key& key : keys()) {
            if (key.section() != "specimen" || key.scope.shapes.empty() || key.leaf().starts_with("notch_")) {
                continue;
            }
            if (key.applies_to(case_)) {
                own.emplace_back(key.name);
                described = described || is_set(key);
            } else if (is_set(key)) {
                stray = &key;
            }
        }
        if (stray != nullptr && !(described && settings_.contains("specimen.shape"))) {
            throw InputError(
                "{}{} does not apply to the shape \"{}\".\n  Set specimen.shape to {}, or give {} instead.",
                place(*stray), stray->name, case_.specimen.shape, alternatives(stray->scope.shapes),
                alternatives(own));
        }
    }

    const Settings& settings_;
    const KindKeys& kind_;
    const Case& case_;
};

}  // namespace

void override_with(Settings& settings, const Settings& later) {
    drop_replaced_lists(settings, later);
    drop_replaced(settings, later);
    for (const auto& [name, setting] : later) {
        settings.insert_or_assign(name, setting);
    }
}

Case resolve(const Settings& settings, Kinds kinds) {
    const KindKeys& kind = chosen_kind(settings, kinds);
    Case resolved;
    resolved.test.listed_keys.assign(kind.keys.begin(), kind.keys.end());
    // A default may depend on how many tables a list has.
    resolved.bedding.resize(bedding_list.size_in_settings(settings));
    resolved.joints.resize(joint_list.size_in_settings(settings));
    resolved.boreholes.resize(borehole_list.size_in_settings(settings));
    resolved.stages.resize(stage_list.size_in_settings(settings));
    fill_in(settings, kind, resolved);
    resolved.test.kind = kind.name;
    if (Specimen& box = resolved.specimen; box.notch_depth > 0 && !box.notch_width) {
        box.notch_width = resolved.grains.surface_spacing;
    }
    check_fluid_table(resolved.fluid);
    convert_laboratory_values(settings, 0, resolved, resolved.solid, resolved.pores);
    for (std::size_t family = 1; family <= resolved.bedding.size(); ++family) {
        Bedding& layers = resolved.bedding[family - 1];
        layers = {.solid = resolved.solid, .pores = resolved.pores};
        fill_in(settings, kind, resolved, &bedding_list, family);
        convert_laboratory_values(settings, family, resolved, layers.solid, layers.pores);
    }
    for (const TableList* list : {&joint_list, &borehole_list, &stage_list}) {
        for (std::size_t table = 1; table <= list->size_in(resolved); ++table) {
            fill_in(settings, kind, resolved, list, table);
        }
    }
    check_table_covers_ports(resolved);
    settle_joints(settings, resolved);
    settle_the_end(settings, resolved);
    settle_the_confinement(settings, resolved);
    settle_the_grading(resolved);
    settle_the_anisotropy(resolved);
    Rules(settings, kind, resolved).check();
    return resolved;
}

}  // namespace mldpm
