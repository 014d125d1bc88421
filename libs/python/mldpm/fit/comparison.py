"""A run's value for a target, and how far the two are apart."""
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..laboratory.curves import first_loading
from ..messages import Failure
from ..stage_file import StageFile, with_strains
from .targets import MODULI, PEAK, RATIO, RESIDUAL, Cell, Curve, Target

CURVE_POINTS, LANDMARKS = 40, 3
# A curve weighs as much as this many single values, since its points are far from independent.
CURVE_WEIGHT = 4
# Misfits are ratios, but become differences below these sizes, where a ratio would mean little.
LINEAR_BELOW = {RATIO: 0.2, RESIDUAL: 5e6}


def places_on(curve: Curve) -> Array:
    return np.linspace(max(curve.x[0], 0), curve.x[-1], CURVE_POINTS + 1)[1:]


def simulated_curve(curve: Curve, run: StageFile) -> tuple[Array, Array]:
    columns = with_strains(run.curves, run.summary["height"])
    if curve.y_name not in columns:
        raise Failure(
            f"the run has no {curve.y_name}.\n  Give the case a drained test with two different pressures.")
    known = np.isfinite(columns[curve.x_name] + columns[curve.y_name])
    x, y = columns[curve.x_name][known], columns[curve.y_name][known]
    return x[first_loading(x)], y[first_loading(x)]


def landmarks(x: Array, y: Array, end: float) -> Array:
    """Up to `end`, the logarithms of the peak, of the slope from a fifth to half of it, and of the area."""
    places = np.linspace(x[0], end, 2000)
    values = np.interp(places, x, y)
    rising = np.maximum.accumulate(values)
    low, high = np.interp([0.2 * rising[-1], 0.5 * rising[-1]], rising, places)
    slope = 0.3 * rising[-1] / max(high - low, places[1] - places[0])
    return np.log(np.maximum([rising[-1], slope, values.mean()], 1e-9 * abs(y).max()))


def last_stress(run: StageFile) -> float:
    """The mean over the last quarter of the slip past the peak, as for a residual stress."""
    travel, peak = run.curves["displacement"], run.summary["peak_displacement"]
    places = np.linspace((peak + 3 * travel[-1]) / 4, travel[-1])
    return float(np.interp(places, travel, run.curves["stress"]).mean())


def value_in(target: Target, run: StageFile, cells: Sequence[Cell]) -> Array:
    """`cells` are the states in which the run's stages end, if it measures permeabilities."""
    if target.cell:
        permeability = run.summary["stages"][cells.index(target.cell)].get("apparent_permeability", 0)
        if permeability <= 0:
            raise Failure(f"the run does not give {target.name}, since nothing flows through its specimen.\n"
                          "  Give the case a pores.permeability above 0, and a cylinder or a box.")
        return np.array([permeability])
    if target.curve:
        return np.interp(places_on(target.curve), *simulated_curve(target.curve, run))
    if target.quantity == RESIDUAL and RESIDUAL not in run.summary:
        return np.array([last_stress(run)])
    if target.quantity not in run.summary:
        raise Failure(" ".join([f"the run does not give {target.name}.", *run.summary["warnings"]]))
    return np.array([run.summary[target.quantity]])


@dataclass
class Simulated:
    """A target's mean values, and its runs: one for each seed, or none for a constant that the case gives."""

    target: Target
    values: Array
    runs: list[StageFile] = field(default_factory=list)

    @staticmethod
    def by(target: Target, runs: list[StageFile], cells: Sequence[Cell] = ()) -> "Simulated":
        return Simulated(target, np.mean([value_in(target, run, cells) for run in runs], axis=0), runs)

    @property
    def value(self) -> float:
        """Of a curve, the largest within the measured range."""
        if curve := self.target.curve:
            lines = (simulated_curve(curve, run) for run in self.runs)
            return statistics.fmean(y[x <= max(curve.x[-1], x[0])].max() for x, y in lines)
        return float(self.values[0])

    @property
    def doubt(self) -> str:
        if self.target.quantity == PEAK and any(
                run.summary["peak_displacement"] == run.curves["displacement"][-1] for run in self.runs):
            return "is only a lower bound, since the stress still rose at the end of the run"
        if self.target.quantity == RESIDUAL and not all(RESIDUAL in run.summary for run in self.runs):
            return "had not levelled off, so it is the mean over the last quarter of the slip"
        return ""


class Group:
    """Repeats of one measurement, which are fitted through their mean, or else one curve."""

    def __init__(self, targets: list[Target]) -> None:
        self.targets, self.first = targets, targets[0]
        self.mean = statistics.fmean(target.measured for target in targets)
        self.floor = LINEAR_BELOW.get(self.first.quantity, 0.01 * self.mean)
        self.count = CURVE_WEIGHT if self.first.curve else len(targets)
        # The sum of the repeats' squared misfits against their mean.
        squares = sum((target.measured - self.mean)**2 for target in targets)
        self.scatter = squares / (self.mean**2 + self.floor**2)

    def gaps(self, simulated: Simulated) -> Array:
        """Simulated against measured. Small ones are relative differences."""
        if self.first.cell:
            return np.log(simulated.values / self.mean)
        if not (curve := self.first.curve):
            return np.arcsinh(simulated.values / self.floor) - np.arcsinh(self.mean / self.floor)
        measured = np.interp(places_on(curve), curve.x, curve.y)
        if curve.y_name == "permeability":
            return np.log(np.maximum(simulated.values, 1e-3 * measured) / measured)
        return (simulated.values - measured) / self.mean

    @property
    def weights(self) -> list[float]:
        """By which repeats have multiplied each of the misfits."""
        if curve := self.first.curve:
            return [1] * (CURVE_POINTS + LANDMARKS * (curve.y_name == "stress"))
        return [self.count**0.5]

    def misfits(self, simulated: Simulated) -> Array:
        gaps, curve = self.gaps(simulated), self.first.curve
        if not curve or curve.y_name != "stress":
            return gaps * np.sqrt(self.count / len(gaps))
        # The gaps alone mislead while the two curves fall at different places.
        found = np.mean([landmarks(*simulated_curve(curve, run), curve.x[-1]) for run in simulated.runs],
                        axis=0)
        return np.r_[gaps / np.sqrt(len(gaps)), found - landmarks(curve.x, curve.y, curve.x[-1])]


def groups_of(targets: list[Target]) -> list[Group]:
    groups: dict[object, list[Target]] = {}
    for target in targets:
        stresses = () if target.quantity in MODULI else (target.confinement,
                                                         target.is_true_triaxial and target.intermediate)
        measurement = target.kind, target.dip, stresses, target.cell, target.quantity, target.is_fitted
        groups.setdefault(target if target.curve else measurement, []).append(target)
    return [Group(members) for members in groups.values()]
