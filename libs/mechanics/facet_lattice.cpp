#include "mechanics/facet_lattice.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/global.h"
#include "lattice/archived_fields.h"
#include "mechanics/facet_archive.h"
#include "mechanics/facet_law.h"

namespace mldpm {
namespace {

EdgeState unloaded_edges(const Mesh& mesh, const EdgeBlock& block, double length_unit) {
    EdgeState state{};
    for (std::size_t lane = 0; lane < block_width; ++lane) {
        const Vec3 edge = mesh.nodes[block.second[lane]] - mesh.nodes[block.first[lane]];
        const Vec3 m = frame_along(edge).m;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            state.edge[axis][lane] = static_cast<float>(edge[axis] / length_unit);
            state.edge_rounding[axis][lane] =
                static_cast<float>(edge[axis] / length_unit - state.edge[axis][lane]);
            state.m[axis][lane] = static_cast<float>(m[axis]);
        }
    }
    return state;
}

/// Throws InputError if an edge of the material would soften so fast that its facets snap back.
void check_softening(const Material& material, double longest_edge, double mean_edge, bool is_graded) {
    // The built-in shale's characteristic length over the mean edge of its meshes.
    constexpr double shale_length_per_edge = 33;
    if (longest_edge >= material.solid.characteristic_length) {
        throw InputError(
            "the mesh's longest edge, {:.4g} mm, is not shorter than {}.characteristic_length = {:.4g} "
            "mm, so its facets would snap back.\n  Raise that length, to {:.2g} mm for a rock as tough "
            "for its grains as the built-in shale, or {}.",
            longest_edge * 1e3, material.section, material.solid.characteristic_length * 1e3,
            shale_length_per_edge * mean_edge * 1e3,
            is_graded ? "make the mesh again with this rock, or a lower grains.largest_scale"
                      : "use smaller grains");
    }
}

}  // namespace

FacetLattice::FacetLattice(const Mesh& mesh, const Edges& edges, const Rock& rock, Kinematics kinematics,
                           LawCode code)
    : mesh_(&mesh), rock_(rock) {
    data_.layout = lay_out(mesh, edges, rock);
    data_.code = code;
    data_.corotational = kinematics == Kinematics::corotational;
    const Layout& layout = data_.layout;
    units_ = {layout.length_unit,
              rock.highest(&Solid::tensile_strength) * layout.length_unit * layout.length_unit};
    for (std::size_t k = 0; k < rock.materials.size(); ++k) {
        check_softening(rock.materials[k], layout.longest_edge[k], layout.length_unit, !mesh.scale.empty());
        const Solid& solid = rock.materials[k].solid;
        const FacetLaw law = facet_law_of(rock.materials[k]);
        const LawUnits units{static_cast<float>(solid.tensile_strength / units_.stress()),
                             static_cast<float>(solid.normal_modulus / solid.tensile_strength),
                             static_cast<float>(std::sqrt(solid.shear_coupling))};
        data_.materials.push_back(
            {solid, units, law.state_size, law.passes,
             solid.joint || rock.materials[k].pores.biot_law == BiotLaw::damage,
             solid.joint ? frame_along(plane_normal(solid.joint->dip, solid.joint->strike)) : EdgeFrame{}});
        if (law.feels_volume && !data_.tet_strains) {
            data_.tet_strains.emplace(mesh, layout, data_.corotational);
        }
    }
    data_.first_state.push_back(0);
    for (const Chunk& chunk : chunks()) {
        for (const BlockRun& run : chunk.runs) {
            for (std::size_t b = run.first_block; b < run.end_block; ++b) {
                const std::size_t rows = layout.first_row[b + 1] - layout.first_row[b];
                data_.first_state.push_back(data_.first_state[b] +
                                            rows * data_.materials[run.material].state_size);
            }
        }
    }
    data_.facet_states.resize(data_.first_state.back());
    data_.edges.resize(layout.blocks.size());
    parallel_for(layout.blocks.size(), [&](std::size_t b) {
        data_.edges[b] = unloaded_edges(mesh, layout.blocks[b], layout.length_unit);
    });
    Lanes<float> ones;
    ones.fill(1);
    data_.wetted.resize(layout.blocks.size(), ones);
    data_.increment.resize(mesh.nodes.size());
    data_.force.resize(layout.slots());
}

