"""Closed reservoirs at the ends, between which a pulse of pressure decays."""
from collections.abc import Iterator

import numpy as np

from .. import canvas
from ..canvas import Plot
from ..measurements import Laboratory
from ..quantities import APPARENT_PERMEABILITY, DECAY_RATE, END_PRESSURES, TIME, Quantity
from ..results import Run
from ..series import describe, examples

PRESSURE = Quantity("pressure", "Pressure", "MPa")
DIFFERENCE = Quantity("pressure_difference", "Difference of the pressures", "MPa")
# A pulse is drawn until it has fallen to this share of its first size.
LEAST_SHARE = 1e-4


def pressures(run: Run) -> Plot:
    axes = canvas.new_axes(TIME, PRESSURE, describe(run))
    for style, end in enumerate(END_PRESSURES):
        axes.plot(run.curves["time"], run.curves[end.name] / PRESSURE.size, label=end.label,
                  **canvas.line(style))
    return Plot(f"{run.kind}-reservoirs-run{run.number}", "The pressures at the two ends.", axes)


def decay(run: Run) -> Iterator[Plot]:
    """One line for each stage that is a pulse, if the run has any."""
    in_pulses = run.curves["is_pulse"] != 0
    if not in_pulses.any():
        return
    axes = canvas.new_axes(TIME.called("Time since the pulse"), DIFFERENCE, describe(run))
    difference = np.abs(run.curves["inlet_pressure"] - run.curves["outlet_pressure"])
    caption = "The decay of each pulse. Its rate is the slope of the straight part."
    for style, stage in enumerate(np.unique(run.curves["stage"][in_pulses])):
        rows = np.flatnonzero(in_pulses & (run.curves["stage"] == stage))
        start = run.curves["time"][run.stage_rows()[int(stage)].start]
        rows = rows[difference[rows] >= LEAST_SHARE * difference[rows[0]]]
        axes.plot(run.curves["time"][rows] - start, difference[rows] / DIFFERENCE.size,
                  label=f"Stage {stage:g}" if run.has_several_stages else None, **canvas.line(style))
        rate, permeability = (run.at_stage_end(one.name, stage)
                              for one in (DECAY_RATE, APPARENT_PERMEABILITY))
        if np.isfinite(rate):
            caption += (f" Stage {stage:g}: {DECAY_RATE.number(rate)} per second, and an apparent "
                        f"permeability of {APPARENT_PERMEABILITY.number(permeability)} "
                        f"{APPARENT_PERMEABILITY.unit}.")
    canvas.logarithmic_y(axes)
    yield Plot(f"{run.kind}-decay-run{run.number}", caption, axes)


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    for run in examples(runs):
        yield pressures(run)
        yield from decay(run)
