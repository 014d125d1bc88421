"""A test none of whose traits has figures of its own."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves, flowing, wet
from ..measurements import Laboratory
from ..quantities import DISCHARGE, DISPLACEMENT, PERMEABILITY, PORE_PRESSURE, STRESS, TIME
from ..results import Run, Trait, all_have


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    if all_have(runs, Trait.STRENGTH):
        yield from curves("stress-displacement", "Stress against the displacement of the moving end.",
                          DISPLACEMENT, STRESS, runs, laboratory)
    yield from curves("permeability", "The permeability against time.",
                      TIME, PERMEABILITY, flowing(runs), laboratory)
    for y, having in [(STRESS, runs), (DISPLACEMENT, runs), (PORE_PRESSURE, wet(runs)),
                      (DISCHARGE, wet(runs))]:
        if any(run.curves[y.name].any() for run in having):
            yield from curves(y.name, f"{y.label} against time.", TIME, y, having, laboratory)
