"""How well the data determine each key, and what the fit could not reach."""
import math
import re
from collections.abc import Iterator, Mapping

import h5py
import numpy as np

from .. import hdf5
from ..arrays import Array
from ..case import Case
from .comparison import Group, Simulated, groups_of
from .free_keys import LARGEST_RATIO, POISSON, SKEMPTON, Free
from .search import Search
from .targets import RESIDUAL, Target

# A key is idle if the results change by less than this share of its own change. A peak's noise can do as
# much.
LEAST_SLOPE = 0.05
# A key cannot be told from the others if they can mimic all but this share of its effect.
LEAST_OWN_SHARE = 0.1
# A fitted value that is off by more than this, and by more than twice its standard error, is out of reach.
LARGEST_GAP = 0.05


def own_effect(slopes: Array, key: int) -> tuple[float, Array]:
    """The size of what no other key can mimic of a key's effect, and how much of it each of those does."""
    others = slopes.copy()
    others[:, key] = 0
    weights = np.linalg.lstsq(others, slopes[:, key], rcond=None)[0]
    rest = slopes[:, key] - others @ weights
    return float(np.linalg.norm(rest)), np.abs(weights) * np.linalg.norm(others, axis=0)


def standard_errors(keys: list[Free], groups: list[Group], search: Search) -> dict[str, float]:
    """From the scatter about the fit, as if it were linear. Empty if there is none to go by."""
    if search.freedoms < 1:
        return {}
    deviation = math.sqrt((search.best.cost + sum(group.scatter for group in groups)) / search.freedoms)
    effects = [own_effect(search.slopes, index)[0] for index in range(len(keys))]
    return {key.name: key.slope(key.value(scaled)) * deviation / effect
            for key, scaled, effect in zip(keys, search.best.place, effects) if effect > 1e-6}


def about_keys(keys: list[Free], groups: list[Group], search: Search) -> Iterator[str]:
    if not search.has_converged:
        yield ("the search has not converged: it stalled where the slopes still foresee a better fit.\n"
               "  Start it again from the fitted case, with more --seeds, or with fewer keys.")
    sizes = np.linalg.norm(search.slopes, axis=0)
    is_idle = sizes < LEAST_SLOPE * math.sqrt(min(group.count for group in groups))
    slopes = np.where(is_idle, 0, search.slopes)
    confounded: set[int] = set()
    for index, (key, scaled) in enumerate(zip(keys, search.best.place)):
        effect, mimicked = own_effect(slopes, index)
        if is_idle[index]:
            yield (f"the data cannot determine {key.name}, on which the fitted rows hardly depend.\n"
                   "  Leave it fixed, or add a test that feels it.")
        elif effect < LEAST_OWN_SHARE * sizes[index]:
            confounded |= {index, *np.flatnonzero(mimicked > LEAST_OWN_SHARE * sizes[index])}
        for side, bound in [("lower", key.low), ("upper", key.high)]:
            if abs(scaled - key.scaled(bound)) < 0.002:
                cure = (f"If the cores were undrained, set {SKEMPTON} and test.drainage."
                        if key.name == POISSON and bound >= LARGEST_RATIO
                        else "Widen the bounds if the rock allows that, or free another key.")
                yield f"{key.name} is at its {side} bound, so the data ask for a value beyond it.\n  {cure}"
    if names := [keys[index].name for index in sorted(confounded)]:
        yield (f"the data cannot tell apart {', '.join(names[:-1])} and {names[-1]}: other values of them "
               "fit about as well.\n  Fix one of them, or add other kinds of test or confinements.")


def gap_of(group: Group, simulated: Simulated) -> float:
    return float(np.sqrt(np.mean(group.gaps(simulated)**2)))


def is_missed(group: Group, simulated: Simulated) -> bool:
    error = math.sqrt(group.scatter / max(len(group.targets) - 1, 1) / len(group.targets))
    return group.first.is_fitted and gap_of(group, simulated) > max(LARGEST_GAP, 2 * error)


def about_permeabilities(results: Mapping[Target, Simulated]) -> Iterator[str]:
    """One warning for all that are missed, since a table has many."""
    groups = groups_of([target for target in results if target.cell and target.is_fitted])
    if missed := [group for group in groups if is_missed(group, results[group.first])]:
        worst = max(missed, key=lambda group: gap_of(group, results[group.first]))
        off = abs(results[worst.first].value / worst.mean - 1)
        yield (f"the model misses {len(missed)} of the {len(groups)} fitted permeabilities by more than "
               f"{100 * LARGEST_GAP:g} %, and {worst.first.name} by {100 * off:.0f} %.\n  Check the rows, "
               "fit a narrower range of pressures, or free other keys, such as pores.biot_coefficient.")


def about_group(group: Group, simulated: Simulated, specimen: Case) -> Iterator[str]:
    target, gap = group.first, gap_of(group, simulated)
    if simulated.doubt:
        slides = target.quantity == RESIDUAL and specimen["test.ends"].plain == "sliding"
        cure = '\n  With test.ends = "fixed" a broken core holds together better.' if slides else ""
        yield f"{target.name} {simulated.doubt}.{cure}"
    if is_missed(group, simulated) and not target.cell:
        off = gap if target.curve else abs(simulated.value / group.mean - 1) if group.mean else math.inf
        example = ", such as solid.transitional_stress," if target.confinement else ""
        yield (f"the model cannot reach {target.name} with these keys: it is off by {100 * off:.0f} %.\n"
               f"  Free other keys{example} or check the row.")


def run_warnings(simulated: Simulated) -> Iterator[str]:
    for run in simulated.runs:
        with h5py.File(run.path) as root:
            # A fit does not use the case's steps.
            yield from (re.sub(r"Raise solver.steps .*", "Lower solver.kinetic_energy_tolerance.", text)
                        for text in hdf5.texts(root["run/summary"], "warnings"))


def about_targets(results: Mapping[Target, Simulated], specimens: Mapping[str, Case]) -> list[str]:
    """With the warnings of the fitted case's own runs, each once."""
    found = {text: text for text in about_permeabilities(results)}
    for group in groups_of(list(results)):
        simulated = results[group.first]
        found |= {text: text for text in about_group(group, simulated, specimens[group.first.specimen])}
        for text in run_warnings(simulated):
            found.setdefault(re.sub(r"[\d.]+", "", text), f"in the run for {group.first.name}, {text}")
    return list(found.values())
