#include "mechanics/body.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/error.h"
#include "core/global.h"
#include "lattice/archived_fields.h"

namespace mldpm {
namespace {

/// About as many as a chunk has.
constexpr std::size_t nodes_per_piece = 512;
constexpr std::int64_t steps_between_debris_checks = 16, steps_between_loads = 8;
/// The share of its velocity that a loose cell keeps at each step.
constexpr float debris_retention = 0.9F;

/// The part of a list, sorted by node, that belongs to a chunk.
template <typename Item>
std::span<const Item> part_in(const Chunk& chunk, const std::vector<Item>& items) {
    return {std::ranges::lower_bound(items, chunk.first_node, {}, &Item::node),
            std::ranges::lower_bound(items, chunk.end_node, {}, &Item::node)};
}

/// Takes the translation along `normal` out of a node's record.
void project(NodeRecord& record, Vec3 normal) {
    record = make_record(record.linear() - dot(record.linear(), normal) * normal, record.angular());
}

}  // namespace

WorkDone& WorkDone::operator+=(const WorkDone& other) {
    external += other.external;
    fluid += other.fluid;
    internal += other.internal;
    added += other.added;
    damping += other.damping;
    contact += other.contact;
    return *this;
}

Body::ChunkSums& Body::ChunkSums::operator+=(const ChunkSums& other) {
    work += other.work;
    for (std::size_t k = 0; k < most_actuators; ++k) {
        resistance[k] += other.resistance[k];
    }
    return *this;
}

Body::Body(const Mesh& mesh, FacetLattice lattice, std::vector<double> springs, DebrisFinder debris_finder,
           std::optional<CellContacts> contacts)
    : mesh_(&mesh),
      lattice_(std::move(lattice)),
      debris_finder_(std::move(debris_finder)),
      contacts_(std::move(contacts)),
      springs_(std::move(springs)),
      mobility_(lattice_.nodes()),
      displacement_(lattice_.nodes()),
      orientation_(lattice_.nodes()),
      positions_(mesh.nodes),
      debris_(lattice_.nodes()) {}

void Body::set_conditions(Boundary boundary, Dynamics dynamics) {
    if (std::max(boundary.pressures.size(), boundary.supports.size()) > most_actuators) {
        throw Failure(
            "a rig may have {} pressures and as many supports.\n  Raise most_actuators in boundary.h.",
            most_actuators);
    }
    boundary_ = std::move(boundary);
    dynamics_ = std::move(dynamics);
    for (std::size_t k = 0; k < boundary_.supports.size(); ++k) {
        const Support& support = boundary_.supports[k];
        platen_contacts_[k].resize(support.platen() != nullptr ? support.nodes.size() : 0);
    }
    for (std::size_t k = 0; k < boundary_.pressures.size(); ++k) {
        std::vector<Index>& nodes = unit_loads_[k].nodes;
        nodes.clear();
        std::ranges::transform(boundary_.pressures[k].corners, std::back_inserter(nodes), &Corner::node);
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        unit_loads_[k].loads.resize(nodes.size());
    }
    set_mobility();
}

void Body::change_time_step(double time_step) {
    const double ratio = time_step / std::exchange(dynamics_.time_step, time_step);
    for (NodeRecord& step : lattice_.increments()) {
        step = make_record(ratio * step.linear(), ratio * step.angular());
    }
    for (SupportMotion& motion : state_.supports) {
        motion.next_step *= ratio;
    }
    set_mobility();
}

void Body::set_mobility() {
    const double step_squared = dynamics_.time_step * dynamics_.time_step;
    for (std::size_t node = 0; node < mobility_.size(); ++node) {
        mobility_[node] = mobility_of(dynamics_.masses[node], dynamics_.time_step, lattice_.units());
    }
    carried_inertia_ = {};
    for (std::size_t k = 0; k < boundary_.supports.size(); ++k) {
        const Support& support = boundary_.supports[k];
        if (const Grip* grip = support.grip()) {
            for (const Support::Node& gripped : support.nodes) {
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    mobility_[gripped.node][axis] *= grip->held[axis] ? 0 : 1;
                    mobility_[gripped.node][NodeRecord::angular_offset + axis] *=
                        grip->held[axis + 3] ? 0 : 1;
                }
            }
            carried_inertia_[k] = global_sum(support.nodes.size(), [&](std::size_t i) {
                return dynamics_.masses[support.nodes[i].node].linear / step_squared;
            });
        }
    }
}

