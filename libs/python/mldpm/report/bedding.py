"""Strength and permeability against the dip of the bedding."""
from collections.abc import Iterator

from .canvas import Plot
from .measurements import Laboratory
from .quantities import INTACT_PERMEABILITY, PEAK_STRESS, Quantity
from .results import Run, Trait, all_have
from .strength import lower_bounds
from .trends import Sweep, trend


def dips_in(runs: list[Run]) -> list[list[str]]:
    """The keys that give a dip. Those that agree in every run are one, and the rock's own comes last."""
    keys = dict.fromkeys(key for run in runs for key in run.resolved if key.endswith(".dip"))
    together: dict[tuple[float | None, ...], list[str]] = {}
    for key in sorted(keys, key=lambda key: key == "solid.dip"):
        together.setdefault(tuple(run.resolved.get(key) for run in runs), []).append(key)
    return list(together.values())


def bedding(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    """The figures of each dip that differs between the runs, which are of one kind."""
    dips = dips_in(runs)
    for keys in dips:
        key, name, label = keys[0], "dip", "Dip"
        if len(dips) > 1 and key != "solid.dip":
            family = key.split(".")[1]
            name, label = f"dip{family}", f"Dip of family {family}"
        sweep = Sweep(Quantity("dip", label, "°"), set(keys),
                      {run: run.resolved[key] for run in runs if key in run.resolved})
        if all_have(runs, Trait.STRENGTH):
            yield from trend(f"{name}-strength", "The peak stress against the bedding's dip. At 0° it lies "
                             f"across the axis, and at 90° along it.{lower_bounds(list(sweep.values))}",
                             sweep, PEAK_STRESS, laboratory)
        yield from trend(f"{name}-permeability", "Permeability before any load, against the bedding's dip.",
                         sweep, INTACT_PERMEABILITY, laboratory)
