"""The specimens that stand for the laboratory's, and how far each must be loaded."""
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ..case import Case
from ..messages import InputError
from .free_keys import on_plane
from .targets import MODULI, MODULUS, PEAK, PERMEABILITY, RATIO, RESIDUAL, Cell, Curve, Target

# The diameter of a case that gives none, in its smallest grains and in its largest.
DIAMETERS = {"grains.min_diameter": 20, "grains.max_diameter": 8}
# Heights over the diameter, as the ISRM suggests for cores and discs. Any other cylinder is as high as it is
# wide.
HEIGHTS = {"uniform-axial-stress": 2, "splitting": 0.5, "bore": 0.5}
BEAM, BOX = (4.5, 0.5, 1), (1, 1, 2)  # times the diameter
# A thinner disc or beam, in its largest grains, may have no room for them.
LEAST_THICKNESS = 3
SHAPE_KEYS = ["specimen.shape", "specimen.height", "specimen.bore_diameter", "specimen.size",
              "specimen.notch_depth", "specimen.notch_width", "specimen.file", "specimen.unit",
              "specimen.axis"]
GRADING_KEYS = ["grains.fine_width", "grains.growth_length", "grains.largest_scale", "grains.fine_normal"]
# Each row's own needs take the place of these.
PACE_KEYS = ["solver.steps", "solver.flow_steps", "test.displacement", "test.slip_past_peak"]
UNUSED_KEYS = [*PACE_KEYS, "stage", "output", "borehole", "test.effective_confinement",
               "test.confining_pressure", "test.sample_at"]
# These hold only for the kind of test that the case names.
OWN_TEST_KEYS = ["test.intermediate_confinement", "test.wall", "test.load", "test.duration", "test.span",
                 "test.frame_stiffness", "test.inlet_volume", "test.outlet_volume",
                 "test.axial_confinement", "test.fracture_length"]
# Permeability does not depend on a uniform rock's size, so its plug is only this many grains across.
PLUG_DIAMETERS = {"grains.min_diameter": 10, "grains.max_diameter": 4.25}
# The pressure drop along a plug, over the absolute pore pressure. The least is in Pa.
DROP_SHARE, LEAST_DROP = 1e-3, 100
# One run measures the permeability in at most this many states.
MOST_CELLS = 32
# Moduli are measured up to this share of the strain at which a facet cracks.
ELASTIC_SHARE = 0.1
# A peak is taken to be the highest once the end has moved on by this share of the elastic displacement at
# that stress, and in shear and bending also by this share of the smallest grain.
PAST_PEAK_SHARE, PAST_PEAK_GRAINS = 0.4, 0.2
# A residual stress is read this far past the peak: as a strain in compression, and in smallest grains in
# shear.
RESIDUAL_STRAIN, RESIDUAL_GRAINS = 0.1, 3


@dataclass(frozen=True)
class Trial:
    """One simulated test, which serves all the rows of its specimen, dip and stresses."""

    specimen: str
    traits: frozenset[str]
    dip: float | None = None
    confinement: float = 0
    intermediate: float | None = None
    is_elastic: bool = False
    peak: float = 0  # the stress at which it is expected, if it is needed
    has_residual: bool = False
    reach: tuple[tuple[str, float], ...] = ()  # how far each measured curve goes along its x axis
    cells: tuple[Cell, ...] = ()  # the states in which the permeability is measured, one in each stage


def trials_of(targets: Iterable[Target]) -> dict[Target, Trial]:
    groups: dict[Trial, list[Target]] = {}
    plugs: dict[Trial, dict[Cell, list[Target]]] = {}
    for target in targets:
        test = Trial(target.specimen, target.traits, target.dip)
        if target.cell:
            plugs.setdefault(test, {}).setdefault(target.cell, []).append(target)
            continue
        # The intact lattice is linear, so one short run gives its moduli under every confinement.
        groups.setdefault(replace(test, is_elastic=True) if target.quantity in MODULI else
                          replace(test, confinement=target.confinement, intermediate=target.intermediate),
                          []).append(target)
    trials: dict[Target, Trial] = {}
    for test, members in groups.items():
        trial = replace(test, peak=max((one.measured for one in members if one.quantity == PEAK), default=0),
                        has_residual=any(one.quantity == RESIDUAL for one in members),
                        reach=tuple((one.curve.x_name, float(one.curve.x[-1])) for one in members
                                    if one.curve))
        trials |= dict.fromkeys(members, trial)
    for test, by_cell in plugs.items():
        for first in range(0, len(by_cell), MOST_CELLS):
            trial = replace(test, cells=tuple(by_cell)[first:first + MOST_CELLS])
            trials |= {target: trial for cell in trial.cells for target in by_cell[cell]}
    return trials


