// The water that each place holds, and its pressure. The places are the tetrahedra, and then the closed
// ports.
//
// A tetrahedron's pores and cracks are a Vessel of the equation of state. For a liquid it holds
// b V_s + V p / M_b + (1 + p / K_w) V_c,  where V_s is the solid's change of volume and V_c the cracks'
// volume. The rate of that gives the storage and source terms of Li et al. (2018), and stepping the content
// itself conserves mass exactly; see "Flow" in docs/model.md. A closed port is a place that is all crack.
//
// A rank sets the values of its own places, and keeps its ghosts' pressures current. Every sum is collective.
#pragma once

#include "core/archive.h"
#include "flow/conduits.h"
#include "flow/opening_shares.h"
#include "lattice/volume_change.h"

namespace mldpm {

class Storage {
public:
    /// `mesh` must outlive this.
    Storage(const Mesh& mesh, const Rock& rock, EquationOfState fluid, const Conduits& conduits,
            CrackOpening opening);

    /// Takes each own tetrahedron's VolumeChange from change_of(tet). To conserve volume, it asks
    /// strain_of(tet) for the relative change of volume that the four nodes give.
    template <typename ChangeOf, typename StrainOf>
    void take_changes(const ChangeOf& change_of, const StrainOf& strain_of) {
        const auto take = [&](std::size_t tet) {
            const VolumeChange change = change_of(tet);
            solid_volume_[tet] = change.solid;
            crack_volume_[tet] = change.cracks;
            cracked_area_[tet] = change.cracked_area;
        };
        if (conserved_) {
            // A joint's slip shears its tetrahedra out of shape, but its own volume is right as it is.
            const auto gain_of = [&](std::size_t tet) {
                take(tet);
                const double room = conserved_->is_jointed[tet] != 0
                                        ? crack_volume_[tet]
                                        : volume_[tet] * strain_of(tet) - solid_volume_[tet];
                return Gain{static_cast<float>(room), static_cast<float>(crack_volume_[tet])};
            };
            conserved_->finder.find(gain_of, [&](std::size_t tet, float share) {
                conserved_->shares[tet] = conserved_->is_jointed[tet] != 0 ? 1 : share;
                crack_volume_[tet] *= conserved_->shares[tet];
            });
        } else {
            parallel_for(mesh_->own_tets(), take);
        }
        for (const auto& [tet, unloaded_volume] : jointed_) {
            crack_volume_[tet] += unloaded_volume;
        }
    }
    /// By tetrahedron, the share of its facets' opening that the water sees. Empty unless volume is
    /// conserved.
    [[nodiscard]] std::span<const float> opening_shares() const {
        return conserved_ ? conserved_->shares : std::span<const float>();
    }

    /// Sets `content` to what the unstrained specimen holds at a uniform pressure.
    void fill(double uniform_pressure);
    /// Sets the pressures at which every place holds its `content`, which is the response without any flow.
    void respond_undrained();
    /// Gives a closed port a new volume, in m3, and the pressure at which that holds its `content`.
    void resize_port(std::size_t place, double volume);

    [[nodiscard]] const EquationOfState& fluid() const { return fluid_; }
    /// A place's pores and cracks, as the solid now is.
    [[nodiscard]] Vessel vessel(std::size_t place) const {
        const Medium& medium = media_[material_[place]];
        return {crack_volume_[place], medium.porosity * volume_[place],
                medium.biot_coefficient * solid_volume_[place], medium.give * volume_[place]};
    }
    /// The volume per pressure that a place takes up while the solid stays as it is.
    [[nodiscard]] double capacity(std::size_t place) const {
        return fluid_.capacity(vessel(place), pressure[place]);
    }
    /// What would fill a place at its present pressure and volumes.
    [[nodiscard]] double when_full(std::size_t place) const {
        return fluid_.content(vessel(place), pressure[place]);
    }
    /// Whether a place is at the vapour pressure, which then says nothing of how much it holds.
    [[nodiscard]] bool is_cavitated(std::size_t place) const {
        return pressure[place] <= fluid_.lowest_pressure();
    }
    [[nodiscard]] double held(std::size_t place) const {
        return is_cavitated(place) ? content[place] : when_full(place);
    }
    [[nodiscard]] double volume(std::size_t place) const { return volume_[place]; }
    /// The area of a tetrahedron's facets, each weighted by its damage.
    [[nodiscard]] double cracked_area(std::size_t place) const { return cracked_area_[place]; }

    // These are over the whole specimen. Volumes are in m3.
    [[nodiscard]] double total_held() const;
    /// The sum of the magnitudes of the terms in `total_held`, which sets that sum's rounding error.
    [[nodiscard]] double gross_held() const;
    /// Less what the joints held before any load.
    [[nodiscard]] double crack_volume() const;
    /// The same for each own tetrahedron.
    [[nodiscard]] Field opened_volumes() const;
    [[nodiscard]] double solid_volume_gain() const;
    [[nodiscard]] double mean_pressure() const;
    /// The mean magnitude of a field, weighted by the cracks' volume. It is 0 if there are none.
    [[nodiscard]] double mean_over_cracks(const Field& field) const;
    /// Throws InputError if a pressure lies outside the fluid's table.
    void check_pressures() const;

    /// Archives a field that has a value for each place.
    void archive_field(Archive& archive, const std::string& name, Field& field) const;
    void archive(Archive& archive);

    Field pressure;
    /// What the flow has brought to each place. It differs from `held` once the solid has moved, until a flow
    /// step or `respond_undrained` has found the new pressures.
    Field content;

private:
    struct ConservedVolume {
        OpeningShares finder;
        std::vector<std::uint8_t> is_jointed;
        std::vector<float> shares;
    };

    /// What a material's Vessel follows from.
    struct Medium {
        double porosity = 0, biot_coefficient = 0, give = 0;
    };

    [[nodiscard]] IndexRange own_places() const { return places_.own(pressure.size()); }

    const Mesh* mesh_;
    EquationOfState fluid_;
    IndexMap places_;
    std::vector<std::size_t> port_places_;
    std::vector<Medium> media_;           ///< by material
    std::vector<std::uint8_t> material_;  ///< by place
    Field volume_, solid_volume_, crack_volume_, cracked_area_;
    std::optional<ConservedVolume> conserved_;
    /// The own tetrahedra that joints cut, each with the volume of its unloaded joints.
    std::vector<std::pair<std::size_t, double>> jointed_;
};

}  // namespace mldpm
