"""A joint slips, closes and dilates as its law says, and cracks grow from its tips."""
import h5py
import numpy as np
import pytest

from conftest import run
from pipeline import make_lattice, simulate, within

CORE = {"specimen.diameter": "0.15mm", "test.kind": "compression", "test.ends": "sliding",
        "test.drainage": "dry", "test.effective_confinement": "10MPa"}
LONG = [pytest.mark.long]


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    """A plane at 60 degrees passes between its ends."""
    return make_lattice(tmp_path_factory.mktemp("core"), CORE, {"specimen.height": "0.35mm"})


@pytest.fixture(scope="module")
def tall_core(tmp_path_factory):
    """So does one at 75 degrees."""
    return make_lattice(tmp_path_factory.mktemp("tall"), CORE, {"specimen.height": "0.65mm"})


def joint(**keys):
    return {f"joint.{name}": value for name, value in keys.items()}


def jaeger(dip, angle, cohesion, confinement=10e6):
    """The strength beyond the confinement, by Jaeger (1960)."""
    dip, friction = np.radians(dip), np.tan(np.radians(angle))
    return 2 * (cohesion + friction * confinement) / ((1 - friction / np.tan(dip)) * np.sin(2 * dip))


def friction_in(history):
    return history["joint_shear_stress"] / history["joint_normal_stress"]


@pytest.mark.parametrize("dip, angle, cohesion", [
    (30, 15, 0), pytest.param(45, 31, 0, marks=LONG), pytest.param(60, 31, 5e6, marks=LONG), (75, 31, 2e6)])
def test_a_joint_has_jaegers_strength(tall_core, dip, angle, cohesion):
    result = simulate(tall_core, joint(dip=dip, friction_angle=angle, cohesion=f"{cohesion}Pa"),
                      {"test.displacement": "2um"})
    within("strength", result.post["peak_stress"], jaeger(dip, angle, cohesion), 0.05)
    assert result.run["energy_error"] < 1e-3 and not result.run["warnings"]


def layer(dip):
    return {"bedding.dip": dip, "bedding.spacing": "2mm", "bedding.thickness": "30um",
            "bedding.friction": 0.3,
            "bedding.shear_strength": "6MPa", "bedding.tensile_strength": "3MPa", "test.displacement": "2um"}


@pytest.mark.long
def test_a_weak_layer_has_jaegers_strength_and_his_weakest_dip(tall_core):
    angle, dips = np.degrees(np.arctan(0.3)), np.array([30, 40, 45, 50, 55, 60, 65, 75])
    strengths = [simulate(tall_core, layer(dip)).post["peak_stress"] for dip in dips]
    for dip, strength in zip(dips, strengths):
        within(f"strength at {dip}", strength, jaeger(dip, angle, 6e6), 0.1)
    within("weakest dip", dips[np.argmin(strengths)], 45 + angle / 2, 10, relative=False)


def test_a_weak_layer_has_a_smooth_plane(core):
    within("strength", simulate(core, layer(55)).post["peak_stress"],
           jaeger(55, np.degrees(np.arctan(0.3)), 6e6), 0.1)


def test_two_joints_that_cross_do_not_lock_each_other(core):
    other = {"joint.2.dip": 10, "joint.2.friction_angle": 60}
    result = simulate(core, joint(dip=55, friction_angle=25), other, {"test.displacement": "2um"})
    within("strength", result.post["peak_stress"], jaeger(55, 25, 0), 0.05)


def test_friction_falls_to_its_residual_value_and_holds_it_over_five_cells(tmp_path):
    lattice = make_lattice(tmp_path, CORE, {"specimen.diameter": "0.2mm", "specimen.height": "0.4mm"})
    history = simulate(lattice,
                       joint(dip=50, friction_angle=35, residual_friction_angle=25, weakening_slip="10um"),
                       {"test.displacement": "100um"}).history
    within("peak", friction_in(history).max(), np.tan(np.radians(35)), 0.03)
    assert history["joint_slip"][-1] > 5 * 25e-6
    late = history["joint_slip"] > 12e-6
    for extreme in (np.min, np.max):
        within("residual", extreme(friction_in(history)[late]), np.tan(np.radians(25)), 0.1)
        within("the core's", extreme(history["force"][late]) / (np.pi * 0.1e-3**2), jaeger(50, 25, 0), 0.1)


def test_it_closes_by_bandis_curve(core):
    history = simulate(core, joint(max_closure="2um", closure_stress="20MPa", hydraulic_aperture="5um"),
                       {"test.effective_confinement": "0MPa", "stage.stress": "50MPa"}).history
    for row in (np.argmax(history["joint_normal_stress"] > 10e6), -1):
        stress = history["joint_normal_stress"][row]
        within("closure", -history["joint_dilation"][row], 2e-6 * stress / (stress + 20e6), 0.03)
        within("aperture", history["joint_hydraulic_aperture"][row], 5e-6 / (1 + stress / 20e6), 0.03)
    within("stress", stress, 50e6, 0.03)


def test_it_dilates_at_its_angle_up_to_a_limit(core):
    keys = joint(dip=60, friction_angle=35, dilation_angle=12, dilation_slip="4um",
                 hydraulic_dilation_ratio=0.5, closure_stress="1e5MPa")
    history = simulate(core, keys, {"test.displacement": "6um"}).history
    slope = np.tan(np.radians(12))
    within("dilation", np.interp(3e-6, history["joint_slip"], history["joint_dilation"]), 3e-6 * slope, 0.03)
    within("limit", history["joint_dilation"][-1], 4e-6 * slope, 0.03)
    within("aperture", history["joint_hydraulic_aperture"][-1], 0.5 * 4e-6 * slope, 0.03)


