"""Fluid pumped into the bore of a hollow cylinder or a block."""
import math
from collections.abc import Iterator

from ...units import to_si
from .. import canvas
from ..canvas import Plot
from ..curves import curves
from ..injection_plan import crack_in_plan
from ..injection_record import length_record, pressure_record
from ..measurements import Laboratory
from ..quantities import (BORE_PRESSURE, BREAKDOWN_PRESSURE, CONFINEMENT, DISPLACEMENT, FRACTURE_LENGTH, TIME,
                          Quantity)
from ..results import Run
from ..series import describe, examples
from ..trends import Sweep, trend

LEAK_OFF = Quantity("leak_off", "Leak-off", "nL/s")
VISCOSITY_TIMES_RATE = Quantity("viscosity_times_rate", "Viscosity × flow rate", "mPa·nL")


def discharge(run: Run) -> Plot:
    axes = canvas.new_axes(TIME, LEAK_OFF.called("Discharge"), describe(run))
    for style, (name, label) in enumerate([("inflow", "Pump"), ("leak_off", "Leak-off"),
                                           ("outflow", "Outer wall")]):
        axes.plot(run.curves["time"], run.curves[name] / LEAK_OFF.size, label=label, **canvas.line(style))
    # The bore empties into a crack many times faster than the pump fills it.
    rate = run.curves["inflow"].max() / LEAK_OFF.size
    caption = "What the pump delivers, what enters the rock, and what leaves it by the outer wall."
    if 0 < 100 * rate < axes.dataLim.height:
        axes.set_yscale("symlog", linthresh=10.0**math.ceil(math.log10(rate)))
        caption += " The scale is linear near 0, and logarithmic beyond."
    return Plot(f"{run.kind}-discharge", caption, axes)


def pump_rate(run: Run) -> float:
    """The pump's flow rate in m³/s. If the stages can change it, the rate at the largest pressure."""
    return run.at_peak("inflow") if run.has_programme else float(run.curves["inflow"].max())


def viscosity(run: Run) -> float:
    value = to_si(run.resolved.get("fluid.viscosity"))
    return value if isinstance(value, float) else math.nan


def breakdown(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    caption = "The breakdown pressure against the confinement."
    if not all("test.flow_rate" in run.case for run in runs):
        caption += " The default flow rate rises with the confinement too."
    yield from trend("breakdown-confinement", caption,
                     Sweep(CONFINEMENT, set(), {run: run.peak_confinement for run in runs}),
                     BREAKDOWN_PRESSURE, laboratory)
    keys = {"fluid.viscosity", "test.flow_rate", "test.duration"}
    rates = {run: pump_rate(run) if run.has_programme else run.case.get("test.flow_rate") for run in runs}
    if len({(viscosity(run), rates[run]) for run in runs}) > 1:
        products = {run: viscosity(run) * pump_rate(run) for run in runs}
        yield from trend("breakdown-rate", "The breakdown pressure against viscosity times flow rate. The "
                         "larger that is, the less fluid enters the wall before it breaks.",
                         Sweep(VISCOSITY_TIMES_RATE, keys, products, logarithmic=True),
                         BREAKDOWN_PRESSURE, laboratory)


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    # The runs of earlier releases did not follow the crack.
    followed = examples([run for run in runs if FRACTURE_LENGTH.name in run.curves])
    for run in followed:
        suffix = f"-run{run.number}" * (len(runs) > 1)
        yield pressure_record(run, f"{run.kind}-pressure{suffix}", laboratory)
        yield from crack_in_plan(run)
        yield from length_record(run)
    if len(runs) > 1 or not followed:
        yield from curves("pressure", "The pressure in the bore. A run that broke down has a dot at its "
                          "peak.", TIME, BORE_PRESSURE, runs, laboratory, marked=BREAKDOWN_PRESSURE)
    yield from curves("leak-off", "The flow from the bore into the pores and cracks, where it is positive.",
                      TIME, LEAK_OFF, runs, laboratory, logarithmic=True)
    yield from curves("expansion", "The pressure in the bore against its wall's mean outward displacement.",
                      DISPLACEMENT.called("Radial displacement"), BORE_PRESSURE, runs, laboratory)
    if leaking := [run for run in runs if LEAK_OFF.name in run.curves]:
        yield discharge(max(leaking, key=lambda run: run.size))
    yield from breakdown(runs, laboratory)
