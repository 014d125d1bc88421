#include "stokes/lattice_boltzmann.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace mldpm {
namespace {

/// Velocities 0 to 8 are these, 9 to 17 their opposites, and 18 is rest.
constexpr std::size_t pairs = 9, velocities = 19;
constexpr std::array<std::array<int, 3>, pairs> directions{
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, -1, 0}, {1, 0, 1}, {1, 0, -1}, {0, 1, 1}, {0, 1, -1}}};

constexpr float weight(std::size_t velocity) {
    return velocity == 2 * pairs ? 1.0F / 3 : velocity % pairs < 3 ? 1.0F / 18 : 1.0F / 36;
}

constexpr std::size_t opposite(std::size_t velocity) {
    return (velocity + pairs) % (2 * pairs);
}

/// The voxels are stepped in blocks of this many, whose populations lie side by side.
constexpr std::size_t block = 32;
using Block = std::array<std::array<float, block>, velocities>;

std::size_t slot(std::size_t site, std::size_t velocity) {
    return (site / block * velocities + velocity) * block + site % block;
}

std::ptrdiff_t offset(const Voxels& voxels, std::size_t velocity) {
    const auto [x, y, z] = directions[velocity % pairs];
    return (velocity < pairs ? 1 : -1) * voxels.index(x, y, z);
}

/// The fluid that a path through fluid joins to one reservoir.
std::vector<bool> joined_to(const Voxels& voxels, Voxel reservoir) {
    std::vector<bool> reached(voxels.kinds.size());
    std::vector<std::ptrdiff_t> waiting;
    for (std::ptrdiff_t voxel = 0; voxel < std::ssize(voxels.kinds); ++voxel) {
        if (voxels.kinds[voxel] == reservoir) {
            waiting.push_back(voxel);
        }
    }
    while (!waiting.empty()) {
        const std::ptrdiff_t voxel = waiting.back();
        waiting.pop_back();
        for (std::size_t velocity = 0; velocity < 2 * pairs; ++velocity) {
            const std::ptrdiff_t next = voxel + offset(voxels, velocity);
            if (next >= 0 && next < std::ssize(reached) && voxels.kinds[next] == Voxel::fluid &&
                !reached[next]) {
                reached[next] = true;
                waiting.push_back(next);
            }
        }
    }
    return reached;
}

/// Relaxes the populations towards those of slow flow, whose equilibrium is linear in density and momentum.
/// With the product of the two relaxation times at 3/16, a wall lies half way between two voxels whatever the
/// viscosity.
void collide(Block& f, float viscosity) {
    const float even_rate = 1 / (3 * viscosity + 0.5F), odd_rate = 1 / (3.0F / 16 / (3 * viscosity) + 0.5F);
    std::array<float, block> density = f[2 * pairs];
    std::array<std::array<float, block>, 3> momentum{};
    for (std::size_t q = 0; q < pairs; ++q) {
        for (std::size_t k = 0; k < block; ++k) {
            density[k] += f[q][k] + f[q + pairs][k];
            for (std::size_t axis = 0; axis < 3; ++axis) {
                momentum[axis][k] += static_cast<float>(directions[q][axis]) * (f[q][k] - f[q + pairs][k]);
            }
        }
    }
    for (std::size_t q = 0; q < pairs; ++q) {
        const auto [x, y, z] = directions[q];
        for (std::size_t k = 0; k < block; ++k) {
            const float along = static_cast<float>(x) * momentum[0][k] +
                                static_cast<float>(y) * momentum[1][k] +
                                static_cast<float>(z) * momentum[2][k];
            const float even = even_rate * ((f[q][k] + f[q + pairs][k]) / 2 - weight(q) * density[k]);
            const float odd = odd_rate * ((f[q][k] - f[q + pairs][k]) / 2 - 3 * weight(q) * along);
            f[q][k] -= even + odd;
            f[q + pairs][k] -= even - odd;
        }
    }
    for (std::size_t k = 0; k < block; ++k) {
        f[2 * pairs][k] -= even_rate * (f[2 * pairs][k] - weight(2 * pairs) * density[k]);
    }
}

/// The populations of the fluid that joins the two reservoirs, whose densities are 1/2 and -1/2.
class Populations {
public:
    explicit Populations(const Voxels& voxels) {
        const std::vector<bool> fed = joined_to(voxels, Voxel::inlet),
                                drained = joined_to(voxels, Voxel::outlet);
        for (std::size_t voxel = 0; voxel < fed.size(); ++voxel) {
            if (fed[voxel] && drained[voxel]) {
                sites_.push_back(static_cast<std::ptrdiff_t>(voxel));
            }
        }
        sources_.resize((sites_.size() + block - 1) / block * block * velocities);
        now_.resize(sources_.size());
        for (std::size_t site = 0; site < sites_.size(); ++site) {
            const auto height = static_cast<float>(sites_[site] % voxels.size[2]);
            for (std::size_t velocity = 0; velocity < velocities; ++velocity) {
                sources_[slot(site, velocity)] = static_cast<std::uint32_t>(source(voxels, site, velocity));
                now_[slot(site, velocity)] =
                    weight(velocity) * (height / static_cast<float>(voxels.size[2] - 1) - 0.5F);
            }
        }
        now_.resize(sources_.size() + openings_.size());
        next_.resize(now_.size());
    }

