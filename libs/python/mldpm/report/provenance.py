"""What computed the runs, their cases, and the commands that make the results again."""
import json
import shlex
from collections.abc import Iterator

from .markup import Markup, folded, table, tag
from .measurements import Laboratory
from .results import Results, Run, Study
from .run_tables import numbers
from .series import describe


def pipeline(run: Run) -> str:
    """Spells out the keys that were set, so that it needs no case file. A case's values are valid JSON."""
    settings = [f"--set {shlex.quote(f'{key}={json.dumps(value, ensure_ascii=False, default=str)}')}"
                for key, value in run.keys_to_repeat.items()]
    return " \\\n    ".join(["mldpm-gen", *settings,
                             f"| mldpm-dual | mldpm-run | mldpm-post -o post-{run.number}.h5"])


def past_peak_option(study: Study) -> list[str]:
    """The words that ask mldpm-scale for the study's slips, unless it chose them itself."""
    if "--past-peak" not in study.command or not study.slips:
        return []
    return ["--past-peak", ",".join(f"{slip!r}m" for slip in study.slips)]


def slip_option(study: Study) -> list[str]:
    """The same for the slip of the fracture's law."""
    return ["--slip", f"{study.answer_slip!r}m"] if study.law and "--slip" in study.command else []


def script(results: Results, laboratory: Laboratory) -> str:
    lines = [pipeline(run) for run in results.runs]
    for number, study in enumerate(results.studies, 1):
        lines.append(shlex.join(["mldpm-scale", *(f"post-{run.number}.h5" for run in study.runs),
                                 "--predict-radius", f"{study.summary['predict_radius']!r}m",
                                 *past_peak_option(study), *slip_option(study), "-o", f"scale-{number}.h5"]))
    alone = [run for run in results.runs if not any(run in study.runs for study in results.studies)]
    lines.append(shlex.join(["mldpm-report", *(f"scale-{n + 1}.h5" for n in range(len(results.studies))),
                             *(f"post-{run.number}.h5" for run in alone), "-o", "report.html",
                             *(f"--compare={file}" for file in laboratory.files),
                             *(f"--column={option}" for option in laboratory.options)]))
    return "\n".join(lines)


def solvers(results: Results) -> Markup:
    """What computed the runs, with one row for all those that agree in it."""
    groups: dict[tuple[str, ...], list[Run]] = {}
    for run in results.runs:
        solver = (run.version, f"{run.checks['physics_revision']:g}", run.instruction_set or "not recorded")
        groups.setdefault(solver, []).append(run)
    return table("What computed the runs.", ["Runs", "Version", "Physics revision", "Instruction set"],
                 [[numbers(runs), *solver] for solver, runs in groups.items()])


def cases(results: Results) -> Iterator[Markup]:
    yield solvers(results)
    entries = [folded(f"{describe(run)}, from {run.file}",
                      tag("pre", run.resolved_text, class_="case"),
                      tag("p", f"The commands as they were given to mldpm {run.version}:", class_="caption"),
                      tag("pre", "\n".join(run.commands)), shown=run.number == 1) for run in results.runs]
    yield from entries if len(entries) <= 6 else [entries[0], folded("The other runs", *entries[1:])]


def commands(results: Results, laboratory: Laboratory) -> Iterator[Markup]:
    yield folded("A script that makes these results again, in an empty folder",
                 tag("pre", script(results, laboratory), id="script"), shown=len(results.runs) <= 6)
    for study in results.studies:
        yield folded(f"The command that wrote {study.file}", tag("pre", study.command))
