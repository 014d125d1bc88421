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
    : search_(mesh, cell_radii(mesh), edges, rock.planes), stiffness_(std::move(springs)) {
    for (const std::uint8_t material : rock.of_cell) {
        friction_.push_back(static_cast<float>(rock.materials[material].solid.contact_friction));
    }
    take_pairs({});
}

void CellContacts::renew_pairs(std::span<const Vec3> positions) {
    const std::vector<Touch> known = touches(false);
    search_.renew(positions);
    take_pairs(known);
}

std::vector<CellContacts::Touch> CellContacts::touches(bool only_counted) const {
    return collect<Touch>(forces_.size(), [&](std::size_t k, auto& found) {
        const CellPair& pair = search_.pairs()[k];
        if (forces_[k].total() != Vec3{} && (!only_counted || search_.counts(pair))) {
            found.push_back({search_.global_numbers(pair), forces_[k]});
        }
    });
}

void CellContacts::take_pairs(const std::vector<Touch>& known) {
    const CellValues<float> stiffness = search_.with_visitors<float>(stiffness_);
    const CellValues<float> friction = search_.with_visitors<float>(friction_);
    laws_.clear();
    forces_.clear();
    std::vector<std::pair<Index, std::size_t>> ends;
    for (const CellPair& pair : search_.pairs()) {
        const double spring = std::min(stiffness[pair.first], stiffness[pair.second]);
        laws_.push_back({spring, shear_per_normal_stiffness * spring,
                         std::min(friction[pair.first], friction[pair.second])});
        const std::array<Index, 2> cells = search_.global_numbers(pair);
        const auto old = std::ranges::lower_bound(known, cells, {}, &Touch::cells);
        forces_.push_back(old != known.end() && old->cells == cells ? old->force : ContactForce{});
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

double CellContacts::update(std::span<const Vec3> own_positions, std::span<const NodeRecord> own_increments,
                            double length_unit) {
    const CellValues<Vec3> positions = search_.with_visitors(own_positions);
    const CellValues<NodeRecord> increments = search_.with_visitors(own_increments);
    return global_sum(forces_.size(), [&](std::size_t k) {
        const auto [first, second, touching_distance] = search_.pairs()[k];
        const Vec3 line = positions[second] - positions[first];
        const double distance = norm(line);
        const Vec3 mean_spin = 0.5 * (increments[first].angular() + increments[second].angular());
        const Vec3 slide =
            length_unit * (increments[second].linear() - increments[first].linear()) - cross(mean_spin, line);

        const Vec3 old_force = forces_[k].total();
        forces_[k] = touch(laws_[k], forces_[k], (1 / distance) * line, slide, touching_distance - distance);
        const Vec3 force = forces_[k].total();
        const Vec3 moment = -0.5 * cross(line, force);
        loads_[load_places_[2 * k]] = {first, -force, moment};
        loads_[load_places_[2 * k + 1]] = {second, force, moment};
        return search_.counts(search_.pairs()[k]) ? -dot(old_force + force, slide) / 2 : 0;
    });
}

std::size_t CellContacts::touching_pairs() const {
    return sum_over_ranks(touches(true).size());
}

void CellContacts::archive(Archive& archive) {
    // These are few, and a rank cannot know beforehand how many are its own. So each gets them all.
    std::vector<Touch> known = joined_over_ranks(touches(true));
    archive("contact_forces", known);
    search_.archive(archive);
    if (archive.restores()) {
        take_pairs(known);
    }
}

}  // namespace mldpm
