"""The figures of a loading programme: a test that goes through stages, and so can unload, hold and cycle."""
from collections.abc import Iterator

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator

from . import canvas
from .canvas import Plot
from .curves import flow_step_dots, flow_step_note, flowing, stress_of
from .measurements import Laboratory
from .quantities import (APERTURE, CONFINEMENT, DISPLACEMENT, END_PRESSURES, PERMEABILITY, STRAIN, STRESS,
                         TIME, Quantity)
from .results import Run, Trait, varies
from .series import describe, examples

# For more stages than the palette has colours. Viridis, without the yellow end that is faint on white.
STAGE_COLOURS = ListedColormap(matplotlib.colormaps["viridis"](np.linspace(0, 0.9, 256)))
# The stages after the first get a figure of their own if they span a share of the displacement in this range.
# Above it the whole figure shows them well, and below it the end has held still.
DETAIL_SHARES = (1e-4, 0.25)
# More numbers than this would crowd the ends of the branches.
MOST_NUMBERED_BRANCHES = 8
# The least distance between two stages' numbers above a time axis, as a share of the axis.
NUMBERED_SPACING = 0.06


def stress_displacement_axes(run: Run, first_stage: int) -> Axes:
    """One line for each stage from `first_stage` on. A stage has the same colour whichever is the first."""
    stages = run.stage_rows()
    axes = canvas.new_axes(DISPLACEMENT, stress_of([run]), describe(run))
    scale = ScalarMappable(Normalize(1, max(stages)), STAGE_COLOURS)
    few = max(stages) <= len(canvas.COLOURS)
    for stage, rows in stages.items():
        if stage < first_stage:
            continue
        style = (canvas.line(stage - 1) | {"label": f"Stage {stage}"} if few
                 else {"color": scale.to_rgba(stage), "linewidth": 0.8})
        axes.plot(run.curves["displacement"][rows] / DISPLACEMENT.size,
                  run.curves["stress"][rows] / STRESS.size,
                  marker="o", markevery=[-1], markersize=3.5 if few else 2, **style)
    if not few:
        axes.figure.colorbar(scale, ax=axes, label="Stage", ticks=MaxNLocator(integer=True))
    axes.locator_params("x", nbins=5)
    return axes


def loops(run: Run) -> Iterator[Plot]:
    yield Plot(f"{run.kind}-loops-run{run.number}",
               "Stress against displacement, stage by stage. A dot marks the end of each stage.",
               stress_displacement_axes(run, first_stage=1))
    # An elastic loop is far narrower than the slip before it.
    second_stage, rows = list(run.stage_rows().items())[1]
    whole, later = np.ptp(run.curves["displacement"]), np.ptp(run.curves["displacement"][rows.start:])
    if DETAIL_SHARES[0] * whole < later < DETAIL_SHARES[1] * whole:
        yield Plot(f"{run.kind}-loops-detail-run{run.number}", "The stages after the first, enlarged.",
                   stress_displacement_axes(run, first_stage=second_stage))


def time_axes(run: Run, y: Quantity) -> Axes:
    """Axes against time, with every second stage shaded and the stages' numbers along the top."""
    axes = canvas.new_axes(TIME, y, describe(run))
    axes.grid(False, axis="x")
    axes.margins(x=0)
    time = run.curves["time"]
    stages = run.stage_rows()
    middles: dict[int, float] = {}
    for stage, rows in stages.items():
        start, end = time[rows][[0, -1]]
        if stage % 2 == 0:
            axes.axvspan(start, end, color="#eeeeee", linewidth=0, zorder=0)
        middle = (start + end) / 2
        if not middles or middle - max(middles.values()) >= NUMBERED_SPACING * np.ptp(time):
            middles[stage] = middle
    if len(stages) > 1:
        for stage, middle in middles.items():
            axes.text(middle, 1.01, str(stage), transform=axes.get_xaxis_transform(), fontsize=7,
                      color="#555555", horizontalalignment="center", verticalalignment="bottom")
    return axes


def stage_note(run: Run) -> str:
    """A sentence for the caption of a figure on time_axes, if one is needed."""
    return " The numbers are stages, and every second one is shaded." if run.has_several_stages else ""


