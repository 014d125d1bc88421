"""What the fit frees when the envelope is too steep even without friction: the collapse of pores.

The cells interlock, which alone gives a friction angle of about 30 degrees or more. Facets that yield in
compression let them pass each other more easily, as the soft grains of a clay rock do.
"""
from collections.abc import Mapping
from dataclasses import replace

from ..case import Case
from .comparison import Simulated
from .free_keys import FRICTION, YIELD, Choice, Free, confinements, is_strength, make_free
from .targets import Target

HARDENING, OWN_STRAIN = "solid.final_hardening_ratio", "solid.volumetric_deviatoric_coupling"
# A friction below this is none, and a peak that is too high by more than this share is missed.
NO_FRICTION, MISS = 0.01, 0.02
# The yield strength starts at this many times the greatest stress of the least confined test.
START = 2


def is_too_steep(values: Mapping[str, float], results: Mapping[Target, Simulated]) -> bool:
    """Whether the most confined of these fitted tests is too strong, though the friction has gone."""
    confined = [target for target in results if is_strength(target) and not target.is_tensile]
    if values.get(FRICTION, 1) > NO_FRICTION or not confined:
        return False
    highest = max(target.confinement for target in confined)
    peaks = [target for target in confined if target.confinement == highest]
    return sum(results[one].value for one in peaks) > (1 + MISS) * sum(one.measured for one in peaks)


def with_collapse(keys: list[Free], values: Mapping[str, float], case: Case, targets: list[Target]) -> Choice:
    """The keys of another search, which starts where that with `keys` has ended, at these `values`."""
    sheared = [target for target in targets if is_strength(target) and not target.is_tensile]
    weakest = min(sheared, key=lambda target: target.confinement)
    # If a facet hardens with the volume, the envelope ends in a cap. With its own strain, it stays straight.
    choice = Choice(fixed={FRICTION: 0} | ({} if case[OWN_STRAIN].set else {OWN_STRAIN: 1}))
    if not case[YIELD].set:
        case = case.changed({YIELD: START * (weakest.measured + weakest.confinement)})
    options = {YIELD: YIELD}
    if confinements(sheared) >= 3:
        options[HARDENING] = f"{HARDENING}=0..{case.number('solid.initial_hardening_ratio')}"
    choice.free = [replace(key, start=values[key.name]) for key in keys if key.name != FRICTION]
    choice.free += [make_free(option, name, case, targets, choice) for name, option in options.items()]
    return choice