    [[nodiscard]] std::size_t sites() const { return sites_.size(); }

    /// Returns what enters from the inlet and what leaves through the outlet.
    std::array<double, 2> step(float viscosity) {
        std::array<double, 2> discharges{};
        for (std::size_t k = 0; k < openings_.size(); ++k) {
            // Anti-bounce-back holds the density half way along the link.
            const auto [leaving, twice_equilibrium] = openings_[k];
            const float entering = now_[sources_.size() + k] = twice_equilibrium - now_[leaving];
            const bool is_inlet = twice_equilibrium > 0;
            discharges[is_inlet ? 0 : 1] += is_inlet ? entering - now_[leaving] : now_[leaving] - entering;
        }
        for (std::size_t first = 0; first < sources_.size(); first += block * velocities) {
            Block f;
            for (std::size_t velocity = 0; velocity < velocities; ++velocity) {
                for (std::size_t k = 0; k < block; ++k) {
                    f[velocity][k] = now_[sources_[first + velocity * block + k]];
                }
            }
            collide(f, viscosity);
            for (std::size_t velocity = 0; velocity < velocities; ++velocity) {
                std::ranges::copy(f[velocity], &next_[first + velocity * block]);
            }
        }
        std::swap(now_, next_);
        return discharges;
    }

    /// Doubles the flow and keeps the pressures, so that what was steady stays so at half the viscosity.
    void double_flow() {
        for (std::size_t site = 0; site < sites_.size(); ++site) {
            float density = 0;
            for (std::size_t velocity = 0; velocity < velocities; ++velocity) {
                density += now_[slot(site, velocity)];
            }
            for (std::size_t velocity = 0; velocity < velocities; ++velocity) {
                float& population = now_[slot(site, velocity)];
                population = 2 * population - weight(velocity) * density;
            }
        }
    }

private:
    /// Where a population comes from: the voxel behind it, its own opposite at a wall, or a reservoir's link.
    std::size_t source(const Voxels& voxels, std::size_t site, std::size_t velocity) {
        if (velocity == 2 * pairs) {
            return slot(site, velocity);
        }
        const std::ptrdiff_t behind = sites_[site] - offset(voxels, velocity);
        const Voxel kind = voxels.kinds[behind];
        if (kind == Voxel::inlet || kind == Voxel::outlet) {
            openings_.emplace_back(slot(site, opposite(velocity)),
                                   kind == Voxel::inlet ? weight(velocity) : -weight(velocity));
            return sources_.size() + openings_.size() - 1;
        }
        return kind == Voxel::fluid
                   ? slot(std::ranges::lower_bound(sites_, behind) - sites_.begin(), velocity)
                   : slot(site, opposite(velocity));
    }

    std::vector<std::ptrdiff_t> sites_;  ///< the voxels that take part, ascending
    std::vector<std::uint32_t> sources_;
    /// The links to a reservoir: the population that leaves by each, and twice its equilibrium there.
    std::vector<std::pair<std::size_t, float>> openings_;
    std::vector<float> now_, next_;  ///< after collision, and then what enters by each opening
};

}  // namespace

StokesFlow solve_stokes(const Voxels& voxels) {
    constexpr std::int64_t window = 250, most_steps = 100000, steps_per_halving = 1500, most_halvings = 4;
    constexpr double tolerance = 0.005;
    Populations populations(voxels);
    double last = 0;
    // The viscosity only sets how soon the flow settles. Wide gaps ring if it is low, and the pressure is
    // slow to pass narrow ones if it is high, so it starts high and falls.
    float viscosity = 0.03F;
    for (std::int64_t steps = 0; steps < most_steps; steps += window) {
        if (steps > 0 && steps % steps_per_halving == 0 && steps / steps_per_halving <= most_halvings) {
            viscosity /= 2;
            populations.double_flow();
        }
        // The pressure is a third of the density.
        const double to_conductance = 3.0 * viscosity / window;
        double inflow = 0, outflow = 0;
        for (std::int64_t step = 0; step < window; ++step) {
            const auto [entering, leaving] = populations.step(viscosity);
            inflow += to_conductance * entering;
            outflow += to_conductance * leaving;
        }
        const double mean = (inflow + outflow) / 2;
        if (std::abs(inflow - outflow) <= 2 * tolerance * mean &&
            std::abs(mean - last) <= tolerance / 2 * mean) {
            return {mean, static_cast<std::int64_t>(populations.sites()), steps + window};
        }
        last = mean;
    }
    throw Failure("the Stokes flow has not settled in {} steps.\n  Use fewer voxels.", most_steps);
}

}  // namespace mldpm
