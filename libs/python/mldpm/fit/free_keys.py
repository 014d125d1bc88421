"""Which keys are fitted, from where, and within which bounds."""
import math
import re
import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from ..case import Case, Key
from ..messages import InputError
from . import permeability
from .planes import GEOMETRY, Plane, weak_plane
from .targets import MODULUS, PEAK, RATIO, RESIDUAL, Target

YOUNG, POISSON = "solid.youngs_modulus", "solid.poissons_ratio"
YOUNG_ALONG, POISSON_ALONG = "solid.youngs_modulus_along", "solid.poissons_ratio_along"
SHEAR_ACROSS = "solid.shear_modulus_across"
ANISOTROPY = {YOUNG_ALONG, POISSON_ALONG, SHEAR_ACROSS}
NORMAL, COUPLING = "solid.normal_modulus", "solid.shear_coupling"
TENSILE, SHEAR, FRICTION = "solid.tensile_strength", "solid.shear_strength", "solid.friction"
TRANSITION, CONTACT = "solid.transitional_stress", "solid.contact_friction"
YIELD, SKEMPTON = "solid.compressive_yield_strength", "pores.skempton_coefficient"
FRACTURE = ["solid.characteristic_length", "solid.fracture_energy", "solid.fracture_toughness"]
# The keys on which the moduli depend, each with the one that determines it, if any does.
ELASTIC = {YOUNG: MODULUS, NORMAL: MODULUS, POISSON: RATIO, COUPLING: RATIO, SKEMPTON: None,
           YOUNG_ALONG: MODULUS, SHEAR_ACROSS: MODULUS, POISSON_ALONG: RATIO,
           "pores.biot_coefficient": None, "pores.biot_modulus": None}

# By unit, the keys of a joint that need no other beside them, and so can read the bounds of any.
JOINT_READERS = {"": "joint.1.friction_angle", "Pa": "joint.1.cohesion", "m": "joint.1.max_closure"}

# The largest drained ratio that a case may give.
LARGEST_RATIO = 0.45
# With less shear coupling than the built-in shale's, the plain lattice loses its compressive strength.
LEAST_COUPLING = 0.1322
# Without bounds of its own, a key stays within this factor of its start.
WIDEST_FACTOR = 30
# A key that can be 0 changes by equal steps below this size, and by equal factors above it.
LINEAR_BELOW = 0.2


@dataclass(frozen=True)
class Free:
    """The search works on a scale on which a step of 0.15 is a change of about 15 %."""

    name: str
    start: float
    low: float
    high: float
    is_logarithmic: bool

    def scaled(self, value: float) -> float:
        return math.log(value) if self.is_logarithmic else math.asinh(value / LINEAR_BELOW)

    def value(self, scaled: float) -> float:
        """To four figures, so that the fitted case is just what was run."""
        value = math.exp(scaled) if self.is_logarithmic else LINEAR_BELOW * math.sinh(scaled)
        return min(max(float(f"{round(value, 40 if self.is_logarithmic else 9):.4g}"), self.low), self.high)

    def slope(self, value: float) -> float:
        """Of the value against the scale."""
        return value if self.is_logarithmic else math.hypot(value, LINEAR_BELOW)


@dataclass
class Choice:
    free: list[Free] = field(default_factory=list)
    fixed: dict[str, float] = field(default_factory=dict)  # what a free key cannot be given without
    left_alone: dict[str, str] = field(default_factory=dict)  # each with the reason
    warnings: list[str] = field(default_factory=list)
    may_grow: bool = False  # whether the fit may free further keys, since the user has named none

    @property
    def notes(self) -> list[str]:
        return [f"fitting {', '.join(key.name for key in self.free)}",
                *(f"{name} is left alone: {reason}" for name, reason in self.left_alone.items())]


def is_strength(target: Target) -> bool:
    return target.quantity == PEAK or bool(target.curve and target.curve.passes_peak)


def confinements(targets: list[Target]) -> int:
    """The most that one kind of test has peaks at. Those within a few per cent are one."""
    return max((len({round(10 * math.log1p(one.confinement / 1e6)) for one in targets if one.kind == kind})
                for kind in {target.kind for target in targets}), default=0)


def dips(targets: Iterable[Target]) -> list[int]:
    """The different ones, to the nearest 15 degrees."""
    return sorted({15 * round(target.dip / 15) for target in targets if target.dip is not None})


def host_key(name: str, case: Case) -> str:
    """The rock's counterpart of a layer's key. Any other name stays as it is."""
    leaf = name.rpartition(".")[2]
    hosts = [host for host in (f"solid.{leaf}", f"pores.{leaf}") if host in case.keys]
    return hosts[0] if hosts and name.startswith("bedding.") else name


