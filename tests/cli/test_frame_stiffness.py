"""A loading frame with a stiffness, against springs in series."""
import math

import numpy as np
import pytest
from pytest import approx

from conftest import datasets, refused, run
from pipeline import make_lattice, simulate, within

DIAMETER, HEIGHT, MODULUS = 0.2e-3, 0.4e-3, 40e9
AREA = math.pi * DIAMETER**2 / 4
SPECIMEN = MODULUS * AREA / HEIGHT
CORE = {"test.kind": "compression", "test.ends": "sliding", "test.drainage": "dry",
        "solid.youngs_modulus": f"{MODULUS}Pa", "solid.poissons_ratio": 0.2}


def frame(stiffness):
    return {"test.frame_stiffness": f"{stiffness}N/m"}


def stages(*tables):
    return {"stage": "[" + ",".join("{" + table + "}" for table in tables) + "]"}


def at_stage_ends(result, column):
    history = result.history
    return np.array([history[column][history["stage"] == stage][-1] for stage in np.unique(history["stage"])])


def in_series(*stiffnesses):
    return 1 / sum(1 / stiffness for stiffness in stiffnesses)


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("frame"),
                        {"specimen.diameter": f"{DIAMETER}m", "specimen.height": f"{HEIGHT}m"})


@pytest.mark.parametrize("kind, ratio", [("compression", 0.05), ("compression", 1), ("compression", 1e6),
                                         ("tension", 1)])
def test_the_frame_and_the_specimen_are_in_series(lattice, kind, ratio):
    force = 2e6 * AREA
    travel = force / in_series(SPECIMEN, ratio * SPECIMEN)
    result = simulate(lattice, CORE, frame(ratio * SPECIMEN),
                      {"test.kind": kind, "test.displacement": f"{travel}m"})
    assert result.history["displacement"][-1] == approx(travel)
    within("force", result.history["force"][-1], force, 0.03)
    within("modulus", result.post["youngs_modulus"], MODULUS, 0.03)
    assert result.run["energy_error"] < 0.01


@pytest.mark.parametrize("ends", ["sliding", "platens"])
def test_a_held_drive_keeps_the_stress_that_a_stage_reached(lattice, ends):
    case = CORE, {"test.ends": ends, "test.effective_confinement": "5MPa"}
    rigid = simulate(lattice, *case, stages("stress=20MPa"))
    travel = rigid.history["displacement"][-1] + 20e6 * AREA / (SPECIMEN / 5)
    result = simulate(lattice, *case, frame(SPECIMEN / 5),
                      stages("stress=20MPa", f"displacement={travel}m", "duration=1min", "displacement=0m"))
    within("the drive's travel", at_stage_ends(result, "displacement")[0], travel, 0.005)
    assert at_stage_ends(result, "force") / AREA == approx([20e6, 20e6, 20e6, 0], abs=0.2e6)


@pytest.mark.parametrize("ratio", [0.1, 0.5])
def test_an_unstable_slip_comes_to_rest_where_the_spring_has_shed_the_stress_drop(lattice, ratio):
    dip, peak, residual = np.radians([55, 35, 25])
    confinement, pore_pressure = 20e6, 7e6

    def strength(friction_angle):
        """Jaeger's, with Terzaghi's effective stress."""
        friction = math.tan(friction_angle)
        effective = confinement - pore_pressure
        return 2 * friction * effective / ((1 - friction / math.tan(dip)) * math.sin(2 * dip))

    travel = 1.15 * strength(peak) * AREA / in_series(SPECIMEN, ratio * SPECIMEN)
    result = simulate(
        lattice, CORE, frame(ratio * SPECIMEN),
        {"test.drainage": "drained", "test.confining_pressure": f"{confinement}Pa", "joint.dip": 55,
         "joint.friction_angle": 35, "joint.residual_friction_angle": 25, "joint.weakening_slip": "0.1um",
         "pores.biot_coefficient": 1},
        stages(f"displacement={travel}m",
               f"inlet_pressure={pore_pressure}Pa,outlet_pressure={pore_pressure}Pa,duration=1h"))
    loaded, at_rest = at_stage_ends(result, "force")
    within("stress at rest", at_rest / AREA, strength(residual), 0.03)
    # The falling effective confinement lengthens the core, and the slip takes that up too.
    swelling = (1 - 2 * 0.2) * pore_pressure / MODULUS * HEIGHT
    # The joint's own elasticity is a third spring in the series, which the loading has measured.
    shortening = (loaded - strength(residual) * AREA) / (loaded / travel) + swelling
    within("slip", np.diff(at_stage_ends(result, "joint_slip"))[0], shortening / math.sin(dip), 0.05)
    assert result.run["energy_error"] < 0.01


@pytest.mark.parametrize("kind", ["tension", "direct-shear"])
def test_the_default_travel_breaks_the_specimen_at_its_usual_strength(tmp_path, kind):
    disc = make_lattice(tmp_path, {"specimen.diameter": "0.15mm"})
    case = {"test.kind": kind, "test.drainage": "dry"}
    rigid, soft = simulate(disc, case), simulate(disc, case, frame(2e5))
    within("peak", soft.post["peak_stress"], rigid.post["peak_stress"], 0.03)
    assert soft.history["force"][-1] < 0.9 * soft.post["peak_force"]


def test_a_frame_that_cannot_come_to_rest_ends_the_run(lattice):
    result = simulate(lattice, CORE, frame(SPECIMEN / 5000),
                      {"test.kind": "tension", "solid.youngs_modulus": "2GPa", "solver.steps": 500})
    assert "Raise test.frame_stiffness" in result.messages


def test_a_resumed_run_is_the_same(lattice):
    case = CORE, frame(SPECIMEN), {"solver.steps": 12}, stages("stress=1kPa", "displacement=0.001um")
    run("run", lattice, *case, "-o", "unbroken.h5")
    saving = "-o", "run.h5", "--checkpoint", "saved"
    for _ in range(30):
        if run("run", lattice, *case, *saving, "--max-time", "0s", status=None).returncode != 75:
            break
    else:
        run("run", lattice, *case, *saving)
    assert datasets("run.h5") == datasets("unbroken.h5")


@pytest.mark.parametrize("case, words", [
    ({"test.frame_stiffness": "800MPa"}, "kN/mm"),
    ({"test.frame_stiffness": "0kN/mm"}, "above 0"),
    ({"test.frame_stiffness": "800kN/mm", "test.kind": "hydrostatic"}, "does not apply")])
def test_what_cannot_be_is_refused(lattice, case, words):
    assert words in refused("run", lattice, case, "-o", "run.h5")
