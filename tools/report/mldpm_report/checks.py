"""How far the runs can be trusted: kinetic energy, the balances' remainders and the warnings."""
from collections.abc import Iterator

from .answer import numbers
from .laboratory import Laboratory
from .markup import Markup, folded, table, tag
from .quantities import Quantity
from .results import Results, Run

CHECKS = [Quantity("kinetic_energy_ratio", "Kinetic over elastic energy at the peak", "%", 1e-2),
          Quantity("energy_error", "Energy remainder over the external work", "%", 1e-2),
          Quantity("mass_error", "Fluid remainder over the fluid moved", "%", 1e-2),
          Quantity("debris_cells", "Loose cells")]
COSTS = [Quantity("steps", "Steps"), Quantity("wall_time", "Wall time", "s")]


def cell(check: Quantity, run: Run) -> str:
    return (check.number if check.unit else check.exact)(run.checks.get(check.name))


def warnings(results: Results, laboratory: Laboratory) -> list[str]:
    """Each text once, with the runs that gave it."""
    sources: dict[str, list[Run]] = {}
    for run in results.runs:
        for warning in run.warnings:
            sources.setdefault(warning, []).append(run)
    return ([f"Run{'s' * (len(runs) > 1)} {numbers(runs)}: {text}" for text, runs in sources.items()]
            + [f"{study.file}: {text}" for study in results.studies for text in study.warnings]
            + laboratory.warnings())


def checks(results: Results, doubts: list[str]) -> Iterator[Markup]:
    items = [tag("li", text) for text in doubts]
    if items:
        yield tag("ul", *items[:6], class_="warnings")
    else:
        yield tag("p", "No tool gave a warning.")
    if items[6:]:
        yield folded(f"{len(items) - 6} more", tag("ul", *items[6:], class_="warnings"))

    each = table("", ["Run", *(check.heading for check in CHECKS + COSTS)],
                 [[str(run.number), *(cell(check, run) for check in CHECKS + COSTS)]
                  for run in results.runs])
    if len(results.runs) <= 6:
        yield each
        return
    rows = []
    for check in CHECKS:
        if having := [run for run in results.runs if check.name in run.checks]:
            worst = max(having, key=lambda run: run.checks[check.name])
            rows.append([check.heading, cell(check, worst), str(worst.number)])
    yield table("The worst of all runs.", ["Check", "Largest", "Run"], rows)
    yield folded(f"Each of the {len(results.runs)} runs", each)