def plane_of(case: Case, targets: list[Target]) -> Plane | None:
    guesses = from_table(targets)
    # Where the case leaves a strength of the rock open, the fit may take it from the table.
    return weak_plane(case, {name: max(case.number(name), 0 if case[name].set else guesses.get(name, 0))
                             for name in (TENSILE, SHEAR, FRICTION)})


def on_plane(case: Case, targets: list[Target]) -> list[Target]:
    """The strengths that are those of a joint or a weak layer, and not the rock's."""
    plane = plane_of(case, targets)
    return [target for target in targets if plane and is_strength(target) and plane.is_oblique(target)]


def of_host(case: Case, targets: list[Target]) -> list[Target]:
    slipping = set(on_plane(case, targets))
    return [target for target in targets if target not in slipping]


def determined(case: Case, targets: list[Target]) -> Iterator[tuple[str, bool, str]]:
    """Each key that a table might determine, whether this one does, and what that takes."""
    yield from permeability.determined(case, targets)
    if all(target.cell for target in targets):
        return
    quantities, plane = {target.quantity for target in targets}, plane_of(case, targets)
    curves = [target for target in targets if target.curve and target.curve.y_name == "stress"]
    slipping, intact = on_plane(case, targets), of_host(case, targets)
    sheared = [target for target in intact if is_strength(target) and not target.is_tensile]
    stiff = dips(curves + [target for target in targets if target.quantity == MODULUS])
    spreading = dips(target for target in targets if target.quantity == RATIO)
    # Cores that were all cut along the bedding say nothing of a rock's constants across it.
    is_along = case[YOUNG_ALONG].set and min(stiff + spreading, default=0) > 60
    has_modulus = MODULUS in quantities or bool(curves)
    yield YOUNG_ALONG if is_along else YOUNG, has_modulus, "a Young's modulus or a curve"
    yield POISSON_ALONG if is_along else POISSON, RATIO in quantities, "a Poisson's ratio"
    if dips(targets) and not is_along:
        yield YOUNG_ALONG, len(stiff) >= 2, "moduli at two dips"
        yield POISSON_ALONG, min(len(stiff), len(spreading)) >= 2, "moduli and Poisson's ratios at two dips"
        yield SHEAR_ACROSS, len(stiff) >= 3, "moduli at three dips"
    yield (TENSILE, any(is_strength(target) and target.is_tensile for target in targets),
           "a peak in tension, bending or the Brazilian test")
    yield SHEAR, bool(sheared), "a peak in compression or shear" + ", at a dip that is not oblique" * bool(
        slipping)
    yield FRICTION, confinements(sheared) >= 2, "such peaks at two confinements"
    # Peaks tell it from the friction only poorly, so the user must ask for a friction that fades.
    yield (TRANSITION, confinements(sheared) >= 3 and case[TRANSITION].set,
           "such peaks at three confinements, and a starting value in the case")
    yield (next((name for name in FRACTURE if case[name].set), FRACTURE[0]),
           any(is_strength(target) for target in curves if target in intact),
           "a curve that goes past its peak")
    yield (CONTACT, any(target.quantity == RESIDUAL and target.confinement > 0 for target in targets
                        if not (plane and plane.is_oblique(target))), "a residual stress under confinement")
    if plane:
        yield plane.cohesion, bool(slipping), "a peak in compression at an oblique dip"
        yield plane.friction, confinements(slipping) >= 2, "such peaks at two confinements"


def from_table(targets: list[Target]) -> dict[str, float]:
    """A rough value for each key of which the table says anything."""
    def mean_of(chosen: Iterable[Target]) -> float:
        return statistics.fmean([target.measured for target in chosen] or [0])

    strengths = [target for target in targets if is_strength(target)]
    crushed = [target for target in strengths if "triaxial-compression" in target.traits]
    least = min((target.confinement for target in crushed), default=0)
    crushing = mean_of(target for target in crushed if target.confinement == least)
    curves = [target.curve for target in targets if target.curve]
    largest = max([0, *(target.measured for target in targets if target.quantity == PEAK),
                   *(curve.y.max() for curve in curves if curve.y_name == "stress"),
                   *(curve.x.max() for curve in curves if curve.x_name == "stress")])

    def at_dip(quantity: str, pick: Callable[[list[float]], float]) -> float:
        chosen = [target for target in targets if target.quantity == quantity]
        dip = pick([target.dip or 0 for target in chosen] or [0])
        return mean_of(target for target in chosen if (target.dip or 0) == dip)

    # A core along the bedding shows the mean of two ratios, of which the one across grows with the moduli's.
    ratio, contrast = at_dip(RATIO, min), at_dip(MODULUS, max) / (at_dip(MODULUS, min) or 1)
    along = min(2 * at_dip(RATIO, max) - contrast * ratio, LARGEST_RATIO, 0.9 - 2 * contrast * ratio**2)
    guesses = {YOUNG: at_dip(MODULUS, min), YOUNG_ALONG: at_dip(MODULUS, max),
               POISSON: ratio, POISSON_ALONG: ratio and max(along, 0.01),
               SHEAR_ACROSS: (at_dip(MODULUS, min) + at_dip(MODULUS, max)) / 5.5,
               TENSILE: mean_of(target for target in strengths if target.is_tensile),
               # In compression the lattice bears about four shear strengths, and as many confinements.
               SHEAR: max(crushing - 4 * least, crushing / 2) / 4,
               TRANSITION: largest, YIELD: largest / 2}
    return {name: value for name, value in guesses.items() if value}


