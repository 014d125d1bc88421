"""How far the runs can be trusted: kinetic energy, the balances' remainders, warnings and doubts."""
from collections.abc import Iterator

from .markup import Markup, folded, table, tag
from .measurements import Laboratory
from .quantities import Quantity
from .results import Method, Results, Run, Study
from .run_tables import numbers, place_of

CHECKS = [Quantity("kinetic_energy_ratio", "Kinetic over elastic energy at the peak", "%"),
          Quantity("energy_error", "Energy remainder over the external work", "%"),
          Quantity("mass_error", "Fluid remainder over the fluid moved", "%"),
          Quantity("debris_cells", "Loose cells")]
COSTS = [Quantity("steps", "Steps"), Quantity("wall_time", "Wall time", "s")]
# A list of warnings or of doubts shows this many, and folds the rest away.
MOST_UNFOLDED = 6
# mldpm-scale's advice in a warning that concerns only the fit at equal displacement.
OF_DISPLACEMENT_FIT = "compare them at an equal slip"


def cell(check: Quantity, run: Run) -> str:
    return (check.number if check.unit else check.exact)(run.checks.get(check.name))


def name_runs(runs: list[Run]) -> str:
    return f"Run{'s' * (len(runs) > 1)} {numbers(runs)}"


def run_warnings(all_runs: list[Run]) -> list[str]:
    """Each text once, with the runs that have it."""
    sources: dict[str, list[Run]] = {}
    for run in all_runs:
        for warning in run.warnings:
            sources.setdefault(warning, []).append(run)
    return [f"{name_runs(runs)}: {text}" for text, runs in sources.items()]


def doubts(all_runs: list[Run]) -> list[str]:
    """Each doubt about a sample once, with the runs that have it."""
    sources: dict[tuple[str, str], list[Run]] = {}
    for run in all_runs:
        for place_and_text in dict.fromkeys((place_of(doubt), doubt.text) for doubt in run.doubts):
            sources.setdefault(place_and_text, []).append(run)
    return [f"{name_runs(runs)} at {place}: {text}" for (place, text), runs in sources.items()]


def about_runs(runs: list[Run]) -> list[str]:
    return doubts(runs) + run_warnings(runs)


def about_study(study: Study) -> list[str]:
    """What bears on the answer: the warnings about the whole study, and then those about single runs."""
    texts = [text for text in study.warnings
             if study.method is Method.DISPLACEMENT or OF_DISPLACEMENT_FIT not in text]
    of_runs = [text for text in texts if text.startswith(tuple(run.file for run in study.runs))]
    of_study = [text[:1].upper() + text[1:] for text in texts if text not in of_runs]
    # mldpm-scale repeats the doubts about samples, but not those about the stages that the law also fits.
    of_stages = [text for text in doubts(study.runs) if study.law and " at the end of stage " in text]
    return of_study + of_runs + of_stages + run_warnings(study.runs)


def listed(texts: list[str]) -> Iterator[Markup]:
    items = [tag("li", text) for text in texts]
    yield tag("ul", *items[:MOST_UNFOLDED], class_="warnings")
    if rest := items[MOST_UNFOLDED:]:
        yield folded(f"{len(rest)} more", tag("ul", *rest, class_="warnings"))


def checks(results: Results, laboratory: Laboratory) -> Iterator[Markup]:
    """Call this last, since the laboratory's warnings depend on what has been shown."""
    warned = ([f"{study.file}: {text}" for study in results.studies for text in study.warnings]
              + run_warnings(results.runs) + laboratory.warnings())
    yield from listed(warned) if warned else [tag("p", "No tool gave a warning.")]
    if doubted := doubts(results.runs):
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
