"""An injection's crack seen along the bore, with the stresses and the traces of the joints."""
import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from ..units import to_si
from . import canvas
from .canvas import Plot
from .injection_record import is_block, lateral_stresses, total_stress
from .quantities import CRACK_OPENING, STRESS
from .results import Run
from .sections import CRACKS, X, Y, edges, moment
from .series import describe

# The length of a stress's arrow, as a share of the specimen's longer side, for the greater stress.
ARROW = 0.14
# A set of joints with more traces than this would cover the picture.
MOST_TRACES = 200


def setting(run: Run, key: str, default: float = math.nan) -> float:
    """A number of the resolved case in SI units, or the default if the case has none."""
    value = to_si(run.resolved.get(key))
    return float(value) if isinstance(value, (int, float)) else default


def traces(run: Run, joint: str, reach: float) -> list[tuple[complex, complex]]:
    """The ends of the lines in which a joint's planes cut the section at half height.

    `joint` is a table's name, such as "joint.1". The ends are x + iy from the specimen's centre, and no
    farther from it than `reach`. The planes are those of `Plane` in libs/lattice/planes.h.
    """
    steepness = math.sin(math.radians(setting(run, f"{joint}.dip")))
    if abs(steepness) < 1e-9:
        return []
    across = np.exp(1j * math.radians(setting(run, f"{joint}.strike", 0)))
    offset, radius = setting(run, f"{joint}.offset", 0), setting(run, f"{joint}.radius", math.inf)
    levels = [offset]
    if spacing := setting(run, f"{joint}.spacing", 0):
        count = min(math.ceil(reach / spacing), MOST_TRACES // 2)
        levels = [offset % spacing + step * spacing for step in range(-count - 1, count + 1)]
    found = []
    for level in levels:
        distance = level / steepness
        # A disc's radius counts from the normal through the specimen's centre.
        if (square := min(radius**2 + level**2, reach**2) - distance**2) > 0:
            found.append((across * (distance - 1j * square**0.5), across * (distance + 1j * square**0.5)))
    return found


def add_stresses(axes: Axes, stresses: list[float], half_sides: list[float], names: list[str]) -> None:
    """Draws a pair of arrows for x and for y, the longer the greater the stress, and makes room for them."""
    longest = 2 * ARROW * max(half_sides)
    for stress, half, name, way in zip(stresses, half_sides, names, np.eye(2)):
        length = longest * (0.4 + 0.6 * stress / max(stresses)) if stress > 0 else 0
        for outwards in [way, -way] * (stress > 0):
            axes.annotate("", half * outwards, (half + length) * outwards, arrowprops={
                "arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0, "linewidth": 1})
        axes.text(*(half + length + 0.1 * longest) * way, f"{name}{STRESS.number(stress)} MPa", fontsize=8,
                  rotation=90 * way[0], ha="left" if way[0] else "center",
                  va="center" if way[0] else "bottom")
    axes.set(xlim=(-half_sides[0] - 1.1 * longest, half_sides[0] + 1.7 * longest),
             ylim=(-half_sides[1] - 1.1 * longest, half_sides[1] + 1.7 * longest))


def stress_names(along_x: float, along_y: float) -> list[str]:
    if math.isclose(along_x, along_y):
        return ["", ""]
    names = [r"$\sigma_\mathrm{h}$ = ", r"$\sigma_\mathrm{H}$ = "]
    return names if along_x < along_y else names[::-1]


def crack_in_plan(run: Run) -> Iterator[Plot]:
    plan = run.plan
    if plan is None or CRACK_OPENING.name not in plan.fields:
        return
    axes = canvas.new_axes(X, Y, describe(run))
    axes.figure.set_layout_engine("compressed")
    axes.grid(False)
    half_x, half_y = (float(np.ptp(edges(centres))) / 2 for centres in (plan.x, plan.z))
    opening = plan.fields[CRACK_OPENING.name] / CRACK_OPENING.size
    cracks = opening[np.nan_to_num(opening) > 0]
    picture = axes.imshow(opening, origin="lower", extent=(-half_x, half_x, -half_y, half_y), cmap=CRACKS,
                          vmin=0, vmax=np.percentile(cracks, 99) if cracks.size else 1, interpolation="none")
    if cracks.size:
        axes.figure.colorbar(picture, label=CRACK_OPENING.heading, format="{x:.3g}", extend="max")
    outline = (Rectangle((-half_x, -half_y), 2 * half_x, 2 * half_y) if is_block(run)
               else Circle((0, 0), half_x))
    bore = Circle((0, 0), setting(run, "specimen.bore_diameter") / 2 / X.size, zorder=3)
    for patch, face in [(outline, "none"), (bore, "#d9d9d9")]:
        patch.set(facecolor=face, edgecolor="black", linewidth=0.6)
        axes.add_patch(patch)

    joints = [key.removesuffix(".dip") for key in run.resolved
              if key.startswith("joint.") and key.endswith(".dip")]
    unseen = ""
    for number, joint in enumerate(joints, 1):
        lines = np.array(traces(run, joint, math.hypot(half_x, half_y) * X.size)) / X.size
        for ends in lines:
            line, = axes.plot(ends.real, ends.imag, color=canvas.colour(2 * (number - 1)), linewidth=0.8,
                              linestyle=(0, (3, 3)), label=f"Joint {number}")
            line.set_clip_path(outline)
        if not lines.size:
            unseen += f" Joint {number} does not cross this section."

    row = np.abs(run.curves["time"] - plan.numbers["time"]).argmin()
    stresses = [float(stress[row]) for stress in lateral_stresses(run)]
    add_stresses(axes, stresses, [half_x, half_y], stress_names(*stresses))
    axial = total_stress(run, setting(run, "test.axial_confinement"))[row]
    caption = (f"The crack in plan at half height, when it is widest open, {moment(run, plan)}. The arrows "
               "are total stresses. ")
    caption += ("The ends are held, in plane strain." if math.isnan(axial)
                else f"The ends bear {STRESS.number(axial)} MPa.")
    caption += " On a joint the opening is the hydraulic aperture." * bool(joints) + unseen
    yield Plot(f"{run.kind}-plan-run{run.number}", caption, axes)
