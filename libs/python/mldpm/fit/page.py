"""The report of a fit: measured against simulated, with the fitted and the predicted rows told apart."""
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..case import Case
from ..report import canvas
from ..report.canvas import Plot
from ..report.document import document, gallery
from ..report.markup import table, tag
from ..report.quantities import CONFINEMENT, STRESS, Quantity
from . import summary
from .calibration import Result
from .comparison import groups_of, simulated_curve
from .targets import PEAK, RESIDUAL, Curve, Target
from .understood import SHOWN, shown_as


def style_of(target: Target) -> dict[str, Any]:
    """A fitted row is filled and blue, and a predicted one open and red, which also holds in grey."""
    colour = canvas.colour(0 if target.is_fitted else 1)
    return {"color": colour, "markerfacecolor": colour if target.is_fitted else "white", "linestyle": "none",
            "marker": "s" if target.quantity == RESIDUAL else "o", "markersize": 5}


def use_of(target: Target) -> str:
    return "fitted" if target.is_fitted else "predicted"


def ratios(result: Result) -> Plot:
    """Quantities of all dimensions share one axis as ratios."""
    groups = [group for group in groups_of(list(result.simulated)) if group.mean]
    axes = canvas.new_axes(Quantity("", "Over the measured mean"), Quantity("", ""))
    axes.figure.set_size_inches(1.3 * canvas.WIDTH, 0.8 + 0.2 * len(groups))
    axes.axvline(1, color="black", linewidth=0.7)
    for place, group in enumerate(groups):
        if len(group.targets) > 1:
            axes.plot([one.measured / group.mean for one in group.targets], [place] * len(group.targets), "|",
                      color="#777777", label="Measured")
        axes.plot(result.simulated[group.first].value / group.mean, place,
                  label=use_of(group.first).capitalize(), **style_of(group.first) | {"marker": "o"})
    names = [re.sub("^the | stress", "", group.first.name).replace(" in ", ", ") for group in groups]
    axes.set_yticks(range(len(groups)), [name[0].upper() + name[1:] for name in names])
    reach = max(0.1, 1.1 * np.abs(axes.dataLim.intervalx - 1).max())
    axes.set(ylim=(len(groups) - 0.4, -0.6), xlim=(max(1 - reach, min(0, axes.dataLim.x0)), 1 + reach))
    axes.locator_params("x", nbins=4)
    return Plot("fit-ratios",
                "Each simulated value over the measured one. Only the predicted rows test the model.", axes)


def envelopes(result: Result) -> Iterator[Plot]:
    for kind, dip in dict.fromkeys((target.specimen, target.dip) for target in result.simulated):
        targets = [one for one in result.simulated
                   if (one.specimen, one.dip) == (kind, dip) and one.quantity in (PEAK, RESIDUAL)]
        if len({target.confinement for target in targets}) < 2:
            continue
        title = kind if dip is None else f"{kind} at {dip:g} degrees"
        axes = canvas.new_axes(CONFINEMENT, STRESS, title.capitalize())
        for group in sorted(groups_of(targets),
                            key=lambda one: (one.first.quantity, not one.first.is_fitted)):
            target, level = group.first, group.first.confinement / CONFINEMENT.size
            name = "Peak" if target.quantity == PEAK else "Residual"
            axes.plot([level] * len(group.targets), [one.measured / STRESS.size for one in group.targets],
                      "+" if target.quantity == PEAK else "x",
                      color="#555555", markersize=6 if target.quantity == PEAK else 4, markeredgewidth=0.7,
                      zorder=3, label=f"{name}, measured")
            axes.plot(level, result.simulated[target].value / STRESS.size, label=f"{name}, {use_of(target)}",
                      **style_of(target))
        axes.set_ylim(min(0, axes.dataLim.y0), 1.08 * axes.dataLim.y1)
        yield Plot(f"fit-{title.replace(' ', '-')}-strength",
                   "The measured and the simulated strengths against the confinement.", axes)


