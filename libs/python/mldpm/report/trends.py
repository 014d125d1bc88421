"""One result of each run against a setting that the runs sweep."""
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from . import canvas
from .canvas import Plot
from .measurements import Laboratory
from .quantities import CONFINEMENT, Quantity
from .results import Run
from .series import Series, by_confinement, by_specimen


@dataclass
class Sweep:
    x: Quantity
    keys: set[str]  # of the case, which x stands for
    values: dict[Run, float]
    logarithmic: bool = False
    names: Sequence[str] = ()  # of a key that takes no numbers; the values are then places in this list

    def scale(self, axes: Axes) -> None:
        """Sets up the x axis, once all is drawn."""
        if self.names:
            axes.set_xticks(range(len(self.names)), [canvas.literal(name) for name in self.names])
            axes.set_xlim(-0.5, len(self.names) - 0.5)
        elif self.logarithmic and axes.dataLim.x1 >= 5 * axes.dataLim.x0:
            axes.set_xscale("log")
            if axes.dataLim.x1 <= 100 * axes.dataLim.x0:
                axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}",
                               minor_formatter=NullFormatter())


def alike(sweep: Sweep, runs: list[Run]) -> list[Series]:
    """Series whose members differ only in the swept setting and their seed."""
    specimens, levels = by_specimen(runs, sweep.keys), by_confinement(runs)
    if sweep.x.name == CONFINEMENT.name or len(levels) == 1:
        return specimens
    if len(specimens) == 1:
        return levels
    groups = [(f"{series.label}, {level.label}", members) for series in specimens for level in levels
              if (members := [run for run in series.runs if run in level.runs])]
    return [Series(label, style, members) for style, (label, members) in enumerate(groups)]


def trend(name: str, caption: str, sweep: Sweep, y: Quantity, laboratory: Laboratory,
          results: Mapping[Run, float] | None = None) -> Iterator[Plot]:
    """Drawn if the runs that have a result differ in x. By default the results are y in their summaries."""
    if results is None:
        results = {run: run.summary[y.name] for run in sweep.values if y.name in run.summary}
    x, runs = sweep.x, list(results)
    # A value that mldpm-run derives can differ by rounding alone.
    if len({f"{sweep.values[run]:.6g}" for run in runs}) < 2:
        return
    axes = canvas.new_axes(x, y)
    for series in alike(sweep, runs):
        axes.plot([sweep.values[run] / x.size for run in series.runs],
                  [results[run] / y.size for run in series.runs],
                  label=canvas.literal(series.label), **canvas.marker(series.style))
    canvas.overlay(axes, laboratory, x, y)
    sweep.scale(axes)
    if y.name.endswith("permeability"):
        canvas.logarithmic_y(axes)
    else:
        axes.set_ylim(min(0, axes.dataLim.y0), 1.1 * axes.dataLim.y1)
    yield Plot(f"{runs[0].kind}-{name}", caption, axes)
