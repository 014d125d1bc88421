"""Sections through the specimen, and the width of the crack band."""
from collections.abc import Iterator

import matplotlib
import numpy as np
from matplotlib.colors import ListedColormap

from ..arrays import Array
from . import canvas
from .canvas import Plot
from .joints import has_joint
from .quantities import BAND_WIDTH, CRACK_OPENING, CRACK_SLIP, DIAMETER, DISPLACEMENT, TIME, Quantity
from .results import Run, Section, Trait
from .series import by_confinement, describe, examples

X, Y = Quantity("x", "x", "mm"), Quantity("y", "y", "mm")
# White for intact rock, then colours dark enough to show a hairline crack.
CRACKS = ListedColormap(["white", *matplotlib.colormaps["magma_r"](np.linspace(0.1, 1, 255))])
FIELDS = {CRACK_OPENING: CRACKS, CRACK_SLIP: CRACKS, Quantity("pressure", "Pore pressure", "MPa"): "cividis"}


def edges(centres: Array) -> list[float]:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0
    return [(centres[0] - half) / X.size, (centres[-1] + half) / X.size]


def moment(run: Run, section: Section) -> str:
    """When the section was taken. A programme can pass one displacement many times, so it goes by time."""
    by_displacement = Trait.STRENGTH in run.traits and not run.has_programme
    clock = DISPLACEMENT if by_displacement else TIME
    value = float(f"{section.numbers[clock.name] / clock.size:.3g}")
    known = run.has_several_stages and "stage" in section.numbers
    stage = f", in stage {section.numbers['stage']:.0f}" if known else ""
    return f"at a {clock.name} of {value:g} {clock.unit}{stage}"


def sections(runs: list[Run]) -> Iterator[Plot]:
    """The last frame of some runs, on one colour scale. A field that is zero throughout is left out."""
    for field, colours in FIELDS.items():
        shown = {run: values / field.size for run in examples(runs) if run.sections
                 and np.nan_to_num(values := run.sections[-1].fields.get(field.name, np.empty(0))).any()}
        if not shown:
            continue
        # A few loose fragments would otherwise take the whole scale.
        values = np.concatenate([image[np.isfinite(image) & (image != 0)] for image in shown.values()])
        low, high = np.percentile(values, [1, 99])
        low = 0 if colours is CRACKS else low
        for run, image in shown.items():
            section = run.sections[-1]
            axes = canvas.new_axes(X, X.called(section.upright_axis), describe(run))
            axes.figure.set_layout_engine("compressed")
            axes.grid(False)
            if np.ptp(section.z) > 1.3 * np.ptp(section.x):
                axes.locator_params("x", nbins=2, min_n_ticks=1)
            elif np.ptp(section.x) > 2 * np.ptp(section.z):
                axes.locator_params(nbins=4)
            axes.set_facecolor("#d9d9d9")
            axes.spines[:].set_visible(True)
            picture = axes.imshow(image, origin="lower", extent=(*edges(section.x), *edges(section.z)),
                                  cmap=colours, vmin=low, vmax=high, interpolation="none")
            axes.figure.colorbar(picture, label=field.heading, format="{x:.3g}",
                                 extend="max" if colours is CRACKS else "both")
            caption = f"{field.label} on the mid-plane, {moment(run, section)}."
            if field is CRACK_OPENING and BAND_WIDTH.name in section.numbers:
                caption += f" The band is {BAND_WIDTH.number(section.numbers[BAND_WIDTH.name])} µm wide."
            if field is CRACK_OPENING and has_joint(run):
                caption += " On a joint it is the hydraulic aperture."
            if Trait.BORE in run.traits:
                caption += " This cut is along the axis, so it misses a radial crack in any other direction."
            yield Plot(f"{run.kind}-section-{field.name.replace('_', '-')}-run{run.number}", caption, axes)


def last_band_width(run: Run) -> float | None:
    return run.sections[-1].numbers.get(BAND_WIDTH.name) if run.sections else None


def band_width(runs: list[Run]) -> Iterator[Plot]:
    widths = {run: width for run in runs if (width := last_band_width(run)) and "diameter" in run.summary}
    if len({run.size for run in widths}) < 2:
        return
    axes = canvas.new_axes(DIAMETER, BAND_WIDTH)
    for series in by_confinement(list(widths)):
        axes.plot([run.size / DIAMETER.size for run in series.runs],
                  [widths[run] / BAND_WIDTH.size for run in series.runs],
                  label=canvas.literal(series.label), **canvas.marker(series.style))
    axes.set(xlim=(0, 1.1 * axes.dataLim.x1), ylim=(0, 1.2 * axes.dataLim.y1))
    yield Plot(f"{runs[0].kind}-band-width", "The band's width in each run's last frame. The 1/R law assumes "
               "that it does not grow with the specimen.", axes)
