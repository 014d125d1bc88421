#include "stages/migration.h"

#include <numeric>

#include "analysis/curves.h"
#include "laboratory/kinds.h"

namespace mldpm {

void migrate(Settings& settings) {
    // Release 1.0 had only the paper's opening, and no key for it.
    settings.insert({"pores.crack_opening", {"facet", "release 1.0"}});
}

bool may_be_missing(std::string_view attribute) {
    // Release 1.0 did not record its revision, and up to release 1.1 the matrix had no correction.
    return attribute == "physics_revision" || attribute == "matrix_factor";
}

void migrate(RunSummary& run, const hdf5::Group& group, const Case& recorded) {
    // Release 1.0 recorded neither its revision, which was 1, nor its traits.
    run.physics_revision = std::max<std::int64_t>(run.physics_revision, 1);
    if (const Kind* kind = find_kind(recorded.test.kind); kind != nullptr && !group.has_attribute("traits")) {
        run.traits = kind->traits;
    }
    // Up to release 1.1 a conserved opening took no account of the facets' slant, the permeability was the
    // apparent one, and a weak layer had no smooth plane.
    run.slanted_cracks = run.slanted_cracks && run.physics_revision >= 3;
    run.has_planes = run.physics_revision >= 3;
    run.permeability_is_steady = run.physics_revision >= 3;
}

void migrate(RunResult& run, const Case& recorded) {
    // Release 1.0 had one stage, and left out the columns for which the case gave one value.
    const Test& test = recorded.test;
    const std::size_t rows = run.history.rows();
    const auto add = [&](const char* name, const char* units, double value) {
        if (!run.history.has(name)) {
            run.history.columns.push_back({name, units, std::vector(rows, value)});
        }
    };
    add("stage", "", 1);
    add("effective_confinement", "Pa", test.effective_confinement.value_or(0));
    add("inlet_pressure", "Pa", test.inlet_pressure.value_or(0));
    add("outlet_pressure", "Pa", test.outlet_pressure.value_or(0));

    // A run that measured no steady permeability keeps the values that it was published with.
    if (!run.summary.permeability_is_steady && run.steady_flow.rows() == 0) {
        if (std::optional<std::vector<double>> apparent = apparent_permeability(recorded, run)) {
            std::vector<double> numbers(rows);
            std::iota(numbers.begin(), numbers.end(), 0);
            run.steady_flow = {{{"row", "", numbers}, {"permeability", "m2", *apparent}}};
        }
    }
}

void migrate(StudyRun& run) {
    // The curves of release 1.0 lack the same columns as its history.
    for (const char* name : {"stage", "effective_confinement"}) {
        if (!run.curves.has(name)) {
            run.curves.columns.push_back(
                {name, "", std::vector(run.curves.rows(), run.result.history[name].at(0))});
        }
    }
    // Up to release 1.1, mldpm-post did not record the principal stresses.
    if (!run.summary.peak_minor_stress || !run.summary.peak_major_stress) {
        add_principal_stresses(run.summary, run.curves, run.result);
    }
}

}  // namespace mldpm