def loads(run: Run) -> Plot:
    axes = time_axes(run, STRESS)
    changed = [pressure for pressure in END_PRESSURES if varies(run.curves.get(pressure.name))]
    for style, load in enumerate([stress_of([run]), CONFINEMENT, *changed]):
        if load.name in run.curves:
            axes.plot(run.curves["time"], run.curves[load.name] / load.size, label=load.label,
                      **canvas.line(style))
    return Plot(f"{run.kind}-programme-run{run.number}", f"The loads against time.{stage_note(run)}", axes)


def strains(run: Run) -> Plot:
    axes = time_axes(run, STRAIN.called("Strain"))
    for style, (axis, name) in enumerate([("x", "strain_x"), ("y", "strain_y"), ("z", "axial_strain")]):
        axes.plot(run.curves["time"], run.curves[name] / STRAIN.size, label=f"Along {axis}",
                  **canvas.line(style))
    return Plot(f"{run.kind}-strains-run{run.number}",
                f"The box's three strains, positive in extension.{stage_note(run)}", axes)


def against_confinement(run: Run, y: Quantity, caption: str, laboratory: Laboratory) -> Iterator[Plot]:
    """One branch for each stage that changes the confinement. Draws nothing if y has no value in any."""
    confinement = run.curves[CONFINEMENT.name] / CONFINEMENT.size
    values = run.curves[y.name] / y.size
    logarithmic = y == PERMEABILITY
    if logarithmic:
        values = np.where(values > 0, values, np.nan)
    branches = {stage: rows for stage, rows in run.stage_rows().items()
                if varies(run.curves[CONFINEMENT.name][rows]) and np.nan_to_num(values[rows]).any()}
    if not branches:
        return
    axes = canvas.new_axes(CONFINEMENT, y, describe(run))
    numbered = len(branches) <= MOST_NUMBERED_BRANCHES
    for stage, rows in branches.items():
        across, up = confinement[rows], values[rows]
        rising = across[-1] > across[0]
        style = canvas.line(0 if rising else 1)
        last = int(np.flatnonzero(np.isfinite(up))[-1])
        axes.plot(across, up, label="Rising" if rising else "Falling", marker=">" if rising else "<",
                  markevery=[last], linewidth=1.2 if numbered else 0.7, markersize=4 if numbered else 2.5,
                  **style)
        if dots := flow_step_dots(run, y, rows):
            axes.plot(across, up, linestyle="none", color=style["color"], **dots)
        if numbered:
            axes.annotate(str(stage), (across[last], up[last]), xytext=(6 if rising else -6, 0),
                          textcoords="offset points", fontsize=7, color=style["color"],
                          horizontalalignment="left" if rising else "right", verticalalignment="center")
    measured = canvas.overlay(axes, laboratory, CONFINEMENT, y)
    axes.margins(x=0.1)
    if logarithmic:
        canvas.logarithmic_y(axes)
    caption += f" An arrowhead{' and its number mark' if numbered else ' marks'} the end of each stage."
    caption += flow_step_note([run], y)
    if measured and y == PERMEABILITY and Trait.SHEAR_BAND in run.traits:
        caption += " The curves are this specimen's own, and are not scaled to the laboratory's core."
    yield Plot(f"{run.kind}-confinement-{y.name}-run{run.number}", caption, axes)


def programmes(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    """The figures of those runs of one kind that have a programme or, in a box, two confinements."""
    chosen = [run for run in runs if run.has_programme or "test.intermediate_confinement" in run.case]
    for run in examples(chosen):
        if run.has_several_stages:
            yield loads(run)
            yield from loops(run)
        if CONFINEMENT.name in run.curves:
            if flowing([run]):
                yield from against_confinement(
                    run, PERMEABILITY, "The permeability in the stages that change the confinement.",
                    laboratory)
            yield from against_confinement(
                run, APERTURE, "How far the two halves have moved apart, in the stages that change the "
                "confinement.", laboratory)
        if {"strain_x", "strain_y"} <= run.curves.keys() and Trait.BENT_BEAM not in run.traits:
            yield strains(run)
