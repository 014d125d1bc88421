"""The order of the figures."""
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from . import by_trait
from .balances import balances
from .bedding import bedding
from .canvas import Plot
from .core_curve import core_against_slip
from .cracks import crack_pictures
from .joints import joints
from .measurements import Laboratory
from .programme import programmes
from .results import Results, Trait, all_have
from .scaling import scaling
from .sections import band_width, sections
from .strength import strength
from .sweep import against_key

# The page shows these two chapters in parts of their own.
PREDICTION, CHECKS = "Prediction", "Checks"


def title(kind: str) -> str:
    return kind.replace("-", " ").capitalize()


def chapters(results: Results, laboratory: Laboratory,
             swept_key: str | None = None) -> Iterator[tuple[str, Iterator[Plot]]]:
    """Each chapter's title and plots. A plot is drawn only when it is asked for."""
    taken: Counter[str] = Counter()

    def named(*groups: Iterable[Plot]) -> Iterator[Plot]:
        """Makes each name a safe file name, and numbers one that repeats."""
        for plot in chain(*groups):
            name = re.sub(r"[^A-Za-z0-9.]+", "-", plot.name).strip(".-")
            taken[name] += 1
            plot.name = name if taken[name] == 1 else f"{name}_{taken[name]}"
            yield plot

    yield PREDICTION, named(*(core_against_slip(study, laboratory, name_file=len(results.studies) > 1)
                              for study in results.studies))
    if swept_key:
        yield f"Against {swept_key}", named(against_key(swept_key, results, laboratory))
    for number, study in enumerate(results.studies, 1):
        subject = "Strength envelopes" if study.is_triaxial else "From specimen to core"
        yield (f"Study {number}: {study.file}" if len(results.studies) > 1 else subject,
               named(scaling(study, laboratory),
                     strength(study.runs, laboratory.of_kind(study.runs[0].kind), study)))
    for kind, runs in results.by_kind().items():
        fitted = any(set(runs) <= set(study.runs) for study in results.studies)
        # A study's own chapter already shows the strength of its runs.
        own = laboratory.of_kind(kind)
        strengths = strength(runs, own) if all_have(runs, Trait.STRENGTH) and not fitted else []
        yield title(kind), named(by_trait.plots(runs, own), strengths, bedding(runs, own))
        yield f"{title(kind)}: stages", named(programmes(runs, own))
        yield f"{title(kind)}: joints and boreholes", named(joints(runs))
        yield f"{title(kind)}: cracks", named(crack_pictures(runs))
        yield f"{title(kind)}: sections", named(sections(runs), band_width(runs))
    yield CHECKS, named(balances(results.runs))
