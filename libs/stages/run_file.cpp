#include "stages/run_file.h"

#include <algorithm>

#include <fmt/format.h>
#include "core/progress.h"
#include "core/ranks.h"
#include "core/text.h"

#include "lattice/tessellation.h"
#include "stages/migration.h"

namespace mldpm {
namespace {

/// The one list of the summary's members, for writing, reading and printing.
template <typename Run, typename Visit>
void for_each_member(Run& run, const Visit& visit) {
    visit("steps", run.steps);
    visit("flow_steps", run.flow_steps);
    visit("facets", run.facets);
    visit("debris_cells", run.debris_cells);
    visit("wall_time", run.wall_time);
    visit("mechanics_time", run.mechanics_time);
    visit("flow_time", run.flow_time);
    visit("kinetic_energy_ratio", run.kinetic_energy_ratio);
    visit("energy_error", run.energy_error);
    visit("mass_error", run.mass_error);
    visit("diameter", run.diameter);
    visit("height", run.height);
    visit("loaded_area", run.loaded_area);
    visit("flow_area", run.flow_area);
    visit("intact_permeability", run.intact_permeability);
    visit("warnings", run.warnings);
    visit("traits", run.traits);
    visit("gauges", run.gauges);
    visit("physics_revision", run.physics_revision);
    visit("instruction_set", run.instruction_set);
    visit("shape_note", run.shape_note);
    visit("crack_area", run.crack_area);
    visit("matrix_factor", run.matrix_factor);
}

struct AttributeWriter {
    const hdf5::Group& group;

    void operator()(const char* name, std::int64_t value) const { group.set_integer(name, value); }
    void operator()(const char* name, double value) const { group.set_number(name, value); }
    void operator()(const char* name, const std::optional<double>& value) const {
        if (value) {
            group.set_number(name, *value);
        }
    }
    void operator()(const char* name, const std::vector<std::string>& texts) const {
        group.set_texts(name, texts);
    }
    void operator()(const char* name, const std::string& text) const {
        if (!text.empty()) {
            group.set_text(name, text);
        }
    }
};

struct AttributeReader {
    const hdf5::Group& group;