template <typename Work>
auto FacetLattice::pass(Exchanges exchanges, const Work& work) {
    using Result = decltype(work(Chunk{}));
    const Layout& layout = data_.layout;
    std::vector<Result> results(chunks().size());
    const auto work_on = [&](const std::vector<std::size_t>& some) {
        for_each_piece(some.size(), [&](std::size_t k) { results[some[k]] = work(chunks()[some[k]]); });
    };
    static const IndexMap nobody;
    Scatterer<NodeRecord> motion(exchanges.motion ? mesh_->node_map : nobody, Towards::ghosts,
                                 [&](std::size_t node) { return data_.increment[node]; });
    work_on(layout.early);
    motion.finish([&](std::size_t node, const NodeRecord& step) { data_.increment[node] = step; });
    work_on(layout.border);
    HugeVector<NodeRecord>& sums = exchanges.sums != nullptr ? *exchanges.sums : data_.force;
    if (exchanges.sums != nullptr) {
        std::fill(sums.data() + chunks().back().end_node, sums.data() + nodes(), NodeRecord{});
        for (const auto [node, slot] : layout.outgoing) {
            sums[node].add(sums[slot]);
        }
    }
    Scatterer<NodeRecord> parts(exchanges.sums != nullptr ? mesh_->node_map : nobody, Towards::owners,
                                [&](std::size_t node) { return sums[node]; });
    work_on(layout.late);
    parts.finish([&](std::size_t node, const NodeRecord& part) { sums[node].add(part); });

    Result sum{};
    for (const Result& result : results) {
        sum += result;
    }
    return sum_over_ranks(sum);
}

EdgeWork FacetLattice::sweep(const Sweep& what) {
    if (data_.tet_strains) {
        update_ghosts(mesh_->node_map, data_.increment);
        data_.tet_strains->follow(data_.increment, data_.layout);
    }
    awaits_push_ = !what.push;
    if (awaits_push_ && !data_.pending_push) {
        data_.pending_push.emplace(data_.layout);
    }
    const EdgeWork work = pass({.motion = !data_.tet_strains, .sums = what.push ? &data_.force : nullptr},
                               [&](const Chunk& chunk) { return kernel::sweep(data_, chunk, what); });
    if (data_.lazy) {
        ++data_.lazy->step;
    }
    if (awaits_push_) {
        send_changes();
    }
    if (data_.added_strain) {
        relax_added_strain();
    }
    return {work.internal * units_.energy(), work.added * units_.energy(), work.fluid * units_.energy()};
}

void FacetLattice::add_strain(const std::vector<Elasticity>& lattices, bool is_damped) {
    data_.added_strain.emplace(*mesh_, data_.layout, rock_, lattices, units_.stress(), is_damped);
}

void FacetLattice::relax_added_strain() {
    AddedStrain& added = *data_.added_strain;
    if (++added.state.steps < added.interval) {
        return;
    }
    pass({.sums = &added.stress}, [&](const Chunk& chunk) {
        kernel::sum_stresses(data_, chunk);
        return 0;
    });
    const double energy =
        global_sum_of_pieces(chunks().size(), [&](std::size_t k) { return added.relax(chunks()[k]); });
    added.state = {0, energy * units_.energy()};
    update_ghosts(mesh_->node_map, added.strain);
    if (data_.tet_strains) {
        data_.tet_strains->leave_out(added, *mesh_);
    }
}

void FacetLattice::send_changes() {
    using Volumes = std::array<float, 2>;
    const auto& places = data_.layout.tet_places;
    HugeVector<ChangeRecord>& changes = data_.pending_push->changes;
    Scatterer<Volumes> exchange(mesh_->tet_map, Towards::owners, [&](std::size_t tet) {
        Volumes sum{};
        for (const Index place : places[tet]) {
            sum = {sum[0] + changes[place].solid(), sum[1] + changes[place].cracks()};
        }
        return sum;
    });
    // An own tetrahedron's lowest node is an own one, so it has a first place.
    exchange.finish([&](std::size_t tet, Volumes part) {
        changes[places[tet][0]][0] += part[0];
        changes[places[tet][0]][1] += part[1];
    });
}

