"""One curve of each run against another, in panels."""
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import canvas
from .canvas import Plot
from .measurements import Laboratory
from .quantities import PERMEABILITY, STRESS, Quantity
from .results import Run, Trait, all_have
from .series import confinement_note, panels


def flow_step_dots(run: Run, y: Quantity, rows: slice = slice(None)) -> dict[str, Any]:
    """The style that gives a line of permeability a dot in each of `rows` at which the flow was solved.

    It is empty for another quantity, and for a file that does not say which rows are interpolated.
    """
    if y.name != PERMEABILITY.name or "flow_interpolated" not in run.curves:
        return {}
    solved = np.flatnonzero(run.curves["flow_interpolated"][rows] == 0)
    return {"marker": "o", "markersize": 2.4, "markeredgewidth": 0, "markevery": solved.tolist()}


def flow_step_note(runs: list[Run], y: Quantity) -> str:
    """A sentence for a caption, if any of the runs' lines has those dots."""
    dotted = any(flow_step_dots(run, y) for run in runs)
    return " Dots mark the flow steps; between them the permeability is interpolated." if dotted else ""


def curves(name: str, caption: str, x: Quantity, y: Quantity, runs: list[Run], laboratory: Laboratory,
           logarithmic: bool = False, marked: Quantity | None = None) -> Iterator[Plot]:
    """Draws y against x for runs of one kind, and leaves out the panels in which no run has both.

    A run that has `marked` in its summary gets a dot at its peak.
    """
    logarithmic = logarithmic or y.name == PERMEABILITY.name
    for panel in panels(runs) if runs else []:
        having = [run for run in panel.runs if {x.name, y.name} <= run.curves.keys()
                  and (not logarithmic or (run.curves[y.name] > 0).any())]
        if not having:
            continue
        axes = canvas.new_axes(x, y, panel.title)
        for series in panel.series:
            style = canvas.line(series.style)
            if len(having) > 6:
                style |= {"linewidth": 0.8}
            for run in series.runs:
                if run in having:
                    axes.plot(run.curves[x.name] / x.size, run.curves[y.name] / y.size,
                              label=canvas.literal(series.label), **style, **flow_step_dots(run, y))
                    if marked and marked.name in run.summary:
                        row = np.abs(run.curves[y.name] - run.summary[marked.name]).argmin()
                        axes.plot(run.curves[x.name][row] / x.size, run.summary[marked.name] / y.size, "o",
                                  color=style["color"])
        for level in sorted({run.confinement for run in having}):
            canvas.overlay(axes, laboratory, x, y, is_curve=True, effective_confinement=level)
        if logarithmic:
            canvas.logarithmic_y(axes)
        axes.margins(x=0.02)
        seeds = " Lines of one colour differ in their seed." * any(len(s.runs) > 1 for s in panel.series)
        yield Plot(f"{runs[0].kind}-{name}{panel.suffix}",
                   caption + seeds + flow_step_note(having, y) + confinement_note(having), axes)


def stress_of(runs: list[Run]) -> Quantity:
    """The stress of these runs, by its full name."""
    confined = any(run.confinement or run.confinement_varies for run in runs)
    names = {Trait.SHEAR_BAND: "Shear stress", Trait.ALL_ROUND_PRESSURE: "Added pressure",
             Trait.UNIFORM_AXIAL_STRESS: "Differential stress" if confined else "Axial stress",
             Trait.BORE: "Bore pressure", Trait.UNIAXIAL_STRAIN: "Axial stress",
             Trait.SPLITTING: "Splitting stress", Trait.BENT_BEAM: "Nominal stress"}
    return STRESS.called(next((name for trait, name in names.items() if all_have(runs, trait)), STRESS.label))


def wet(runs: list[Run]) -> list[Run]:
    return [run for run in runs if run.resolved.get("test.drainage") != "dry"]


def flowing(runs: list[Run]) -> list[Run]:
    """The runs that have a permeability: water passes from end to end, at some time under a pressure drop."""
    return [run for run in runs if Trait.THROUGH_FLOW in run.traits
            and np.isfinite(run.curves.get("permeability", np.nan)).any()]
