#include "mechanics/added_strain.h"

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>
#include <numbers>

#include "core/global.h"
#include "mechanics/subnormals.h"

namespace mldpm {
namespace {

/// A map between symmetric tensors in Mandel's notation, in which their shear components count sqrt(2) times.
using Mandel = Eigen::Matrix<double, 6, 6>;

/// A relaxation costs about a fifth of a step. The more compliance is added, the more its delay shows in the
/// stress, so the interval shrinks from this.
constexpr double most_interval = 4;
/// The most by which the swelling may amplify the pressure of trapped water, as a share of it.
constexpr double most_swelling_gain = 0.1;

constexpr std::array<std::array<int, 2>, 6> tensor_axes{{{0, 0}, {1, 1}, {2, 2}, {1, 2}, {2, 0}, {0, 1}}};

double mandel_scale(int component) {
    return component < 3 ? 1 : std::numbers::sqrt2;
}

/// In the specimen's axes.
Mandel compliance_of(const Elasticity& rock) {
    Mandel own = Mandel::Zero();
    own.topLeftCorner<2, 2>().setConstant(-rock.ratio_along / rock.along);
    own.block<2, 1>(0, 2).setConstant(-rock.ratio_across / rock.across);
    own.block<1, 2>(2, 0).setConstant(-rock.ratio_across / rock.across);
    own.diagonal() << 1 / rock.along, 1 / rock.along, 1 / rock.across, 0.5 / rock.shear_across,
        0.5 / rock.shear_across, 0.5 / rock.shear_along();

    constexpr double degree = std::numbers::pi / 180;
    const Eigen::Matrix3d axes = (Eigen::AngleAxisd(rock.strike * degree, Eigen::Vector3d::UnitZ()) *
                                  Eigen::AngleAxisd(rock.dip * degree, Eigen::Vector3d::UnitY()))
                                     .toRotationMatrix();
    const Mandel turn = Mandel::NullaryExpr([&](Eigen::Index row, Eigen::Index column) {
        const auto [i, j] = tensor_axes[row];
        const auto [k, l] = tensor_axes[column];
        return (axes(i, k) * axes(j, l) + axes(i, l) * axes(j, k)) / 2 * mandel_scale(static_cast<int>(row)) *
               mandel_scale(static_cast<int>(column));
    });
    return turn * own * turn.transpose();
}

AddedStrain::Map for_records(const Mandel& map) {
    const auto entry = [](int component) { return component < 3 ? component : component + 1; };
    AddedStrain::Map records{};
    for (int row = 0; row < 6; ++row) {
        for (int column = 0; column < 6; ++column) {
            records[entry(column)][entry(row)] =
                static_cast<float>(map(row, column) * mandel_scale(column) / mandel_scale(row));
        }
    }
    return records;
}

NodeRecord mapped(const AddedStrain::Map& map, const NodeRecord& tensor) {
    NodeRecord image{};
    for (const std::size_t column : {0, 1, 2, 4, 5, 6}) {
        for (std::size_t row = 0; row < image.size(); ++row) {
            image[row] += map[column][row] * tensor[column];
        }
    }
    return image;
}

double edge_area(const Layout& layout, std::size_t block, std::size_t lane) {
    double area = 0;
    for (std::size_t row = layout.first_row[block]; row < layout.first_row[block + 1]; ++row) {
        area += layout.rows[row].area[lane];
    }
    return area;
}

/// Sets the constants of one block's edges, which swell by `swelling` for each unit of stress.
void describe_edges(AddedStrain::Block& edges, const Mesh& mesh, const Layout& layout, std::size_t b,
                    double swelling) {
    const EdgeBlock& block = layout.blocks[b];
    for (std::size_t lane = 0; lane < block_width; ++lane) {
        const EdgeFrame frame = frame_along(mesh.nodes[block.second[lane]] - mesh.nodes[block.first[lane]]);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            edges.n[axis][lane] = static_cast<float>(frame.n[axis]);
            edges.m[axis][lane] = static_cast<float>(frame.m[axis]);
        }
        if (const double area = edge_area(layout, b, lane); area > 0) {
            edges.swelling_per_push[lane] = static_cast<float>(swelling * block.length[lane] / area);
        }
    }
}

/// Half of each edge's facets belong to either cell, as pyramids with their tips at its node.
std::vector<float> virial_volumes(const Mesh& mesh, const Layout& layout) {
    std::vector<double> volumes(mesh.nodes.size());
    for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
        const EdgeBlock& block = layout.blocks[b];
        for (std::size_t lane = 0; lane < block_width; ++lane) {
            const double area = edge_area(layout, b, lane);
            volumes[block.first[lane]] += area * block.length[lane] / 6;
            volumes[block.second[lane]] += area * block.length[lane] / 6;
        }
    }
    add_to_owners(mesh.node_map, volumes);
    return {volumes.begin(), volumes.end()};
}

}  // namespace

