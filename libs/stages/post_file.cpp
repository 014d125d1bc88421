#include "stages/post_file.h"

#include <cmath>
#include <optional>
#include <type_traits>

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
}

void for_each_column(const auto& visit) {
    visit("displacement", "m", &Sample::displacement);
    visit("force", "N", &Sample::force);
    visit("stress", "Pa", &Sample::stress);
    visit("aperture", "m", &Sample::aperture);
    visit("permeability", "m2", &Sample::permeability);
    visit("band_width", "m", &Sample::band_width);
}

/// A field that is a plain double must be in the file; an optional one may be absent.
template <typename Field>
constexpr bool is_required = std::is_same_v<std::remove_cvref_t<Field>, double>;

Table samples_table(const std::vector<Sample>& samples) {
    Table table;
    for_each_column([&](const char* name, const char* units, auto member) {
        Column column{name, units, {}};
        for (const Sample& sample : samples) {
            const std::optional<double> value = sample.*member;
            if (!value) {
                return;
            }
            column.values.push_back(*value);
        }
        table.columns.push_back(std::move(column));
    });
    return table;
}

double finite(double value, const hdf5::Group& root, const std::string& name) {
    if (!std::isfinite(value)) {
        root.fail(name + " is not finite");
    }
    return value;
}

std::vector<Sample> read_samples(const hdf5::Group& root) {
    const hdf5::Group group = root.group("samples");
    std::vector<Sample> samples(group.read<double>("displacement").size());
    for_each_column([&](const std::string& name, const char* /*units*/, auto member) {
        if (!is_required<decltype(Sample{}.*member)> && !group.has(name)) {
            return;
        }
        const std::vector<double> values = group.read<double>(name);
        if (values.size() != samples.size()) {
            root.fail("the columns of /samples differ in length");
        }
        for (std::size_t row = 0; row < samples.size(); ++row) {
            samples[row].*member = finite(values[row], root, "/samples/" + name);
        }
    });
    return samples;
}

}  // namespace

void write_post(const hdf5::Group& root, const PostResult& post, const RunResult& run) {
    write_table(root, "curves", post.curves);
    write_table(root, "samples", samples_table(post.summary.samples));

    const hdf5::Group summary = root.make_group("summary");
    for_each_number(post.summary, [&](const char* name, const std::optional<double>& value) {
        if (value) {
            summary.set_number(name, *value);
        }
    });
    summary.set_integer("peak_passed", post.summary.peak_passed ? 1 : 0);
    summary.set_texts("warnings", post.warnings);

    write_run_result(root.make_group("run"), run);
}

void write_section(const hdf5::Group& root, std::size_t index, const FrameSection& section) {
    const hdf5::Group group = root.make_group("sections").make_group(std::to_string(index));
    group.set_number("time", section.time);
    group.set_number("displacement", section.displacement);
    if (section.band_width) {
        group.set_number("band_width", *section.band_width);
    }
    group.write("x", section.x, "m");
    group.write("z", section.z, "m");
    group.write("crack_opening", section.crack_opening, "m", section.x.size());
    if (!section.pressure.empty()) {
        group.write("pressure", section.pressure, "Pa", section.x.size());
    }
}

PostSummary read_post_summary(const hdf5::Group& root) {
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
    post.samples = read_samples(root);
    return post;
}

Summary summarise(const PostSummary& post) {
    Summary summary;
    for_each_number(post, [&](const char* name, const auto& value) { summary.add(name, value); });
    std::vector<Summary> samples;
    for (const Sample& sample : post.samples) {
        Summary& entry = samples.emplace_back();
        for_each_column(
            [&](const char* name, const char* /*units*/, auto member) { entry.add(name, sample.*member); });
    }
    return summary.add("samples", samples);
}

}  // namespace mldpm