def undrained_ratio(drained: float, case: Case) -> float:
    """By Rice and Cleary (1976). Without Skempton's coefficient in the case, it is the drained one."""
    coupled = case.number("pores.biot_coefficient") * (case[SKEMPTON].value or 0) * (1 - 2 * drained)
    return (3 * drained + coupled) / (3 - coupled)


def implied(case: Case) -> dict[str, float]:
    """What the case's constants amount to, for the keys that could stand for them."""
    modulus, ratio = case.youngs_modulus, case.poissons_ratio
    energy = case.number(FRACTURE[0]) * case.number(TENSILE)**2 / (2 * case.normal_modulus)
    biot, storage = case.number("pores.biot_coefficient"), case.number("pores.biot_modulus")
    # Beside Skempton's coefficient, they are the undrained ones. The shear modulus is the same.
    given_ratio = undrained_ratio(ratio, case)
    return {YOUNG: modulus * (1 + given_ratio) / (1 + ratio), POISSON: given_ratio, FRACTURE[1]: energy,
            FRACTURE[2]: math.sqrt(energy * modulus / (1 - ratio**2)),
            SKEMPTON: biot * storage / (case.bulk_modulus + biot**2 * storage),
            NORMAL: case.normal_modulus, COUPLING: case.shear_coupling, YOUNG_ALONG: modulus,
            POISSON_ALONG: ratio,
            SHEAR_ACROSS: modulus / (2 * (1 + ratio))}


def start_of(name: str, case: Case, targets: list[Target]) -> float:
    """What the case sets, or else what the table suggests, or else the default. 0 if there is none."""
    plane, slipping = plane_of(case, targets), on_plane(case, targets)
    of_flow = permeability.guesses(case, targets)
    # A logarithmic search cannot leave 0, which is a usual value of a cohesion and of the keys of the flow.
    if case[name].set and (case.number(name) or name not in [*of_flow, plane and plane.cohesion]):
        return case.number(name)
    guesses = implied(case) | from_table(of_host(case, targets)) | of_flow
    if plane and slipping:
        guesses |= plane.guesses(case, slipping, confinements(slipping) >= 2 and not case[plane.friction].set)
    usual = case[name].value or implied(case).get(host_key(name, case)) or 0.0
    return guesses.get(name, usual)


def is_logarithmic(key: Key) -> bool:
    return bool(key.unit) or not key.low_is_allowed


def default_bounds(name: str, case: Case, start: float) -> tuple[float, float]:
    key = case[name]
    if host_key(name, case) in (POISSON, POISSON_ALONG):
        least, most = (1e3 * undrained_ratio(drained, case) for drained in (0, LARGEST_RATIO))
        return math.ceil(least) / 1e3, math.floor(round(most, 6)) / 1e3
    low = start / WIDEST_FACTOR if is_logarithmic(key) else -math.inf
    high = WIDEST_FACTOR * (start if is_logarithmic(key) else max(start, LINEAR_BELOW))
    if name == COUPLING:
        low = min(start, LEAST_COUPLING)
    if name.endswith(".friction_angle"):
        lesser = [case[name.replace("friction", other)] for other in ("residual_friction", "dilation")]
        low = max([0, *(angle.value or 0 for angle in lesser if angle.set)])
    return max(float(f"{low:.4g}"), key.low or 0), min(float(f"{high:.4g}"), key.high)


