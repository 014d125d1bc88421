"""The energy balance and the fluid balance, each of the run in which it closes worst."""
from collections.abc import Iterator

import numpy as np

from . import canvas
from .canvas import Plot
from .quantities import TIME, Quantity
from .results import Run
from .series import describe

ENERGY = {"Work put in": ["external_work", "fluid_work"], "Dissipated": ["dissipated_energy"],
          "Elastic": ["elastic_energy"], "Kinetic": ["kinetic_energy"], "Damping": ["damping_work"],
          "Platens": ["contact_work"]}
FLUID = {"Supplied": ["fluid_supplied"], "Stored": ["fluid_stored"]}


def balance(runs: list[Run], name: str, error: str, y: Quantity,
            entries: dict[str, list[str]]) -> Iterator[Plot]:
    """The balance of the run whose summary has the largest `error`.

    Each of `entries` is a label and the columns that add up to it. The first is what came in, and the
    others are where it went.
    """
    needed = {column for columns in entries.values() for column in columns}
    runs = [run for run in runs if error in run.checks and needed <= run.curves.keys()]
    if not runs:
        return
    run = max(runs, key=lambda run: run.checks[error])
    axes = canvas.new_axes(TIME, y, describe(run))
    sums = [np.sum([run.curves[column] for column in columns], axis=0) / y.size
            for columns in entries.values()]
    for style, (label, values) in enumerate(zip(entries, sums)):
        axes.plot(run.curves["time"], values, label=label, **canvas.line(style))
    axes.plot(run.curves["time"], sums[0] - sum(sums[1:]), color="black", linewidth=0.8, label="Remainder")
    which = " of the run with the largest remainder" * (len(runs) > 1)
    remark = ""
    if name == "fluid" and "fluid_moved" in run.curves:
        # Far more water passes through a crack than stays in it, and the remainder is a share of all of it.
        axes.plot(run.curves["time"], run.curves["fluid_moved"] / y.size, label="Moved", **canvas.line(2))
        remark = " Supplied is the inflow less the outflow, and moved is all that has changed place."
    whole = "what moved" if name == "fluid" else "the work"
    remark += f" The remainder is {run.checks[error]:.1e} of {whole}."
    yield Plot(f"ledger-{name}", f"The {name} balance{which}.{remark}", axes)


def balances(runs: list[Run]) -> Iterator[Plot]:
    yield from balance(runs, "energy", "energy_error", Quantity("", "Energy", "µJ"), ENERGY)
    yield from balance(runs, "fluid", "mass_error", Quantity("", "Fluid volume", "nL"), FLUID)
