"""Least squares for a function that is dear, a little noisy, and sometimes fails.

SciPy's dogleg method takes the steps within the bounds. Its slopes come from large differences, in which the
noise of a peak counts for little, and are then kept up by Broyden's update, which takes no further runs.
"""
import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import least_squares, lsq_linear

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
# The slopes are measured again if the steps stall further than this from where they were measured.
STALE_DISTANCE = 0.3


@dataclass
class Point:
    place: Array
    misfits: Array

    @property
    def cost(self) -> float:
        return float(self.misfits @ self.misfits)


class Settled(Exception):
    """Ends SciPy's loop before a step that is not worth its runs."""


class Search:
    def __init__(self, evaluate: Evaluate, start: Point, low: Array, high: Array, freedoms: int) -> None:
        """`freedoms` is the number of measurements less that of the keys."""
        self.evaluate, self.low, self.high = evaluate, low, high
        self.start, self.best = start.place, start
        self.freedoms = freedoms
        self.slopes = np.zeros((len(start.misfits), len(low)))
        self.has_settled = False

    def measure_slopes(self) -> None:
        """Each key is raised, or else lowered, or both if the first run fails."""
        centre = self.best
        room = np.clip(self.room()[::-1], -DIFFERENCE, DIFFERENCE)
        moves = {key: sorted(room[:, key], key=abs, reverse=True) for key in range(len(self.low))}
        for attempt in range(2):
            keys = [key for key, steps in moves.items() if abs(steps[attempt]) > 1e-6]
            places = [centre.place + moves[key][attempt] * np.eye(len(self.low))[key] for key in keys]
            for key, misfits in zip(keys, self.evaluate(places)):
                if misfits is not None:
                    self.slopes[:, key] = (misfits - centre.misfits) / moves.pop(key)[attempt]

    def with_pull(self, place: Array, misfits: Array) -> Array:
        return np.r_[misfits, PULL * (place - self.start)]

    def is_worth(self, change: Array, margin: float = 1) -> bool:
        """Whether to run a step that should change the misfits so."""
        cost = float(np.sum((self.best.misfits + change)**2))
        variance = cost / max(self.freedoms, 2) if self.freedoms > 0 else 0
        return bool(np.abs(change).max() > margin * LEAST_CHANGE
                    and self.best.cost - cost > margin * LEAST_GAIN * variance)

    def try_place(self, place: Array) -> Array:
        """The misfits there, which are infinite where a run fails."""
        step = place - self.best.place
        if not step.any():
            return self.with_pull(place, self.best.misfits)
        expected = self.slopes @ step
        if not self.is_worth(expected):
            raise Settled
        [misfits] = self.evaluate([place])
        if misfits is None:
            return self.with_pull(place, np.full_like(expected, np.inf))
        # A step much shorter than a difference tells more of the noise than of the slopes.
        square = max(float(step @ step), (DIFFERENCE / 2)**2)
        self.slopes += np.outer(misfits - self.best.misfits - expected, step) / square
        found = self.with_pull(place, misfits)
        if np.linalg.norm(found) < np.linalg.norm(self.with_pull(self.best.place, self.best.misfits)):
            self.best = Point(place, misfits)
        return found

    def slopes_with_pull(self) -> Array:
        return np.vstack([self.slopes, PULL * np.eye(len(self.low))])

    def room(self) -> tuple[Array, Array]:
        """The bounds on a step from the best point."""
        return np.minimum(self.low - self.best.place, 0), np.maximum(self.high - self.best.place, 0)

    def descend(self) -> None:
        # SciPy starts with a trust region of one x_scale at the origin.
        origin = self.best.place
        with contextlib.suppress(Settled):
            least_squares(lambda move: self.try_place(origin + move), np.zeros_like(origin),
                          lambda _: self.slopes_with_pull(), self.room(), method="dogbox",
                          x_scale=FIRST_REACH, max_nfev=MOST_STEPS)

    def promised_change(self) -> Array:
        """The change of the misfits on the way to the best point that the slopes foresee."""
        misfits = self.with_pull(self.best.place, self.best.misfits)
        return self.slopes @ lsq_linear(self.slopes_with_pull(), -misfits, self.room()).x

    def run(self) -> Self:
        for _ in range(MOST_ROUNDS):
            measured_at = self.best.place
            self.measure_slopes()
            self.descend()
            has_stalled = self.is_worth(self.promised_change(), margin=4)
            self.has_settled = not has_stalled or np.abs(self.best.place - measured_at).max() < STALE_DISTANCE
            if self.has_settled:
                break
        return self