double FacetLattice::push(float pore_factor) {
    awaits_push_ = false;
    return units_.energy() * pass({.sums = &data_.force}, [&](const Chunk& chunk) {
               return kernel::push(data_, chunk, pore_factor);
           });
}

void FacetLattice::collect_forces(const Chunk& chunk) {
    for (const auto [node, slot] : chunk.incoming) {
        data_.force[node].add(data_.force[slot]);
    }
}

double FacetLattice::accelerate(const Chunk& chunk, std::span<const NodeRecord> mobility, double damping) {
    return units_.energy() * kernel::accelerate(data_, chunk, mobility.data(), static_cast<float>(damping));
}

void FacetLattice::probe(std::span<const NodeRecord> motion, std::span<NodeRecord> forces,
                         double water_modulus) {
    std::ranges::copy(motion, data_.increment.begin());
    const bool corotational = std::exchange(data_.corotational, false);
    // A joint is stiffest once it is shut and stuck, so that is how it is probed.
    const std::vector<KernelMaterial> materials = data_.materials;
    for (KernelMaterial& material : data_.materials) {
        if (Solid& solid = material.solid; solid.joint) {
            solid.joint = {.weakening_slip = 1,
                           .cohesion = solid.tensile_strength,
                           .tensile_strength = solid.tensile_strength,
                           .closure_stress = solid.tensile_strength};
        }
    }
    const bool is_dry = water_modulus == 0;
    if (!is_dry && !data_.pending_push) {
        data_.pending_push.emplace(data_.layout);
    }
    pass({.motion = true, .sums = is_dry ? &data_.force : nullptr},
         [&](const Chunk& chunk) { return kernel::sweep(data_, chunk, {.push = is_dry, .pore_factor = 0}); });
    if (!is_dry) {
        push_with_trapped_water(water_modulus);
    }
    data_.corotational = corotational;
    data_.materials = materials;
    for_each_piece(chunks().size(), [&](std::size_t k) {
        collect_forces(chunks()[k]);
        for (const BlockRun& run : chunks()[k].runs) {
            const IndexRange blocks(run.first_block, run.end_block);
            for (EdgeState& edge : blocks.of(data_.edges)) {
                edge.jump = edge.resultant = {};
                edge.pore = {};
            }
            const IndexRange states(data_.first_state[run.first_block], data_.first_state[run.end_block]);
            std::ranges::fill(states.of(data_.facet_states), Lanes<float>{});
        }
    });
    std::ranges::copy(this->forces(), forces.begin());
    std::ranges::fill(data_.increment, NodeRecord{});
}

void FacetLattice::push_with_trapped_water(double modulus) {
    send_changes();
    std::vector<double> stress(mesh_->tets.size());
    parallel_for(mesh_->own_tets(), [&](std::size_t tet) {
        const VolumeChange change = change_of(tet);
        stress[tet] = -modulus * (change.solid + change.cracks) / tet_volume(*mesh_, tet);
    });
    update_ghosts(mesh_->tet_map, stress);
    const std::vector<Index>& tets = data_.layout.chunk_tets;
    data_.pore_stresses = {std::vector<float>(tets.size()), std::vector<float>(tets.size())};
    parallel_for(tets.size(), [&](std::size_t place) {
        data_.pore_stresses->intact[place] = static_cast<float>(stress[tets[place]] / units_.stress());
    });
    push(1);
    data_.pore_stresses.reset();
}

void FacetLattice::set_pore_pressure(std::span<const double> pressure, double balanced) {
    const std::vector<Index>& tets = data_.layout.chunk_tets;
    if (!data_.pore_stresses) {
        data_.pore_stresses = {std::vector<float>(tets.size()), std::nullopt};
        if (std::ranges::any_of(data_.materials, &KernelMaterial::is_pushed_by_damage)) {
            data_.pore_stresses->damaged.emplace(tets.size());
        }
    }
    PoreStresses& stresses = *data_.pore_stresses;
    const double per_stress = 1 / units_.stress();
    parallel_for(tets.size(), [&](std::size_t place) {
        const Index tet = tets[place];
        const double b = rock_.in_tet(tet).pores.biot_coefficient;
        stresses.intact[place] = static_cast<float>((b * pressure[tet] - balanced) * per_stress);
        if (stresses.damaged) {
            (*stresses.damaged)[place] = static_cast<float>((1 - b) * pressure[tet] * per_stress);
        }
    });
    if (!awaits_push_) {
        for_each_piece(chunks().size(),
                       [&](std::size_t chunk) { kernel::load_pores(data_, chunks()[chunk]); });
    }
}

