"""The fracture's law as mldpm-scale has evaluated it: its table, its formula and its two figures."""
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ..arrays import Columns
from . import canvas
from .canvas import Plot
from .markup import Markup, table, tag
from .measurements import Laboratory
from .quantities import (CONDUCTIVITY, CONFINEMENT, EFFECTIVE_STRESS, HYDRAULIC_APERTURE, PERMEABILITY, PLAIN,
                         RADIUS, SLIP, Quantity)
from .results import Law, Study
from .run_tables import spread

FIELD_CONDUCTIVITY = Quantity(CONDUCTIVITY.name, CONDUCTIVITY.label, "mD·ft")
LIMITS = ["transmissivity_low", "transmissivity_high"]
# A simulated point is drawn beside the law if its slip is within this share of the law's.
SAME_SLIP = 0.01


def law_table(study: Study, law: Law, laboratory: Laboratory) -> Markup:
    core, answer = study.summary["predict_radius"], law.answer
    rows = []
    for row, stress in enumerate(answer["effective_stress"]):
        _, measured = laboratory.points(CONFINEMENT.name, PERMEABILITY.name, radius=core,
                                        effective_confinement=stress)
        conductivity = answer[CONDUCTIVITY.name][row]
        rows.append([EFFECTIVE_STRESS.rounded(stress), tag("strong", CONDUCTIVITY.number(conductivity)),
                     CONDUCTIVITY.span(*(answer[limit][row] for limit in LIMITS)),
                     FIELD_CONDUCTIVITY.number(conductivity),
                     HYDRAULIC_APERTURE.number(answer[HYDRAULIC_APERTURE.name][row]),
                     PERMEABILITY.number(answer["core_permeability"][row]),
                     spread(PERMEABILITY, measured.tolist())])
    return table("", [EFFECTIVE_STRESS.heading, CONDUCTIVITY.heading, "95 % interval (mD·m)",
                      FIELD_CONDUCTIVITY.heading, HYDRAULIC_APERTURE.heading, "Core (mD)",
                      "Measured core (mD)"], rows)


def law_notes(study: Study, law: Law) -> Iterator[Markup]:
    """The formula, the range in which it holds, and what the table's columns mean."""
    numbers = law.numbers
    closure = EFFECTIVE_STRESS.number(numbers.get("closure_stress"))
    formula = (f"({HYDRAULIC_APERTURE.number(numbers['initial_aperture'])} µm + "
               f"{PLAIN.number(numbers['aperture_per_slip'])} × slip)"
               + f" / (1 + effective stress / {closure} MPa)" * (closure != "–"))
    if numbers["form_fits"]:
        yield tag("p", "Hydraulic aperture = ", tag("strong", formula), id="formula")
    else:
        yield tag("p", "No formula is given, because it fits badly. The table follows the simulated points.")
    slips, stresses = law.against_slip["slip"], law.against_stress["effective_stress"]
    text = (f"The law was fitted on slips of {SLIP.span(slips.min(), slips.max())} µm and effective stresses "
            f"of {EFFECTIVE_STRESS.span(stresses.min(), stresses.max())} MPa, with a misfit of "
            f"{100 * numbers['misfit']:.0f} % in aperture. ")
    if "hysteresis" in numbers:
        text += f"After unloading, the aperture is {100 * numbers['hysteresis']:.0f} % of the law's. "
    yield tag("p", text, "Conductivity is permeability times width, or the aperture cubed over 12. The core "
              f"has a radius of {RADIUS.setting(study.summary['predict_radius'])} and one such fracture "
              "along its axis. A measured core may have slipped by another amount.", class_="caption")


def draw_law(axes: Axes, x: Quantity, values: Columns, rows: NDArray, style: int, label: str) -> None:
    """A line through these rows of the law's values, in their order, with its band."""
    across = values[x.name][rows] / x.size
    middle, low, high = (values[name][rows] / CONDUCTIVITY.size for name in [CONDUCTIVITY.name, *LIMITS])
    axes.plot(across, middle, linewidth=1.5, label=label, **canvas.line(style))
    axes.fill_between(across, low, high, color=canvas.colour(style), alpha=0.18, linewidth=0)


def draw_points(axes: Axes, x: Quantity, values: Columns, rows: NDArray, **style: object) -> None:
    if rows.any():
        axes.plot(values[x.name][rows] / x.size, values[CONDUCTIVITY.name][rows] / CONDUCTIVITY.size, **style)


def against_stress(law: Law) -> Plot:
    slip = law.numbers["slip"]
    axes = canvas.new_axes(EFFECTIVE_STRESS, CONDUCTIVITY, f"After {SLIP.rounded(slip)} µm of slip")
    # With the table's rows among its own, the line passes through them even where it has a kink.
    values = {name: np.concatenate([law.against_stress[name], law.answer[name]])
              for name in [EFFECTIVE_STRESS.name, CONDUCTIVITY.name, *LIMITS]}
    draw_law(axes, EFFECTIVE_STRESS, values, np.argsort(values[EFFECTIVE_STRESS.name]), 0, "Law")
    draw_points(axes, EFFECTIVE_STRESS, law.answer, law.answer["slip"] > 0, **canvas.marker(0))
    near, first = abs(law.points["slip"] - slip) <= SAME_SLIP * slip, law.points["first_loading"] != 0
    for rows, marker, label in [(near & first, "+", "Simulated"), (near & ~first, "x", "Unloaded")]:
        draw_points(axes, EFFECTIVE_STRESS, law.points, rows, color="#444444", marker=marker,
                    linestyle="none", label=label)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    return Plot("conductivity-stress", "The dots are the table's values."
                + " The band is the 95 % interval." * law.has_interval, axes)


def against_slip(law: Law) -> Plot:
    axes = canvas.new_axes(SLIP, CONDUCTIVITY)
    levels, points = law.answer["effective_stress"], law.points
    nearest = abs(points["effective_stress"][:, None] - levels).argmin(axis=1)
    for style, level in enumerate(levels):
        draw_law(axes, SLIP, law.against_slip, law.against_slip["effective_stress"] == level, style,
                 f"{EFFECTIVE_STRESS.rounded(level)} MPa")
        draw_points(axes, SLIP, points, (nearest == style) & (points["first_loading"] != 0),
                    **canvas.marker(style))
    canvas.logarithmic_y(axes)
    return Plot("conductivity-slip", "The fracture's law at each effective stress, and the simulated points "
                "that it was fitted to." + " The bands are 95 % intervals." * law.has_interval, axes)


def law_plots(study: Study) -> Iterator[Plot]:
    if study.law:
        yield against_stress(study.law)
        yield against_slip(study.law)
