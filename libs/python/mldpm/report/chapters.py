"""The order of the figures, and the part of the page that each belongs to."""
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import chain

from . import by_trait
from .balances import balances
from .bedding import bedding
from .canvas import Plot
from .core_curve import core_against_slip
from .cracks import crack_pictures
from .joints import joints
from .law import law_plots
from .measurements import Laboratory
from .programme import programmes
from .results import Method, Results, Study, Trait, all_have
from .scaling import displacement_scaling, past_peak_scaling
from .sections import band_width, sections
from .series import title
from .strength import strength
from .sweep import against_key


class Role(Enum):
    ANSWER = auto()  # The first figure stands beside a study's answer.
    MAIN = auto()  # The first figures are open, as far as the page has room.
    LESSER = auto()
    COMPARISON = auto()  # of a fit that is not the answer
    CHECKS = auto()


@dataclass(frozen=True, eq=False)
class Chapter:
    title: str
    role: Role
    study: Study | None = None
    method: Method | None = None


def chapters(results: Results, laboratory: Laboratory,
             swept_key: str | None = None) -> Iterator[tuple[Chapter, Iterator[Plot]]]:
    """Each chapter and its plots. A plot is drawn only when it is asked for."""
    taken: Counter[str] = Counter()

    def named(*groups: Iterable[Plot]) -> Iterator[Plot]:
        """Makes each name a safe file name, and numbers one that repeats."""
        for plot in chain(*groups):
            name = re.sub(r"[^A-Za-z0-9.]+", "-", plot.name).strip(".-")
            taken[name] += 1
            plot.name = name if taken[name] == 1 else f"{name}_{taken[name]}"
            yield plot

    if swept_key:
        yield Chapter(f"Against {swept_key}", Role.MAIN), named(against_key(swept_key, results, laboratory))
    several = len(results.studies) > 1
    for study in results.studies:
        plots = {Method.LAW: law_plots(study),
                 Method.PAST_PEAK: chain(core_against_slip(study, laboratory, name_file=several),
                                         past_peak_scaling(study)),
                 Method.DISPLACEMENT: displacement_scaling(study, laboratory),
                 Method.STRENGTH: strength(study.runs, laboratory.of_kind(study.runs[0].kind), study)}
        for method in Method:
            role = Role.ANSWER if method is study.method else Role.COMPARISON
            name = method + f", from {study.file}" * several
            yield Chapter(name, role, study, method), named(plots[method])
    for kind, runs in results.by_kind().items():
        fitted = any(set(runs) <= set(study.runs) for study in results.studies)
        # A study's own chapter already shows the strength of its runs.
        own = laboratory.of_kind(kind)
        strengths = strength(runs, own) if all_have(runs, Trait.STRENGTH) and not fitted else []
        name = title(kind)
        yield Chapter(name, Role.MAIN), named(by_trait.plots(runs, own), strengths, bedding(runs, own))
        yield Chapter(f"{name}: stages", Role.MAIN), named(programmes(runs, own))
        yield Chapter(f"{name}: joints and boreholes", Role.MAIN), named(joints(runs))
        yield Chapter(f"{name}: cracks", Role.MAIN), named(crack_pictures(runs))
        yield Chapter(f"{name}: sections", Role.LESSER), named(sections(runs), band_width(runs))
    yield Chapter("Checks", Role.CHECKS), named(balances(results.runs))
