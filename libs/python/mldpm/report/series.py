"""Sorts runs of one kind into series, whose members differ only in their seed, and into panels."""
import os
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ..case import FLUID_COLUMNS
from .quantities import CONFINEMENT, DIAMETER
from .results import Run

# Keys that no legend names, because they are shown in another way or do not change the curves.
NO_LABEL = {"specimen.seed", "specimen.diameter", "test.effective_confinement", "test.sample_at",
            "test.displacement", "output.frames"}
# Keys whose defaults follow from the specimen's size. A legend names them only if the user set them.
DERIVED = {"solver.steps", "solver.flow_steps", "test.duration", "test.flow_rate", "test.pump_volume",
           "specimen.height", "specimen.bore_diameter", "specimen.notch_width", "test.span"}
LONGEST_LABEL = 40
# Programmes that differ in more keys than this are named by a run instead of by their keys.
MOST_STAGE_KEYS = 2


@dataclass
class Series:
    label: str
    style: int  # the same in every panel
    runs: list[Run]
    description: str = ""  # the label in full, for a table


@dataclass
class Panel:
    title: str
    suffix: str  # of the figure's file
    series: list[Series]

    @property
    def runs(self) -> list[Run]:
        return [run for series in self.series for run in series.runs]


def title(kind: str) -> str:
    return kind.replace("-", " ").capitalize()


def is_stage_key(key: str) -> bool:
    return key.startswith("stage.")


def plain(key: str, value: Any) -> str:
    """A case's value as text. A stage's list is a sequence of targets, and any other gives dimensions."""
    if isinstance(value, list):
        return (" → " if is_stage_key(key) else " × ").join(plain(key, item) for item in value)
    return str(value).replace(" um", " µm")


def is_inherited(run: Run, key: str) -> bool:
    """Whether a family of bedding merely has the host rock's value."""
    return key.startswith("bedding.") and key not in run.case and any(
        run.resolved.get(f"{section}.{key.rpartition('.')[2]}") == run.resolved[key]
        for section in ("solid", "pores"))


def short_name(key: str) -> str:
    if is_stage_key(key):
        return key
    section, _, rest = key.partition(".")
    return f"{section}.{rest.removeprefix('1.')}" if section in ("bedding", "joint", "borehole") else rest


def settings(run: Run) -> dict[str, str]:
    found = {key: plain(key, value) for key, value in run.resolved.items()
             if key not in NO_LABEL and (key in run.case or key not in DERIVED)
             and not is_inherited(run, key) and key not in FLUID_COLUMNS}
    if columns := [run.resolved[key] for key in FLUID_COLUMNS if key in run.resolved]:
        # A table is too long for a label, so its file's name stands for it, or else its checksum.
        name = os.path.basename(found.get("fluid.table", ""))
        found["fluid.table"] = name or f"{zlib.crc32(repr(columns).encode()):08x}"
    if "diameter" in run.summary and "specimen.height" in found:
        del found["specimen.height"]
    if "diameter" in run.summary:
        found["specimen.H/D"] = f"{run.summary['height'] / run.size:.4g}"
    return found


def differences(runs: list[Run], swept: Collection[str] = ()) -> dict[Run, list[str]]:
    """What sets each run apart from the others, besides its size, confinement, seed and the swept keys."""
    cases = {run: {key: value for key, value in settings(run).items() if key not in swept} for run in runs}
    programmes = {run: {key: value for key, value in case.items() if is_stage_key(key)}
                  for run, case in cases.items()}
    found = {}
    for run, case in cases.items():
        keys = [key for key, value in case.items()
                if any(other.get(key) != value for other in cases.values())]
        by_run = sum(map(is_stage_key, keys)) > MOST_STAGE_KEYS
        found[run] = [f"{short_name(key)} = {case[key]}" for key in keys
                      if not (by_run and is_stage_key(key))]
        if by_run:
            first = min(other.number for other in runs if programmes[other] == programmes[run])
            found[run].append(f"stages of run {first}")
    return found


def size_label(run: Run) -> str:
    return f"{'D' if 'diameter' in run.summary else 'H'} = {DIAMETER.setting(run.size)}"


def confinement_label(runs: list[Run]) -> str:
    """Names the confinement at which all these runs start."""
    at_first = " at first" if any(run.confinement_varies for run in runs) else ""
    return f"σ′c = {CONFINEMENT.setting(runs[0].confinement)}{at_first}"


def by_specimen(runs: list[Run], swept: Collection[str] = ()) -> list[Series]:
    """One series for each size and case, over all confinements."""
    apart = differences(runs, swept)
    groups: dict[str, list[Run]] = {}
    for run in sorted(runs, key=lambda run: run.size):
        size = "All sizes" if "specimen.diameter" in swept else size_label(run)
        groups.setdefault(", ".join([size, *apart[run]]), []).append(run)
    one_size = len({run.size for run in runs}) == 1
    series = []
    for style, (description, members) in enumerate(groups.items()):
        first = members[0]
        label = ", ".join(apart[first]) if one_size and apart[first] else description
        if len(label) > LONGEST_LABEL:
            label = f"{size_label(first)}, as run {first.number}"
        series.append(Series(label, style, members, description))
    return series


def by_confinement(runs: list[Run]) -> list[Series]:
    levels = sorted({run.confinement for run in runs})
    groups = [[run for run in runs if run.confinement == level] for level in levels]
    return [Series(confinement_label(members), style, members) for style, members in enumerate(groups)]


def panels(runs: list[Run]) -> list[Panel]:
    """A panel for each confinement, unless one specimen's curves can share one."""
    specimens, levels = by_specimen(runs), by_confinement(runs)
    if len(levels) == 1:
        return [Panel(levels[0].label if runs[0].confinement else "", "", specimens)]
    if len(specimens) == 1:
        return [Panel(specimens[0].label, "", levels)]
    return [Panel(level.label, f"-{CONFINEMENT.setting(level.runs[0].confinement).replace(' ', '')}",
                  [Series(series.label, series.style, members) for series in specimens
                   if (members := [run for run in series.runs if run in level.runs])]) for level in levels]


def confinement_note(runs: list[Run]) -> str:
    """A sentence for a caption, if the stages of any run change its confinement."""
    varying = any(run.confinement_varies for run in runs)
    return " The stages change the confinement, and σ′c is its value at the start." if varying else ""


def examples(runs: list[Run]) -> list[Run]:
    """The runs that get figures of their own: all of a few, or else the first of each series."""
    if len(runs) <= 4:
        return runs
    specimens = by_specimen(runs)
    return [series.runs[0] for series in (specimens if len(specimens) > 1 else by_confinement(runs))][:6]


def describe(run: Run) -> str:
    confinement = f", {confinement_label([run])}" if run.confinement else ""
    return f"Run {run.number}: {size_label(run)}{confinement}"
