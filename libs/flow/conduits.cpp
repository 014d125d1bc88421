#include "flow/conduits.h"

#include <algorithm>
#include <numeric>

#include "core/global.h"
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
                                  bool slant) {
    std::array<double, 4> cubes{};
    if (std::ranges::all_of(openings, [](float opening) { return opening == 0; })) {
        return cubes;
    }
    const TetPoints points = tet_points(mesh, tet);
    for (std::size_t k = 0; k < facets_per_tet; ++k) {
        if (openings[k] != 0) {
            const double width = openings[k] * (slant ? slant_cosine(mesh, tet, points, k) : 1);
            cubes[facet_face[k]] +=
                norm(points.face[facet_face[k]] - points.edge[k / 2]) * width * width * width;
        }
    }
    return cubes;
}

/// kappa_c: the cracks in an element's two halves, in series, from the I_c of each.
double crack_permeability(double first_cubes, double second_cubes, double first_fraction, double face_area) {
    if (first_cubes == 0 || second_cubes == 0) {
        return 0;
    }
    return first_cubes * second_cubes /
           (12 * face_area * (first_fraction * second_cubes + (1 - first_fraction) * first_cubes));
}

double in_series(double first, double second, double first_fraction) {
    return first == second ? first
                           : first * second / (first_fraction * second + (1 - first_fraction) * first);
}

}  // namespace

Conduits::Conduits(const Mesh& mesh, DualLattice dual, std::span<const Side> sides)
    : mesh_(mesh),
      dual_(std::move(dual)),
      face_area_(dual_.elements.size()),
      cracks_(dual_.elements.size()),
      permeability_(mesh.tets.size()),
      crack_factor_(mesh.tets.size()) {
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
        face_area_[element] = norm(face_vector(mesh, first, dual_.faces[element][0]));
    });
    for (std::size_t k = 0; k < sides.size(); ++k) {
        if (sides[k] != Side::sealed) {
            (sides[k] == Side::bore ? bore_ports_ : ports_)
                .push_back({dual_.boundary_tets[k], dual_.boundary_faces[k], sides[k], dual_.boundary_area[k],
                            dual_.boundary_length[k]});
        }
    }
    if (on_any_rank(!bore_ports_.empty())) {
        add_bore();
    }
}

void Conduits::add_bore() {
    const std::size_t bore = mesh_.tets.size();
    const auto self = static_cast<Index>(bore);
    const IndexMap& tets = mesh_.tet_map;
    std::vector<Index> wall;
    for (const Port& port : bore_ports_) {
        network_.neighbours[port.tet][port.face] = self;
        wall.push_back(tets.global(port.tet));
    }
    wall = joined_over_ranks(std::move(wall));

    // The bore's owner gets the other ranks' tetrahedra on its wall as ghosts. The others get the bore.
    const bool owns_bore = ranks().rank + 1 == ranks().count;
    const auto bore_number = static_cast<Index>(count_tets(mesh_));
    std::vector<Index> ghosts = tets.ghosts();
    if (owns_bore) {
        network_.neighbours.resize(bore + (wall.size() + 3) / 4, {self, self, self, self});
        for (std::size_t k = 0; k < wall.size(); ++k) {
            if (!tets.owns(wall[k])) {
                ghosts.push_back(wall[k]);
            }
            const auto last_ghost = static_cast<Index>(bore + ghosts.size() - tets.ghosts().size());
            network_.neighbours[bore + k / 4][k % 4] = tets.owns(wall[k]) ? tets.local(wall[k]) : last_ghost;
        }
    } else {
        ghosts.push_back(bore_number);
    }
    const IndexRange own = mesh_.own_tets();
    network_.map = IndexMap(own.size() + (owns_bore ? 1 : 0), std::move(ghosts), own.begin);
    network_.conductances.resize(network_.neighbours.size());
    network_.ground.resize(network_.map.size());
    network_.start.resize(network_.size() + 1, static_cast<Index>(network_.neighbours.size()));
}

void Conduits::mirror_bore_links(Network& network) const {
    if (!has_bore()) {
        return;
    }
    std::vector<double> links;
    links.reserve(bore_ports_.size());
    for (const Port& port : bore_ports_) {
        links.push_back(network.conductances[port.tet][port.face]);
    }
    links = joined_over_ranks(std::move(links));
    const std::size_t bore = mesh_.tets.size();
    for (std::size_t k = 0; k < links.size() && network.own().contains(bore); ++k) {
        network.conductances[bore + k / 4][k % 4] = links[k];
    }
}

void Conduits::set_rock(const Rock& rock, std::span<const std::uint8_t> materials, Corrections corrections) {
    slant_ = corrections.slant;
    has_impermeable_parts_ =
        std::ranges::any_of(rock.materials(), [](const Material& m) { return m.pores.permeability == 0; });
    for (std::size_t tet = 0; tet < materials.size(); ++tet) {
        const Pores& pores = rock.materials()[materials[tet]].pores;
        permeability_[tet] = corrections.matrix_factor * pores.permeability;
        crack_factor_[tet] = static_cast<float>(pores.crack_conductance_factor);
    }
}

void Conduits::set_cracks(std::span<const float> opening) {
    HugeVector<std::array<double, 4>> cubes(mesh_.tets.size());
    parallel_for(mesh_.own_tets(), [&](std::size_t tet) {
        cubes[tet] = crack_cubes(mesh_, tet, opening.subspan(tet * facets_per_tet, facets_per_tet), slant_);
        for (double& of_face : cubes[tet]) {
            of_face *= crack_factor_[tet];
        }
    });
    update_ghosts(mesh_.tet_map, cubes);
    for (std::vector<Port>* ports : {&ports_, &bore_ports_}) {
        for (Port& port : *ports) {
            port.cracks = cubes[port.tet][port.face] / (12 * port.area);
        }
    }
    parallel_for(dual_.elements.size(), [&](std::size_t element) {
        const auto [first, second] = dual_.elements[element];
        cracks_[element] =
            crack_permeability(cubes[first][dual_.faces[element][0]], cubes[second][dual_.faces[element][1]],
                               dual_.fraction[element], face_area_[element]);
    });
}

void Conduits::update(const Fluid& fluid, std::span<const double> pressure) {
    // The linear law of density would reach 0 at a suction of one bulk modulus.
    const auto mobility = [&](double at_pressure) {
        return std::max(1 + at_pressure / fluid.bulk_modulus, 1e-3) / fluid.viscosity;
    };
    for (std::vector<Port>* ports : {&ports_, &bore_ports_}) {
        for (Port& port : *ports) {
            port.conductance = mobility(pressure[port.tet]) * (permeability_[port.tet] + port.cracks) *
                               port.area / port.length;
        }
    }
    auto& links = network_.conductances;
    for (const Port& port : bore_ports_) {
        links[port.tet][port.face] = port.conductance;
    }
    mirror_bore_links(network_);
    parallel_for(dual_.elements.size(), [&](std::size_t element) {
        const auto [first, second] = dual_.elements[element];
        const double fraction = dual_.fraction[element];
        const double matrix = in_series(permeability_[first], permeability_[second], fraction);
        links[first][dual_.faces[element][0]] = links[second][dual_.faces[element][1]] =
            mobility(fraction * pressure[first] + (1 - fraction) * pressure[second]) *
            (matrix + cracks_[element]) * dual_.area[element] / dual_.length[element];
    });
}

}  // namespace mldpm