def test_bartons_friction_and_dilation(core):
    history = simulate(core, joint(dip=60, roughness=12, wall_strength="150MPa", residual_friction_angle=25,
                                   weakening_slip="1m"), {"test.displacement": "4um"}).history
    term = 12 * np.log10(150e6 / history["joint_normal_stress"][-1])
    within("friction", friction_in(history)[-1], np.tan(np.radians(25 + term)), 0.03)
    within("dilation", history["joint_dilation"][-1] / history["joint_slip"][-1],
           np.tan(np.radians(term / 2)), 0.05)


def test_it_opens_at_its_tensile_strength(core):
    result = simulate(core, joint(tensile_strength="2MPa", cohesion="4MPa"),
                      {"test.kind": "tension", "test.effective_confinement": "0MPa"})
    within("strength", result.post["peak_stress"], 2e6, 0.1)


def test_wing_cracks_grow_from_a_discs_tips_towards_the_load(tmp_path):
    """In a thin plate the disc is a slit. Its walls slide, and pull the rock apart behind each tip."""
    radius = 0.08e-3
    plate = {"specimen.shape": "box", "specimen.size": "[0.4mm,0.11mm,0.6mm]", "test.kind": "compression",
             "test.ends": "sliding", "test.drainage": "dry", "stage.stress": "60MPa"}
    result = simulate(make_lattice(tmp_path, plate), joint(dip=45, radius=f"{radius}m", friction_angle=10))
    with h5py.File(result.path, "r") as file:
        nodes = file["mesh/nodes"][()]
        x, _, z = (nodes[file["mesh/tets"][()]].mean(axis=1) - (nodes.min(axis=0) + nodes.max(axis=0)) / 2).T
        cracks = np.sum(file["mesh/facet_area"][()] * file["frames/0/crack_opening"][()], axis=1)
    tip = radius / np.sqrt(2)
    for side in (1, -1):
        # The joint rises towards -x.
        across, beyond = -side * x - tip, side * z - tip
        wing = beyond > 25e-6
        assert cracks[wing].sum() > 0.1 * cracks.sum()
        sideways, onwards = (np.average(way[wing], weights=cracks[wing]) for way in (across, beyond))
        within("angle from the load", np.degrees(np.arctan2(sideways, onwards)), 0, 22.5, relative=False)


def test_direct_shear_along_a_joint_is_paced_for_its_friction(tmp_path):
    keys = {"specimen.diameter": "0.15mm", "test.drainage": "dry", "test.displacement": "1um"}
    result = simulate(make_lattice(tmp_path, keys), joint(dip=90, friction_angle=35))
    within("friction", friction_in(result.history)[-1], np.tan(np.radians(35)), 0.05)
    assert result.run["kinetic_energy_ratio"] < 0.1


@pytest.mark.parametrize("keys, phrase", [
    (joint(spacing="75um"), "too strong across them"),
    (joint(dip=90) | {"joint.2.dip": 80}, "Those bear nothing"),
    (layer(60) | {"bedding.shear_strength": "23MPa"}, "only a little weaker")])
def test_planes_that_mislead_are_warned_of(core, keys, phrase):
    assert phrase in simulate(core, keys, {"solver.steps": 100}).messages


def test_the_plain_law_agrees_with_the_vectorised_one(core):
    keys = joint(dip=60, roughness=10, wall_strength="100MPa",
                 max_closure="0.2um") | {"test.displacement": "1um"}
    plain, vectorised = (simulate(core, keys, {"solver.facet_law": law, "solver.steps": 1500}).history
                         for law in ("plain", "vectorised"))
    within("slip", plain["joint_slip"][-1], vectorised["joint_slip"][-1], 0.01)


@pytest.mark.parametrize("keys, phrase", [
    (joint(roughness=10), "needs wall_strength"),
    (joint(roughness=10, wall_strength="1MPa", friction_angle=30), "cannot be given together with roughness"),
    (joint(residual_friction_angle=40), "exceeds friction_angle"),
    (joint(dilation_angle=40), "exceeds friction_angle"),
    (joint(spacing="10um"), "Space the joints further apart"),
    (joint(dip=60) | {"joint.2.dip": 60, "joint.2.offset": "5um"}, "they cut the same edges"),
    (joint(offset="1mm"), "misses the specimen"),
    ({"borehole.port": "inlet", "borehole.depth": "0.1mm", "borehole.diameter": "10um"}, "no water to carry"),
    ({"borehole.port": "inlet", "test.drainage": "drained"}, "needs borehole.1.depth")])
def test_bad_keys_are_refused(core, keys, phrase):
    assert phrase in run("run", core, keys, "-o", "run.h5", status=2).stderr


def test_a_joint_loses_its_tensile_strength_over_the_rocks_opening(tmp_path):
    cube = make_lattice(tmp_path, {"specimen.shape": "box", "specimen.size": "[0.15mm,0.15mm,0.15mm]"})
    history = simulate(cube, {"test.kind": "tension", "test.drainage": "dry", "test.displacement": "0.5um",
                              "joint.tensile_strength": "3MPa", "joint.cohesion": "6MPa"}).history
    opening = 1e-3 * 12e6 / (2 * 118600e6)
    within("the work of fracture", history["dissipated_energy"][-1] / 0.15e-3**2, 3e6 * opening, 0.15)


@pytest.mark.parametrize("plane, ends", [({}, "platens"), ({"joint.dip": 45}, "sliding"),
                                         (layer(45), "sliding")])
def test_the_default_ends_let_the_blocks_beside_a_plane_move_sideways(plane, ends):
    printed = run("gen", "--print-case", {"test.kind": "compression", **plane}).stdout.decode()
    assert f'ends = "{ends}"' in printed
