#include "flow/conduits.h"

#include <algorithm>
#include <numeric>

#include "core/global.h"
#include "flow/joint_flow.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// The cosine of the angle between a facet's normal and its edge: its projected area over its true one.
double slant_cosine(const Mesh& mesh, std::size_t tet, const TetPoints& points, std::size_t facet) {
    const auto [i, j] = tet_edges[facet / 2];
    const Vec3 edge = mesh.nodes[mesh.tets[tet][j]] - mesh.nodes[mesh.tets[tet][i]];
    const Vec3 normal = facet_vector(points, facet);
    const double squares = dot(normal, normal) * dot(edge, edge);
    return squares > 0 ? std::abs(dot(normal, edge)) / std::sqrt(squares) : 0;
}

/// I_c on each face of a tetrahedron: the sum of its facets' traces there times their widths cubed.
std::array<double, 4> crack_cubes(const Mesh& mesh, std::size_t tet, std::span<const float> openings,
                                  bool slant, const Planes& planes) {
    std::array<double, 4> cubes{};
    if (std::ranges::all_of(openings, [](float opening) { return opening == 0; })) {
        return cubes;
    }
    const TetPoints points = tet_points(mesh, tet);
    const std::array<Cut, 6> cuts = planes.cuts(mesh, tet);
    for (std::size_t k = 0; k < facets_per_tet; ++k) {
        if (openings[k] != 0 && !cuts[k / 2]) {
            const double width = openings[k] * (slant ? slant_cosine(mesh, tet, points, k) : 1);
            cubes[facet_face[k]] +=
                norm(points.face[facet_face[k]] - points.edge[k / 2]) * width * width * width;
        }
    }
    return cubes;
}

/// kappa_c: the cracks in an element's two halves, in series, from the I_c of each.
double crack_permeability(double first_cubes, double second_cubes, double first_fraction, double face_area) {
    return first_cubes * second_cubes /
           (12 * face_area * (first_fraction * second_cubes + (1 - first_fraction) * first_cubes));
}

double surface_of(const Mesh& mesh, std::size_t tet) {
    double area = 0;
    for (int face = 0; face < 4; ++face) {
        area += norm(face_vector(mesh, tet, face));
    }
    return area;
}

double in_series(double first, double second, double first_fraction) {
    return first == second ? first
                           : first * second / (first_fraction * second + (1 - first_fraction) * first);
}

}  // namespace

Conduits::Conduits(const Mesh& mesh, DualLattice dual, std::span<const Side> sides,
                   ByPort<double> port_volumes)
    : mesh_(mesh), dual_(std::move(dual)), cracks_(dual_.elements.size()), permeability_(mesh.tets.size()) {
    const std::size_t tets = mesh.tets.size();
    network_.map = mesh.tet_map;
    network_.start.resize(tets + 1);
    std::iota(network_.start.begin(), network_.start.end(), 0);
    network_.neighbours.resize(tets);
    network_.conductances.resize(tets);
    network_.ground.resize(tets);
    parallel_for(tets, [&](std::size_t tet) { network_.neighbours[tet].fill(static_cast<Index>(tet)); });
    parallel_for(dual_.elements.size(), [&](std::size_t element) {
        const auto [first, second] = dual_.elements[element];
        network_.neighbours[first][dual_.faces[element][0]] = second;
        network_.neighbours[second][dual_.faces[element][1]] = first;
    });
    for (const Side side : {Side::inlet, Side::outlet}) {
        ports_[side] = {.side = side, .volume = port_volumes[side]};
    }
    for (std::size_t k = 0; k < sides.size(); ++k) {
        if (sides[k] != Side::sealed) {
            ports_[sides[k]].mouths.push_back({dual_.boundary_tets[k], dual_.boundary_faces[k],
                                               dual_.boundary_area[k], dual_.boundary_length[k]});
        }
    }
    add_closed_ports(network_, ports_, mesh);
}

void Conduits::set_rock(const Rock& rock, Corrections corrections) {
    corrections_ = corrections;
    planes_ = rock.planes;
    has_impermeable_parts_ =
        std::ranges::any_of(rock.materials, [](const Material& m) { return m.pores.permeability == 0; });
    pores_.clear();
    std::ranges::transform(rock.materials, std::back_inserter(pores_), &Material::pores);
    material_ = rock.of_tet;
    material_.resize(mesh_.tets.size());
    for (std::size_t tet = 0; tet < mesh_.tets.size(); ++tet) {
        permeability_[tet] = corrections.matrix_factor * pores(tet).permeability;
    }
}

void Conduits::set_stresses(std::span<const double> mean_stress) {
    // A cell that a platen crushes must not cut its pores off altogether.
    constexpr double largest_exponent = 30;
    parallel_for(mesh_.tets.size(), [&](std::size_t tet) {
        const auto [i, j, k, l] = mesh_.tets[tet];
        const double stress = (mean_stress[i] + mean_stress[j] + mean_stress[k] + mean_stress[l]) / 4;
        permeability_[tet] = corrections_.matrix_factor * pores(tet).permeability *
                             std::exp(-std::clamp(pores(tet).stress_sensitivity * stress, -largest_exponent,
                                                  largest_exponent));
    });
}