    void operator()(const char* name, std::int64_t& value) const { value = group.integer(name); }
    void operator()(const char* name, std::string& text) const {
        if (group.has_attribute(name)) {
            text = group.text(name);
        }
    }
    void operator()(const char* name, double& value) const { value = group.number(name); }
    void operator()(const char* name, std::optional<double>& value) const {
        if (group.has_attribute(name)) {
            value = group.number(name);
        }
    }
    void operator()(const char* name, std::vector<std::string>& texts) const {
        if (group.has_attribute(name)) {
            texts = group.texts(name);
        }
    }
};

}  // namespace

void write_table(const hdf5::Group& parent, const std::string& name, const Table& table) {
    const hdf5::Group group = parent.make_group(name);
    for (const Column& column : table.columns) {
        group.write(column.name, column.values, column.units);
    }
}

Table read_table(const hdf5::Group& parent, const std::string& name) {
    const hdf5::Group group = parent.group(name);
    Table table;
    for (const std::string& column : group.names()) {
        if (const std::optional<std::size_t> length = group.column_length(column);
            length && (table.columns.empty() || length == table.rows())) {
            table.columns.push_back({column, group.units(column), group.read<double>(column)});
        } else {
            warn(fmt::format(
                "/{}/{} is left out, since it is no readable column of numbers of the others' length.", name,
                excerpt(column)));
        }
    }
    return table;
}

void append_frame(OutputFile& output, const Frame& frame) {
    const std::string folder = from_first_rank([&] {
        const std::string name = std::to_string(count_frames(output.root()));
        const hdf5::Group group = output.root().make_group("frames").make_group(name);
        group.set_number("time", frame.time);
        group.set_number("displacement", frame.displacement);
        group.set_integer("stage", frame.stage);
        return "frames/" + name + "/";
    });
    output.write_rows<float>(folder + "crack_opening", frame.crack_opening, "m", facets_per_tet);
    output.write_rows<float>(folder + "crack_slip", frame.crack_slip, "m", facets_per_tet);
    output.write_rows<double>(folder + "pressure", frame.pressure, "Pa");
    output.write_rows<Vec3>(folder + "node_displacement", frame.node_displacement, "m");
    output.write_rows<Vec3>(folder + "node_rotation", frame.node_rotation, "rad");
    if (!frame.mean_stress.empty()) {
        output.write_rows<double>(folder + "mean_stress", frame.mean_stress, "Pa");
    }
    if (!frame.opening_share.empty()) {
        output.write_rows<float>(folder + "opening_share", frame.opening_share);
    }
}

std::size_t count_frames(const hdf5::Group& root) {
    const auto is_number = [](const std::string& name) {
        return name.find_first_not_of("0123456789") == std::string::npos;
    };
    return root.has("frames") ? std::ranges::count_if(root.group("frames").names(), is_number) : 0;
}

Frame read_frame(const hdf5::Group& root, std::size_t index) {
    const hdf5::Group group = root.group("frames").group(std::to_string(index));
    Frame frame{group.number("time"),
                group.number("displacement"),
                group.read<float>("crack_opening", facets_per_tet),
                group.read<float>("crack_slip", facets_per_tet),
                group.read<double>("pressure"),
                group.read<Vec3>("node_displacement"),
                group.has_attribute("stage") ? group.integer("stage") : 1,
                group.has("opening_share") ? group.read<float>("opening_share") : std::vector<float>(),
                group.has("node_rotation") ? group.read<Vec3>("node_rotation") : std::vector<Vec3>(),
                group.has("mean_stress") ? group.read<double>("mean_stress") : std::vector<double>()};

    using Tet = std::array<Index, 4>;
    const std::size_t tets = root.byte_size("mesh/tets", hdf5::layout_of(Tet{})) / sizeof(Tet);
    const std::size_t nodes = root.byte_size("mesh/nodes", hdf5::layout_of(Vec3{})) / sizeof(Vec3);
    if (frame.crack_opening.size() != tets * facets_per_tet ||
        frame.crack_slip.size() != tets * facets_per_tet || frame.pressure.size() != tets ||
        frame.node_displacement.size() != nodes ||
        (!frame.node_rotation.empty() && frame.node_rotation.size() != nodes) ||
        (!frame.opening_share.empty() && frame.opening_share.size() != tets) ||
        (!frame.mean_stress.empty() && frame.mean_stress.size() != frame.node_displacement.size())) {
        root.fail(fmt::format("/frames/{} does not fit the mesh", index));
    }
    return frame;
}

void write_run_result(const hdf5::Group& root, const RunResult& result) {
    write_table(root, "history", result.history);
    if (result.steady_flow.rows() > 0) {
        write_table(root, "steady_flow", result.steady_flow);
    }
    static_cast<void>(root.make_group("frames"));  // so that a script finds the group even if it is empty
    const hdf5::Group summary = root.make_group("summary");
    for_each_member(result.summary, AttributeWriter{summary});
}

RunSummary read_run_summary(const hdf5::Group& root, const Case& recorded) {
    RunSummary run;
    const hdf5::Group summary = root.group("summary");
    for_each_member(run, [&](const char* name, auto& value) {
        if (summary.has_attribute(name) || !may_be_missing(name)) {
            AttributeReader{summary}(name, value);
        }
    });
    run.slanted_cracks = recorded.pores.crack_opening == CrackOpening::volume_conserving;
    migrate(run, summary, recorded);
    return run;
}

RunResult read_run_result(const hdf5::Group& root, const Case& recorded) {
    RunResult run{read_table(root, "history"), read_run_summary(root, recorded),
                  root.has("steady_flow") ? read_table(root, "steady_flow") : Table{}};
    migrate(run, recorded);
    return run;
}

Summary summarise(const RunSummary& run) {
    Summary summary;
    for_each_member(run, [&](const char* name, const auto& value) { summary.add(name, value); });
    return summary;
}

}  // namespace mldpm
