"""What a table's permeabilities can determine, and where the search for those keys starts."""
import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..case import Case
from .targets import Target

MATRIX, SENSITIVITY = "pores.permeability", "pores.stress_sensitivity"
KLINKENBERG, BIOT = "pores.klinkenberg_pressure", "pores.biot_coefficient"
# Pressures that differ by less than this share of the largest are one.
SAME_LEVEL = 0.05
# Klinkenberg's pressure starts here, in Pa, and the sensitivity at no less than this, in 1/Pa.
USUAL_KLINKENBERG, LEAST_SENSITIVITY = 1e6, 1e-8
# A trend with the pore pressure is clear if it amounts to this factor, and to this many standard errors.
CLEAR_FACTOR, CLEAR_ERRORS = 1.2, 3


def can_slip(case: Case) -> bool:
    return case["fluid.phase"].plain == "gas" or case["fluid.pressures"].set


def columns_of(case: Case, targets: list[Target]) -> tuple[Array, Array, Array]:
    """The effective confinements, the absolute pore pressures and the logarithms of the permeabilities."""
    ambient = case.number("fluid.ambient_pressure")
    rows = np.array([(target.confinement, max(target.cell.pore_pressure + ambient, 1), target.measured)
                     for target in targets if target.cell]).reshape(-1, 3)
    return rows[:, 0], rows[:, 1], np.log(rows[:, 2])


def varies(pressures: Array) -> bool:
    return bool(np.ptp(pressures) > SAME_LEVEL * pressures.max())


def determined(case: Case, targets: list[Target]) -> Iterator[tuple[str, bool, str]]:
    """Each key that permeabilities might determine, whether these do, and what that takes."""
    stress, pressure, _ = columns_of(case, targets)
    if not len(stress):
        return
    yield MATRIX, True, "a permeability"
    yield SENSITIVITY, varies(stress), "permeabilities at two effective confinements"
    has_enough = len({target.cell for target in targets if target.cell}) >= 2 + varies(stress)
    yield (KLINKENBERG, can_slip(case) and varies(pressure) and has_enough,
           "a gas, two pore pressures, and a row for each key")


def guesses(case: Case, targets: list[Target]) -> dict[str, float]:
    """Starting values, from a straight line through the logarithms against the effective confinement."""
    stress, pressure, logarithm = columns_of(case, targets)
    if not len(stress):
        return {}
    if can_slip(case):
        logarithm = logarithm - np.log1p((case.number(KLINKENBERG) or USUAL_KLINKENBERG) / pressure)
    slope = -np.polyfit(stress, logarithm, 1)[0] if varies(stress) else case.number(SENSITIVITY)
    return {MATRIX: math.exp(np.mean(logarithm + max(slope, 0) * stress)),
            SENSITIVITY: max(float(slope), LEAST_SENSITIVITY), KLINKENBERG: USUAL_KLINKENBERG}


def about_fluid(case: Case, targets: list[Target]) -> Iterator[str]:
    """A warning if the case has the default liquid, and the permeabilities show the slip of a gas."""
    stress, pressure, logarithm = columns_of(case, targets)
    if can_slip(case) or case["fluid.phase"].set or not len(stress) or not varies(pressure):
        return
    terms = np.column_stack([np.log(pressure), np.ones_like(stress), *[stress / 1e6] * varies(stress)])
    weights, _, rank, _ = np.linalg.lstsq(terms, logarithm, rcond=None)
    if rank < len(weights):
        return
    variance = np.sum((logarithm - terms @ weights)**2) / max(len(terms) - rank, 1)
    error = math.sqrt(variance * np.linalg.pinv(terms.T @ terms)[0, 0])
    if -weights[0] > max(math.log(CLEAR_FACTOR) / np.ptp(terms[:, 0]), CLEAR_ERRORS * error):
        yield ("at equal effective stress the permeability falls as the pore pressure rises, as it does for "
               'a gas, but the case\'s fluid is a liquid.\n  It probably needs fluid.phase = "gas". If '
               'the laboratory used a liquid, set fluid.phase = "liquid".')