void Conduits::drill(const Well& well) {
    std::ranges::copy(mouths_of(well, mesh_, planes_), std::back_inserter(ports_[well.side].mouths));
}

void Conduits::set_joints(std::span<const float> opening) {
    // What the joints in each tetrahedron conduct from their polygons' centres to each face.
    HugeVector<std::array<double, 4>> halves(mesh_.tets.size());
    for (const Plane& plane : planes_.all) {
        const Field own = transmissivities(mesh_, planes_, plane, opening);
        parallel_for(mesh_.own_tets(), [&](std::size_t tet) {
            const Polygon polygon = own[tet] > 0 ? polygon_in(mesh_, tet, plane) : Polygon{};
            for (std::size_t face = 0; face < 4; ++face) {
                halves[tet][face] += own[tet] * polygon.breadth_per_way[face];
            }
        });
        for (Port& port : ports_) {
            for (Mouth& mouth : port.mouths) {
                if (mouth.face != no_face) {
                    mouth.joints = halves[mouth.tet][mouth.face];
                } else if (&planes_.all[mouth.plane] == &plane) {
                    mouth.joints = mouth.joint_index * own[mouth.tet];
                }
            }
        }
    }
    update_ghosts(mesh_.tet_map, halves);
    joints_.resize(dual_.elements.size());
    parallel_for(joints_.size(), [&](std::size_t element) {
        const double first = halves[dual_.elements[element][0]][dual_.faces[element][0]];
        const double second = halves[dual_.elements[element][1]][dual_.faces[element][1]];
        joints_[element] = first * second > 0 ? first * second / (first + second) : 0;
    });
}

void Conduits::set_cracks(std::span<const float> opening) {
    if (!planes_.all.empty()) {
        set_joints(opening);
    }
    HugeVector<std::array<double, 4>> cubes(mesh_.tets.size());
    parallel_for(mesh_.own_tets(), [&](std::size_t tet) {
        cubes[tet] = crack_cubes(mesh_, tet, opening.subspan(tet * facets_per_tet, facets_per_tet),
                                 corrections_.slant, planes_);
        for (double& of_face : cubes[tet]) {
            of_face *= pores(tet).crack_conductance_factor;
        }
    });
    update_ghosts(mesh_.tet_map, cubes);
    for (Port& port : ports_) {
        for (Mouth& mouth : port.mouths) {
            // A borehole feels the cracks on all sides.
            const auto& own = cubes[mouth.tet];
            mouth.cracks = mouth.face != no_face
                               ? own[mouth.face] / (12 * mouth.area)
                               : std::reduce(own.begin(), own.end()) / (12 * surface_of(mesh_, mouth.tet));
        }
    }
    parallel_for(dual_.elements.size(), [&](std::size_t element) {
        const auto [first, second] = dual_.elements[element];
        const auto [first_face, second_face] = dual_.faces[element];
        const double before = cubes[first][first_face], beyond = cubes[second][second_face];
        cracks_[element] = before == 0 || beyond == 0
                               ? 0
                               : crack_permeability(before, beyond, dual_.fraction[element],
                                                    norm(face_vector(mesh_, first, first_face)));
    });
}

void Conduits::update(const EquationOfState& fluid, std::span<const double> pressure, ByPort<double> given) {
    const auto matrix_of = [&](std::size_t tet, double mean_pressure) {
        return permeability_[tet] * fluid.slip(pores(tet).klinkenberg_pressure, mean_pressure);
    };
    auto& links = network_.conductances;
    for (Port& port : ports_) {
        const double beyond = port.place ? pressure[*port.place] : given[port.side];
        for (Mouth& mouth : port.mouths) {
            const double matrix = matrix_of(mouth.tet, (pressure[mouth.tet] + beyond) / 2);
            mouth.conductance = fluid.mobility(pressure[mouth.tet], beyond) *
                                ((matrix + mouth.cracks) * mouth.area / mouth.length + mouth.joints);
            if (mouth.face != no_face) {
                links[mouth.tet][mouth.face] = port.place ? mouth.conductance : 0;
            }
        }
    }
    mirror_port_links(network_, ports_);
    parallel_for(dual_.elements.size(), [&](std::size_t element) {
        const auto [first, second] = dual_.elements[element];
        const double mean = (pressure[first] + pressure[second]) / 2;
        const double matrix =
            in_series(matrix_of(first, mean), matrix_of(second, mean), dual_.fraction[element]);
        links[first][dual_.faces[element][0]] = links[second][dual_.faces[element][1]] =
            fluid.mobility(pressure[first], pressure[second]) *
            ((matrix + cracks_[element]) * dual_.area[element] / dual_.length[element] +
             (joints_.empty() ? 0 : joints_[element]));
    });
}

}  // namespace mldpm