bool Body::move_cells() {
    const bool corotational = lattice_.is_corotational();
    const IndexRange own = mesh_->own_nodes();
    return global_sum(
               lattice_.nodes(),
               [&](std::size_t index) {
                   const auto node = static_cast<Index>(index);
                   displacement_[node] += step_of(node);
                   orientation_[node].turn(lattice_.increments()[node].angular());
                   if (!corotational) {
                       return 0;
                   }
                   positions_[node] = mesh_->nodes[node] + displacement_[node];
                   return contacts_ && own.contains(node) &&
                                  contacts_->search().has_strayed(node, positions_[node])
                              ? 1
                              : 0;
               },
               nodes_per_piece) > 0;
}

void Body::deform(double pore_factor, bool pores_will_change) {
    // The sweep comes first, because it brings the ghosts' increments.
    const auto factor = static_cast<float>(pore_factor);
    const EdgeWork work = lattice_.sweep({.push = !pores_will_change, .pore_factor = factor});
    const bool strayed = move_cells();
    if (contacts_) {
        if (strayed) {
            contacts_->renew_pairs(positions_);
        }
        state_.work.contact += contacts_->update(positions_, lattice_.increments(), lattice_.units().length);
    }
    // If the pressure changes, the work is the mean of that before and that after.
    state_.work += {.fluid = pores_will_change ? work.fluid / 2 : work.fluid,
                    .internal = work.internal,
                    .added = work.added};
    if (pores_will_change) {
        pending_push_ = factor;
    }
}

void Body::load(const ByActuator& pressures) {
    if (pending_push_) {
        state_.work.fluid += lattice_.push(*pending_push_) / 2;
        pending_push_.reset();
    }
    for (SupportMotion& motion : state_.supports) {
        motion.last_step = motion.next_step;
        motion.travel += motion.last_step;
    }
    const ChunkSums sums = global_sum_of_pieces(lattice_.chunks().size(), [&](std::size_t chunk) {
        return step_nodes(lattice_.chunks()[chunk], pressures);
    });
    state_.work += sums.work;
    for (std::size_t k = 0; k < boundary_.supports.size(); ++k) {
        SupportMotion& motion = state_.supports[k];
        state_.work.external += (motion.reaction() + sums.resistance[k]) / 2 * motion.last_step;
        motion.resistance = sums.resistance[k];
        motion.inertial_force = 0;
    }
    state_.pressures = pressures;
    if (++state_.steps % steps_between_debris_checks == 0) {
        find_debris();
    }
    state_.renews_loads = !lattice_.is_lazy() || state_.steps % steps_between_loads == 0;
}

void Body::move(std::size_t support, double travel_per_step) {
    SupportMotion& motion = state_.supports[support];
    const double added_force = carried_inertia_[support] * (travel_per_step - motion.next_step);
    state_.work.external += added_force / 2 * motion.last_step;
    motion.inertial_force += added_force;
    motion.next_step = travel_per_step;

    const Support& moved = boundary_.supports[support];
    if (const Grip* grip = moved.grip()) {
        const Vec3 step = travel_per_step / lattice_.units().length * moved.direction;
        for (const Support::Node& gripped : moved.nodes) {
            for (std::size_t axis = 0; axis < 3; ++axis) {
                if (grip->held[axis]) {
                    lattice_.increments()[gripped.node][axis] = static_cast<float>(step[axis]);
                }
            }
        }
    }
}

