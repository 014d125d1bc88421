"""A pulse between closed reservoirs, against Dicker and Smits (1988)."""
import math

import pytest
from scipy.optimize import brentq

from conftest import refused
from pipeline import (BIOT_COEFFICIENT, BIOT_MODULUS, BULK_MODULUS, PERMEABILITY, VISCOSITY, make_lattice,
                      sets, simulate,
                      within)

DIAMETER, POROSITY, PRESSURE = 0.15e-3, 0.0223, 5e6
VOLUME = math.pi / 4 * DIAMETER**3


@pytest.fixture(scope="module")
def plug(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("plug"),
                        *sets(specimen__diameter=f"{DIAMETER}m", test__kind="pulse-decay"))


def dicker_and_smits(permeability, viscosity, storage, inlet_storage, outlet_storage):
    a, b = storage / inlet_storage, storage / outlet_storage
    theta = brentq(lambda x: (x * x - a * b) * math.sin(x) - (a + b) * x * math.cos(x), 1e-6, math.pi)
    return theta**2 * permeability * VOLUME / (viscosity * storage * DIAMETER**2)


@pytest.mark.parametrize("phase", ["liquid", "gas"])
@pytest.mark.parametrize("inlet, outlet", [(0.1, 0.1), (1, 1), (10, 10), (0.1, 10), (10, 0.1)])
def test_the_decay_rate(plug, phase, inlet, outlet):
    pulse = 0.02 * PRESSURE
    result = simulate(plug, *sets(fluid__phase=phase, test__effective_confinement="10MPa",
                                  test__inlet_pressure=f"{PRESSURE + pulse}Pa",
                                  test__inlet_volume=f"{inlet * POROSITY * VOLUME}m3",
                                  test__outlet_volume=f"{outlet * POROSITY * VOLUME}m3"))
    history = result.history
    assert [history["inlet_pressure"][0],
            history["outlet_pressure"][0]] == pytest.approx([PRESSURE + pulse, PRESSURE])
    water = 2.15e9
    modulus = history["mean_pressure"][-1] + 101325 if phase == "gas" else water
    storage = VOLUME * (1 / BIOT_MODULUS - POROSITY / water + POROSITY / modulus
                        + BIOT_COEFFICIENT**2 / BULK_MODULUS)
    expected = dicker_and_smits(PERMEABILITY, 1.8e-5 if phase == "gas" else VISCOSITY, storage,
                                inlet * POROSITY * VOLUME / modulus, outlet * POROSITY * VOLUME / modulus)
    within("the decay rate", result.post["decay_rate"], expected, 0.03)
    within("the apparent permeability", result.post["apparent_permeability"], PERMEABILITY, 0.03)
    assert result.run["mass_error"] < 1e-6 and "warning" not in result.messages


def test_pulses_at_several_confinements_feel_the_stress_and_the_slip(plug):
    stages = ('[{inlet_pressure="1.02 MPa"}, {effective_confinement="30 MPa"}, '
              '{inlet_pressure="1.02 MPa", outlet_pressure="1 MPa", duration="1 day"}]')
    result = simulate(plug, *sets(fluid__phase="gas", test__outlet_pressure="1MPa",
                                  test__effective_confinement="10MPa",
                                  pores__stress_sensitivity="0.05 1/MPa", pores__klinkenberg_pressure="2MPa",
                                  stage=stages))
    first, ramp, second = result.post["stages"]
    assert "decay_rate" not in ramp and result.post["decay_rate"] == second["decay_rate"]
    for stage, stress in [(first, 10), (second, 30)]:
        within(f"at {stress} MPa", stage["apparent_permeability"],
               PERMEABILITY * math.exp(-0.05 * stress) * (1 + 2 / 1.11), 0.03)


def test_a_stage_that_is_no_pulse_says_so(plug):
    result = simulate(plug, *sets(stage='[{inlet_pressure="2.2 MPa", outlet_pressure="2 MPa"}]'))
    assert "decay_rate" not in result.post and "stage 1 sets the reservoirs apart" in result.messages


def test_a_pulse_follows_the_stage_that_cracked_the_specimen(tmp_path):
    reservoir = f"{100 * VOLUME}m3"
    lattice = make_lattice(tmp_path, *sets(specimen__diameter=f"{DIAMETER}m"))
    result = simulate(lattice, *sets(test__inlet_volume=reservoir, test__outlet_volume=reservoir,
                                     test__inlet_pressure="2MPa",
                                     test__outlet_pressure="2MPa", test__effective_confinement="10MPa",
                                     stage='[{slip_past_peak="3 um"}, '
                                     '{inlet_pressure="2.1 MPa", outlet_pressure="2 MPa"}]'))
    cracked, pulse = result.post["stages"]
    assert cracked["permeability"] > 1e3 * PERMEABILITY
    within("the pulse's permeability against steady flow's", result.post["apparent_permeability"],
           pulse["permeability"], 0.03)
    assert result.run["mass_error"] < 1e-6


@pytest.mark.parametrize("keys, words", [({"test__inlet_pressure": "5MPa"}, "no pulse"),
                                         ({"test__kind": "hydrostatic", "test__inlet_volume": "1nL",
                                           "test__drainage": "undrained"}, "reservoirs")])
def test_a_pulse_that_cannot_pass_is_refused(plug, keys, words):
    assert words in refused("run", plug, *sets(**keys), "-o", "run.h5")
