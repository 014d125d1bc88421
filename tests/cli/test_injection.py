"""Pumping into the bore of a hollow cylinder, before and after it cracks."""
import h5py
import numpy as np
import pytest

from conftest import refused
from pipeline import VISCOSITY, make_lattice, simulate, within

INNER, OUTER, HEIGHT = 45e-6, 180e-6, 90e-6
PUMPING = {"test.kind": "injection"}


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    shape = {"specimen.shape": "hollow-cylinder", "specimen.height": f"{HEIGHT}m",
             "specimen.diameter": f"{2 * OUTER}m"}
    return make_lattice(tmp_path_factory.mktemp("injection"), shape)


@pytest.fixture(scope="module")
def burst(lattice):
    return simulate(lattice, PUMPING)


def test_lame_and_darcy(tmp_path):
    """With b = 0 the water in the pores leaves the stresses alone, as Lame's solution assumes."""
    inner, outer, height = 125e-6, 250e-6, 200e-6
    lattice = make_lattice(tmp_path, {"specimen.shape": "hollow-cylinder", "specimen.height": f"{height}m",
                                      "specimen.bore_diameter": f"{2 * inner}m"})
    own = simulate(lattice, {"test.kind": "compression", "test.drainage": "dry",
                             "test.displacement": "0.01um"})
    young, nu = own.post["youngs_modulus"], own.post["poissons_ratio"]
    result = simulate(lattice, PUMPING, {"pores.biot_coefficient": 0, "test.flow_rate": "2e-14m3/s",
                                         "test.duration": "10s", "solver.flow_steps": 500,
                                         "solver.steps": 2000})
    last = {name: column[-1] for name, column in result.history.items()}
    assert "breakdown_pressure" not in result.post

    def lame(radius):
        scale = last["bore_pressure"] * (1 + nu) / young * inner ** 2 / (outer ** 2 - inner ** 2)
        return scale * ((1 - 2 * nu) * radius + outer ** 2 / radius)

    within("the bore's displacement", last["displacement"], lame(inner), 0.05)
    within("the outer wall's displacement", last["aperture"] / 2, lame(outer), 0.05)
    darcy = 2 * np.pi * height * result.post["intact_permeability"] / VISCOSITY / np.log(outer / inner)
    within("discharge", last["outflow"], darcy * last["bore_pressure"], 0.05)
    within("leak-off", last["leak_off"], 2e-14, 1e-4)


def test_the_pump_and_the_bore_store_water(lattice):
    bore = np.pi * INNER ** 2 * HEIGHT
    history = simulate(lattice, PUMPING, {"pores.permeability": "0m2", "test.pump_volume": f"{99 * bore}m3",
                                          "test.flow_rate": f"{0.1 * bore}m3/s", "test.duration": "1s",
                                          "solver.flow_steps": 5, "solver.steps": 500}).history
    within("pressure", history["bore_pressure"][-1], 2.15e9 * 0.1 / 100, 0.002)


def test_a_radial_crack_reaches_the_outside(burst):
    history = burst.history
    assert history["bore_pressure"][-1] < 0.2 * burst.post["breakdown_pressure"]
    assert burst.post["breakdown_pressure"] == history["bore_pressure"].max()
    assert history["outflow"].max() > history["inflow"][-1]
    with h5py.File(burst.path, "r") as file:
        centres = file["mesh/nodes"][()][file["mesh/tets"][()]].mean(axis=1)
        cracks = np.sum(file["mesh/facet_area"][()] * file["frames/0/crack_opening"][()], axis=1)
    angle, radius = np.arctan2(centres[:, 1], centres[:, 0]), np.hypot(centres[:, 0], centres[:, 1])
    outermost = radius > 0.9 * OUTER
    mouth = angle[outermost][np.argmax(cracks[outermost])]
    # A sixth of the ring, about the crack's mouth, holds far more than its share at every radius.
    sector = np.cos(angle - mouth) > np.cos(np.pi / 6)
    rings = np.linspace(INNER, OUTER, 5)
    share = np.histogram(radius[sector], rings, weights=cracks[sector])[0] / np.histogram(
        radius, rings, weights=cracks)[0]
    assert share.min() > 0.25


def test_balances_close(burst):
    within("fluid balance", burst.run["mass_error"], 0, 1e-3, relative=False)
    within("energy balance", burst.run["energy_error"], 0, 0.01, relative=False)
    assert burst.run["kinetic_energy_ratio"] < 0.01


@pytest.mark.long
def test_converged_in_the_steps(lattice, burst):
    finer = simulate(lattice, PUMPING, {"solver.steps": 2 * burst.run["steps"],
                                        "solver.flow_steps": 2 * burst.run["flow_steps"]})
    within("breakdown pressure", burst.post["breakdown_pressure"], finer.post["breakdown_pressure"], 0.02)


def test_breakdown_rises_with_confinement(lattice, burst):
    confined = simulate(lattice, PUMPING, {"test.effective_confinement": "5MPa",
                                           "test.outlet_pressure": "1MPa"})
    within("first pressure", confined.history["bore_pressure"][0], 1e6, 1e-4)
    assert confined.post["breakdown_pressure"] > burst.post["breakdown_pressure"] + 6e6
    # A pressure that lagged behind the crack would feed energy in, and the bore would fill again.
    assert confined.history["fluid_work"][-1] < confined.history["external_work"].max()
    assert confined.run["energy_error"] < 0.01 and confined.run["debris_cells"] == 0


@pytest.mark.long
def test_breakdown_rises_with_viscosity_times_rate(lattice, burst):
    rate = burst.history["inflow"][-1]
    slow = simulate(lattice, PUMPING, {"test.flow_rate": f"{rate / 8}m3/s"}).post["breakdown_pressure"]
    thin = simulate(lattice, PUMPING, {"test.flow_rate": f"{rate}m3/s",
                                       "fluid.viscosity": f"{VISCOSITY / 8}Pa.s"}).post["breakdown_pressure"]
    assert slow < 0.97 * burst.post["breakdown_pressure"]
    within("the same product", thin, slow, 0.005)


def test_a_specimen_without_a_bore_is_refused(small_lattice):
    assert "hollow-cylinder" in refused("run", small_lattice, PUMPING, "-o", "run.h5")
