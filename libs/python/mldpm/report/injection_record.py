"""An injection against time: the bore's pressure and the crack's length, over the periods of pumping."""
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from ..arrays import Array
from . import canvas
from .canvas import Plot
from .measurements import Laboratory
from .quantities import BORE_PRESSURE, BREAKDOWN_PRESSURE, CLOSURE_PRESSURE, FRACTURE_LENGTH, TIME, Quantity
from .results import Run
from .series import describe

# The label and the shade of a period, by the sign of the pump's rate.
PERIODS = {1: ("Pump on", "#dcebf5"), -1: ("Drawing out", "#fbe9d5")}
# If the pump stops for good within this share of the test, a linear axis would hide the breakdown.
SHORT_PUMPING = 0.25


def is_block(run: Run) -> bool:
    return run.resolved.get("specimen.shape") == "box"


def total_stress(run: Run, effective: Array | float) -> Array:
    """In each row, the total stress on a face that bears this effective confinement."""
    return effective + run.resolved["pores.biot_coefficient"] * run.curves["outlet_pressure"]


def lateral_stresses(run: Run) -> tuple[Array, Array]:
    """The total stresses along x and along y in each row. They are equal around a ring."""
    along_x = run.curves["effective_confinement"]
    return total_stress(run, along_x), total_stress(run, run.curves.get("intermediate_confinement", along_x))


def pumping_axes(run: Run, y: Quantity) -> tuple[Axes, str]:
    """Axes against time in which the periods of pumping are shaded, and the sentences that explain them."""
    axes = canvas.new_axes(TIME, y, describe(run))
    axes.grid(False, axis="x")
    axes.margins(x=0)
    time, signs = run.curves["time"], np.sign(run.curves["inflow"])
    last_stop = 0.0
    # A row holds the rate of the step that ends in it.
    for sign, group in groupby(range(1, len(time)), key=lambda row: signs[row]):
        if sign in PERIODS:
            rows, (label, shade) = list(group), PERIODS[sign]
            last_stop = time[rows[-1]]
            axes.axvspan(time[rows[0] - 1], last_stop, color=shade, linewidth=0, zorder=0, label=label)
    note = " The bore is shut in where there is no shading." * (not signs[1:].all())
    if 0 < last_stop < SHORT_PUMPING * time[-1]:
        axes.set_xscale("function", functions=(lambda t: np.sign(t) * np.abs(t)**0.5, lambda s: s * abs(s)))
        ticks = [float(f"{share**2 * time[-1]:.1g}") for share in (0, 0.2, 0.4, 0.6, 0.8, 1)]
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.set_xlim(0, time[-1])
        note += " The axis goes with the square root of time, to spread out the pumping."
    return axes, note


def pressure_record(run: Run, name: str, laboratory: Laboratory) -> Plot:
    axes, note = pumping_axes(run, BORE_PRESSURE)
    time, pressure, size = run.curves["time"], run.curves[BORE_PRESSURE.name], BORE_PRESSURE.size
    axes.plot(time, pressure / size, **canvas.line(0))
    least = r"$\sigma_\mathrm{h}$, total" if is_block(run) else "Confining pressure"
    axes.plot(time, np.minimum(*lateral_stresses(run)) / size, color="black", linewidth=0.8,
              linestyle=canvas.DASHES[1], label=least)
    if (breakdown := run.summary.get(BREAKDOWN_PRESSURE.name)) is not None:
        axes.plot(time[np.abs(pressure - breakdown).argmin()], breakdown / size, **canvas.marker(1),
                  label=f"Breakdown, {BREAKDOWN_PRESSURE.number(breakdown)} MPa")
    if (closure := run.summary.get(CLOSURE_PRESSURE.name)) is not None:
        # The summary has the closure of the last shut-in, so it is marked where a decline last passes it.
        passes = (pressure[:-1] > closure) & (pressure[1:] <= closure) & (run.curves["inflow"][1:] == 0)
        for row in np.flatnonzero(passes)[-1:]:
            when = np.interp(closure, pressure[[row + 1, row]], time[[row + 1, row]])
            axes.plot(when, closure / size, **canvas.marker(2), markersize=5,
                      label=f"Closure, {CLOSURE_PRESSURE.number(closure)} MPa")
        note += " The closure pressure is read from two tangents to the decline against Nolte's G-function."
    canvas.overlay(axes, laboratory, TIME, BORE_PRESSURE, is_curve=True,
                   effective_confinement=run.confinement)
    stress = "the lesser total stress across the bore" if is_block(run) else "the total confining pressure"
    return Plot(name, f"The pressure in the bore. The dashed line is {stress}.{note}", axes)


def length_record(run: Run) -> Iterator[Plot]:
    length = run.curves[FRACTURE_LENGTH.name]
    if length.any():
        axes, note = pumping_axes(run, FRACTURE_LENGTH)
        axes.plot(run.curves["time"], length / FRACTURE_LENGTH.size, **canvas.line(0))
        yield Plot(f"{run.kind}-length-run{run.number}", f"The crack's length from tip to tip.{note}", axes)
