"""What the first joint does during a run, and the water that passes through it or through boreholes."""
from collections.abc import Iterator

from . import canvas
from .canvas import Plot
from .programme import stage_note, time_axes
from .quantities import DISCHARGE, DISPLACEMENT, HYDRAULIC_APERTURE, TIME, Quantity
from .results import Run, Trait
from .series import describe, examples

MOTION = {"joint_slip": "Slip", "joint_dilation": "Dilation"}
STRESSES = {"joint_shear_stress": "Shear", "joint_normal_stress": "Effective normal"}
APERTURE = {"joint_hydraulic_aperture": "Hydraulic aperture"}
FLOWS = {"inflow": "Inlet", "outflow": "Outlet"}


def has_joint(run: Run) -> bool:
    return "joint_slip" in run.curves


def lines(run: Run, name: str, y: Quantity, labels: dict[str, str], caption: str) -> Iterator[Plot]:
    """The columns that `labels` names, unless all are 0. A programme can hold the end, so it goes by time."""
    if not any(run.curves[column].any() for column in labels):
        return
    x = DISPLACEMENT if Trait.STRENGTH in run.traits and not run.has_programme else TIME
    axes = time_axes(run, y) if x is TIME else canvas.new_axes(x, y, describe(run))
    for style, (column, label) in enumerate(labels.items()):
        axes.plot(run.curves[x.name] / x.size, run.curves[column] / y.size, label=label, **canvas.line(style))
    yield Plot(f"{run.kind}-{name}-run{run.number}", caption + stage_note(run), axes)


def joints(runs: list[Run]) -> Iterator[Plot]:
    for run in examples([run for run in runs if has_joint(run) or "borehole.1.port" in run.resolved]):
        if has_joint(run):
            yield from lines(run, "joint-slip", Quantity("", "Slip and dilation", "µm"), MOTION,
                             "How far the first joint's walls have slid and moved apart, in the mean.")
            yield from lines(run, "joint-stress", Quantity("", "Stress on the joint", "MPa"), STRESSES,
                             "The mean stresses on the first joint.")
            yield from lines(run, "joint-aperture", HYDRAULIC_APERTURE, APERTURE,
                             "The first joint's mean hydraulic aperture.")
        yield from lines(run, "port-flow", DISCHARGE, FLOWS, "The water that enters and leaves the specimen.")
