#include "flow/storage.h"

#include "core/global.h"
#include "lattice/archived_fields.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// Nothing if no joint cuts the tetrahedron. A joint is at least as wide as it can close.
std::optional<double> unloaded_joint_volume(const Mesh& mesh, const Rock& rock, std::size_t tet) {
    const std::array<Cut, 6> cuts = rock.planes.cuts(mesh, tet);
    if (std::ranges::none_of(cuts, &Cut::plane)) {
        return std::nullopt;
    }
    const std::array<Facet, facets_per_tet> facets = tet_facets(mesh, tet);
    double volume = 0;
    for (std::size_t k = 0; k < facets_per_tet; ++k) {
        if (const Cut& cut = cuts[k / 2]) {
            const Joint& joint = rock.materials[cut.plane->material].solid.joint.value();
            volume += cut.share * facets[k].area * std::max(joint.hydraulic_aperture, joint.max_closure);
        }
    }
    return volume;
}

}  // namespace

Storage::Storage(const Mesh& mesh, const Rock& rock, EquationOfState fluid, const Conduits& conduits,
                 CrackOpening opening)
    : mesh_(&mesh), fluid_(std::move(fluid)), places_(conduits.network().map), material_(rock.of_tet) {
    for (const Material& material : rock.materials) {
        media_.push_back(
            {material.pores.porosity, material.pores.biot_coefficient, fluid_.give(material.pores)});
    }
    material_.resize(conduits.network().size());
    for (Field* field : {&pressure, &content, &volume_, &solid_volume_, &crack_volume_, &cracked_area_}) {
        field->resize(material_.size());
    }
    const std::size_t tets = mesh.tets.size();
    parallel_for(tets, [&](std::size_t tet) { volume_[tet] = tet_volume(mesh, tet); });
    for (const Port& port : conduits.ports()) {
        if (port.place) {
            port_places_.push_back(*port.place);
            crack_volume_[*port.place] = port.volume;
        }
    }
    for (std::size_t tet = mesh.own_tets().begin; tet < mesh.own_tets().end; ++tet) {
        if (const std::optional<double> volume = unloaded_joint_volume(mesh, rock, tet)) {
            jointed_.emplace_back(tet, *volume);
            crack_volume_[tet] = *volume;
        }
    }
    if (opening == CrackOpening::volume_conserving) {
        conserved_.emplace(ConservedVolume{OpeningShares(mesh), std::vector<std::uint8_t>(tets),
                                           std::vector<float>(tets, 1)});
        for (const auto& [tet, volume] : jointed_) {
            conserved_->is_jointed[tet] = 1;
        }
    }
}

void Storage::fill(double uniform_pressure) {
    parallel_for(own_places(), [&](std::size_t place) {
        const Vessel now = vessel(place);
        content[place] = fluid_.content({.pores = now.pores, .give = now.give}, uniform_pressure);
    });
    for (const auto& [tet, volume] : jointed_) {
        content[tet] += fluid_.content({.open = volume}, uniform_pressure);
    }
}

void Storage::respond_undrained() {
    parallel_for(own_places(), [&](std::size_t place) {
        pressure[place] = fluid_.pressure(vessel(place), content[place]);
    });
    update_ghosts(places_, pressure);
}

void Storage::resize_port(std::size_t place, double volume) {
    crack_volume_[place] = volume;
    pressure[place] = fluid_.pressure(vessel(place), content[place]);
    pressure[place] = at_port(pressure, place);
}

double Storage::total_held() const {
    return global_sum(own_places(), [&](std::size_t place) { return held(place); });
}

double Storage::gross_held() const {
    return global_sum(own_places(), [&](std::size_t place) {
        return crack_volume_[place] + capacity(place) * (pressure[place] - fluid_.lowest_pressure());
    });
}

double Storage::crack_volume() const {
    return global_sum(mesh_->own_tets(), [&](std::size_t tet) { return crack_volume_[tet]; }) -
           global_sum(jointed_.size(), [&](std::size_t k) { return jointed_[k].second; });
}

Field Storage::opened_volumes() const {
    Field opened = crack_volume_;
    for (const auto& [tet, volume] : jointed_) {
        opened[tet] -= volume;
    }
    return opened;
}

double Storage::solid_volume_gain() const {
    return global_sum(mesh_->own_tets(), [&](std::size_t tet) { return solid_volume_[tet]; });
}

double Storage::mean_pressure() const {
    return global_sum(mesh_->own_tets(), [&](std::size_t tet) { return volume_[tet] * pressure[tet]; }) /
           global_sum(mesh_->own_tets(), [&](std::size_t tet) { return volume_[tet]; });
}

double Storage::mean_over_cracks(const Field& field) const {
    const auto weight = [&](std::size_t tet) { return std::max(crack_volume_[tet], 0.0); };
    const double whole = global_sum(mesh_->own_tets(), weight);
    return whole > 0 ? global_sum(mesh_->own_tets(),
                                  [&](std::size_t tet) { return weight(tet) * std::abs(field[tet]); }) /
                           whole
                     : 0;
}

void Storage::check_pressures() const {
    if (!fluid_.is_liquid()) {
        for (const double sign : {1.0, -1.0}) {
            const Minimum extreme =
                global_minimum(own_places(), [&](std::size_t place) { return sign * pressure[place]; });
            fluid_.check_covers(sign * extreme.value, "a pore pressure in the run");
        }
    }
}

void Storage::archive_field(Archive& archive, const std::string& name, Field& field) const {
    archive_by_tet(archive, name, *mesh_, field);
    for (std::size_t port = 0; port < port_places_.size(); ++port) {
        double& value = field[port_places_[port]];
        value = at_port(field, port_places_[port]);
        archive("port_" + std::to_string(port) + "_" + name, value);
    }
}

void Storage::archive(Archive& archive) {
    archive_field(archive, "pressure", pressure);
    archive_field(archive, "content", content);
    archive_field(archive, "solid_volume", solid_volume_);
    archive_field(archive, "crack_volume", crack_volume_);
    if (conserved_) {
        archive_by_tet(archive, "opening_shares", *mesh_, conserved_->shares);
    }
    update_ghosts(places_, pressure);
}

}  // namespace mldpm
