"""The core's permeability as a curve against the slip past the peak, and where it meets measured values."""
from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from . import canvas
from .canvas import Plot
from .measurements import Laboratory
from .quantities import CONFINEMENT, PERMEABILITY, RADIUS, SLIP
from .results import CoreCurve, Study

# Of more measured values than this at one confinement, only the least and the greatest are shown.
MOST_MEASURED = 6


def measured_values(study: Study, curve: CoreCurve, laboratory: Laboratory) -> list[float]:
    """The positive permeabilities measured on the study's core at the curve's confinement, least first."""
    _, permeability = laboratory.points(CONFINEMENT.name, PERMEABILITY.name,
                                        radius=study.summary["predict_radius"],
                                        effective_confinement=curve.confinement)
    values = np.unique(permeability[permeability > 0]).tolist()
    return values if len(values) <= MOST_MEASURED else [values[0], values[-1]]


def crossings(slip: Array, permeability: Array, level: float) -> list[float]:
    """The slips at which a curve has the value `level`, in order.

    Between two points log K is linear in the slip, as it is drawn. A NaN is a gap in the curve.
    """
    excess = np.log(permeability / level)
    before = np.flatnonzero(excess[:-1] * excess[1:] < 0)
    share = excess[before] / (excess[before] - excess[before + 1])
    return sorted([*(slip[before] + share * np.diff(slip)[before]), *slip[excess == 0]])


def slips_within_band(curve: CoreCurve, level: float) -> tuple[float, float] | None:
    """The least and the greatest slip at which the 95 % band holds `level`, or None if it never does."""
    slips = [*curve.slip[(curve.low <= level) & (level <= curve.high)],
             *crossings(curve.slip, curve.low, level), *crossings(curve.slip, curve.high, level)]
    return (min(slips), max(slips)) if slips else None


def core_against_slip(study: Study, laboratory: Laboratory, name_file: bool) -> Iterator[Plot]:
    """Draws nothing for a study that has no curve. With `name_file`, the caption names the study's file."""
    if not study.core_curves:
        return
    core = study.summary["predict_radius"]
    axes = canvas.new_axes(SLIP, PERMEABILITY, f"Predicted core, R = {RADIUS.setting(core)}")
    caption = "The permeability predicted for the core, from specimens at equal slip past their own peaks."
    caption += " The dots are the table's values." * bool(study.fits_past_peak)
    if any(np.isfinite(curve.low).any() for curve in study.core_curves):
        caption += " The bands are 95 % intervals."
    any_measured = False
    for curve in study.core_curves:
        style = study.confinements.index(curve.confinement)
        colour = canvas.colour(style)
        slip = curve.slip / SLIP.size
        axes.plot(slip, curve.predicted / PERMEABILITY.size, linewidth=1.5,
                  label=canvas.literal(f"σ′c = {CONFINEMENT.setting(curve.confinement)}"),
                  **canvas.line(style))
        tabled = np.isin(curve.slip, [fit.numbers["slip"] for fit in study.fits_past_peak
                                      if fit.numbers[CONFINEMENT.name] == curve.confinement])
        axes.scatter(slip[tabled], curve.predicted[tabled] / PERMEABILITY.size, color=colour, clip_on=False)
        axes.fill_between(slip, curve.low / PERMEABILITY.size, curve.high / PERMEABILITY.size, color=colour,
                          alpha=0.18, linewidth=0)
        for level in measured_values(study, curve, laboratory):
            any_measured = True
            axes.axhline(level / PERMEABILITY.size, color=colour, linewidth=0.7)
            met = np.array(crossings(curve.slip, curve.predicted, level)[:1])
            canvas.diamonds(axes, met / SLIP.size, np.full_like(met, level / PERMEABILITY.size), colour)
    if any_measured:
        axes.plot([], [], color="black", linewidth=0.7, label="Laboratory")
        caption += (" A horizontal line is a measured value in the colour of its confinement, and a diamond "
                    "marks where the curve meets it.")
    canvas.logarithmic_y(axes)
    axes.set_xlim(0, max(curve.slip[-1] for curve in study.core_curves) / SLIP.size or None)
    axes.yaxis.set(major_formatter="{x:g}")
    yield Plot("core-permeability-slip", caption + f" From {study.file}." * name_file, axes)