Body::ChunkSums Body::step_nodes(const Chunk& chunk, const ByActuator& pressures) {
    ChunkSums sums;
    lattice_.collect_forces(chunk);
    if (contacts_) {
        const double per_force = 1 / lattice_.units().force, per_moment = 1 / lattice_.units().energy();
        for (const auto& [node, force, moment] : part_in(chunk, contacts_->loads())) {
            lattice_.forces()[node].add(make_record(per_force * force, per_moment * moment));
        }
    }
    for (std::size_t k = 0; k < boundary_.pressures.size(); ++k) {
        apply_pressure(chunk, k, pressures[k], sums);
    }
    for (std::size_t k = 0; k < boundary_.supports.size(); ++k) {
        apply_support(chunk, k, sums);
    }
    for (const Roller& roller : part_in(chunk, boundary_.rollers)) {
        project(lattice_.forces()[roller.node], roller.normal);
    }
    sums.work.damping += lattice_.accelerate(chunk, mobility_, dynamics_.damping);
    sums.work.damping += restrain(chunk);
    return sums;
}

void Body::apply_pressure(const Chunk& chunk, std::size_t index, double pressure, ChunkSums& sums) {
    const KernelUnits& units = lattice_.units();
    std::vector<NodeRecord>& loads = unit_loads_[index].loads;
    const std::vector<Index>& nodes = unit_loads_[index].nodes;
    const auto first =
        static_cast<std::size_t>(std::ranges::lower_bound(nodes, chunk.first_node) - nodes.begin());
    if (state_.renews_loads) {
        const double per_area = 1 / (units.length * units.length);
        const auto keep = [&, load = loads.data() + first](Index, Vec3 force, Vec3 moment) mutable {
            *load++ = make_record(per_area * force, per_area / units.length * moment);
        };
        for_each_unit_load(part_in(chunk, boundary_.pressures[index].corners), positions_, keep, mesh_->nodes,
                           orientation_);
    }
    const auto scale = static_cast<float>(pressure / units.stress());
    NodeRecord swept{};
    for (std::size_t k = first; k < nodes.size() && nodes[k] < chunk.end_node; ++k) {
        if (debris_[nodes[k]] == 0) {
            const NodeRecord load = loads[k], step = lattice_.increments()[nodes[k]];
            NodeRecord& force = lattice_.forces()[nodes[k]];
            for (std::size_t part = 0; part < load.size(); ++part) {
                force[part] += scale * load[part];
                swept[part] += load[part] * step[part];
            }
        }
    }
    sums.work.external += (state_.pressures[index] + pressure) / 2 * std::pow(units.length, 3) *
                          std::accumulate(swept.begin(), swept.end(), 0.0);
}

void Body::apply_support(const Chunk& chunk, std::size_t index, ChunkSums& sums) {
    const Support& support = boundary_.supports[index];
    const SupportMotion& motion = state_.supports[index];
    const double force_unit = lattice_.units().force;
    const Platen* platen = support.platen();
    for (const Support::Node& held : part_in(chunk, support.nodes)) {
        NodeRecord& force = lattice_.forces()[held.node];
        if (platen == nullptr) {
            sums.resistance[index] -= force_unit * dot(force.linear(), support.direction);
            continue;
        }
        const Vec3 step = step_of(held.node) - motion.last_step * support.direction;
        const double penetration =
            motion.travel - dot(displacement_[held.node], support.direction) - held.gap;
        PlatenContact& contact = platen_contacts_[index][&held - support.nodes.data()];
        const Vec3 old_force = contact.force;
        contact = touch(*platen, support.direction, springs_[held.node], contact, step, penetration);

        force.add(make_record((1 / force_unit) * contact.force, {}));
        sums.work.contact -= dot(old_force + contact.force, step) / 2;
        sums.resistance[index] += dot(contact.force, support.direction);
    }
}