def permeabilities(result: Result) -> Iterator[Plot]:
    """A plot for each dip, with a colour for each pore pressure, to two figures."""
    for dip in dict.fromkeys(target.dip for target in result.simulated if target.cell):
        levels = {one: float(f"{one.cell.pore_pressure / STRESS.size:.2g}")
                  for one in sorted(result.simulated, key=result.confinement_of)
                  if one.cell and one.dip == dip}
        y = shown_as(min(levels, key=lambda one: one.measured))
        title = "permeability" if dip is None else f"permeability at {dip:g} degrees"
        axes = canvas.new_axes(CONFINEMENT, y, title.capitalize())
        for style, level in enumerate(sorted(set(levels.values()))):
            places = {one: result.confinement_of(one) / CONFINEMENT.size
                      for one in levels if levels[one] == level}
            axes.plot([*places.values()], [result.simulated[one].value / y.size for one in places],
                      label=f"p = {level:g} MPa", marker="+", markersize=4, **canvas.line(style))
            for one, place in places.items():
                axes.plot(place, one.measured / y.size, "o", markersize=4, color=canvas.colour(style),
                          markerfacecolor=canvas.colour(style) if one.is_fitted else "white")
        canvas.logarithmic_y(axes)
        yield Plot(f"fit-{title.replace(' ', '-')}",
                   "The permeability at each pore pressure. Lines join the simulated values. Circles are "
                   "measured: filled ones were fitted, and open ones are predicted.", axes)


def curve_plot(result: Result, target: Target, curve: Curve) -> Plot:
    x, y = SHOWN[curve.x_name], SHOWN[curve.y_name]
    axes = canvas.new_axes(x, y,
                           f"{target.kind.capitalize()}, σ′c = {CONFINEMENT.setting(target.confinement)}")
    axes.plot(curve.x / x.size, curve.y / y.size, color="black", linewidth=0.9, label="Measured")
    for run in result.simulated[target].runs:
        across, up = simulated_curve(curve, run)
        shown = across <= 1.05 * curve.x[-1]
        axes.plot(across[shown] / x.size, up[shown] / y.size, label=use_of(target).capitalize(),
                  **canvas.line(0 if target.is_fitted else 1))
    if curve.y_name == "permeability":
        canvas.logarithmic_y(axes)
    return Plot(f"fit-curve-line{target.line}", f"The curve in {curve.file}.", axes)


def size_of(specimen: Case) -> str:
    if specimen["specimen.diameter"].applies:
        return f"D = {specimen['specimen.diameter'].plain}, H = {specimen['specimen.height'].plain}"
    return (specimen["specimen.size"].text or specimen["specimen.file"].plain).replace('"', "")


def results(result: Result) -> Iterator[str]:
    if count := len(result.warnings):
        yield tag("p", tag("a", f"{count} warning{'s' * (count > 1)}", href="#checks"), class_="alert")
    yield table("The fitted keys. A standard error takes more measurements than keys.",
                summary.KEY_HEADINGS, summary.key_rows(result))
    yield table("Measured and simulated. The fit did not see the predicted rows. Repeats are given as "
                "mean ± standard deviation.", summary.ROW_HEADINGS, summary.group_rows(result))


def checks(result: Result) -> Iterator[str]:
    warnings = [tag("li", text) for text in result.warnings]
    yield tag("ul", *warnings, class_="warnings") if warnings else tag("p", "The fit gave no warning.")
    yield from (tag("p", f"{note}.", class_="caption") for note in result.choice.notes[1:])
    yield table("The specimens.", ["Test", "Size", "Water", "Seeds"],
                [[kind, size_of(case), case["test.drainage"].plain, str(result.seeds)]
                 for kind, case in result.specimens.items()])


def page(result: Result, table_file: str, version: str) -> str:
    plots = [ratios(result), *envelopes(result), *permeabilities(result),
             *(curve_plot(result, target, target.curve) for target in result.simulated if target.curve)]
    note = f"Written by mldpm-fit {version}, after {result.runs} runs. σ′c is the effective confinement."
    return document(f"Calibration to {table_file}", note,
                    {"Results": list(results(result)),
                     "Figures": [gallery([canvas.render(plot, []) for plot in plots])],
                     "Checks": list(checks(result)),
                     "Case": [tag("pre", summary.case_text(result, table_file, version))]},
                    unfolded=4)
