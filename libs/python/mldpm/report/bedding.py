"""Strength and permeability against the dip of the bedding."""
from collections.abc import Iterator

from .canvas import Plot
from .measurements import Laboratory
from .quantities import INTACT_PERMEABILITY, PEAK_STRESS, Quantity
from .results import Run, Trait, all_have
from .strength import lower_bounds
from .trends import Sweep, trend


def bedding(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    """The figures of each family of layers whose dip differs between the runs, which are of one kind."""
    keys = dict.fromkeys(key for run in runs for key in run.resolved if key.endswith(".dip"))
    for key in keys:
        family = key.split(".")[1]
        dip = Quantity("dip", f"Dip of family {family}" if len(keys) > 1 else "Dip", "°")
        sweep = Sweep(dip, {key}, {run: run.resolved[key] for run in runs if key in run.resolved})
        name = f"dip{family}" if len(keys) > 1 else "dip"
        if all_have(runs, Trait.STRENGTH):
            yield from trend(f"{name}-strength", "The peak stress against the layers' dip. At 0° they lie "
                             f"across the axis, and at 90° along it.{lower_bounds(list(sweep.values))}",
                             sweep, PEAK_STRESS, laboratory)
        yield from trend(f"{name}-permeability", "Permeability before any load, against the layers' dip.",
                         sweep, INTACT_PERMEABILITY, laboratory)