def is_uniform(case: Case) -> bool:
    return not any(name.startswith(("bedding.", "joint.")) for name in case.keys)


def steady_flows(cells: Iterable[Cell], case: Case) -> dict[str, str | float]:
    """The keys of a run that starts in the first cell's state, and ends each stage in the next one's."""
    def pressures(cell: Cell) -> dict[str, str]:
        drop = max(DROP_SHARE * (cell.pore_pressure + case.number("fluid.ambient_pressure")), LEAST_DROP)
        outlet = max(cell.pore_pressure - drop / 2, 0)
        values = {"confining_pressure" if cell.is_total else "effective_confinement": cell.confinement,
                  "inlet_pressure": outlet + drop, "outlet_pressure": outlet}
        return {name: f"{value:.12g} Pa" for name, value in values.items()}

    stages = [*map(pressures, cells)]
    tables = (",".join(f'{name}="{text}"' for name, text in stage.items()) for stage in stages)
    keys: dict[str, str | float] = {f"test.{name}": text for name, text in stages[0].items()}
    keys |= {"stage": "[{" + "},{".join(tables) + "}]", "solver.flow_scheme": "steady",
             "solver.inertia": "quasi-static"}
    # In a uniform rock the stress follows from the pressures alone, so a stage needs only one flow step.
    return keys | ({"solver.flow_steps": 1} if is_uniform(case) else {})


def height_of(case: Case) -> float:
    """Of an imported specimen, a guess: it only sets how far a test goes past its peak."""
    guess = 40 * case.number("grains.min_diameter")
    return case["specimen.height"].value or (case["specimen.size"].xyz or {}).get("z") or guess


def loading(trial: Trial, case: Case) -> dict[str, float]:
    """The keys that end a test as soon as it has given what its rows need."""
    height, grain = height_of(case), case.number("grains.min_diameter")
    per_stress = height / case.youngs_modulus
    if trial.is_elastic:
        strength = min(case.number("solid.tensile_strength"), case.number("solid.shear_strength"))
        return {"test.displacement": ELASTIC_SHARE * strength * per_stress}
    keys: dict[str, float] = {}
    for name, end in trial.reach:
        key = {"time": "test.duration", "stress": "test.load"}.get(name, "test.displacement")
        keys[key] = max(keys.get(key, 0), end * height if name == "strain" else end)
    is_axial = "uniform-axial-stress" in trial.traits
    if trial.has_residual:
        keys["test.slip_past_peak"] = RESIDUAL_STRAIN * height if is_axial else RESIDUAL_GRAINS * grain
    elif trial.peak and "splitting" in trial.traits:
        keys.pop("test.displacement", None)  # a disc ends by itself, once it has split
    elif trial.peak and "strength" in trial.traits and not case["solid.compressive_yield_strength"].set:
        # A rock whose pores collapse may harden again after a first peak, so its test runs to its usual end.
        sliding = 0 if is_axial else PAST_PEAK_GRAINS * grain
        keys["test.slip_past_peak"] = PAST_PEAK_SHARE * trial.peak * per_stress + sliding
    return keys


def given_moduli(rock: Case) -> dict[str, float] | None:
    """Those that a specimen is known to have without a run: the drained ones of a rock that is all one."""
    is_layered = any(name.startswith("bedding.") and key.set
                     and re.search("youngs|normal_modulus|coupling", name)
                     for name, key in rock.keys.items())
    if not rock["solid.youngs_modulus"].set or is_layered or rock["test.drainage"].plain == "undrained":
        return None
    return {MODULUS: rock.youngs_modulus, RATIO: rock.poissons_ratio}


