"""A specimen that is sheared along one plane, with the kinds of figure in Li et al. (2018)."""
import math
from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import FixedLocator

from .. import canvas
from ..canvas import Plot
from ..curves import curves, flow_step_dots, flow_step_note, flowing
from ..measurements import Laboratory
from ..quantities import (APERTURE, DISCHARGE, DISPLACEMENT, PERMEABILITY, PORE_PRESSURE, STRAIN, STRESS,
                          TIME, Quantity)
from ..results import Run
from ..series import describe

SHEAR_STRESS = STRESS.called("Shear stress")
SQUARED_APERTURE = Quantity("squared_aperture", "Aperture²", "µm²")


def progress(run: Run) -> Quantity:
    """The x axis for several curves of one run. In a programme the displacement can hold or go back."""
    return TIME if run.has_programme else DISPLACEMENT


def discharge(run: Run) -> Plot:
    x = progress(run)
    axes = canvas.new_axes(x, DISCHARGE, describe(run))
    for style, (name, label) in enumerate([("inflow", "Upstream"), ("outflow", "Downstream")]):
        axes.plot(run.curves[x.name] / x.size, run.curves[name] / DISCHARGE.size,
                  label=label, **canvas.line(style))
    # Cracking raises the discharge by many decades, and before that it can be negative.
    intact = abs(run.curves["outflow"][0]) / DISCHARGE.size
    if axes.dataLim.y0 > 0:
        axes.set_yscale("log")
    elif intact > 0:
        lowest = math.ceil(math.log10(intact))
        axes.set_yscale("symlog", linthresh=10.0**lowest, linscale=1.5)
        decades = [10.0**power for power in range(lowest, lowest + 20, 2)]
        axes.yaxis.set_major_locator(FixedLocator([0, *decades, *(-value for value in decades)]))
    return Plot(f"{run.kind}-discharge", "Discharge through the two ends. They differ by what the cracks "
                "and pores take up or give off.", axes)


def together(run: Run) -> Plot:
    """Three curves in one panel. Each is divided by its largest value, because three axes do not fit."""
    x = progress(run)
    axes = canvas.new_axes(x, Quantity("", "Share of the largest value"), describe(run))
    for style, (y, values) in enumerate([(PERMEABILITY, run.curves["permeability"]),
                                         (SQUARED_APERTURE, run.curves["aperture"]**2),
                                         (SHEAR_STRESS, run.curves["stress"])]):
        largest = float(np.nanmax(abs(values)))
        axes.plot(run.curves[x.name] / x.size, values / (largest or 1),
                  label=f"{y.label}, 1 = {y.number(largest)} {y.unit}", **canvas.line(style),
                  **flow_step_dots(run, y))
    return Plot(f"{run.kind}-together",
                f"Permeability, squared aperture and stress in one run.{flow_step_note([run], PERMEABILITY)}",
                axes)


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    # A shear box records a displacement, which has no strain to go with it.
    has_strain = ["strain" in table.columns for table in laboratory.tables
                  if "stress" in table.columns and {"strain", "displacement"} & table.columns.keys()]
    if any(has_strain) or not has_strain:
        yield from curves("stress", "Shear stress against the platen's displacement over the height.",
                          STRAIN.called("Nominal strain"), SHEAR_STRESS, runs, laboratory)
    if not all(has_strain):
        yield from curves("stress", "Shear stress against the platen's displacement.",
                          DISPLACEMENT, SHEAR_STRESS, runs, laboratory)
    yield from curves("aperture", "Mechanical aperture: how far the two halves have moved apart.",
                      DISPLACEMENT, APERTURE, runs, laboratory)
    yield from curves("permeability", "The permeability of the whole specimen, from end to end.",
                      DISPLACEMENT, PERMEABILITY, flowing(runs), laboratory)
    sealed = [run for run in runs if run.resolved.get("test.drainage") == "undrained"]
    yield from curves("pore-pressure", "The mean pressure in the sealed pores.",
                      DISPLACEMENT, PORE_PRESSURE, sealed, laboratory)
    if flowing(runs):
        largest = max(flowing(runs), key=lambda run: run.size)
        yield discharge(largest)
        yield together(largest)
