"""Water flows along a joint by the cubic law, reaches it through boreholes, and pushes it open."""
import numpy as np
import pytest

from conftest import run
from pipeline import VISCOSITY, make_lattice, simulate, within

APERTURE = 2e-6
# So stiff that its aperture stays as it is.
JOINT = {"joint.hydraulic_aperture": f"{APERTURE}m", "joint.closure_stress": "1e6MPa",
         "joint.friction_angle": 70}
HELD = {"test.kind": "compression", "test.ends": "sliding", "test.effective_confinement": "10MPa",
        "test.inlet_pressure": "0.1MPa", "stage.duration": "1min"}
TRANSMISSIVITY = APERTURE**3 / 12


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("box"), HELD,
                        {"specimen.shape": "box", "specimen.size": "[0.25mm,0.25mm,0.2mm]"})


@pytest.mark.parametrize("dip, strike, breadth", [(90, 0, 1), (90, 30, 1 / np.cos(np.pi / 6)), (60, 90, 1)])
def test_flow_along_a_joint_follows_the_cubic_law(box, dip, strike, breadth):
    history = simulate(box, JOINT, {"joint.dip": dip, "joint.strike": strike, "joint.offset": "7um"}).history
    length = 0.2e-3 / np.sin(np.radians(dip))
    within("discharge", history["outflow"][-1],
           TRANSMISSIVITY / VISCOSITY * 0.25e-3 * breadth / length * 0.1e6, 0.1)


def test_a_sealed_joint_that_crosses_another_does_not_choke_it(box):
    history = simulate(box, JOINT, {"joint.dip": 90, "joint.2.dip": 20, "joint.2.friction_angle": 70}).history
    assert history["outflow"][-1] > 0.9 * TRANSMISSIVITY / VISCOSITY * 0.25 / 0.2 * 0.1e6


def test_a_dry_set_of_joints_has_the_permeability_of_its_planes(box):
    post = simulate(box, JOINT, {"joint.dip": 90, "joint.spacing": "90um", "test.drainage": "dry",
                                 "test.inlet_pressure": "0MPa"}).post
    within("permeability", post["last"]["permeability"], 3 * TRANSMISSIVITY / 0.25e-3, 0.1)


def holes(distance, diameter, depth):
    return {f"borehole.{number}.{key}": value for number, port,
            x in [(1, "inlet", -distance), (2, "outlet", distance)]
            for key,
            value in [("port", port), ("x", f"{x}m"), ("depth", depth), ("diameter", f"{diameter}m")]}


def between_holes(distance, diameter, radius):
    """The discharge per transmissivity and drop in a sealed circle: a source, a sink and their images."""
    image = radius**2 / distance
    return np.pi / np.log(4 * distance / diameter * (image + distance) / (image - distance))


@pytest.mark.parametrize("grain, diameter", [(15, 20e-6), (24, 20e-6), (15, 4e-6), (15, 60e-6)])
def test_flow_between_two_boreholes_in_a_joint(tmp_path, grain, diameter):
    lattice = make_lattice(tmp_path, HELD, {"specimen.diameter": "0.4mm", "specimen.height": "0.17mm",
                                            "grains.min_diameter": f"{grain}um",
                                            "grains.max_diameter": f"{2 * grain}um"})
    result = simulate(lattice, JOINT, holes(0.1e-3, diameter, "0.09mm"))
    within("discharge", result.history["outflow"][-1],
           TRANSMISSIVITY / VISCOSITY * 0.1e6 * between_holes(0.1e-3, diameter, 0.2e-3), 0.15)
    assert result.run["mass_error"] < 1e-6


def test_flow_between_two_boreholes_in_the_matrix(tmp_path):
    lattice = make_lattice(tmp_path, HELD, {"specimen.diameter": "0.4mm", "specimen.height": "0.12mm"})
    within("discharge", simulate(lattice, holes(0.1e-3, 20e-6, "0.12mm")).history["outflow"][-1],
           1e-20 * 0.12e-3 / VISCOSITY * 0.1e6 * between_holes(0.1e-3, 20e-6, 0.2e-3), 0.15)
    assert "misses the specimen" in run("run", lattice, holes(1e-3, 20e-6, "0.1mm"), "-o", "run.h5",
                                        status=2).stderr


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    keys = {"specimen.diameter": "0.15mm", "specimen.height": "0.35mm", "test.kind": "compression",
            "test.ends": "sliding"}
    return make_lattice(tmp_path_factory.mktemp("core"), keys)


@pytest.mark.parametrize("biot, law", [(0.6, "damage"), (0.6, "constant"), (1, "damage")])
def test_a_joint_slips_at_terzaghis_effective_stress(core, biot, law):
    history = simulate(core, {
        "joint.dip": 60, "joint.friction_angle": 30, "joint.hydraulic_aperture": "1um",
        "pores.biot_coefficient": biot,
        "pores.biot_law": law, "test.confining_pressure": "30MPa", "stage.1.stress": "30MPa",
        "stage.2.inlet_pressure": "20MPa", "stage.2.outlet_pressure": "20MPa",
        "stage.2.duration": "1h"}).history
    # At 60 degrees, a quarter of the stress beyond the confinement adds to the normal stress.
    critical = 30e6 * np.sin(np.radians(120)) / 2 / np.tan(np.radians(30))
    slipping = history["joint_slip"] > 0.05e-6
    assert slipping.any()
    within("effective stress", 30e6 + 30e6 / 4 - history["mean_pressure"][np.argmax(slipping)], critical,
           0.03)


def test_an_undrained_joint_that_dilates_keeps_its_water_and_the_energy_balance(core):
    result = simulate(core, {"joint.dip": 60, "joint.dilation_angle": 5, "joint.hydraulic_aperture": "1um",
                             "test.drainage": "undrained", "test.effective_confinement": "10MPa",
                             "test.inlet_pressure": "20MPa", "test.outlet_pressure": "20MPa",
                             "test.displacement": "1um"})
    assert result.run["mass_error"] < 1e-6 and result.run["energy_error"] < 1e-3
    pressure = result.history["mean_pressure"]
    assert result.history["joint_slip"][-1] > 0.1e-6 and pressure[-1] < pressure.max()