def given_bounds(option: str, name: str, case: Case) -> list[float | None]:
    """Each is None if it is left open."""
    texts = option.partition("=")[2].split("..") if "=" in option else ["", ""]
    if len(texts) != 2:
        raise InputError(
            f'--free "{option}" has no range.\n  Give it as KEY=LOW..HIGH, and the start in the case.')
    bounds: list[float | None] = []
    for text in map(str.strip, texts):
        try:
            # A bound may be 0 where the key may not, and a modulus is read only beside a ratio.
            is_zero = re.fullmatch(r"0+([.,]0*)?\s*([^\d.,e].*)?", text)
            host = host_key(name, case)
            reader = {MODULUS: NORMAL, RATIO: FRICTION}.get(ELASTIC.get(host) or "", host)
            if name.startswith("joint."):
                reader = JOINT_READERS[case[name].unit]
            # A key of compaction is read only in a case that compacts.
            within = case if case[YIELD].set and host not in ELASTIC and reader == host else Case()
            bounds.append(None if not text else 0
                          if is_zero else within.changed({reader: text}).number(reader))
        except InputError as error:
            raise InputError(f'--free "{option}": {str(error).replace(reader, name)}') from error
    return bounds


def make_free(option: str, name: str, case: Case, targets: list[Target], choice: Choice) -> Free:
    key = case[name]
    if (not name.startswith(("solid.", "pores.", "bedding.", "joint.")) or key.low is None
            or name.rpartition(".")[2] in GEOMETRY):
        raise InputError(
            f"--free {name}: only a number in solid or pores, or a constant of a joint or a layer, can be "
            "fitted, and none that says where a plane lies.\n  Set it in the case instead.")
    low, high = given_bounds(option, name, case)
    start = start_of(name, case, targets)
    if not start and is_logarithmic(key):
        raise InputError(f"--free {name} needs a starting value above 0.\n  Give it one in the case.")
    within = min(max(start, low or -math.inf), high or math.inf)
    usual_low, usual_high = default_bounds(name, case, within)
    low = usual_low if low is None or (is_logarithmic(key) and low == 0) else low
    high = usual_high if high is None else high
    if not key.low <= low < high <= key.high:
        raise InputError(f'--free "{option}": the bounds must rise, and lie in the key\'s range.\n'
                         "  mldpm-gen --print-case describes the key.")
    if key.set and not low <= start <= high:
        choice.warnings.append(
            f"the case's {name} = {key.plain} lies outside its bounds, so the fit starts on the nearer one.")
    return Free(name, min(max(float(f"{start:.4g}"), low), high), low, high, is_logarithmic(key))


def choose(options: list[str], case: Case, targets: list[Target]) -> Choice:
    """The keys that --free names, or else those that the table can determine."""
    choice, fitted = Choice(), [target for target in targets if target.is_fitted]
    choice.warnings += permeability.about_fluid(case, fitted)
    if not options:
        choice.may_grow = True
        verdicts = list(determined(case, fitted))
        options = [name for name, is_determined, _ in verdicts if is_determined]
        choice.left_alone = {
            name: f"it takes {need}" for name, is_determined, need in verdicts if not is_determined}
    if not options:
        raise InputError(
            "the table determines none of the keys that are fitted by default.\n  Name one with --free.")
    for option in options:
        name = case.full_name(option.partition("=")[0])
        if name in (key.name for key in choice.free):
            raise InputError(f"--free names {name} twice.\n  Leave one out.")
        choice.free.append(make_free(option, name, case, fitted, choice))

    starts = {key.name: key.start for key in choice.free}
    has_moduli = case[YOUNG].set or bool({YOUNG, POISSON, *ANISOTROPY} & starts.keys())
    if SKEMPTON in starts and not case[SKEMPTON].set and has_moduli:
        raise InputError(
            f"--free {SKEMPTON} would make Young's modulus and Poisson's ratio undrained ones.\n"
            "  If they are, give it a starting value in the case. If not, free pores.biot_modulus.")
    # A modulus comes only with a ratio, and one of the lattice's constants replaces both.
    values = implied(case)
    for pair, others in [({YOUNG, POISSON}, ANISOTROPY), ({NORMAL, COUPLING}, set[str]())]:
        if (pair | others) & starts.keys():
            choice.fixed |= {
                name: float(f"{values[name]:.6g}") for name in pair - starts.keys() if not case[name].set}
    if YOUNG in choice.fixed | starts and (case[NORMAL].set or case[COUPLING].set):
        choice.warnings.append(
            "the fitted elastic constants replace the case's plain lattice, which moves its strengths too.\n"
            f"  To keep that lattice, name the keys with --free, with {NORMAL} among them.")
    try:
        case.changed(choice.fixed | starts)
    except InputError as error:
        raise InputError(f"the fit cannot start from the table's values and the case's: {error}") from error
    return choice