double Body::restrain(const Chunk& chunk) {
    double energy = 0;
    const auto slow_down = [&](Index node, const auto& change) {
        const double before = kinetic_energy_of(node);
        change(lattice_.increments()[node]);
        energy += before - kinetic_energy_of(node);
    };
    // Local damping acts axis by axis, so it can push a node off a slanted roller.
    for (const Roller& roller : part_in(chunk, boundary_.rollers)) {
        slow_down(roller.node, [&](NodeRecord& step) { project(step, roller.normal); });
    }
    for (Index node = chunk.first_node; node < chunk.end_node; ++node) {
        if (debris_[node] != 0) {
            slow_down(node, [&](NodeRecord& step) {
                for (std::size_t k = 0; k < step.size(); ++k) {
                    step[k] *= mobility_[node][k] > 0 ? debris_retention : 1;
                }
            });
        }
    }
    return energy;
}

std::vector<Vec3> Body::rotation() const {
    std::vector<Vec3> vectors(orientation_.size());
    std::ranges::transform(orientation_, vectors.begin(), &Orientation::rotation_vector);
    return vectors;
}

Vec3 Body::step_of(Index node) const {
    return lattice_.units().length * lattice_.increments()[node].linear();
}

double Body::kinetic_energy_of(Index node) const {
    const Vec3 step = step_of(node);
    const Vec3 turn = lattice_.increments()[node].angular();
    const CellDiagonal& mass = dynamics_.masses[node];
    return (mass.linear * dot(step, step) + mass.angular * dot(turn, turn)) /
           (2 * dynamics_.time_step * dynamics_.time_step);
}

double Body::kinetic_energy() const {
    return global_sum(mesh_->own_nodes(),
                      [&](std::size_t node) { return kinetic_energy_of(static_cast<Index>(node)); });
}

void Body::halt() {
    state_.work.damping += kinetic_energy();
    std::ranges::fill(lattice_.increments(), NodeRecord{});
    for (SupportMotion& motion : state_.supports) {
        motion.next_step = 0;
    }
}

void Body::find_debris() {
    if (debris_finder_.mark(displacement_, debris_) > 0) {
        lattice_.exempt_from_pores(debris_);
    }
}

std::size_t Body::debris_cells() const {
    return global_sum(mesh_->own_nodes(), [&](std::size_t node) -> std::size_t { return debris_[node]; });
}

std::optional<Vec3> Body::diverged_cell() const {
    // Every force and every motion enters one of these two sums.
    if (std::isfinite(state_.work.internal + state_.work.damping)) {
        return std::nullopt;
    }
    const Minimum fastest = global_minimum(mesh_->own_nodes(), [&](std::size_t node) {
        const NodeRecord& step = lattice_.increments()[node];
        const double size = norm(step.linear()) + norm(step.angular());
        return std::isnan(size) ? -HUGE_VAL : -size;
    });
    return of_each_rank(mesh_->nodes[fastest.rank == ranks().rank ? fastest.index : 0])[fastest.rank];
}

void Body::archive(Archive& archive) {
    lattice_.archive(archive);
    archive("motion", state_);
    archive_by_node(archive, "displacement", *mesh_, displacement_);
    archive_by_node(archive, "orientation", *mesh_, orientation_);
    for (std::size_t k = 0; k < boundary_.supports.size(); ++k) {
        archive.part(fmt::format("platen_contacts_{}", k), std::span(platen_contacts_[k]));
    }
    for (std::size_t k = 0; k < boundary_.pressures.size(); ++k) {
        archive.part(fmt::format("unit_loads_{}", k), std::span(unit_loads_[k].loads));
    }
    archive_by_node(archive, "debris", *mesh_, debris_);
    if (contacts_) {
        contacts_->archive(archive);
    }
}

}  // namespace mldpm
