"""Least squares for a function that is dear, a little noisy, and sometimes fails.

Each step is that of Gauss and Newton, within the bounds and a trust region. The slopes come from large
differences, in which the noise of a peak counts for little, and are then kept up by Broyden's update, which
takes no further runs. SciPy's dogbox is not used: it ends where a near bound cuts its first step short.
"""
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import lsq_linear

from ..arrays import Array

# For each point, its misfits, or None if a run failed.
Evaluate = Callable[[list[Array]], list[Array | None]]

DIFFERENCE = 0.15
# A step is not worth its runs if it should change no misfit by more than a peak's noise. Nor is it if it
# should lower the sum of squares by less than this share of one measurement's variance: it then stays within
# the standard errors.
LEAST_CHANGE, LEAST_GAIN = 0.003, 0.25
# The first step changes no key by more than a factor of about two.
FIRST_REACH = 0.7
# A slight pull towards the start, so that a key which the data leave open stays there.
PULL = 0.005
MOST_ROUNDS, MOST_STEPS = 4, 12
# The search has stalled if its steps end short of the goal, and this near to where the slopes were measured.
STALE_DISTANCE = 0.3


@dataclass
class Point:
    place: Array
    misfits: Array

    @property
    def cost(self) -> float:
        return float(self.misfits @ self.misfits)


class Blocked(Exception):
    """The search cannot leave its start, since the runs around it fail."""


class Search:
    def __init__(self, evaluate: Evaluate, start: Point, low: Array, high: Array, freedoms: int,
                 weights: Array | float = 1) -> None:
        """`freedoms` counts the measurements less the keys. The misfits include their `weights`."""
        self.evaluate, self.low, self.high = evaluate, low, high
        self.start, self.best = start.place, start
        self.freedoms, self.weights = freedoms, weights
        self.slopes = np.zeros((len(start.misfits), len(low)))
        self.failed_steps: list[bool] = []
        self.has_converged = False

    def measure_slopes(self, lowers: bool) -> bool:
        """Raises each key, or `lowers` it, or does the other where a bound or a failed run is in the way.

        Returns whether every key got its slopes.
        """
        centre = self.best
        room = np.clip(self.room()[::1 if lowers else -1], -DIFFERENCE, DIFFERENCE)
        moves = {key: sorted(room[:, key], key=abs, reverse=True) for key in range(len(self.low))}
        for attempt in range(2):
            keys = [key for key, steps in moves.items() if abs(steps[attempt]) > 1e-6]
            places = [centre.place + moves[key][attempt] * np.eye(len(self.low))[key] for key in keys]
            for key, misfits in zip(keys, self.evaluate(places)):
                if misfits is not None:
                    self.slopes[:, key] = (misfits - centre.misfits) / moves.pop(key)[attempt]
        return not moves

    def with_pull(self, place: Array, misfits: Array) -> Array:
        return np.r_[misfits, PULL * (place - self.start)]

    def is_worth(self, change: Array, margin: float = 1) -> bool:
        """Whether to run a step that should change the misfits so."""
        cost = float(np.sum((self.best.misfits + change)**2))
        variance = cost / max(self.freedoms, 2) if self.freedoms > 0 else 0
        return bool(np.abs(change / self.weights).max() > margin * LEAST_CHANGE
                    and self.best.cost - cost > margin * LEAST_GAIN * variance)

    def cost_at(self, place: Array, misfits: Array) -> float:
        return float(np.sum(self.with_pull(place, misfits)**2))

    def room(self) -> tuple[Array, Array]:
        """The bounds on a step from the best point."""
        return np.minimum(self.low - self.best.place, 0), np.maximum(self.high - self.best.place, 0)

    def best_step(self, reach: float = np.inf) -> Array:
        """To the best point that the slopes foresee, with no key moved further than `reach`."""
        low, high = np.clip(self.room(), -reach, reach)
        return lsq_linear(np.vstack([self.slopes, PULL * np.eye(len(low))]),
                          -self.with_pull(self.best.place, self.best.misfits), (low, high), method="bvls").x

    def try_step(self, step: Array) -> float:
        """Takes the step if it helps. Returns the share of the foreseen gain that it brought."""
        centre, place, expected = self.best, self.best.place + step, self.slopes @ step
        [misfits] = self.evaluate([place])
        self.failed_steps.append(misfits is None)
        if misfits is None:
            return 0
        # A step much shorter than a difference tells more of the noise than of the slopes.
        square = max(float(step @ step), (DIFFERENCE / 2)**2)
        self.slopes += np.outer(misfits - centre.misfits - expected, step) / square
        before = self.cost_at(centre.place, centre.misfits)
        if (gain := before - self.cost_at(place, misfits)) > 0:
            self.best = Point(place, misfits)
        return gain / (before - self.cost_at(place, centre.misfits + expected))

    def descend(self) -> None:
        reach = FIRST_REACH
        for _ in range(MOST_STEPS):
            step = self.best_step(reach)
            if not self.is_worth(self.slopes @ step):
                return
            share, length = self.try_step(step), np.abs(step).max()
            reach = length / 4 if share < 0.25 else max(reach, 2 * length) if share > 0.75 else reach

    def run(self) -> Self:
        """Raises Blocked. The search has converged only if the slopes foresee no gain that is worth a run."""
        stalls = 0
        for _ in range(MOST_ROUNDS):
            measured_at = self.best.place
            # The noise of one run can spoil the slopes, so after a stall they are taken on the other side.
            has_slopes = self.measure_slopes(lowers=stalls > 0)
            self.descend()
            if self.best.place is self.start and (not has_slopes or all(self.failed_steps or [False])):
                raise Blocked
            self.has_converged = has_slopes and not self.is_worth(self.slopes @ self.best_step(), margin=4)
            stalls += np.abs(self.best.place - measured_at).max() < STALE_DISTANCE
            if self.has_converged or stalls > 1:
                break
        return self
