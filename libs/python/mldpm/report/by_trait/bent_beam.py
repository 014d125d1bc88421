"""A beam on two supports."""
import math
from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter

from .. import canvas
from ..canvas import Plot
from ..curves import curves, stress_of
from ..measurements import Laboratory
from ..quantities import DISPLACEMENT, PEAK_STRESS, Quantity
from ..results import Run
from ..series import by_specimen
from ..strength import lower_bounds

FORCE = Quantity("force", "Force", "N")
MOUTH_OPENING = Quantity("crack_mouth_opening", "Crack-mouth opening", "µm")
DEPTH = Quantity("height", "Depth of the beam", "mm")
SIZE_KEYS = {"specimen.size", "specimen.notch_depth", "specimen.notch_width", "test.span"}


def similar_to(beam: Run, runs: list[Run]) -> list[Run]:
    """The ratio of the two areas depends on the span and the notch over the depth, but not on the size."""
    def shape(run: Run) -> float:
        return run.checks["crack_area"] / run.checks["loaded_area"]
    return [run for run in runs if math.isclose(shape(run), shape(beam), rel_tol=0.02)]


def count_depths(runs: list[Run]) -> int:
    return len({DEPTH.exact(run.size) for run in runs})


def size_effect(runs: list[Run]) -> Plot:
    axes = canvas.new_axes(DEPTH, PEAK_STRESS.called("Nominal strength"))
    for series in by_specimen(runs, SIZE_KEYS):
        axes.loglog([run.size / DEPTH.size for run in series.runs],
                    [run.summary[PEAK_STRESS.name] / PEAK_STRESS.size for run in series.runs],
                    label=canvas.literal(series.label), **canvas.marker(series.style))
    depths = np.array([min(run.size for run in runs), max(run.size for run in runs)])
    first = np.mean([run.summary[PEAK_STRESS.name] for run in runs if run.size == depths[0]])
    for exponent, dashes, label in [(0, ":", "No size effect"), (-0.5, "--", "Slope −½")]:
        axes.plot(depths / DEPTH.size, first * (depths / depths[0])**exponent / PEAK_STRESS.size,
                  color="#444444", linewidth=1, linestyle=dashes, zorder=1, label=label)
    for axis in [axes.xaxis, axes.yaxis]:
        axis.set(major_locator=LogLocator(subs=(1, 1.5, 2, 3, 4, 5, 7)), major_formatter="{x:g}",
                 minor_formatter=NullFormatter())
    return Plot(f"{runs[0].kind}-size-effect", "Nominal strength of beams of one shape against their size. "
                "Notched ones lie between a strength criterion and linear fracture mechanics."
                + lower_bounds(runs), axes)


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("stress", "The nominal stress 3PS/(2bh²) against the load's displacement.",
                      DISPLACEMENT, stress_of(runs), runs, laboratory)
    yield from curves("crack-mouth-opening", "Force against the opening of the notch's mouth. On a plain "
                      "beam the gauge is as long as the beam is deep.", MOUTH_OPENING, FORCE, runs,
                      laboratory)
    similar = max((similar_to(run, runs) for run in runs), key=count_depths)
    if count_depths(similar) > 1:
        yield size_effect(similar)
