// The specimen's permeability: that of steady flow from its top to its base, through the cracks that it has
// at the moment. It is a property of the rock, so it does not matter what the test's own water does, or
// whether there is any.
#pragma once

#include <optional>

#include "core/archive.h"
#include "core/table.h"
#include "laboratory/rig.h"
#include "simulation/coupling.h"

namespace mldpm {

class Permeameter {
public:
    /// Measures the intact lattice. `rig`, `rock` and the mesh must outlive this. Collective.
    Permeameter(const Case& resolved, const Rig& rig, const Exterior& exterior, const Rock& rock,
                const DualLattice& dual);

    /// The factor on the matrix's conductances with which a uniform rock has the permeability that it was
    /// given.
    [[nodiscard]] double matrix_factor() const { return options_.matrix_factor; }
    /// The permeability before any load. Only a prism has one.
    [[nodiscard]] std::optional<double> intact_permeability() const { return intact_permeability_; }
    /// Whether a pressure drop drives water through the specimen. Its permeability is then wanted as a curve.
    [[nodiscard]] bool wants_every_flow_step() const { return wants_every_flow_step_; }

    /// Records a prism's permeability for a row of the history. `coupling` is null in a dry test, and must
    /// otherwise have just made a flow step. Collective.
    void measure(std::size_t row, const Body& body, Coupling* coupling);
    /// The last measurement, if there is any.
    [[nodiscard]] std::optional<double> latest() const {
        return permeabilities_.empty() ? std::nullopt : std::optional(permeabilities_.back());
    }
    /// The measurements so far, in the form of RunResult::steady_flow.
    [[nodiscard]] Table table() const;

    void archive(Archive& archive);

private:
    [[nodiscard]] double permeability_of(PoreFluid& fluid) const;

    const Rig& rig_;
    const Mesh& mesh_;
    const Rock& rock_;
    std::vector<Side> sides_;  ///< by own boundary-layer element: the top is the inlet, the base the outlet
    PoreFluid::Options options_;
    /// Kept only if the test's water has other ports than these, or there is none, or the matrix must be
    /// measured without the cracks. Otherwise the water's lattice serves.
    std::optional<DualLattice> own_dual_;
    bool wants_every_flow_step_ = false;
    std::optional<double> intact_permeability_;
    std::vector<double> rows_, permeabilities_, matrix_permeabilities_;
};

}  // namespace mldpm
