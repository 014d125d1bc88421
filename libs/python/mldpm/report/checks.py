"""How far the runs can be trusted: kinetic energy, the balances' remainders, warnings and doubts."""
from collections.abc import Iterator

from .answer import numbers, place_of
from .markup import Markup, folded, table, tag
from .measurements import Laboratory
from .quantities import Quantity
from .results import Results, Run

CHECKS = [Quantity("kinetic_energy_ratio", "Kinetic over elastic energy at the peak", "%"),
          Quantity("energy_error", "Energy remainder over the external work", "%"),
          Quantity("mass_error", "Fluid remainder over the fluid moved", "%"),
          Quantity("debris_cells", "Loose cells")]
COSTS = [Quantity("steps", "Steps"), Quantity("wall_time", "Wall time", "s")]
# A list of warnings or of doubts shows this many, and folds the rest away.
MOST_UNFOLDED = 6


def cell(check: Quantity, run: Run) -> str:
    return (check.number if check.unit else check.exact)(run.checks.get(check.name))


def name_runs(runs: list[Run]) -> str:
    return f"Run{'s' * (len(runs) > 1)} {numbers(runs)}"


def warnings(results: Results, laboratory: Laboratory) -> list[str]:
    """The studies' warnings, which bear on the prediction, and then each of the runs' texts once."""
    sources: dict[str, list[Run]] = {}
    for run in results.runs:
        for warning in run.warnings:
            sources.setdefault(warning, []).append(run)
    return ([f"{study.file}: {text}" for study in results.studies for text in study.warnings]
            + [f"{name_runs(runs)}: {text}" for text, runs in sources.items()]
            + laboratory.warnings())


def doubts(results: Results) -> list[str]:
    """Each doubt about a sample once, with the runs that have it."""
    sources: dict[tuple[str, str], list[Run]] = {}
    for run in results.runs:
        for place_and_text in dict.fromkeys((place_of(doubt), doubt.text) for doubt in run.doubts):
            sources.setdefault(place_and_text, []).append(run)
    return [f"{name_runs(runs)} at {place}: {text}" for (place, text), runs in sources.items()]


def alert(warned: list[str], doubted: list[str]) -> str:
    """A line that points to the warnings and the doubts, or nothing if there are none."""
    counts = [f"{len(texts)} {noun}s" if texts[1:] else noun
              for noun, texts in [("warning", warned), ("doubt", doubted)] if texts]
    if not counts:
        return ""
    return tag("p", "Read the ", tag("a", " and the ".join(counts), href="#checks"),
               " before you use these results.", class_="alert")


def listed(texts: list[str]) -> Iterator[Markup]:
    items = [tag("li", text) for text in texts]
    yield tag("ul", *items[:MOST_UNFOLDED], class_="warnings")
    if rest := items[MOST_UNFOLDED:]:
        yield folded(f"{len(rest)} more", tag("ul", *rest, class_="warnings"))


def checks(results: Results, warned: list[str], doubted: list[str]) -> Iterator[Markup]:
    yield from listed(warned) if warned else [tag("p", "No tool gave a warning.")]
    if doubted:
        yield tag("div", tag("h3", "Doubts about the samples"), *listed(doubted), id="doubts")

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
