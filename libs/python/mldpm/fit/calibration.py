"""The fit: first the permeabilities and the moduli, then the rest, and last the rows to predict."""
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array
from ..case import Case
from ..messages import Failure
from . import collapse, diagnosis
from .comparison import Group, Simulated, groups_of
from .free_keys import ELASTIC, FRICTION, Choice, Free, host_key, of_host
from .permeability import BIOT
from .runner import Outcome, Runner
from .search import Blocked, Point, Search
from .targets import MODULI, Target
from .trials import Bench, Trial, given_moduli, trials_of

Values = Mapping[str, float]
Results = dict[Target, Simulated | Failure]
# For the time that is left: a search mostly takes this many steps.
USUAL_STEPS = 4


@dataclass
class Result:
    case: Case
    choice: Choice
    values: dict[str, float]
    errors: dict[str, float] = field(default_factory=dict)
    targets: list[Target] = field(default_factory=list)
    simulated: dict[Target, Simulated] = field(default_factory=dict)  # without those whose run failed
    specimens: dict[str, Case] = field(default_factory=dict)
    seeds: int = 1
    has_converged: bool = True
    runs: int = 0
    reused_runs: int = 0
    warnings: list[str] = field(default_factory=list)

    def confinement_of(self, target: Target) -> float:
        """The effective one. Where the table gives the total one, it follows a fitted Biot coefficient."""
        return target.cell.effective(self.case.number(BIOT)) if target.cell else target.confinement


def simulated_in(target: Target, trial: Trial,
                 outcomes: list[Outcome] | dict[str, float]) -> Simulated | Failure:
    if isinstance(outcomes, dict):
        return Simulated(target, np.array([outcomes[target.quantity]]))
    runs = []
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            return outcome
        runs.append(outcome)
    try:
        return Simulated.by(target, runs, trial.cells)
    except Failure as failure:
        return failure


def results_at(bench: Bench, runner: Runner, trials: dict[Target, Trial],
               points: list[Values]) -> list[Results]:
    """All the points' runs go in one batch, so that they fill the cores."""
    # The most confined take longest, and so start first.
    order = sorted(dict.fromkeys(trials.values()), key=lambda trial: -trial.confinement)
    cases, outcomes = {}, dict[tuple[int, Trial], list[Outcome] | dict[str, float]]()
    for trial in order:
        for index, values in enumerate(points):
            try:
                rock = bench.rock(trial, values)
                if trial.is_elastic and (moduli := given_moduli(rock)):
                    outcomes[index, trial] = moduli
                else:
                    cases[index, trial] = bench.cases(trial, rock)
            except Failure as refusal:
                outcomes[index, trial] = [refusal]
    done = iter(runner.run([one for seeds in cases.values() for one in seeds]))
    outcomes |= {key: [next(done) for _ in seeds] for key, seeds in cases.items()}

    return [{target: simulated_in(target, trial, outcomes[index, trial]) for target, trial in trials.items()}
            for index in range(len(points))]


def first_trials(groups: list[Group]) -> dict[Target, Trial]:
    """Repeats share their results, so the first of each group stands for all."""
    trials = trials_of(target for group in groups for target in group.targets)
    return {group.first: trials[group.first] for group in groups}


class Phase:
    """Fits some keys to some targets."""

    def __init__(self, subject: str, keys: list[Free], targets: list[Target], bench: Bench,
                 runner: Runner) -> None:
        self.subject, self.keys, self.targets, self.bench, self.runner = subject, keys, targets, bench, runner
        self.groups = groups_of(targets)
        self.count = sum(group.count for group in self.groups)
        self.trials = first_trials(self.groups)
        self.runs_per_point = len(set(self.trials.values())) * len(bench.seeds)
        self.points_left = 1 + len(keys) + USUAL_STEPS
        self.others: Values = {}
        self.later_runs = 0
        self.least_misfit = math.inf
        self.failures: list[Failure] = []

    def values_at(self, place: Array) -> dict[str, float]:
        return {**self.others, **{key.name: key.value(scaled) for key, scaled in zip(self.keys, place)}}

    def results_at(self, values: Values) -> Results:
        return results_at(self.bench, self.runner, self.trials, [values])[0]

    def misfits_of(self, results: Results) -> Array | None:
        parts = []
        for group in self.groups:
            if isinstance(simulated := results[group.first], Failure):
                self.failures.append(simulated)
                return None
            parts.append(group.misfits(simulated))
        misfits = np.concatenate(parts)
        self.least_misfit = min(self.least_misfit, math.sqrt(misfits @ misfits / self.count))
        return misfits

    def evaluate(self, places: list[Array]) -> list[Array | None]:
        self.points_left = max(self.points_left - len(places), 1)
        self.runner.expected = self.points_left * self.runs_per_point + self.later_runs
        so_far = f", off by {100 * self.least_misfit:.1f} %" if math.isfinite(self.least_misfit) else ""
        self.runner.status = f"fitting {self.subject}{so_far}"
        points: list[Values] = [self.values_at(place) for place in places]
        return [*map(self.misfits_of, results_at(self.bench, self.runner, self.trials, points))]

    def starts(self, low: Array, high: Array) -> Iterator[Array]:
        """The case's, and in case its runs fail, points ever further from it."""
        start = np.array([key.scaled(key.start) for key in self.keys])
        yield start
        for distance in (0.7, -0.7, 2, -2):
            yield from np.clip(start + distance * np.eye(len(start)), low, high)

    def fit(self, others: Values, later_runs: int) -> Search:
        self.others, self.later_runs = others, later_runs
        low, high = np.array([[key.scaled(key.low), key.scaled(key.high)] for key in self.keys]).T
        weights = np.concatenate([group.weights for group in self.groups])
        for place in self.starts(low, high):
            if (misfits := self.evaluate([place])[0]) is not None:
                try:
                    return Search(self.evaluate, Point(place, misfits), low, high, self.count - len(low),
                                  weights).run()
                except Blocked as error:
                    raise Failure("nothing is fitted, since the runs fail on every step away from the "
                                  f"starting point: {self.failures[-1]}") from error
        raise type(self.failures[0])(f"no run succeeds at the starting point or near it: {self.failures[0]}")