void FacetLattice::exempt_from_pores(std::span<const std::uint8_t> cells) {
    parallel_for(data_.wetted.size(), [&](std::size_t b) {
        const EdgeBlock& block = data_.layout.blocks[b];
        for (std::size_t lane = 0; lane < block_width; ++lane) {
            if (cells[block.first[lane]] != 0 || cells[block.second[lane]] != 0) {
                data_.wetted[b][lane] = 0;
                for (Lanes<float>& component : data_.edges[b].pore) {
                    component[lane] = 0;
                }
            }
        }
    });
}

double FacetLattice::read(const FacetOutput& output) const {
    // Each facet of a tetrahedron is read on one rank, and is 0 on the others.
    std::vector<std::span<float>> shared;
    for (float* field : {output.opening, output.slip, output.swelling}) {
        if (field != nullptr && mesh_->tet_map.has_neighbours()) {
            shared.emplace_back(field, mesh_->tets.size() * facets_per_tet);
        }
    }
    const double energy = global_sum_of_pieces(chunks().size(), [&](std::size_t chunk) {
        return kernel::read_facets(data_, chunks()[chunk], output);
    });
    for (std::span<float> field : shared) {
        add_to_owners(mesh_->tet_map, field, facets_per_tet);
    }
    return units_.energy() * energy;
}

std::vector<double> FacetLattice::mean_stresses() const {
    const Layout& layout = data_.layout;
    std::vector<double> push(nodes()), volume(nodes());
    for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
        const EdgeBlock& block = layout.blocks[b];
        for (std::size_t lane = 0; lane < block_width; ++lane) {
            double area = 0;
            for (std::size_t row = layout.first_row[b]; row < layout.first_row[b + 1]; ++row) {
                area += layout.rows[row].area[lane];
            }
            for (const Index node : {block.first[lane], block.second[lane]}) {
                push[node] -= block.length[lane] * data_.edges[b].resultant[0][lane];
                volume[node] += block.length[lane] * area;
            }
        }
    }
    add_to_owners(mesh_->node_map, push);
    add_to_owners(mesh_->node_map, volume);
    parallel_for(mesh_->own_nodes(), [&](std::size_t node) {
        push[node] *= volume[node] > 0 ? units_.stress() / volume[node] : 0;
    });
    update_ghosts(mesh_->node_map, push);
    return push;
}

JointMeans FacetLattice::read_joint(std::size_t material) const {
    const JointSums sums = global_sum_of_pieces(chunks().size(), [&](std::size_t chunk) {
        return kernel::read_joint(data_, chunks()[chunk], material);
    });
    if (sums.area == 0) {
        return {};
    }
    const double length = units_.length / sums.area, stress = units_.stress() / sums.area;
    return {length * sums.slip, length * sums.opening, length * sums.hydraulic_aperture,
            stress * std::hypot(sums.traction.y, sums.traction.z), -stress * sums.traction.x};
}

std::size_t FacetLattice::streamed_bytes() const {
    return data_.edges.size() * (sizeof(EdgeBlock) + 2 * sizeof(EdgeState) - sizeof(EdgeState::pore)) +
           data_.layout.rows.size() * sizeof(FacetRow) + 2 * data_.facet_states.size() * sizeof(Lanes<float>);
}

void FacetLattice::archive(Archive& archive) {
    archive_facets(archive, *mesh_, data_);
    archive_by_node(archive, "increments", *mesh_, data_.increment);
    if (data_.tet_strains) {
        archive_by_node(archive, "tet_corner_displacement", *mesh_, data_.tet_strains->displacement);
    }
    if (data_.added_strain) {
        archive("added_strain", data_.added_strain->state);
        archive_by_node(archive, "cell_added_strain", *mesh_, data_.added_strain->strain);
        if (data_.tet_strains) {
            data_.tet_strains->leave_out(*data_.added_strain, *mesh_);
        }
    }
}

}  // namespace mldpm
