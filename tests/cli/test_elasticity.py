"""The intact shale: its elastic constants, Skempton's coefficient and the speed of a wave."""
import shutil

import h5py
import numpy as np
import pytest

from conftest import refused, run
from pages import Page
from pipeline import BIOT_COEFFICIENT, BIOT_MODULUS, BULK_MODULUS, make_lattice, simulate, within

ELASTIC = {"test.kind": "compression", "test.displacement": "0.02um"}
DRY = {**ELASTIC, "test.drainage": "dry"}


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("elastic"), {"specimen.diameter": "0.3mm"})


@pytest.fixture(scope="module")
def drained(lattice):
    """Young's modulus and Poisson's ratio."""
    post = simulate(lattice, ELASTIC, {"test.velocity": "1e-5um/s"}).post
    return post["youngs_modulus"], post["poissons_ratio"]


def test_drained_constants_against_facets_that_follow_the_mean_strain(drained):
    """That gives an upper bound on the modulus. test_against_oas.py checks a lattice's exact one."""
    alpha = 0.1322
    within("share of the bound", drained[0] / (3 * BULK_MODULUS * (2 + 3 * alpha) / (4 + alpha)), 0.95, 0.05,
           relative=False)
    within("Poisson's ratio", drained[1], (1 - alpha) / (4 + alpha), 0.01, relative=False)


def test_undrained_constants_follow_from_the_drained_ones(lattice, drained):
    """The water leaves the shear modulus as it is, and its pressure swells the facets by b p / E_N."""
    modulus, ratio = drained
    skempton = BIOT_COEFFICIENT * BIOT_MODULUS / (BULK_MODULUS + BIOT_COEFFICIENT**2 * BIOT_MODULUS)
    bulk = 1 / (3 * (1 - 2 * ratio) / modulus - skempton * BIOT_COEFFICIENT / BULK_MODULUS)
    shear = modulus / (2 + 2 * ratio)
    post = simulate(lattice, ELASTIC, {"test.drainage": "undrained", "test.velocity": "1e-5um/s"}).post
    within("Young's modulus", post["youngs_modulus"], 9 * bulk * shear / (3 * bulk + shear), 0.02)
    within("Poisson's ratio", post["poissons_ratio"], (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear), 0.01,
           relative=False)


def test_constants_without_time_for_any_flow_are_those_of_li_et_al(lattice):
    post = simulate(lattice, ELASTIC, {"test.drainage": "undrained", "test.velocity": "1m/s"}).post
    within("Young's modulus", post["youngs_modulus"], 71e9, 0.02)
    within("Poisson's ratio", post["poissons_ratio"], 0.29, 0.01, relative=False)


@pytest.mark.parametrize("change", [
    {"test.kind": "tension", "test.displacement": "0.01um"},
    {"test.effective_confinement": "5MPa"},
    {"test.ends": "platens", "test.static_friction": 0, "test.kinetic_friction": 0,
     "test.effective_confinement": "5MPa"},
    {"test.ends": "guided"},
], ids=["tension", "confined", "smooth platens", "guided"])
def test_other_rigs_measure_the_same_shale(lattice, drained, change):
    result = simulate(lattice, DRY, change)
    within("Young's modulus", result.post["youngs_modulus"], drained[0], 0.02)
    within("Poisson's ratio", result.post["poissons_ratio"], drained[1], 0.01, relative=False)
    assert abs(result.history["force"][0]) < 0.01 * result.post["peak_force"]


def test_held_ends_stiffen_a_specimen_but_not_beyond_the_oedometric_modulus(lattice):
    sliding, fixed = (simulate(lattice, DRY, {"test.ends": ends}).post for ends in ["sliding", "fixed"])
    nu = sliding["poissons_ratio"]
    assert 1.01 < fixed["youngs_modulus"] / sliding["youngs_modulus"] < (1 - nu) / (1 + nu) / (1 - 2 * nu)
    assert fixed["poissons_ratio"] < nu


@pytest.mark.parametrize("change", [{}, {"test.ends": "platens", "test.effective_confinement": "5MPa"}])
def test_a_rigid_wall_gives_the_oedometric_modulus(lattice, drained, change):
    result = simulate(lattice, DRY, {"test.ends": "guided", "test.wall": "rigid", **change})
    modulus, nu = drained
    within("oedometric modulus", result.post["oedometric_modulus"],
           modulus * (1 - nu) / (1 + nu) / (1 - 2 * nu), 0.03)
    assert not result.history["lateral_strain"].any() and "youngs_modulus" not in result.post
    within("energy balance", result.run["energy_error"], 0, 0.01, relative=False)
    run("post", result.path, "-o", "post.h5")
    assert "compression-uniaxial-strain" in Page(run("report", "post.h5").stdout).figures