def split(choice: Choice, case: Case, targets: list[Target]) -> list[tuple[str, list[Free], list[Target]]]:
    """The moduli go first if they alone determine the elastic keys, which the strengths then cannot move.

    Permeabilities go before both, with the keys of the pores, unless a joint's keys could act on either.
    """
    flows = [target for target in targets if target.cell]
    of_pores = [key for key in choice.free if host_key(key.name, case).startswith("pores.")]
    if (0 < len(flows) < len(targets) and 0 < len(of_pores) < len(choice.free)
            and not any(key.name.startswith("joint.") for key in choice.free)):
        rest = replace(choice, free=[key for key in choice.free if key not in of_pores])
        return [("the permeabilities", of_pores, flows),
                *split(rest, case, [target for target in targets if not target.cell])]
    moduli = [target for target in targets if target.quantity in MODULI]
    others = [target for target in targets if target.quantity not in MODULI]
    elastic = [key for key in choice.free if host_key(key.name, case) in ELASTIC]
    other_keys = [key for key in choice.free if key not in elastic]
    measured = {target.quantity for target in moduli}
    if not (others and other_keys and all(ELASTIC[host_key(key.name, case)] in measured for key in elastic)):
        return [("the table", choice.free, targets)]
    phases = [("the moduli", elastic, moduli), ("the strengths", other_keys, others)]
    return [(subject, keys, own) for subject, keys, own in phases if keys]


def spread(groups: Iterable[Group], results: Results) -> dict[Target, Simulated]:
    """Gives each of the repeats the result of its group, unless the run failed."""
    return {target: found for group in groups if isinstance(found := results[group.first], Simulated)
            for target in group.targets}


def flattened(phase: Phase, search: Search, result: Result, later_runs: int) -> tuple[Phase, Search]:
    """Searches again with pores that collapse, if the envelope is too steep. Returns the better one."""
    values = phase.values_at(search.best.place)
    intact = of_host(phase.bench.case, phase.targets)
    if not collapse.is_too_steep(values, spread(groups_of(intact), phase.results_at(values))):
        return phase, search
    choice = collapse.with_collapse(phase.keys, values, phase.bench.case, intact)
    other = Phase("the collapse of pores", choice.free, phase.targets, phase.bench, phase.runner)
    other_search = other.fit(values | choice.fixed, later_runs)
    if other_search.best.cost >= search.best.cost:
        return phase, search
    names = {key.name for key in phase.keys}
    added = [key for key in choice.free if key.name not in names]
    result.choice = replace(result.choice, free=result.choice.free + added)
    result.warnings.append(
        "the envelope is too steep even without friction, so the pores collapse: the fit has also freed "
        f"{' and '.join(key.name for key in added)}.\n  Such a rock is ductile under confinement. To do "
        "without, name the keys with --free.")
    return other, other_search


def calibrate(bench: Bench, runner: Runner, choice: Choice) -> Result:
    targets = bench.targets
    result = Result(bench.case, choice, choice.fixed | {key.name: key.start for key in choice.free},
                    targets=targets, specimens=bench.specimens, seeds=len(bench.seeds))
    fitted = [target for target in targets if target.is_fitted]
    phases = [Phase(*parts, bench, runner) for parts in split(choice, bench.case, fitted)]
    in_phases = {target for phase in phases for target in phase.targets}
    rest = Phase("the other rows", [], [target for target in targets if target not in in_phases], bench,
                 runner)
    results: Results = {}
    for number, phase in enumerate(phases, 1):
        later_runs = sum(one.points_left * one.runs_per_point
                         for one in phases[number:]) + rest.runs_per_point
        search = phase.fit(result.values, later_runs)
        if choice.may_grow and any(key.name == FRICTION for key in phase.keys):
            phase, search = flattened(phase, search, result, later_runs)
        result.values = phase.values_at(search.best.place)
        results |= phase.results_at(result.values)
        result.has_converged &= search.has_converged
        result.errors |= diagnosis.standard_errors(phase.keys, phase.groups, search)
        result.warnings += diagnosis.about_keys(phase.keys, phase.groups, search)
        if phase.failures:
            result.warnings.append(
                f"runs failed at {len(phase.failures)} of the points that were tried, which "
                f"counted as bad. The first: {phase.failures[0]}")
    runner.status, runner.expected = "predicting the other rows", 0
    results |= rest.results_at(result.values)

    result.case = bench.written.changed(result.values)
    result.simulated = spread((group for phase in [*phases, rest] for group in phase.groups), results)
    result.warnings += dict.fromkeys(f"{target.name} is not predicted: {found}"
                                     for target, found in results.items() if isinstance(found, Failure))
    result.warnings += diagnosis.about_targets(result.simulated, bench.specimens)
    result.runs, result.reused_runs = len(runner.outcomes), runner.reused
    return result
