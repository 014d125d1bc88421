#include "stages/scale_file.h"

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "stages/records.h"
#include "stages/run_file.h"

namespace mldpm {
namespace {

const auto prediction_columns = [](const auto& visit) {
    visit("predicted", "m2", &SizeFit::predicted);
    visit("predicted_low", "m2", &SizeFit::predicted_low);
    visit("predicted_high", "m2", &SizeFit::predicted_high);
    visit("size_exponent", "", &SizeFit::size_exponent);
    visit("size_exponent_error", "", &SizeFit::size_exponent_error);
    visit("predict_radius", "m", &SizeFit::predict_radius);
    visit("transmissivity", "m3", &SizeFit::transmissivity);
    visit("hydraulic_aperture", "m", &SizeFit::hydraulic_aperture);
    visit("stage", "", &SizeFit::stage);
    visit("peak_confinement", "Pa", &SizeFit::peak_confinement);
};

const auto peak_columns = [](const auto& visit) {
    visit("effective_confinement", "Pa", &MeanPeak::effective_confinement);
    visit("runs", "", &MeanPeak::runs);
    visit("peak_stress", "Pa", &MeanPeak::peak_stress);
};

/// Calls visit(name, units, value) for the envelopes' parameters, under their names in a table.
void for_each_parameter(const ScaleResult& scale, const auto& visit) {
    const MohrCoulomb line = scale.mohr_coulomb.value_or(MohrCoulomb{NAN, NAN});
    const HoekBrown curve = scale.hoek_brown.value_or(HoekBrown{NAN, NAN});
    visit("friction_angle_deg", "", line.friction_angle_deg);
    visit("cohesion", "Pa", line.cohesion);
    visit("hoek_brown_compressive_strength", "Pa", curve.compressive_strength);
    visit("hoek_brown_m", "", curve.m);
}

const auto fit_columns = [](const auto& visit) {
    visit("effective_confinement", "Pa", &SizeFit::effective_confinement);
    visit("displacement", "m", &SizeFit::displacement);
    visit("runs", "", &SizeFit::runs);
    visit("slope", "m3", &SizeFit::slope);
    visit("slope_error", "m3", &SizeFit::slope_error);
    visit("r_squared", "", &SizeFit::r_squared);
    prediction_columns(visit);
};

const auto past_peak_columns = [](const auto& visit) {
    visit("effective_confinement", "Pa", &SizeFit::effective_confinement);
    visit("slip", "m", &SizeFit::slip);
    visit("runs", "", &SizeFit::runs);
    prediction_columns(visit);
};

void write_points(const hdf5::Group& points, const std::vector<SizeFit>& fits) {
    for (std::size_t row = 0; row < fits.size(); ++row) {
        write_table(points, std::to_string(row),
                    {{{"radius", "m", fits[row].radius}, {"permeability", "m2", fits[row].permeability}}});
    }
}

const auto law_point_columns = [](const auto& visit) {
    visit("slip", "m", &LawPoint::slip);
    visit("effective_stress", "Pa", &LawPoint::effective_stress);
    visit("hydraulic_aperture", "m", &LawPoint::hydraulic_aperture);
    visit("first_loading", "", &LawPoint::first_loading);
    visit("run", "", &LawPoint::run);
    visit("specimen", "", &LawPoint::specimen);
};

/// The law at one slip and stress, with the limits of its interval.
struct LawValue {
    double slip = 0, effective_stress = 0;
    double hydraulic_aperture = 0, transmissivity = 0, core_permeability = 0;
    std::optional<double> aperture_low{}, aperture_high{}, transmissivity_low{}, transmissivity_high{},
        core_low{}, core_high{};
};

const auto law_value_columns = [](const auto& visit) {
    visit("slip", "m", &LawValue::slip);
    visit("effective_stress", "Pa", &LawValue::effective_stress);
    visit("hydraulic_aperture", "m", &LawValue::hydraulic_aperture);
    visit("hydraulic_aperture_low", "m", &LawValue::aperture_low);
    visit("hydraulic_aperture_high", "m", &LawValue::aperture_high);
    visit("transmissivity", "m3", &LawValue::transmissivity);
    visit("transmissivity_low", "m3", &LawValue::transmissivity_low);
    visit("transmissivity_high", "m3", &LawValue::transmissivity_high);
    visit("core_permeability", "m2", &LawValue::core_permeability);
    visit("core_permeability_low", "m2", &LawValue::core_low);
    visit("core_permeability_high", "m2", &LawValue::core_high);
};

/// At each of the slips, for one stress after the other.
std::vector<LawValue> law_values(const ScaleResult& scale, const std::vector<double>& slips,
                                 const std::vector<double>& stresses) {
    std::vector<LawValue> values;
    for (const double stress : stresses) {
        for (const double slip : slips) {
            const auto [aperture, low, high] = scale.law.value().aperture(slip, stress);
            values.push_back(low && high
                                 ? LawValue{slip, stress, aperture, transmissivity_of(aperture),
                                            scale.core_permeability(aperture), low, high,
                                            transmissivity_of(*low), transmissivity_of(*high),
                                            scale.core_permeability(*low), scale.core_permeability(*high)}
                                 : LawValue{slip, stress, aperture, transmissivity_of(aperture),
                                            scale.core_permeability(aperture)});
        }
    }
    return values;
}

/// Calls visit(name, value) for each of the law's numbers. A value may be absent.
void for_each_law_number(const FractureLaw& law, double slip, const auto& visit) {
    for (const auto& [name, estimate] :
         {std::pair<std::string, Uncertain>("aperture_per_slip", law.aperture_per_slip()),
          {"initial_aperture", law.initial_aperture()},
          {"closure_stress", law.closure_stress()}}) {
        visit(name, estimate.value);
        visit(name + "_low", estimate.low);
        visit(name + "_high", estimate.high);
    }
    visit("misfit", law.misfit());
    visit("hysteresis", law.hysteresis());
    visit("slip", slip);
}

void write_law(const hdf5::Group& group, const ScaleResult& scale, const FractureLaw& law) {
    for_each_law_number(law, scale.slip, [&](const std::string& name, const std::optional<double>& value) {
        if (value) {
            group.set_number(name, *value);
        }
    });
    group.set_integer("specimens", law.specimens());
    group.set_integer("form_fits", law.form_fits() ? 1 : 0);
    const auto evenly = [&](const char* name, const char* units, std::array<double, 2> range) {
        group.write(name, std::vector(range.begin(), range.end()), units);
        constexpr int intervals = 40;
        std::vector<double> values;
        for (int k = 0; k <= intervals; ++k) {
            values.push_back(std::lerp(range[0], range[1], static_cast<double>(k) / intervals));
        }
        return values;
    };
    write_table(group, "points", law_points_table(law));
    write_table(group, "answer",
                table_of(law_values(scale, {scale.slip}, law.stresses()), law_value_columns));
    write_table(group, "against_slip",
                table_of(law_values(scale, evenly("slip_range", "m", law.slip_range()), law.stresses()),
                         law_value_columns));
    write_table(group, "against_stress",
                table_of(law_values(scale, {scale.slip}, evenly("stress_range", "Pa", law.stress_range())),
                         law_value_columns));
}

Summary summarise_law(const ScaleResult& scale, const FractureLaw& law) {
    Summary summary;
    for_each_law_number(law, scale.slip,
                        [&](const std::string& name, const auto& value) { summary.add(name, value); });
    return summary.add("slip_range", law.slip_range())
        .add("stress_range", law.stress_range())
        .add("specimens", law.specimens())
        .add_truth("form_fits", law.form_fits())
        .add("answer", summaries_of(law_values(scale, {scale.slip}, law.stresses()), law_value_columns));
}

}  // namespace

Table law_points_table(const FractureLaw& law) {
    Table table = table_of(law.points(), law_point_columns);
    Column measured{"transmissivity", "m3", {}}, value{"law", "m", {}}, low{"law_low", "m", {}},
        high{"law_high", "m", {}};
    for (const LawPoint& point : law.points()) {
        const Uncertain estimate = law.aperture(point.slip, point.effective_stress);
        measured.values.push_back(transmissivity_of(point.hydraulic_aperture));
        value.values.push_back(estimate.value);
        low.values.push_back(estimate.low.value_or(NAN));
        high.values.push_back(estimate.high.value_or(NAN));
    }
    table.columns.insert(table.columns.begin() + 3, {value, low, high, measured});
    return table;
}

void write_study_run(const hdf5::Group& root, std::size_t index, const InputFile& post) {
    const hdf5::Group copy = root.make_group("runs").make_group(std::to_string(index));
    copy.copy_attributes_from(post.root());
    copy.set_text("file", post.label());
    for (const std::string& name : post.root().names()) {
        copy.copy_from(post.root(), name);
    }
}

void write_scale(const hdf5::Group& root, const ScaleResult& scale) {
    const hdf5::Group summary = root.make_group("summary");
    summary.set_number("predict_radius", scale.predict_radius);
    summary.set_number("matrix_permeability", scale.matrix_permeability);
    for_each_parameter(scale, [&](const char* name, const char* /*units*/, double value) {
        if (!std::isnan(value)) {
            summary.set_number(name, value);
        }
    });
    summary.set_texts("warnings", scale.warnings);

    write_table(root, "fits", table_of(scale.fits, fit_columns));
    write_points(root.make_group("points"), scale.fits);
    write_table(root, "fits_past_peak", table_of(scale.fits_past_peak, past_peak_columns));
    write_points(root.make_group("points_past_peak"), scale.fits_past_peak);
    write_table(root, "core_curve", table_of(scale.core_curve, past_peak_columns));
    write_table(root, "peaks", table_of(scale.peaks, peak_columns));
    if (scale.law) {
        write_law(root.make_group("fracture_law"), scale, *scale.law);
    }
}

Table fits_table(const ScaleResult& scale) {
    Table strength = table_of(scale.peaks, peak_columns);
    for_each_parameter(scale, [&](const char* name, const char* units, double value) {
        strength.columns.push_back({name, units, std::vector(scale.peaks.size(), value)});
    });
    Table all;
    double kind = 0;
    for (Table rows :
         {table_of(scale.fits, fit_columns), table_of(scale.fits_past_peak, past_peak_columns), strength}) {
        rows.columns.push_back(
            {"fit", "", std::vector(rows.rows(), kind++), {"displacement", "past-peak", "strength"}});
        all.append(rows);
    }
    return all;
}

Summary summarise(const ScaleResult& scale) {
    Summary summary;
    summary.add("fits", summaries_of(scale.fits, fit_columns));
    if (scale.mohr_coulomb) {
        summary.add("mohr_coulomb", Summary()
                                        .add("friction_angle_deg", scale.mohr_coulomb->friction_angle_deg)
                                        .add("cohesion", scale.mohr_coulomb->cohesion));
    }
    summary.add("fits_past_peak", summaries_of(scale.fits_past_peak, past_peak_columns))
        .add("warnings", scale.warnings);
    if (scale.hoek_brown) {
        summary.add("hoek_brown", Summary()
                                      .add("compressive_strength", scale.hoek_brown->compressive_strength)
                                      .add("m", scale.hoek_brown->m));
    }
    if (scale.law) {
        summary.add("fracture_law", summarise_law(scale, *scale.law));
    }
    return summary.add("peaks", summaries_of(scale.peaks, peak_columns));
}

}  // namespace mldpm