def test_no_stage_can_press_through_a_rigid_wall(lattice):
    stages = {"test.wall": "rigid", "stage.1.effective_confinement": "5MPa"}
    assert "cannot act through" in refused("run", lattice, DRY, stages, "-o", "run.h5")


def test_skemptons_coefficient(lattice):
    history = simulate(lattice, {"test.kind": "hydrostatic", "test.drainage": "undrained",
                                 "test.load": "10MPa"}).history
    b, modulus = BIOT_COEFFICIENT, BIOT_MODULUS
    within("Skempton's coefficient", history["mean_pressure"][-1] / 10e6,
           b * modulus / (BULK_MODULUS + b * b * modulus), 0.005)


def test_bulk_modulus(lattice, drained):
    history = simulate(lattice, {"test.kind": "hydrostatic", "test.drainage": "dry",
                                 "test.load": "10MPa"}).history
    volume_strain = history["axial_strain"][-1] + 2 * history["lateral_strain"][-1]
    # E_N / 3 holds if every facet follows the mean strain, so it is an upper bound.
    assert -10e6 / volume_strain < BULK_MODULUS
    within("bulk modulus", -10e6 / volume_strain, drained[0] / (3 * (1 - 2 * drained[1])), 0.02)


def turn(mesh):
    cos, sin = np.cos(0.7), np.sin(0.7)
    mesh["nodes"][...] = mesh["nodes"][()] @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def renumber(mesh):
    order = np.random.default_rng(1).permutation(len(mesh["radius"]))
    mesh["nodes"][...] = mesh["nodes"][()][order]
    mesh["radius"][...] = mesh["radius"][()][order]
    mesh["tets"][...] = np.argsort(order)[mesh["tets"][()]]


@pytest.mark.parametrize("change", [turn, renumber])
def test_modulus_does_not_depend_on_axes_or_numbering(lattice, change, tmp_path):
    shutil.copy(lattice.with_name("mesh.h5"), "changed.h5")
    with h5py.File("changed.h5", "r+") as file:
        change(file["mesh"])
    run("dual", "changed.h5", "-o", "lattice.h5")
    within("Young's modulus", simulate(tmp_path / "lattice.h5", DRY).post["youngs_modulus"],
           simulate(lattice, DRY).post["youngs_modulus"], 0.001)


@pytest.mark.long
def test_wave_speed_in_a_bar(tmp_path):
    length, density = 2e-3, 2500
    bar = make_lattice(tmp_path, {"specimen.shape": "box", "specimen.size": "[0.15mm,0.15mm,2mm]"})
    speed = np.sqrt(simulate(bar, DRY).post["youngs_modulus"] / density)
    ramp = 0.5 * length / speed
    history = simulate(bar, DRY, {"solver.inertia": "dynamic", "test.velocity": "0.1m/s",
                                  "test.ramp_time": f"{ramp}s",
                                  "test.displacement": f"{0.1 * 3.5 * length / speed}m"}).history
    # The force is rho c v A until the wave is back from the held end, and then three times that.
    time, force = history["time"] - ramp / 2, history["force"]
    first = np.mean(force[(time > ramp) & (time < 3 * ramp)])
    within("speed from the impedance", first / (density * 0.1 * 0.15e-3 ** 2), speed, 0.05)
    within("speed from the echo", 2 * length / time[np.argmax(force > 2 * first)], speed, 0.05)


@pytest.mark.parametrize("case", [
    {"test.kind": "hydrostatic", "test.load": "100MPa", "solver.steps": 8000},
    {"test.kind": "compression", "test.effective_confinement": "200MPa", "test.displacement": "0.1um",
     "solver.steps": 8000},
], ids=["hydrostatic", "triaxial"])
def test_a_confined_specimen_does_not_turn(small_lattice, case):
    result = simulate(small_lattice, case, {"test.drainage": "dry"})
    with h5py.File(result.path, "r") as file:
        nodes, motion = file["mesh/nodes"][()], file["frames/0/node_displacement"][()]
    gradient = np.linalg.lstsq(np.column_stack([nodes, np.ones(len(nodes))]), motion, rcond=None)[0][:3]
    assert np.abs(gradient - gradient.T).max() < 1e-3
    assert result.run["debris_cells"] == 0
