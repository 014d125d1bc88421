"""All that the report knows of earlier releases. libs/stages/migration.h does the same for the tools."""
import numpy as np

from .results import Run, Trait

# The files of release 1.0 name only their kind of test. Later files carry their traits, so this never grows.
TRAITS_IN_RELEASE_1_0 = {
    "direct-shear": (Trait.STRENGTH, Trait.SHEAR_BAND, Trait.THROUGH_FLOW),
    "tension": (Trait.STRENGTH, Trait.UNIFORM_AXIAL_STRESS, Trait.THROUGH_FLOW),
    "compression": (Trait.STRENGTH, Trait.UNIFORM_AXIAL_STRESS, Trait.THROUGH_FLOW,
                    Trait.TRIAXIAL_COMPRESSION),
    "hydrostatic": (Trait.ALL_ROUND_PRESSURE, Trait.THROUGH_FLOW),
    "consolidation": (Trait.HELD_LOAD,),
    "injection": (Trait.BORE,),
}


def migrate(run: Run) -> Run:
    """Completes a run that has just been read. One of this release stays as it is."""
    if "physics_revision" not in run.checks:
        run.checks["physics_revision"] = 1
        run.traits = run.traits or frozenset(TRAITS_IN_RELEASE_1_0.get(run.kind, ()))
    run.curves.setdefault("stage", np.ones(len(run.curves["time"])))
    run.curves.setdefault("effective_confinement", np.full(len(run.curves["time"]), run.confinement))
    if run.checks["physics_revision"] < 3:
        # Such a run relied on defaults that have changed since, so it takes all of its keys to repeat it.
        run.keys_to_repeat = run.resolved
        run.summary.setdefault("peak_confinement", run.at_peak("effective_confinement"))
    if Trait.TRIAXIAL_COMPRESSION in run.traits and "peak_minor_stress" not in run.summary:
        # Up to release 1.1, mldpm-post did not record the principal stresses.
        stresses = [run.peak_confinement, run.peak_confinement + run.summary["peak_stress"]]
        if "intermediate_confinement" in run.curves:
            stresses.append(run.at_peak("intermediate_confinement"))
        run.summary |= {"peak_minor_stress": min(stresses), "peak_major_stress": max(stresses)}
    return run
