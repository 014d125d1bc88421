// The water in the specimen: one pressure in each tetrahedron, and its balance of mass.
//
// A tetrahedron holds the content  b V_s + V p / M_b + (1 + p / K_w) V_c,  as volume at the reference
// density, where V_s is the solid's change of volume and V_c the cracks' volume. Its rate is the paper's
// storage and source terms; stepping the content itself conserves mass exactly. A bore is one more such
// place, after the tetrahedra, that is all crack.
//
// A rank steps its own places, and keeps the pressure of its ghosts current. Nearly every call is collective.
#pragma once

#include <algorithm>
#include <optional>

#include "core/archive.h"
#include "core/parallel.h"
#include "flow/conduits.h"
#include "flow/network_solver.h"
#include "flow/opening_shares.h"
#include "lattice/volume_change.h"

namespace mldpm {

/// Volumes at the reference density. Rates are positive from inlet to outlet.
struct FluidBalance {
    double inflow = 0, outflow = 0;
    double leak_off = 0;  ///< from the bore into the rock
    double supplied = 0;  ///< the net volume that has come in through the ends
    double moved = 0;     ///< the volume that has changed place, whichever way
};

/// The pressures beyond the two ends, in Pa, and the rate at which a pump fills the bore.
struct PortValues {
    double inlet_pressure = 0, outlet_pressure = 0;
    double flow_rate = 0;
};

class PoreFluid {
public:
    struct Options {
        Rock rock;
        Fluid fluid;
        FlowScheme scheme = FlowScheme::backward_euler;
        FlowSolver solver = FlowSolver::automatic;
        /// The fixed-stress split, for a pressure that does not follow the solid at every step.
        bool split = false;
        double bore_volume = 0;    ///< of a bore and its pump
        double matrix_factor = 1;  ///< as in Corrections
    };

    /// `mesh` must outlive this.
    PoreFluid(const Mesh& mesh, DualLattice dual, std::span<const Side> sides, const Options& options);

    /// Puts an unstrained specimen without a bore at steady flow, and returns its discharge per pressure
    /// drop.
    double flow_through_intact(double inlet_pressure, double outlet_pressure);

    /// As the function of that name, through the cracks that `take_openings` last gave. It changes no
    /// pressure.
    [[nodiscard]] double steady_conductance();

    /// Takes each own tetrahedron's VolumeChange from change_of(tet).
    template <typename ChangeOf>
    void take_changes(const ChangeOf& change_of) {
        parallel_for(mesh_->own_tets(), [&](std::size_t tet) {
            const VolumeChange change = change_of(tet);
            solid_volume_[tet] = change.solid;
            crack_volume_[tet] = change.cracks;
            cracked_area_[tet] = change.cracked_area;
            if (share_finder_) {
                room_[tet] = change.whole - change.solid;
            }
        });
        conserve_volume();
    }
    [[nodiscard]] bool conserves_volume() const { return share_finder_.has_value(); }
    /// fill(openings) sets each facet's crack opening, in metres. The changes must be current when it
    /// returns.
    void take_openings(const std::function<void(std::span<float>)>& fill);

    void set_pressure(double pressure) { std::ranges::fill(pressure_, pressure); }
    /// Sets the content to what the unstrained specimen holds at a uniform pressure.
    void fill(double pressure);
    /// Sets the pressures that keep each tetrahedron's content: the response without any flow.
    void respond_undrained();
    /// Sets the bore's pressure to what keeps its content, now that it has gained this volume.
    void expand_bore(double expansion);
    /// Finds the steady flow through the present cracks.
    void settle();
    /// Starts the balance of mass from the present state, with these values at the ports.
    void begin(const PortValues& ports);
    /// For the steps from now on.
    void set_ports(const PortValues& ports);
    /// One flow step, with the solid held as it is.
    void advance(double time_step);

