#include "mechanics/cell_contacts.h"

#include <algorithm>

#include "core/global.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

constexpr double shear_per_normal_stiffness = 0.25;

std::vector<double> cell_radii(const Mesh& mesh) {
    std::vector<double> radii = cell_sizes(mesh);
    for (double& size : radii) {
        size /= 2;
    }
    return radii;
}

std::pair<Index, Index> cells_of(const CellPair& pair) {
    return {pair.first, pair.second};
}

}  // namespace

ContactForce touch(const ContactLaw& law, const ContactForce& old, Vec3 normal, Vec3 slide,
                   double penetration) {
    if (penetration <= 0) {
        return {};
    }
    const double push = law.normal_stiffness * penetration;
    const Vec3 stuck = old.shear - law.shear_stiffness * slide;
    const Vec3 shear = stuck - dot(stuck, normal) * normal;
    const double drag = norm(shear), limit = law.friction * push;
    return {push * normal, drag > limit ? limit / drag * shear : shear};
}

CellContacts::CellContacts(const Mesh& mesh, const Edges& edges, const Rock& rock, std::vector<float> springs)
    : search_(mesh.nodes, cell_radii(mesh), edges),
      stiffness_(std::move(springs)),
      forces_(search_.pairs().size()) {
    for (std::size_t cell = 0; cell < mesh.nodes.size(); ++cell) {
        const Solid& solid = rock.materials()[rock.between(mesh.nodes[cell], mesh.nodes[cell])].solid;
        friction_.push_back(static_cast<float>(solid.contact_friction));
    }
    order_loads();
}

void CellContacts::renew_pairs(std::span<const Vec3> positions) {
    const std::vector<CellPair> old_pairs = search_.pairs();
    search_.renew(positions);
    std::vector<ContactForce> kept;
    for (const CellPair& pair : search_.pairs()) {
        const auto old = std::ranges::lower_bound(old_pairs, cells_of(pair), {}, cells_of);
        const bool is_old = old != old_pairs.end() && cells_of(*old) == cells_of(pair);
        kept.push_back(is_old ? forces_[old - old_pairs.begin()] : ContactForce{});
    }
    forces_ = std::move(kept);
    order_loads();
}

void CellContacts::order_loads() {
    std::vector<std::pair<Index, std::size_t>> ends;
    for (const CellPair& pair : search_.pairs()) {
        ends.emplace_back(pair.first, ends.size());
        ends.emplace_back(pair.second, ends.size());
    }
    std::ranges::sort(ends);
    loads_.resize(ends.size());
    load_places_.resize(ends.size());
    for (std::size_t place = 0; place < ends.size(); ++place) {
        loads_[place].node = ends[place].first;
        load_places_[ends[place].second] = place;
    }
}

double CellContacts::update(std::span<const Vec3> positions, std::span<const NodeRecord> increments,
                            double length_unit) {
    return global_sum(forces_.size(), [&](std::size_t k) {
        const auto [first, second, touching_distance] = search_.pairs()[k];
        const Vec3 line = positions[second] - positions[first];
        const double distance = norm(line);
        const Vec3 mean_spin = 0.5 * (increments[first].angular() + increments[second].angular());
        const Vec3 slide =
            length_unit * (increments[second].linear() - increments[first].linear()) - cross(mean_spin, line);
        const double stiffness = std::min(stiffness_[first], stiffness_[second]);
        const ContactLaw law{stiffness, shear_per_normal_stiffness * stiffness,
                             std::min(friction_[first], friction_[second])};

        const Vec3 old_force = forces_[k].total();
        forces_[k] = touch(law, forces_[k], (1 / distance) * line, slide, touching_distance - distance);
        const Vec3 force = forces_[k].total();
        const Vec3 moment = -0.5 * cross(line, force);
        loads_[load_places_[2 * k]] = {first, -force, moment};
        loads_[load_places_[2 * k + 1]] = {second, force, moment};
        return -dot(old_force + force, slide) / 2;
    });
}

std::size_t CellContacts::touching_pairs() const {
    return global_sum(forces_.size(),
                      [&](std::size_t k) -> std::size_t { return forces_[k].push == Vec3{} ? 0 : 1; });
}

void CellContacts::archive(Archive& archive) {
    search_.archive(archive);
    archive("contact_forces", forces_);
    order_loads();
}

}  // namespace mldpm
