"""The peak stress against the confinement."""
from collections.abc import Iterator

import numpy as np

from . import canvas
from .canvas import Plot
from .curves import stress_of
from .laboratory import Laboratory
from .quantities import CONFINEMENT, PEAK_STRESS
from .results import Run, Study
from .series import by_specimen


def lower_bounds(runs: list[Run]) -> str:
    """A sentence for a caption, if any of the runs has not passed its peak."""
    passed = all(run.summary.get("peak_passed") for run in runs)
    return "" if passed else " A run that has not passed its peak gives only a lower bound."


def strength(runs: list[Run], laboratory: Laboratory, study: Study | None = None) -> Iterator[Plot]:
    """Drawn given two confinements or laboratory points, with the study's Mohr–Coulomb line if it has one."""
    _, peaks = laboratory.points(CONFINEMENT.name, PEAK_STRESS.name)
    if len({run.peak_confinement for run in runs}) < 2 and not len(peaks):
        return
    axes = canvas.new_axes(CONFINEMENT, PEAK_STRESS.called(f"Peak {stress_of(runs).label.lower()}"))
    caption = "The peak stress of each run against its confinement."
    if any(run.confinement_varies for run in runs):
        caption = "The peak stress of each run against the confinement at that peak."
    for series in by_specimen(runs):
        axes.plot([run.peak_confinement / CONFINEMENT.size for run in series.runs],
                  [run.summary["peak_stress"] / PEAK_STRESS.size for run in series.runs],
                  label=canvas.literal(series.label), **canvas.marker(series.style))
    canvas.overlay(axes, laboratory, CONFINEMENT, PEAK_STRESS)
    if study and {"cohesion", "friction_angle_deg"} <= study.summary.keys():
        cohesion, angle = study.summary["cohesion"], study.summary["friction_angle_deg"]
        ends = np.array([0, 1.1 * max(run.peak_confinement for run in runs)])
        axes.plot(ends / CONFINEMENT.size, (cohesion + ends * np.tan(np.radians(angle))) / PEAK_STRESS.size,
                  color="#444444", linewidth=1, zorder=1, label="Mohr–Coulomb")
        axes.set_title(f"c = {PEAK_STRESS.number(cohesion)} MPa, φ = {angle:.1f}°")
        caption += " The line is the Mohr–Coulomb fit through all of them."
    caption += lower_bounds(runs)
    axes.set_xlim(left=min(0, axes.dataLim.x0))
    axes.set_ylim(min(0, axes.dataLim.y0), 1.1 * axes.dataLim.y1)
    yield Plot(f"{runs[0].kind}-strength", caption, axes)