    [[nodiscard]] std::span<const double> pressure() const { return {pressure_.data(), tets_}; }
    [[nodiscard]] bool has_bore() const { return conduits_.has_bore(); }
    [[nodiscard]] double bore_pressure() const { return pressure_[tets_]; }
    [[nodiscard]] double mean_pressure() const;
    /// The lowest pressure that means something, if it is below `ceiling`, or else that.
    [[nodiscard]] double lowest_pressure(double ceiling) const;
    /// Over the whole specimen, in m3: the cracks' volume as the water sees it, and the solid's gain.
    [[nodiscard]] double crack_volume() const;
    [[nodiscard]] double solid_volume_gain() const;
    /// By tetrahedron, as OpeningShares finds them. Empty unless volume is conserved.
    [[nodiscard]] const std::vector<float>& opening_shares() const { return opening_shares_; }
    /// Whether the split has had to take on the cracks, to stop the pressure from swinging.
    [[nodiscard]] bool is_stabilised() const { return state_.crack_compliance > 0; }
    [[nodiscard]] const FluidBalance& balance() const { return state_.balance; }
    /// The content gained since `begin`, from the present pressures and strains.
    [[nodiscard]] double stored() const { return total_content() - state_.first_content; }
    /// How far `stored` is from what was supplied, over the volume moved.
    [[nodiscard]] double mass_error() const;
    [[nodiscard]] std::int64_t solver_iterations() const { return solver_.iterations(); }

    void archive(Archive& archive);

private:
    [[nodiscard]] const Pores& pores(std::size_t tet) const {
        return options_.rock.materials()[material_[tet]].pores;
    }
    [[nodiscard]] IndexRange own_places() const { return conduits_.network().own(); }
    /// The bore's entry of a field, as its owner has it.
    [[nodiscard]] double at_bore(const Field& field) const { return of_each_rank(field[tets_]).back(); }
    /// Gives the conduits the rock of the options, with its corrections.
    void set_rock();
    void conserve_volume();
    /// The fixed-stress term: the volume per pressure that the solid is expected to give way by.
    [[nodiscard]] double split_storage(std::size_t tet) const;
    /// The volume per pressure that a place takes up while the solid stays as it is.
    [[nodiscard]] double storage(std::size_t tet) const;
    [[nodiscard]] double content_now(std::size_t tet) const;
    [[nodiscard]] double total_content() const;
    /// Sets the pressure at which a tetrahedron, or the bore, holds its content.
    void keep_content(std::size_t place);
    [[nodiscard]] double pressure_beyond(const Port& port) const;
    /// Solves for the pressures' change and returns it. The network's ground holds each tetrahedron's
    /// storage per time, and `surplus` the rate at which it must shed water if its pressure stays.
    Field solve(Field surplus, Attempt attempt = {});
    /// Returns `find_change(attempt)`, once the densities in the conductances are those after that change.
    template <typename Find>
    [[nodiscard]] Field with_own_densities(const Find& find_change);
    /// The change of every pressure over one step. `theta` is the weight of the step's end in its flow.
    [[nodiscard]] Field pressure_change(double time_step, double theta, Attempt attempt = {});
    /// Whether the pattern of a change dies away within half a step. Crank-Nicolson would then overshoot, and
    /// ring ever after.
    [[nodiscard]] bool is_too_quick(const Field& change, double time_step) const;
    /// The split covers only an intact solid's swelling. A solid that has softened can give far more, and the
    /// pressure then swings ever wider. When that starts, the split takes on the cracks too, and the change
    /// is found again.
    void stabilise(Field& change, double time_step, double theta);
    /// Applies a change of pressure, and sets the rates that go with the result.
    void shift_pressure(const Field& change);

    const Mesh* mesh_;
    Options options_;
    std::size_t tets_;  ///< with the ghosts; also the bore's place
    std::vector<std::uint8_t> material_;
    Conduits conduits_;
    NetworkSolver solver_;
    Field volume_;
    Field solid_volume_, crack_volume_, cracked_area_;
    std::optional<OpeningShares> share_finder_;
    Field room_;
    std::vector<float> opening_shares_;

    struct State {
        PortValues ports;
        double first_content = 0;
        FluidBalance balance;
        double crack_compliance = 0;    ///< the opening per pressure that the split allows for
        std::int64_t swings = 0;        ///< steps in a row that have more than undone the one before
        bool densities_change = false;  ///< whether the last step moved them by more than their tolerance
    } state_;
    Field pressure_;
    Field content_;  ///< with the split's term
    Field last_pressure_change_;
    Field draining_;  ///< what left each tetrahedron per time, at the end of the last step
};

}  // namespace mldpm