NodeRecord strain_under_load_along_z(const Elasticity& rock, double stress) {
    return for_records(stress * compliance_of(rock))[2];
}

AddedStrain::AddedStrain(const Mesh& mesh, const Layout& layout, const Rock& rock,
                         const std::vector<Elasticity>& lattices, double stress_unit, bool is_damped)
    : material_of_cell(rock.of_cell),
      volume(virial_volumes(mesh, layout)),
      blocks(layout.blocks.size()),
      stress(layout.slots()),
      strain(mesh.nodes.size()) {
    std::vector<double> swelling(rock.materials.size());  // the strain for a push of 1
    double softening = 0;                                 // the most added compliance, over the lattice's own
    for (std::size_t k = 0; k < rock.materials.size(); ++k) {
        OfMaterial& own = materials.emplace_back();
        const Solid& solid = rock.materials[k].solid;
        if (!solid.youngs_modulus) {
            continue;
        }
        const Mandel added =
            solid.normal_modulus * compliance_of(elasticity_of(solid)) - compliance_of(lattices[k]);
        // While the nodes stand still, a cell's added strain lowers its stress by the stiffness of facets
        // under uniform strain. The rate is that of Newton's method, which allows for this.
        const Eigen::SelfAdjointEigenSolver<Mandel> facets(
            compliance_of(uniform_strain_elasticity(densification(solid), solid.shear_coupling)));
        const Mandel root = facets.operatorInverseSqrt();
        const Eigen::SelfAdjointEigenSolver<Mandel> modes(root * added * root);
        const Eigen::Matrix<double, 6, 1> rates = 1 / (1 + modes.eigenvalues().array());
        softening = std::max(softening, modes.eigenvalues().maxCoeff());
        own.weight = static_cast<float>(std::sqrt(stress_unit / solid.normal_modulus));
        own.compliance = for_records(added);
        own.rate = for_records(facets.operatorSqrt() * modes.eigenvectors() * rates.asDiagonal() *
                               modes.eigenvectors().transpose() * root);

        const double hidden = (1 / lattices[k].bulk_modulus() - 3) / solid.normal_modulus;
        const double factor = 1 / (1 - hidden * elasticity_of(solid).bulk_modulus());
        own.volume_factor = static_cast<float>(factor);
        // In trapped water the swelling raises the pressure that causes it, and comes late. So it is held to
        // what the damping can absorb.
        const Pores& pores = rock.materials[k].pores;
        const double gain = factor * hidden * pores.biot_modulus * std::pow(pores.biot_coefficient, 2);
        swelling[k] = is_damped
                          ? hidden / 3 * stress_unit * most_swelling_gain / std::max(gain, most_swelling_gain)
                          : 0;
    }
    interval =
        !is_damped ? 1 : std::max<std::int64_t>(std::lround(most_interval / std::max(softening, 1.0)), 1);
    for_each_piece(layout.chunks.size(), [&](std::size_t chunk) {
        for (const BlockRun& run : layout.chunks[chunk].runs) {
            for (std::size_t b = run.first_block; b < run.end_block; ++b) {
                describe_edges(blocks[b], mesh, layout, b, swelling[run.material]);
            }
        }
    });
}

double AddedStrain::relax(const Chunk& chunk) {
    const NoSubnormals guard;
    for (const auto [node, slot] : chunk.incoming) {
        stress[node].add(stress[slot]);
    }
    double energy = 0;
    for (Index node = chunk.first_node; node < chunk.end_node; ++node) {
        const OfMaterial& material = materials[material_of_cell[node]];
        NodeRecord gap = mapped(material.compliance, stress[node]);
        for (std::size_t k = 0; k < gap.size(); ++k) {
            gap[k] = gap[k] / volume[node] - strain[node][k];
        }
        strain[node].add(mapped(material.rate, gap));
        energy += dot(stress[node].linear(), strain[node].linear()) / 2 +
                  dot(stress[node].angular(), strain[node].angular());
    }
    return energy;
}

}  // namespace mldpm
