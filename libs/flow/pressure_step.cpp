#include "flow/pressure_step.h"

#include <utility>

#include "core/error.h"
#include "core/global.h"
#include "flow/pressure_solve.h"

namespace mldpm {
namespace {

/// Water needs one pass and a gas a few. The edge of a cavity moves by about one tetrahedron in each.
constexpr int most_passes = 500;
/// The share by which a mobility may differ from the one assumed, and a change of content from the linear
/// one.
constexpr double mobility_tolerance = 1e-3, content_tolerance = 1e-6;
/// A liquid's pressure leaps only at a crack's tip, and the next step corrects its mobility there.
constexpr double lagging_tolerance = 2e-2;
/// Steady flow has no next step, and a liquid's reaches this in one more pass.
constexpr double steady_tolerance = 1e-6;
/// How far a pressure may pass the vapour pressure before its place is pinned or released: by this share of
/// the highest pressure, or by this many Pa. Its content stays exact either way, so the next step makes up
/// for it.
constexpr double cavity_share = 0.02, least_cavity_tolerance = 1e3;
/// A pinned place is tied to the vapour pressure this much more firmly than to anything else.
constexpr double firmness = 1e8;

}  // namespace

PressureStep::PressureStep(Conduits& conduits, Storage& storage, NetworkSolver& solver,
                           const PortValues& ports, std::optional<Transient> transient)
    : conduits_(conduits),
      storage_(storage),
      solver_(solver),
      ports_(ports),
      transient_(transient),
      start_(storage.pressure),
      change_(start_.size()),
      is_pinned_(start_.size()) {
    const double highest =
        -global_minimum(conduits.network().own(), [&](std::size_t place) { return -start_[place]; }).value;
    cavity_tolerance_ = std::max(cavity_share * highest, least_cavity_tolerance);
    parallel_for(transient_ ? conduits.network().own() : IndexRange(0), [&](std::size_t place) {
        is_pinned_[place] =
            storage.is_cavitated(place) && storage.content[place] < storage.when_full(place) ? 1 : 0;
    });
}

double PressureStep::split_capacity(std::size_t place) const {
    const FixedStress* split = transient_->split;
    return split != nullptr ? storage_.fluid().capacity({.give = split->give(storage_, place)}, start_[place])
                            : 0;
}

double PressureStep::filling(std::size_t place, double change) const {
    return storage_.when_full(place) + storage_.capacity(place) * change +
           split_capacity(place) * (storage_.pressure[place] - start_[place] + change);
}

double PressureStep::known_content(std::size_t place) const {
    double inflow = -(1 - transient_->theta) * (*transient_->draining)[place];
    for (const Port& port : conduits_.ports()) {
        inflow += port.place == place ? ports_.pump_rate[port.side] : 0;
    }
    return storage_.content[place] + transient_->duration * inflow;
}

void PressureStep::solve_linearised(bool is_rough) {
    conduits_.update(storage_.fluid(), storage_.pressure, ports_.pressure);
    Network& network = conduits_.network();
    std::ranges::fill(network.ground, 0);
    Field surplus(network.size());
    parallel_for(transient_ ? network.own() : IndexRange(0), [&](std::size_t place) {
        const double time = transient_->theta * transient_->duration;
        network.ground[place] = (storage_.capacity(place) + split_capacity(place)) / time;
        if (is_pinned_[place] != 0) {
            network.ground[place] = firmness * network.diagonal(place);
        } else {
            surplus[place] = (known_content(place) - filling(place, 0)) / time;
        }
    });
    change_ = solve_for_change(conduits_, solver_, storage_.pressure, ports_.pressure, std::move(surplus),
                               {.is_rough = is_rough});
}

int PressureStep::count_strays(const Field& draining) {
    const EquationOfState& fluid = storage_.fluid();
    return global_sum(conduits_.network().own(), [&](std::size_t place) {
        const double assumed = storage_.pressure[place], change = change_[place], found = assumed + change;
        if (is_pinned_[place] != 0) {
            const double content =
                known_content(place) - transient_->theta * transient_->duration * draining[place];
            is_pinned_[place] = content <= filling(place, cavity_tolerance_) ? 1 : 0;
            return 1 - is_pinned_[place];
        }
        if (transient_ && found < fluid.lowest_pressure() - cavity_tolerance_) {
            is_pinned_[place] = 1;
            return 1;
        }
        const double before = fluid.mobility(assumed, assumed), after = fluid.mobility(found, found);
        const double tolerance = !fluid.is_liquid() ? mobility_tolerance
                                 : transient_       ? lagging_tolerance
                                                    : steady_tolerance;
        if (std::abs(after - before) > tolerance * std::max(before, after)) {
            return 1;
        }
        if (!transient_ || fluid.is_liquid()) {
            return 0;
        }
        const double full = storage_.when_full(place), capacity = storage_.capacity(place);
        const double error = fluid.content(storage_.vessel(place), found) - full - capacity * change;
        return std::abs(error) >
                       content_tolerance * (capacity * std::abs(found - start_[place]) + 1e-6 * full)
                   ? 1
                   : 0;
    });
}

void PressureStep::move_on() {
    const EquationOfState& fluid = storage_.fluid();
    parallel_for(conduits_.network().own(), [&](std::size_t place) {
        double& pressure = storage_.pressure[place];
        double change = change_[place];
        if (transient_ && !fluid.is_liquid()) {
            // Where a fluid boils, its content rises steeply, and Newton's steps would leap to and fro over
            // that.
            const double amount = storage_.when_full(place) + 2 * storage_.capacity(place) * change;
            const double limit = std::abs(fluid.pressure(storage_.vessel(place), amount) - pressure);
            change = std::clamp(change, -limit, limit);
        }
        pressure = is_pinned_[place] != 0 ? fluid.lowest_pressure()
                                          : std::max(pressure + change, fluid.lowest_pressure());
    });
    update_ghosts(conduits_.network().map, storage_.pressure);
}

Field PressureStep::solve(bool expects_more_passes) {
    for (int pass = 0; pass < most_passes; ++pass) {
        const bool is_rough = pass == 0 && expects_more_passes;
        solve_linearised(is_rough);
        const bool has_pins = on_any_rank(std::ranges::count(is_pinned_, 1) > 0);
        const int strays = count_strays(has_pins ? rates().draining : Field());
        needed_more_passes_ = pass == 0 ? strays > 0 : needed_more_passes_;
        if (strays == 0 && !is_rough) {
            Field whole(change_.size());
            parallel_for(whole.size(), [&](std::size_t place) {
                whole[place] = storage_.pressure[place] - start_[place] + change_[place];
            });
            return whole;
        }
        move_on();
    }
    throw Failure(
        "the iteration on the fluid's density did not converge in {} passes.\n"
        "  Raise solver.flow_steps, or change the pore pressures more gently.",
        most_passes);
}

bool PressureStep::is_too_quick(const Field& change) const {
    const Network& network = conduits_.network();
    Field leaving(change.size());
    parallel_for(network.own(),
                 [&](std::size_t place) { leaving[place] = network.link_flow(place, change); });
    for_each_held_mouth(conduits_.ports(), [&](const Mouth& mouth, Side) {
        leaving[mouth.tet] += mouth.conductance * change[mouth.tet];
    });
    // The pattern's rate of decay is the ratio of the two sums, a Rayleigh quotient. A mode is multiplied by
    // (2 - rate * step) / (2 + rate * step) in each step.
    return global_sum(network.own(), [&](std::size_t place) {
               const double capacity = storage_.capacity(place) + split_capacity(place);
               return leaving[place] * (transient_->duration * leaving[place] / capacity - 2 * change[place]);
           }) > 0;
}

PressureStep::Rates PressureStep::rates() const {
    const Network& network = conduits_.network();
    const Field& pressure = storage_.pressure;
    Rates rates{Field(network.size()), {}};
    parallel_for(network.own(), [&](std::size_t place) {
        rates.draining[place] = network.link_flow(place, pressure) + network.link_flow(place, change_);
    });
    for_each_held_mouth(conduits_.ports(), [&](const Mouth& mouth, Side side) {
        const double leaving =
            mouth.conductance * (pressure[mouth.tet] - ports_.pressure[side] + change_[mouth.tet]);
        rates.draining[mouth.tet] += leaving;
        rates.into_rock[side] -= leaving;
    });
    for (const Port& port : conduits_.ports()) {
        rates.into_rock[port.side] =
            port.place ? at_port(rates.draining, *port.place) : sum_over_ranks(rates.into_rock[port.side]);
    }
    return rates;
}

double PressureStep::finish(const Rates& rates) {
    const double lowest = storage_.fluid().lowest_pressure();
    const double shifted = global_sum(conduits_.network().own(), [&](std::size_t place) {
        // The split's term stands in for the swelling that the solid has yet to answer this change with. It
        // stays in the content, so the next step takes it back.
        const double content =
            !transient_ ? storage_.content[place]
            : is_pinned_[place] != 0
                ? known_content(place) - transient_->theta * transient_->duration * rates.draining[place]
                : filling(place, change_[place]);
        double& pressure = storage_.pressure[place];
        pressure = is_pinned_[place] != 0 ? lowest : std::max(pressure + change_[place], lowest);
        return std::abs(content - std::exchange(storage_.content[place], content));
    });
    update_ghosts(conduits_.network().map, storage_.pressure);
    return shifted;
}

}  // namespace mldpm
