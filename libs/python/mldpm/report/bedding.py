"""Strength and permeability against the dip of the bedding or of a joint."""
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


def naming(key: str, is_alone: bool) -> tuple[str, str, str]:
    """A dip's name in files, its label, and what dips."""
    section, number = key.split(".")[:2]
    subject = "joint" if section == "joint" else "bedding"
    if is_alone or section == "solid":
        return "dip", "Dip", subject
    if section == "joint":
        return f"joint-dip{number}", f"Dip of joint {number}", subject
    return f"dip{number}", f"Dip of family {number}", subject


def bedding(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    """The figures of each dip that differs between the runs, which are of one kind."""
    dips = dips_in(runs)
    for keys in dips:
        key = keys[0]
        name, label, subject = naming(key, is_alone=len(dips) == 1)
        sweep = Sweep(Quantity("dip", label, "°"), set(keys),
                      {run: run.resolved[key] for run in runs if key in run.resolved})
        if all_have(runs, Trait.STRENGTH):
            yield from trend(f"{name}-strength", f"The peak stress against the {subject}'s dip. At 0° it "
                             f"lies across the axis, and at 90° along it.{lower_bounds(list(sweep.values))}",
                             sweep, PEAK_STRESS, laboratory)
        yield from trend(f"{name}-permeability",
                         f"Permeability before any load, against the {subject}'s dip.",
                         sweep, INTACT_PERMEABILITY, laboratory)
