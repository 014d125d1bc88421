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

}  // namespace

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
    return summary.add("peaks", summaries_of(scale.peaks, peak_columns));
}

}  // namespace mldpm
