#include "stages/post_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <type_traits>

#include "stages/migration.h"
#include "stages/recorded_case.h"
#include "stages/records.h"
#include "stages/run_file.h"

namespace mldpm {
namespace {

// Each list of fields serves for writing, reading and JSON.

void for_each_number(auto& summary, const auto& visit) {
    visit("diameter", summary.diameter);
    visit("height", summary.height);
    visit("effective_confinement", summary.effective_confinement);
    visit("peak_force", summary.peak_force);
    visit("peak_stress", summary.peak_stress);
    visit("peak_displacement", summary.peak_displacement);
    visit("intact_permeability", summary.intact_permeability);
    visit("youngs_modulus", summary.youngs_modulus);
    visit("poissons_ratio", summary.poissons_ratio);
    visit("breakdown_pressure", summary.breakdown_pressure);
    visit("slip_origin", summary.slip_origin);
    visit("peak_confinement", summary.peak_confinement);
    visit("residual_stress", summary.residual_stress);
    visit("oedometric_modulus", summary.oedometric_modulus);
    visit("fracture_energy", summary.fracture_energy);
    visit("peak_minor_stress", summary.peak_minor_stress);
    visit("peak_major_stress", summary.peak_major_stress);
    visit("flow_rate", summary.flow_rate);
    visit("penetration", summary.penetration);
    visit("fracture_length", summary.fracture_length);
    visit("fracture_azimuth_deg", summary.fracture_azimuth_deg);
    visit("closure_pressure", summary.closure_pressure);
    visit("decay_rate", summary.decay_rate);
    visit("apparent_permeability", summary.apparent_permeability);
}

const auto flow_columns = [](const auto& visit) {
    visit("apparent_permeability", "m2", &Sample::apparent_permeability);
    visit("transmissivity", "m3", &Sample::transmissivity);
    visit("hydraulic_aperture", "m", &Sample::hydraulic_aperture);
    visit("outflow", "m3/s", &Sample::outflow);
};

const auto sample_columns = [](const auto& visit) {
    visit("displacement", "m", &Sample::displacement);
    visit("force", "N", &Sample::force);
    visit("stress", "Pa", &Sample::stress);
    visit("aperture", "m", &Sample::aperture);
    visit("permeability", "m2", &Sample::permeability);
    visit("band_width", "m", &Sample::band_width);
    visit("time", "s", &Sample::time);
    flow_columns(visit);
    for_each_joint_column(visit);
};

const auto stage_columns = [](const auto& visit) {
    visit("stage", "", &StageEnd::stage);
    visit("time", "s", &StageEnd::time);
    visit("displacement", "m", &StageEnd::displacement);
    visit("stress", "Pa", &StageEnd::stress);
    visit("effective_confinement", "Pa", &StageEnd::effective_confinement);
    visit("aperture", "m", &StageEnd::aperture);
    visit("permeability", "m2", &StageEnd::permeability);
    flow_columns(visit);
    for_each_joint_column(visit);
    visit("decay_rate", "1/s", &StageEnd::decay_rate);
};

/// A field that is a plain number must be in the file; an optional one may be absent.
template <typename Field>
constexpr bool is_required = std::is_arithmetic_v<std::remove_cvref_t<Field>>;

/// Leaves out the columns that no row has a value in.
Table without_empty_columns(Table table) {
    std::erase_if(table.columns, [](const Column& column) {
        return !column.values.empty() &&
               std::ranges::all_of(column.values, [](double value) { return std::isnan(value); });
    });
    return table;
}

double finite(double value, const hdf5::Group& root, const std::string& name) {
    if (!std::isfinite(value)) {
        root.fail(name + " is not finite");
    }
    return value;
}

template <typename Record, typename Columns>
std::vector<Record> read_records(const hdf5::Group& root, const std::string& table, const Columns& columns) {
    const hdf5::Group group = root.group(table);
    std::vector<Record> records(group.read<double>("displacement").size());
    columns([&](const std::string& name, const char* /*units*/, auto member) {
        using Field = std::remove_cvref_t<decltype(Record{}.*member)>;
        if (!is_required<Field> && !group.has(name)) {
            return;
        }
        const std::vector<double> values = group.read<double>(name);
        if (values.size() != records.size()) {
            root.fail("the columns of /" + table + " differ in length");
        }
        for (std::size_t row = 0; row < records.size(); ++row) {
            if (is_required<Field> || !std::isnan(values[row])) {
                const double value = finite(values[row], root, fmt::format("/{}/{}", table, name));
                records[row].*member = static_cast<Field>(value);
            }
        }
    });
    return records;
}

}  // namespace

void write_post(const hdf5::Group& root, const PostResult& post, const RunResult& run) {
    write_table(root, "curves", post.curves);
    write_table(root, "samples", without_empty_columns(table_of(post.summary.samples, sample_columns)));
    write_table(root, "stages", without_empty_columns(table_of(post.summary.stages, stage_columns)));

    const hdf5::Group doubts = root.make_group("doubts");
    for (std::size_t row = 0; row < post.summary.samples.size(); ++row) {
        doubts.set_texts(std::to_string(row), post.summary.samples[row].doubts);
    }
    for (const StageEnd& end : post.summary.stages) {
        doubts.set_texts("stage_" + std::to_string(end.stage), end.doubts);
    }
    doubts.set_texts("last", post.summary.last.doubts);

    const hdf5::Group summary = root.make_group("summary");
    for_each_number(post.summary, [&](const char* name, const std::optional<double>& value) {
        if (value) {
            summary.set_number(name, *value);
        }
    });
    summary.set_integer("peak_passed", post.summary.peak_passed ? 1 : 0);
    if (post.summary.fracture_energy) {
        summary.set_integer("beam_is_broken", post.summary.beam_is_broken ? 1 : 0);
    }
    summary.set_texts("warnings", post.warnings);

    write_run_result(root.make_group("run"), run);
}

void write_section(const hdf5::Group& group, const FrameSection& section) {
    group.set_number("time", section.time);
    group.set_number("displacement", section.displacement);
    group.set_integer("stage", section.stage);
    if (section.band_width) {
        group.set_number("band_width", *section.band_width);
    }
    group.write("x", section.x, "m");
    group.write(section.upright_axis, section.z, "m");
    group.write("crack_opening", section.crack_opening, "m", section.x.size());
    if (!section.crack_slip.empty()) {
        group.write("crack_slip", section.crack_slip, "m", section.x.size());
    }
    if (!section.pressure.empty()) {
        group.write("pressure", section.pressure, "Pa", section.x.size());
    }
}

void write_view(const hdf5::Group& root, const CrackView& view) {
    const hdf5::Group group = root.make_group("view");
    group.set_number("pixel_size", view.pixel_size);
    group.set_number("least_jump", view.least_jump);
    group.write_picture("outline", view.outline, "", view.columns);
    group.write_picture("near_wall", view.near_wall, "", view.columns);
    group.write_picture("inside", view.inside, "", view.columns);
    group.write_picture("crack_opening", view.crack_opening, "m", view.columns);
}

void write_plane_map(const hdf5::Group& root, const PlaneMap& map) {
    const hdf5::Group group = root.make_group("shear_plane");
    group.write("y", map.y, "m");
    group.write("z", map.z, "m");
    group.write("opening", map.opening, "m", map.y.size());
    if (!map.flow_z.empty()) {
        group.write("flow_y", map.flow_y, "m2/s", map.y.size());
        group.write("flow_z", map.flow_z, "m2/s", map.y.size());
    }
}

StudyRun read_study_run(const InputFile& input) {
    const hdf5::Group& root = input.root();
    PostSummary post;
    const hdf5::Group summary = root.group("summary");
    for_each_number(post, [&](const char* name, auto& value) {
        if (is_required<decltype(value)> || summary.has_attribute(name)) {
            value = finite(summary.number(name), root, name);
        }
    });
    if (post.height <= 0 || post.diameter.value_or(1) <= 0) {
        root.fail("the specimen has no size");
    }
    post.peak_passed = summary.integer("peak_passed") != 0;
    post.samples = read_records<Sample>(root, "samples", sample_columns);
    if (root.has("stages")) {
        post.stages = read_records<StageEnd>(root, "stages", stage_columns);
    }
    const Case recorded = recorded_case(input);
    StudyRun run{input.label(), recorded, post, read_table(root, "curves"),
                 read_run_result(root.group("run"), recorded)};
    migrate(run);
    return run;
}

Summary summarise(const PostSummary& post) {
    Summary summary;
    for_each_number(post, [&](const char* name, const auto& value) { summary.add(name, value); });
    summary.add_truth("peak_passed", post.peak_passed);
    const auto with_doubts = [](const Sample& sample) {
        return summary_of(sample, sample_columns).add("doubts", sample.doubts);
    };
    std::vector<Summary> samples;
    std::ranges::transform(post.samples, std::back_inserter(samples), with_doubts);
    std::vector<Summary> stages;
    for (const StageEnd& end : post.stages) {
        stages.push_back(summary_of(end, stage_columns).add("doubts", end.doubts));
    }
    return summary.add("samples", samples).add("stages", stages).add("last", with_doubts(post.last));
}

}  // namespace mldpm
