#include "simulation/permeameter.h"

#include <algorithm>

#include "core/global.h"
#include "simulation/cracks.h"

namespace mldpm {
namespace {

/// The integral of the pressure's gradient along z over the specimen, under a unit drop from top to base. By
/// Gauss's theorem it is that of p n_z over the surface, and so for a prism its section.
double gradient_integral(const Exterior& exterior, const DualLattice& dual,
                         std::span<const double> pressure) {
    const std::span<const Triangle> triangles = exterior.own_triangles().of(exterior.triangles());
    return global_sum(triangles.size(), [&](std::size_t k) {
        const Part part = triangles[k].part;
        return triangles[k].outward.z * (part == Part::top    ? 1
                                         : part == Part::base ? 0
                                                              : pressure[dual.boundary_tets[k]]);
    });
}

}  // namespace

Permeameter::Permeameter(const Case& resolved, const Rig& rig, const Exterior& exterior, const Rock& rock,
                         const DualLattice& dual)
    : rig_(rig),
      mesh_(exterior.mesh()),
      rock_(rock),
      options_{.fluid = {.viscosity = 1, .bulk_modulus = HUGE_VAL}, .solver = resolved.solver.flow_solver} {
    const std::vector<Side> axial = axial_sides(exterior);
    std::ranges::copy(exterior.own_triangles().of(axial), std::back_inserter(sides_));
    const bool is_prism = rig.shape_note.empty();
    {
        // A permeability is the mean flux over the mean gradient, in any shape. The flux's integral is the
        // discharge times the height.
        PoreFluid uniform(mesh_, dual, sides_, Rock({{}, {.permeability = 1}}, mesh_), options_);
        const double flux = uniform.flow_through_intact({1, 0}) * rig.height;
        options_.matrix_factor =
            (is_prism ? rig.end_area : gradient_integral(exterior, dual, uniform.pressure())) / flux;
    }
    options_.crack_opening = resolved.pores.crack_opening;
    if (!is_prism) {
        return;
    }
    PoreFluid intact(mesh_, dual, sides_, rock_, options_);
    intact_permeability_ = permeability_of(intact);

    const auto has_drop = [](const Stage& stage) {
        return stage.setpoints.at(actuator::inlet) != stage.setpoints.at(actuator::outlet);
    };
    const bool flows_alike =
        resolved.test.drainage == Drainage::drained && rig.ports.sides == axial && !rig.ports.has_closed();
    wants_every_flow_step_ = flows_alike && std::ranges::any_of(rig.stages, has_drop);
    if (!flows_alike || rock.is_stress_sensitive()) {
        own_dual_ = dual;
    }
}

double Permeameter::permeability_of(PoreFluid& fluid) const {
    return fluid.steady_conductance() * rig_.height / rig_.end_area;
}

void Permeameter::measure(std::size_t row, const Body& body, Coupling* coupling) {
    if (!intact_permeability_) {
        return;
    }
    rows_.push_back(static_cast<double>(row));
    if (own_dual_) {
        PoreFluid fluid(mesh_, *own_dual_, sides_, rock_, options_);
        take_stresses(fluid, body);
        if (rock_.is_stress_sensitive()) {
            matrix_permeabilities_.push_back(permeability_of(fluid));
        }
        take_cracks(fluid, body);
        permeabilities_.push_back(permeability_of(fluid));
    } else {
        permeabilities_.push_back(permeability_of(coupling->fluid()));
    }
}

Table Permeameter::table() const {
    Table table{{{"row", "", rows_},
                 {"permeability", "m2", permeabilities_},
                 {"matrix_permeability", "m2", matrix_permeabilities_}}};
    std::erase_if(table.columns, [](const Column& column) { return column.values.empty(); });
    return table;
}

void Permeameter::archive(Archive& archive) {
    archive("permeameter_rows", rows_);
    archive("permeabilities", permeabilities_);
    archive("matrix_permeabilities", matrix_permeabilities_);
}

}  // namespace mldpm