class Bench:
    """Turns a trial and the free keys' values into the cases of its meshes and its run."""

    def __init__(self, case: Case, targets: list[Target], seeds: int) -> None:
        self.warnings: list[str] = []
        self.diameter = case.number("specimen.diameter") if case["specimen.diameter"].set else float(
            f"{max(count * (case[key].value or 0) for key, count in DIAMETERS.items()):.3g}")
        is_sized = case["specimen.diameter"].set or not case["specimen.diameter"].applies
        self.case = case if is_sized else case.changed({"specimen.diameter": self.diameter})
        first_seed = int(case["specimen.seed"].text)
        self.seeds = range(first_seed, first_seed + seeds)
        self.specimens = {name: self.plug(target) if name == PERMEABILITY
                          else self.specimen(target.kind, target.traits, target.is_of_box)
                          for name, target in {target.specimen: target for target in targets}.items()}
        self.targets = [
            self.at_own_size(target, target.curve) if target.curve else target for target in targets]
        self.written = self.with_own_specimen()
        if unused := [name for name in PACE_KEYS if case[name].set]:
            self.warnings.append(f"the fit does not use the case's {', '.join(unused)}, since each of "
                                 "its runs goes just as far as its rows need.")
        has_moduli = any(target.quantity in MODULI for target in targets)
        if has_moduli and case["pores.skempton_coefficient"].set and not case["test.drainage"].set:
            self.warnings.append("the table's moduli are taken as dry ones, though the case has Skempton's "
                                 'coefficient.\n  If they are undrained, set test.drainage = "undrained".')
        if not {"bedding.1.dip", "joint.1.dip"} & {*case.dip_keys} and len(
                {target.dip for target in targets if target.quantity not in (*MODULI, PERMEABILITY)}
                - {None}) > 1:
            self.warnings.append("the strength hardly depends on the dip, since the case has no weak "
                                 "layers.\n"
                                 "  Give it a [[bedding]] or a [[joint]], or fit the strengths at one dip.")
        # Ends that grip keep the two halves of a core from sliding apart, and so add to the plane's strength.
        if on_plane(case, targets) and case["test.ends"].set and case["test.ends"].plain != "sliding":
            self.warnings.append("the case's test.ends hinder slip at an oblique dip, so the plane will come "
                                 "out too weak.\n  Leave test.ends out, and the cores get sliding ends.")
        if case.has_stages:
            self.warnings.append("the case's stages are not run, since each row is one plain test.")
        if self.own_shape() and case.kind not in {target.kind for target in targets}:
            self.warnings.append(
                f"the case's {self.own_shape()[0]} is not used, since it is that of its own test, "
                f"{case.kind}.\n  To use that specimen, set test.kind to the table's test.")

    def with_own_specimen(self) -> Case:
        """The case to write: if the table has its own test, it gets the specimen that the fit gave that."""
        if not (self.case["test.kind"].set and self.case.kind in self.specimens):
            return self.case
        own = self.specimens[self.case.kind]
        keys = {name: own[name].plain for name in SHAPE_KEYS
                if own[name].set and own[name].text != self.case[name].text}
        return self.case.changed(keys, ["specimen.diameter"] * (not own["specimen.diameter"].applies))

    def own_shape(self) -> list[str]:
        return [key for key in SHAPE_KEYS if self.case[key].set and self.case[key].plain != "cylinder"]

    def length(self, diameters: float) -> float:
        least = LEAST_THICKNESS * (self.case["grains.max_diameter"].value or 0)
        return max(diameters * self.diameter, min(least, self.diameter))

    def specimen(self, kind: str, traits: frozenset[str], is_box: bool) -> Case:
        """One case serves every kind of test in the table, so each takes only the keys that it uses."""
        needs_water = bool(traits & {"bore", "held-load"})
        keys: dict[str, str | float] = {"test.kind": kind}
        # The water of the case's cores says nothing of a disc or a beam, which laboratories break dry.
        is_own = kind == self.case.kind and self.case["test.kind"].set
        if needs_water or not (self.case["test.drainage"].set and (is_own or "through-flow" in traits)):
            keys["test.drainage"] = "drained" if needs_water else "dry"
        # Graded grains suit only a test whose crack stays in the fine zone.
        is_graded = bool(traits & {"shear-band", "splitting", "bent-beam"})
        without = UNUSED_KEYS + GRADING_KEYS * (not is_graded)
        if self.case["test.kind"].set and kind != self.case.kind:
            without += OWN_TEST_KEYS
        if kind == self.case.kind and self.own_shape() and (not is_box
                                                            or self.case["specimen.shape"].plain == "box"):
            return self.case.changed(keys, without).without_unused()
        if is_box or "bent-beam" in traits:
            edges = ",".join(f"{self.length(share):.12g}m" for share in (BOX if is_box else BEAM))
            keys |= {"specimen.shape": "box", "specimen.size": f"[{edges}]"}
        else:
            ratio = next((ratio for trait, ratio in HEIGHTS.items() if trait in traits), 1)
            keys |= {"specimen.diameter": self.diameter, "specimen.height": self.length(ratio),
                     "specimen.shape": "hollow-cylinder" if "bore" in traits else "cylinder"}
        specimen = self.case.changed(keys, [*without, *SHAPE_KEYS, "specimen.diameter"])
        return specimen.without_unused()

    def plug(self, target: Target) -> Case:
        """The drained specimen whose permeability is measured, between ends that hold their pressures."""
        keys: dict[str, str | float] = {"test.drainage": "drained"}
        plug = self.specimen(target.kind, target.traits, is_box=False)
        if is_uniform(plug) and not self.own_shape():
            least = max(count * (plug[key].value or 0) for key, count in PLUG_DIAMETERS.items())
            keys |= dict.fromkeys(["specimen.diameter", "specimen.height"], min(least, self.diameter))
        return plug.changed(keys, [*OWN_TEST_KEYS, "test.inlet_pressure", "test.outlet_pressure"])

    def at_own_size(self, target: Target, curve: Curve) -> Target:
        """Scales a curve from the laboratory's specimen to the simulated one, where a law allows that."""
        specimen = self.specimens[target.specimen]
        height = height_of(specimen)
        ratio = height / (target.sample_height or height)
        if "held-load" in target.traits:
            if not (target.sample_height and specimen["test.load"].set):
                raise InputError(
                    f"{curve.file}: consolidation depends on the load and on the sample's height.\n"
                    '  Set test.load in the case, and give the row a column "height".')
            # The pressure diffuses, so its time goes with the square of the drainage path.
            settles = curve.y_name == "displacement"
            curve = replace(curve, x=curve.x * ratio**2, y=curve.y * ratio if settles else curve.y)
        elif "uniform-axial-stress" in target.traits and curve.x_name == "displacement":
            curve = replace(curve, x=curve.x * ratio)
        elif "bore" in target.traits or (curve.x_name == "displacement" and not math.isclose(ratio, 1)):
            self.warnings.append(
                f"{curve.file} is compared as it is with a specimen {1e3 * height:.3g} mm high, since "
                "no law scales it.\n  Give the case the laboratory's specimen and any pump.")
        if {"strain": height, "displacement": 1}.get(curve.x_name, 0) * curve.x[-1] > height / 2:
            raise InputError(
                f"{curve.file}: the {curve.x_name} is more than half the simulated specimen's "
                f"height of {1e3 * height:.3g} mm.\n  Give a core's curve against strain or its row a "
                'column "height", and check the unit.')
        if curve.y_name in ("permeability", "mean_pressure") and specimen["test.drainage"].plain == "dry":
            raise InputError(f"{curve.file} gives the {curve.y_name}, but the tests are dry.\n"
                             "  Set test.drainage in the case.")
        return replace(target, curve=curve, measured=float(curve.y.max()))

    def rock(self, trial: Trial, values: Mapping[str, float]) -> Case:
        """The trial's case before it is loaded. Raises InputError if the values are refused."""
        rock = self.specimens[trial.specimen].changed(values)
        if trial.is_elastic and "joint.1.dip" in rock.keys:
            # The moduli are measured without a confinement, under which a joint may bear nothing.
            rock = rock.changed({}, ["joint"])
        return rock if trial.dip is None else rock.changed(dict.fromkeys(rock.dip_keys, trial.dip))

    def cases(self, trial: Trial, rock: Case) -> list[tuple[str, str]]:
        """For each seed, the TOML of the mesh and of the run."""
        mesh = self.specimens[trial.specimen].mesh_and_test(["specimen.seed"])[0]
        loads = steady_flows(trial.cells, rock) if trial.cells else {
            "test.effective_confinement": trial.confinement, **loading(trial, rock)}
        if trial.intermediate is not None and rock["test.intermediate_confinement"].applies:
            loads["test.intermediate_confinement"] = trial.intermediate
        test = rock.changed(loads).mesh_and_test()[1]
        return [(mesh.replace("[specimen]\n", f"[specimen]\nseed = {seed}\n"), test) for seed in self.seeds]
