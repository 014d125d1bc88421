"""The peak and the residual stress against the confinement, and Mohr's circles."""
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from ..arrays import Array
from . import canvas
from .canvas import Plot
from .curves import stress_of
from .envelopes import APPARATUS_NOTE, HoekBrown, MohrCoulomb
from .measurements import Laboratory
from .quantities import CONFINEMENT, PEAK_STRESS, RESIDUAL_STRESS, STRESS, Quantity
from .results import Run, Study, Trait, all_have
from .series import by_confinement, by_specimen

NORMAL_STRESS = Quantity("normal_stress", "Effective normal stress", "MPa")
DASHES = {"Mohr–Coulomb": "-", "Hoek–Brown": "--"}


def lower_bounds(runs: list[Run]) -> str:
    """A sentence for a caption, if any of the runs has not passed its peak."""
    passed = all(run.summary.get("peak_passed") for run in runs)
    return "" if passed else " A run that has not passed its peak gives only a lower bound."


def draw_envelope(axes: Axes, name: str, x: Array, y: Array) -> None:
    axes.plot(x / STRESS.size, y / STRESS.size, color="#444444", linewidth=1, linestyle=DASHES[name],
              zorder=1, label=name)


def add_envelopes(axes: Axes, study: Study) -> str:
    """Draws the study's fits against the confinement, and returns a sentence for the caption."""
    line, curve = MohrCoulomb.of(study), HoekBrown.of(study)
    if not line:
        return ""
    ends = np.array([0, 1.1 * max(run.peak_confinement for run in study.runs)])
    constants = f"c = {STRESS.number(line.cohesion)} MPa, φ = {line.angle_deg:.1f}°"
    if not study.is_triaxial:
        draw_envelope(axes, "Mohr–Coulomb", ends, line.shear_stress(ends))
        axes.set_label(f"{constants}, of the apparatus")
        return f" The line is the Mohr–Coulomb fit through the peaks. {APPARATUS_NOTE}"
    draw_envelope(axes, "Mohr–Coulomb", ends, line.differential_stress(ends))
    if curve:
        minor = np.linspace(ends[0], ends[1])
        draw_envelope(axes, "Hoek–Brown", minor, curve.differential_stress(minor))
        constants += f"; σci = {STRESS.number(curve.compressive_strength)} MPa, m = {curve.m:.3g}"
    axes.set_label(constants)
    return " The envelopes are fitted to the peaks, with the confinement as the least principal stress."


def against_confinement(runs: list[Run], laboratory: Laboratory, study: Study | None) -> Plot:
    name = stress_of(runs).label
    # A residual stress is taken under the confinement of its peak.
    residual = [run for run in runs if RESIDUAL_STRESS.name in run.summary]
    axes = canvas.new_axes(CONFINEMENT, STRESS.called(name if residual else f"Peak {name.lower()}"))
    caption = "The peak stress of each run against its confinement."
    if any(run.confinement_varies for run in runs):
        caption = "The peak stress of each run against the confinement at that peak."
    for series in by_specimen(runs):
        axes.plot([run.peak_confinement / CONFINEMENT.size for run in series.runs],
                  [run.summary["peak_stress"] / PEAK_STRESS.size for run in series.runs],
                  label=canvas.literal(series.label), **canvas.marker(series.style))
        if levelled := [run for run in series.runs if run in residual]:
            axes.plot([run.peak_confinement / CONFINEMENT.size for run in levelled],
                      [run.summary[RESIDUAL_STRESS.name] / RESIDUAL_STRESS.size for run in levelled],
                      markerfacecolor="white", **canvas.marker(series.style))
    caption += " Open marks are residual strengths, where the stress has levelled off." * bool(residual)
    canvas.overlay(axes, laboratory, CONFINEMENT, PEAK_STRESS)
    caption += (add_envelopes(axes, study) if study else "") + lower_bounds(runs)
    axes.set_xlim(left=min(0, axes.dataLim.x0))
    axes.set_ylim(min(0, axes.dataLim.y0), 1.1 * axes.dataLim.y1)
    return Plot(f"{runs[0].kind}-strength", caption, axes)


def principal_stresses(run: Run) -> tuple[float, float]:
    """The least and the greatest effective stress at the peak."""
    return run.summary["peak_minor_stress"], run.summary["peak_major_stress"]


def mohr_circles(runs: list[Run], study: Study | None) -> Plot:
    axes = canvas.new_axes(NORMAL_STRESS, STRESS.called("Shear stress"))
    turn = np.linspace(0, np.pi, 91)
    for series in by_confinement(runs):
        for minor, major in map(principal_stresses, series.runs):
            centre, radius = (major + minor) / 2 / STRESS.size, (major - minor) / 2 / STRESS.size
            axes.plot(centre + radius * np.cos(turn), radius * np.sin(turn),
                      color=canvas.colour(series.style), linewidth=0.9, label=canvas.literal(series.label))
    axes.set(xlim=(0, 1.03 * axes.dataLim.x1), ylim=(0, 1.4 * axes.dataLim.y1), aspect="equal")
    minor, major = max(map(principal_stresses, runs))
    if study and (line := MohrCoulomb.of(study)):
        ends = np.array([0, (minor + major) / 2])
        draw_envelope(axes, "Mohr–Coulomb", ends, line.shear_stress(ends))
    if study and (curve := HoekBrown.of(study)):
        draw_envelope(axes, "Hoek–Brown", *curve.tangent_points(np.linspace(0, 1.5 * minor)))
    return Plot(f"{runs[0].kind}-mohr-circles", f"Mohr's circle at each run's peak.{lower_bounds(runs)}",
                axes)


def strength(runs: list[Run], laboratory: Laboratory, study: Study | None = None) -> Iterator[Plot]:
    """Drawn given two confinements or laboratory points, with the study's envelopes if it has any."""
    _, peaks = laboratory.points(CONFINEMENT.name, PEAK_STRESS.name)
    several = len({run.peak_confinement for run in runs}) > 1
    if several or len(peaks):
        yield against_confinement(runs, laboratory, study)
    if several and all_have(runs, Trait.TRIAXIAL_COMPRESSION):
        yield mohr_circles(runs, study)
