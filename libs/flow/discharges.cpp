#include "flow/discharges.h"

namespace mldpm {

std::vector<double> element_discharges(const Mesh& mesh, const DualLattice& dual, const Case& resolved,
                                       const RunSummary& run, const Frame& frame) {
    Conduits conduits(mesh, dual, {});
    Rock rock = rock_of(resolved, mesh);
    if (!run.has_planes) {
        rock.planes = {};
    }
    conduits.set_rock(rock, {run.matrix_factor, run.slanted_cracks});
    conduits.set_cracks(frame.opening_for_water());
    if (!frame.mean_stress.empty()) {
        conduits.set_stresses(frame.mean_stress);
    }
    conduits.update(resolved.fluid, frame.pressure, {});

    std::vector<double> discharges(dual.elements.size());
    for (std::size_t element = 0; element < discharges.size(); ++element) {
        const auto [first, second] = dual.elements[element];
        discharges[element] = conduits.network().conductances[first][dual.faces[element][0]] *
                              (frame.pressure[first] - frame.pressure[second]);
    }
    return discharges;
}

}  // namespace mldpm
