"""One result of each run against a setting that the runs sweep."""
from collections.abc import Iterator
from dataclasses import dataclass

from matplotlib.ticker import LogLocator, NullFormatter

from . import canvas
from .canvas import Plot
from .laboratory import Laboratory
from .quantities import CONFINEMENT, Quantity
from .results import Run
from .series import Series, by_confinement, by_specimen


@dataclass
class Sweep:
    x: Quantity
    keys: set[str]  # of the case, which x stands for
    values: dict[Run, float]
    logarithmic: bool = False


def alike(sweep: Sweep, runs: list[Run]) -> list[Series]:
    """Series whose members differ only in the swept setting and their seed."""
    specimens, levels = by_specimen(runs, sweep.keys), by_confinement(runs)
    if sweep.x == CONFINEMENT or len(levels) == 1:
        return specimens
    if len(specimens) == 1:
        return levels
    groups = [(f"{series.label}, {level.label}", members) for series in specimens for level in levels
              if (members := [run for run in series.runs if run in level.runs])]
    return [Series(label, style, members) for style, (label, members) in enumerate(groups)]


def trend(name: str, caption: str, sweep: Sweep, y: Quantity, laboratory: Laboratory) -> Iterator[Plot]:
    """Drawn if the runs that have y in their summary differ in x."""
    x, runs = sweep.x, [run for run in sweep.values if y.name in run.summary]
    # A value that mldpm-run derives can differ by rounding alone.
    if len({f"{sweep.values[run]:.6g}" for run in runs}) < 2:
        return
    axes = canvas.new_axes(x, y)
    for series in alike(sweep, runs):
        axes.plot([sweep.values[run] / x.size for run in series.runs],
                  [run.summary[y.name] / y.size for run in series.runs],
                  label=canvas.literal(series.label), **canvas.marker(series.style))
    canvas.overlay(axes, laboratory, x, y)
    if sweep.logarithmic and axes.dataLim.x1 >= 5 * axes.dataLim.x0:
        axes.set_xscale("log")
        if axes.dataLim.x1 <= 100 * axes.dataLim.x0:
            axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}",
                           minor_formatter=NullFormatter())
    axes.set_ylim(min(0, axes.dataLim.y0), 1.1 * axes.dataLim.y1)
    yield Plot(f"{runs[0].kind}-{name}", caption, axes)
