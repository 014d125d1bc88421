"""The cracks of a run's last frame in three dimensions, and their opening and flow over a shear plane."""
from collections.abc import Iterator

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from ..arrays import Array
from . import canvas
from .canvas import Plot
from .quantities import CRACK_OPENING, Quantity
from .results import Layers, Run
from .sections import X, Y, edges, moment
from .series import describe, examples

# Moreland's colours keep their hue under shading.
OPENINGS = matplotlib.colormaps["coolwarm"]
# A few loose cells would otherwise take the whole colour scale.
TOP_PERCENTILE = 98
# The share of its light that a surface has when it faces away from the lamp.
AMBIENT_CRACK, AMBIENT_WALL = 0.4, 0.8
WALL_OPACITY = 0.07
FLUX = Quantity("", "Flow over its mean")


def thickened(line: Array) -> Array:
    """From 0 to 1: a soft line a few pixels wide."""
    for axis in (0, 1):
        line = line + 0.6 * (np.roll(line, 1, axis) + np.roll(line, -1, axis))
    return np.minimum(line, 1)


def painted(view: Layers, colours: ScalarMappable) -> Array:
    """Red, green and blue: the far wall, the cracks in front of it, and the near wall as a veil over both."""
    near, inside, opening = (view.arrays[name] for name in ["near_wall", "inside", "crack_opening"])
    cracked = np.isfinite(opening)
    light = inside[..., None] / 255
    picture = np.where(cracked[..., None],
                       colours.to_rgba(np.nan_to_num(opening) / CRACK_OPENING.size)[..., :3]
                       * (AMBIENT_CRACK + (1.08 - AMBIENT_CRACK) * light),
                       np.array([0.95, 0.96, 0.98]) * (AMBIENT_WALL + (1 - AMBIENT_WALL) * light))
    picture[inside == 0] = 1
    veil = WALL_OPACITY * (near > 0)[..., None]
    picture = (1 - veil) * picture + veil * (0.6 + 0.4 * near[..., None] / 255)
    ink = 0.7 * thickened(view.arrays["outline"])[..., None]
    return np.clip((1 - ink) * picture + ink * 0.25, 0, 1)


def add_scale_bar(axes: Axes, pixel_size: float, columns: int) -> None:
    """About a fifth as long as the picture is wide, below its left corner."""
    most = columns * pixel_size / 4
    length = max(step * 10.0**np.floor(np.log10(most / step)) for step in (1, 2, 5))
    below = -0.05 * columns
    axes.plot([0, length / pixel_size], [below, below], color="black", linewidth=1.2, solid_capstyle="butt")
    axes.annotate(X.setting(length), (length / pixel_size, below), xytext=(3, 0), textcoords="offset points",
                  verticalalignment="center", fontsize=8)


def view_3d(run: Run, view: Layers) -> Iterator[Plot]:
    openings = view.arrays["crack_opening"]
    if not np.isfinite(openings).any():
        return
    top = np.nanpercentile(openings, TOP_PERCENTILE) or view.numbers["least_jump"]
    colours = ScalarMappable(Normalize(0, top / CRACK_OPENING.size), OPENINGS)
    axes = canvas.new_axes(X, X, describe(run))
    rows, columns = openings.shape
    axes.figure.set_size_inches(canvas.WIDTH, np.clip(0.8 * canvas.WIDTH * rows / columns, 1.8, 4))
    axes.set_axis_off()
    axes.imshow(painted(view, colours), origin="lower", interpolation="antialiased")
    add_scale_bar(axes, view.numbers["pixel_size"], columns)
    axes.figure.colorbar(colours, ax=axes, label=CRACK_OPENING.heading, extend="max", shrink=0.7, aspect=16)
    least = CRACK_OPENING.number(view.numbers["least_jump"])
    yield Plot(
        f"{run.kind}-crack-3d-run{run.number}",
        f"The cracks inside the undeformed specimen, {moment(run, run.sections[-1])}. Facets that have "
        f"opened and slid by less than {least} µm are left out.", axes)


def plane_axes(run: Run, plane: Layers, values: Array, quantity: Quantity, colours: str, low: float) -> Axes:
    axes = canvas.new_axes(Y, Quantity("z", "z", "mm"), describe(run))
    axes.figure.set_layout_engine("compressed")
    axes.grid(False)
    axes.spines[:].set_visible(True)
    picture = axes.imshow(values, origin="lower",
                          extent=(*edges(plane.arrays["y"]), *edges(plane.arrays["z"])), cmap=colours,
                          vmin=low, vmax=np.percentile(values, 99.5), interpolation="bicubic")
    axes.figure.colorbar(picture, label=quantity.heading, extend="both" if low else "max")
    axes.set_autoscale_on(False)
    return axes


def plane_maps(run: Run, plane: Layers) -> Iterator[Plot]:
    fields, when = plane.arrays, moment(run, run.sections[-1])
    if (opening := fields["opening"] / CRACK_OPENING.size).any():
        axes = plane_axes(run, plane, opening, CRACK_OPENING, "magma", float(np.percentile(opening, 0.5)))
        yield Plot(
            f"{run.kind}-map-opening-run{run.number}",
            f"The opening over the shear plane, {when}: the volume of all cracks behind each point, per "
            "area.", axes)
    if "flow_z" in fields and (flux := np.hypot(fields["flow_y"], fields["flow_z"], dtype=float)).any():
        mean = flux.mean()
        axes = plane_axes(run, plane, flux / mean, FLUX, "YlGnBu", 0)
        y, z = fields["y"] / X.size, fields["z"] / X.size
        axes.streamplot(y, z, fields["flow_y"] / mean, fields["flow_z"] / mean, density=0.9, linewidth=0.35,
                        color="#333333", arrowsize=0.45)
        # Arrows cannot be drawn into the page's picture, and half of them show the direction as well.
        for arrow in axes.patches[::2]:
            arrow.remove()
        yield Plot(
            f"{run.kind}-map-flow-run{run.number}",
            f"The discharge per width over the shear plane, {when}, with streamlines. The dark bands are "
            f"channels. Its mean is {mean / 1e-6:.3g} mm²/s.", axes)


def crack_pictures(runs: list[Run]) -> Iterator[Plot]:
    for run in examples(runs):
        if run.view and run.sections:
            yield from view_3d(run, run.view)
        if run.shear_plane and run.sections:
            yield from plane_maps(run, run.shear_plane)
