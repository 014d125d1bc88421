#include "export/fields.h"

#include <algorithm>

#include "analysis/strain.h"
#include "flow/discharges.h"
#include "lattice/tessellation.h"
#include "stages/lattice_file.h"
#include "stages/run_file.h"

namespace mldpm {
namespace {

template <typename T>
auto item_of(const std::vector<T>& values) {
    return [&values](std::size_t k) { return values[k]; };
}

std::array<float, 3> single(Vec3 vector) {
    return {static_cast<float>(vector.x), static_cast<float>(vector.y), static_cast<float>(vector.z)};
}

/// The mesh as deformed at one frame, or undeformed if `frame` is null.
struct Scene {
    const Mesh& mesh;
    const Frame* frame = nullptr;

    [[nodiscard]] Vec3 displacement(std::size_t node) const {
        return frame != nullptr ? frame->node_displacement[node] : Vec3{};
    }
    [[nodiscard]] Vec3 position(std::size_t node) const { return mesh.nodes[node] + displacement(node); }
};

Vtu grains(const Scene& scene) {
    std::vector<Index> nodes;
    for (std::size_t node = 0; node < scene.mesh.nodes.size(); ++node) {
        if (scene.mesh.radius[node] > 0) {
            nodes.push_back(static_cast<Index>(node));
        }
    }
    Vtu grid(nodes.size(), nodes.size(), VtkCell::vertex);
    grid.points([&](std::size_t k) { return scene.position(nodes[k]); });
    grid.connectivity([](std::size_t k) { return static_cast<Index>(k); });
    grid.point_data("node", item_of(nodes));
    grid.point_data("radius", [&](std::size_t k) { return scene.mesh.radius[nodes[k]]; });
    if (scene.frame != nullptr) {
        grid.point_data("displacement", [&](std::size_t k) { return scene.displacement(nodes[k]); });
    }
    return grid;
}

Vtu cracks(const Mesh& mesh, const Frame& frame, double threshold) {
    std::vector<std::int64_t> facets;
    for (std::size_t facet = 0; facet < frame.crack_opening.size(); ++facet) {
        if (frame.crack_opening[facet] > threshold || frame.crack_slip[facet] > threshold) {
            facets.push_back(static_cast<std::int64_t>(facet));
        }
    }
    Vtu grid(3 * facets.size(), facets.size(), VtkCell::triangle);
    // A facet keeps its shape, and lies half way between its two cells: in the middle of the crack.
    grid.points([&](std::size_t crack) {
        const std::size_t tet = facets[crack] / facets_per_tet, k = facets[crack] % facets_per_tet;
        const auto [i, j] = tet_edges[k / 2];
        const Vec3 shift =
            (frame.node_displacement[mesh.tets[tet][i]] + frame.node_displacement[mesh.tets[tet][j]]) / 2;
        const TetPoints points = tet_points(mesh, tet);
        const auto a = single(points.edge[k / 2] + shift), b = single(points.face[facet_face[k]] + shift),
                   c = single(points.centre + shift);
        return std::array{a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2]};
    });
    grid.connectivity([](std::size_t crack) {
        const auto first = static_cast<std::int64_t>(3 * crack);
        return std::array{first, first + 1, first + 2};
    });
    grid.cell_data("facet", item_of(facets));
    grid.cell_data("crack_opening", [&](std::size_t crack) { return frame.crack_opening[facets[crack]]; });
    grid.cell_data("crack_slip", [&](std::size_t crack) { return frame.crack_slip[facets[crack]]; });
    return grid;
}

Vtu tetrahedra(const Scene& scene, bool wet) {
    const Mesh& mesh = scene.mesh;
    Vtu grid(mesh.nodes.size(), mesh.tets.size(), VtkCell::tetrahedron);
    grid.points([&](std::size_t node) { return scene.position(node); });
    grid.connectivity([&](std::size_t tet) {
        // VTK wants them right-handed.
        std::array<Index, 4> nodes = mesh.tets[tet];
        const auto edge = [&](int k) { return mesh.nodes[nodes[k]] - mesh.nodes[nodes[0]]; };
        if (dot(edge(1), cross(edge(2), edge(3))) < 0) {
            std::swap(nodes[2], nodes[3]);
        }
        return nodes;
    });
    if (scene.frame == nullptr) {
        grid.cell_data("volume", [&](std::size_t tet) { return tet_volume(mesh, tet); });
        return grid;
    }
    const std::vector<Vec3>& displacement = scene.frame->node_displacement;
    grid.point_data("displacement", item_of(displacement));
    if (wet) {
        grid.cell_data("pressure", item_of(scene.frame->pressure));
    }
    grid.cell_data("strain", [&](std::size_t tet) {
        std::array<float, 6> tensor{};
        std::ranges::transform(tet_strain(mesh, tet, displacement).tensor, tensor.begin(),
                               [](double value) { return static_cast<float>(value); });
        return tensor;
    });
    grid.cell_data("volumetric_strain", [&](std::size_t tet) {
        return static_cast<float>(tet_strain(mesh, tet, displacement).volumetric);
    });
    return grid;
}

/// The inner elements, between tet-points that move with the mean of their four nodes.
Vtu flow_lattice(const Scene& scene, const DualLattice& dual) {
    Vtu grid(scene.mesh.tets.size(), dual.elements.size(), VtkCell::line);
    grid.points([&](std::size_t tet) {
        Vec3 point = flow_node(scene.mesh, tet);
        for (const Index node : scene.mesh.tets[tet]) {
            point += scene.displacement(node) / 4;
        }
        return single(point);
    });
    grid.connectivity(item_of(dual.elements));
    if (scene.frame == nullptr) {
        grid.cell_data("area", item_of(dual.area));
        grid.cell_data("length", item_of(dual.length));
    }
    return grid;
}

/// The flow lattice with the discharge of each element, in m^3/s.
Vtu discharges(const Scene& scene, const DualLattice& dual, const Case& resolved, const RunSummary& run) {
    const std::vector<double> discharge = element_discharges(scene.mesh, dual, resolved, run, *scene.frame);
    Vtu grid = flow_lattice(scene, dual);
    grid.point_data("pressure", item_of(scene.frame->pressure));
    grid.cell_data("discharge", [&](std::size_t element) { return static_cast<float>(discharge[element]); });
    grid.cell_data("discharge_magnitude",
                   [&](std::size_t element) { return static_cast<float>(std::abs(discharge[element])); });
    return grid;
}

void export_mesh(const hdf5::Group& input, const Mesh& mesh, VtkFolder& folder) {
    const Scene scene{mesh};
    folder.add(VtkPart::grains, 0, grains(scene));
    folder.add(VtkPart::tetrahedra, 0, tetrahedra(scene, false));
    if (input.has("dual")) {
        folder.add(VtkPart::flow, 0, flow_lattice(scene, read_dual(input, mesh)));
    }
}

void export_frames(const hdf5::Group& input, const Mesh& mesh, const Case& resolved, double crack_threshold,
                   VtkFolder& folder) {
    const bool wet = resolved.test.drainage != Drainage::dry;
    const RunSummary run = read_run_summary(input, resolved);
    const DualLattice dual = wet ? read_dual(input, mesh) : DualLattice{};
    for (std::size_t index = 0, frames = count_frames(input); index < frames; ++index) {
        const Frame frame = read_frame(input, index);
        const Scene scene{mesh, &frame};
        const auto add = [&](VtkPart part, Vtu grid) {
            grid.field_data("end_displacement", frame.displacement);
            folder.add(part, frame.time, grid);
        };
        add(VtkPart::grains, grains(scene));
        add(VtkPart::cracks, cracks(mesh, frame, crack_threshold));
        add(VtkPart::tetrahedra, tetrahedra(scene, wet));
        if (wet) {
            add(VtkPart::flow, discharges(scene, dual, resolved, run));
        }
    }
}

}  // namespace

void export_fields(const hdf5::Group& input, const Case& resolved, double crack_threshold,
                   VtkFolder& folder) {
    const Mesh mesh = read_mesh(input);
    if (count_frames(input) == 0) {
        export_mesh(input, mesh, folder);
    } else {
        export_frames(input, mesh, resolved, crack_threshold, folder);
    }
    folder.finish();
}

}  // namespace mldpm
