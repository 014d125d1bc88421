#include "stages/scale_file.h"

#include <optional>
#include <string>
#include <vector>

#include "stages/records.h"
#include "stages/run_file.h"

namespace mldpm {
namespace {

const auto fit_columns = [](const auto& visit) {
    visit("effective_confinement", "Pa", &ScalingFit::effective_confinement);
    visit("displacement", "m", &ScalingFit::displacement);
    visit("runs", "", &ScalingFit::runs);
    visit("slope", "m3", &ScalingFit::slope);
    visit("slope_error", "m3", &ScalingFit::slope_error);
    visit("r_squared", "", &ScalingFit::r_squared);
    visit("predicted", "m2", &ScalingFit::predicted);
    visit("predicted_low", "m2", &ScalingFit::predicted_low);
    visit("predicted_high", "m2", &ScalingFit::predicted_high);
};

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
    if (scale.mohr_coulomb) {
        summary.set_number("friction_angle_deg", scale.mohr_coulomb->friction_angle_deg);
        summary.set_number("cohesion", scale.mohr_coulomb->cohesion);
    }
    summary.set_texts("warnings", scale.warnings);

    write_table(root, "fits", fits_table(scale));
    const hdf5::Group points = root.make_group("points");
    for (std::size_t row = 0; row < scale.fits.size(); ++row) {
        const ScalingFit& fit = scale.fits[row];
        write_table(points, std::to_string(row),
                    {{{"radius", "m", fit.radius}, {"permeability", "m2", fit.permeability}}});
    }
}

Table fits_table(const ScaleResult& scale) {
    return table_of(scale.fits, fit_columns);
}

Summary summarise(const ScaleResult& scale) {
    Summary summary;
    summary.add("fits", summaries_of(scale.fits, fit_columns));
    if (scale.mohr_coulomb) {
        summary.add("mohr_coulomb", Summary()
                                        .add("friction_angle_deg", scale.mohr_coulomb->friction_angle_deg)
                                        .add("cohesion", scale.mohr_coulomb->cohesion));
    }
    return summary;
}

}  // namespace mldpm
