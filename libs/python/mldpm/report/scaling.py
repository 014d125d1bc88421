"""The figures of a study's fits of the size law, and of the core that they predict at each displacement."""
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from . import canvas
from .canvas import Plot
from .measurements import Laboratory
from .quantities import CONFINEMENT, DISPLACEMENT, PERMEABILITY, RADIUS, SLIP, Quantity
from .results import Fit, Study

INVERSE_RADIUS = Quantity("inverse_radius", "1/R", "1/mm")
# Of more displacements or slips than this, only some get a figure.
MOST_STATES = 6


def by_state(fits: list[Fit], state: Quantity) -> dict[float, list[Fit]]:
    """The fits at each displacement or slip, as `state` says. Of many, a few that are spread evenly."""
    sampled = sorted({fit.numbers[state.name] for fit in fits})
    chosen = np.linspace(0, len(sampled) - 1, min(len(sampled), MOST_STATES)).round().astype(int)
    return {sampled[index]: [fit for fit in fits if fit.numbers[state.name] == sampled[index]]
            for index in chosen}


def size_law_axes(study: Study, fits: list[Fit], title: str, matrix: float, laboratory: Laboratory,
                  **conditions: float) -> Axes:
    """The fits' points and their lines K = `matrix` + B/R, with the measurements that meet `conditions`."""
    axes = canvas.new_axes(INVERSE_RADIUS, PERMEABILITY, title)
    core = study.summary["predict_radius"]
    smallest = min(core, *(fit.radius.min() for fit in fits))
    measured = False
    for fit in fits:
        level = fit.numbers["effective_confinement"]
        style = study.confinements.index(level)
        axes.plot(1 / fit.radius / INVERSE_RADIUS.size, fit.permeability / PERMEABILITY.size,
                  label=canvas.literal(f"σ′c = {CONFINEMENT.setting(level)}"), **canvas.marker(style))
        radius, permeability = laboratory.points("radius", "permeability", effective_confinement=level,
                                                 **conditions)
        canvas.diamonds(axes, 1 / radius / INVERSE_RADIUS.size, permeability / PERMEABILITY.size,
                        canvas.colour(style))
        measured |= len(radius) > 0
        # The line and both limits of its interval pass through K_matrix at 1/R = 0.
        ends = np.array([0.6 / max(core, fit.radius.max(), *radius), 1.25 / smallest])
        low, middle, high = ((matrix + (fit.numbers[name] - matrix) * core * ends) / PERMEABILITY.size
                             for name in ["predicted_low", "predicted", "predicted_high"])
        axes.plot(ends / INVERSE_RADIUS.size, middle, linewidth=1, **canvas.line(style))
        axes.fill_between(ends / INVERSE_RADIUS.size, low, high, color=canvas.colour(style), alpha=0.18,
                          linewidth=0)
        axes.plot(1 / core / INVERSE_RADIUS.size, fit.numbers["predicted"] / PERMEABILITY.size, "*",
                  color=canvas.colour(style), markersize=8)
    axes.plot([], [], "*", color="black", markersize=8, label=f"Core, R = {RADIUS.setting(core)}")
    if measured:
        axes.plot([], [], "D", color="black", markerfacecolor="white", label="Laboratory")
    # The core is some fifty times the specimens' size: only logarithmic axes show both.
    if all(np.min(curve.get_ydata(), initial=1) > 0 for curve in axes.lines):
        axes.set(xscale="log", yscale="log")
        axes.set_ylim(bottom=0.5 * min(np.min(curve.get_ydata(), initial=np.inf) for curve in axes.lines))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    return axes


def interval_note(fits: list[Fit]) -> str:
    return (" and their 95 % intervals" if any(fit.numbers["runs"] > 1 for fit in fits)
            else ", each through a single run")


def size_law_past_peak(study: Study, slip: float, fits: list[Fit]) -> Plot:
    """Has no measured points, because a laboratory's table does not give their slip."""
    micrometres = f"{slip / SLIP.size:.4g}"
    axes = size_law_axes(study, fits, f"{micrometres} µm past the peak", matrix=0, laboratory=Laboratory())
    return Plot(f"past-peak-scaling-{micrometres}um",
                "Permeability against the inverse radius at equal slip past the peak, with the fits of "
                f"log K·R{interval_note(fits)}. The stars are the predicted core.", axes)


def size_law(study: Study, displacement: float, fits: list[Fit], laboratory: Laboratory) -> Plot:
    axes = size_law_axes(study, fits, f"u = {DISPLACEMENT.setting(displacement)}",
                         study.summary["matrix_permeability"], laboratory, displacement=displacement)
    return Plot(f"scaling-{displacement / DISPLACEMENT.size:.6g}um",
                "Permeability against the inverse radius at equal displacement, with the fits "
                f"K = K₀ + B/R{interval_note(fits)}. The stars are the predicted core.", axes)


def core_permeability(study: Study, laboratory: Laboratory) -> Plot:
    core = study.summary["predict_radius"]
    axes = canvas.new_axes(CONFINEMENT, PERMEABILITY, f"Predicted core, R = {RADIUS.setting(core)}")
    for style, (displacement, fits) in enumerate(by_state(study.fits, DISPLACEMENT).items()):
        low, middle, high = (np.array([fit.numbers[name] for fit in fits]) / PERMEABILITY.size
                             for name in ["predicted_low", "predicted", "predicted_high"])
        levels = [fit.numbers["effective_confinement"] / CONFINEMENT.size for fit in fits]
        axes.plot(levels, middle, label=f"u = {DISPLACEMENT.setting(displacement)}",
                  **canvas.marker(style) | canvas.line(style))
        axes.vlines(levels, np.where(low > 0, low, middle / 10), high, color=canvas.colour(style),
                    linewidth=1)
    canvas.overlay(axes, laboratory, CONFINEMENT, PERMEABILITY, radius=core)
    axes.set_xlim(0, 1.1 * axes.dataLim.x1 or 1)
    canvas.logarithmic_y(axes)
    bars = " The bars are 95 % intervals." * any(fit.numbers["runs"] > 1 for fit in study.fits)
    if any(fit.numbers["predicted_low"] <= 0 for fit in study.fits):
        bars += " One that reaches below 0 is cut off at a tenth of the prediction."
    return Plot("core-permeability", f"The permeability predicted for the core at equal displacement.{bars}",
                axes)


def past_peak_scaling(study: Study) -> Iterator[Plot]:
    for slip, fits in by_state(study.fits_past_peak, SLIP).items():
        yield size_law_past_peak(study, slip, fits)


def displacement_scaling(study: Study, laboratory: Laboratory) -> Iterator[Plot]:
    if study.fits:
        yield core_permeability(study, laboratory)
    for displacement, fits in by_state(study.fits, DISPLACEMENT).items():
        yield size_law(study, displacement, fits, laboratory)
