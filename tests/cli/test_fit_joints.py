"""mldpm-fit finds the strength of a joint or a weak layer from cores that are cut at a dip."""
import json
import math
import os
import statistics
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from pytest import approx

from conftest import BIN, ROOT, refused, summary
from fits import free

CORE = 'specimen.diameter = "0.2 mm"\n'
JOINT = "[[joint]]\n"
LAYER = '[[bedding]]\nspacing = "1 mm"\nthickness = "0.01 mm"\n'
# One specimen this small misses Jaeger's strength by a few per cent, either way.
POOLED = ["-o", "fitted.toml", "--threads", 1, "--seeds", 2]
COHESION, ANGLE = 6, 20  # MPa, degrees
FRICTION = math.tan(math.radians(ANGLE))


def jaeger(dip, confinement):
    """The differential stress at which the plane slips."""
    dip = math.radians(dip)
    return 2 * (COHESION + FRICTION * confinement) / ((1 - FRICTION / math.tan(dip)) * math.sin(2 * dip))


def files(case, *rows):
    """A row is a dip and a confinement, and a peak unless it is Jaeger's."""
    Path("rock.toml").write_text(CORE + case)
    lines = [f"compression,{row[0]},{row[1]},{row[2] if row[2:] else jaeger(*row)}\n" for row in rows]
    Path("tests.csv").write_text("test,dip,confinement (MPa),peak stress (MPa)\n" + "".join(lines))
    return "rock.toml", "tests.csv"


def planned(*arguments):
    result = summary("fit", *arguments, "--dry-run")
    assert not result["warnings"]
    return result["parameters"]


def test_oblique_peaks_start_the_joint_on_jaegers_line_and_leave_the_rock_to_the_others():
    keys = planned(*files(JOINT, (0, 5, 200), (45, 5), (55, 20)))
    assert list(keys) == ["solid.shear_strength", "joint.1.cohesion", "joint.1.friction_angle"]
    assert keys["joint.1.cohesion"]["start"] == approx(1e6 * COHESION, rel=1e-3)
    assert keys["joint.1.friction_angle"]["start"] == approx(ANGLE, rel=1e-3)
    assert keys["solid.shear_strength"] == planned(*files("", (0, 5, 200)))["solid.shear_strength"]


def test_one_confinement_gives_only_the_cohesion():
    keys = planned(*files(JOINT + f'friction_angle = {ANGLE}\ncohesion = "0 MPa"', (45, 10), (60, 10)))
    assert list(keys) == ["joint.1.cohesion"]
    assert keys["joint.1.cohesion"]["start"] == approx(1e6 * COHESION, rel=1e-3)


@pytest.mark.parametrize("plane, keys", [
    (LAYER + 'shear_strength = "9 MPa"', ["bedding.1.shear_strength", "bedding.1.friction"]),
    (LAYER + 'permeability = "1e-18 m2"', ["solid.shear_strength", "solid.friction"]),
    (JOINT + 'roughness = 5\nwall_strength = "100 MPa"',
     ["joint.1.cohesion", "joint.1.residual_friction_angle"])])
def test_each_kind_of_plane_has_its_own_keys(plane, keys):
    assert list(planned(*files(plane, (45, 5), (45, 20)))) == keys


def test_free_names_the_keys_of_joints_and_layers_with_bounds():
    case = JOINT + "friction_angle = 40\nresidual_friction_angle = 25\n" + 2 * LAYER
    keys = planned(*files(case, (45, 5)), *free(
        "joint.friction_angle", "joint.residual_friction_angle=10..35deg", "joint.cohesion=1MPa..9MPa",
        "bedding.shear_strength=5MPa..30MPa", "bedding.2.friction=0..0.7"))
    assert {name: (key["low"], key["high"]) for name, key in keys.items()} == {
        "joint.1.friction_angle": (25, 70), "joint.1.residual_friction_angle": (10, 35),
        "joint.1.cohesion": (1e6, 9e6), "bedding.1.shear_strength": (5e6, 30e6),
        "bedding.2.friction": (0, 0.7)}


@pytest.mark.parametrize("case, key, cause", [
    (JOINT, "joint.dip", "where a plane lies"), (LAYER, "bedding.thickness", "where a plane lies"),
    ("", "joint.cohesion", "the case has no joint.cohesion"),
    (JOINT, "joint.cohesion=1mm..2mm", "joint.1.cohesion")])
def test_a_key_that_cannot_be_fitted_is_refused(case, key, cause):
    assert cause in refused("fit", *files(case, (45, 5)), *free(key), "--dry-run")


def test_ends_that_grip_an_oblique_core_are_warned_of():
    [warning] = summary("fit", *files('test.ends = "fixed"\n' + JOINT, (45, 5)), "--dry-run")["warnings"]
    assert "hinder slip" in warning


def test_a_row_turns_the_joint_and_the_fitted_case_says_how_to_repeat_it():
    summary("fit", *files(JOINT + f"friction_angle = {ANGLE}", (45, 5)), "-o", "fitted.toml", "--threads", 1)
    text = Path("fitted.toml").read_text()
    assert "joint.1.dip" in text
    [joint] = tomllib.loads(text)["joint"]
    assert float(joint["cohesion"].removesuffix(" MPa")) == approx(COHESION, rel=0.1)


@pytest.mark.long
def test_the_fit_finds_the_joint_behind_jaegers_strengths():
    start = JOINT + 'cohesion = "10 MPa"\nfriction_angle = 14'
    result = summary("fit", *files(start, (45, 5), (50, 25)), *POOLED)
    [joint] = tomllib.loads(Path("fitted.toml").read_text())["joint"]
    assert float(joint["cohesion"].removesuffix(" MPa")) == approx(COHESION, rel=0.1)
    assert result["parameters"]["joint.1.friction_angle"]["value"] == approx(ANGLE, rel=0.05)


@pytest.mark.long
def test_the_fit_finds_the_layer_behind_jaegers_strengths():
    start = LAYER + 'shear_strength = "10 MPa"\nfriction = 0.25'
    result = summary("fit", *files(start, (45, 5), (50, 25)), *POOLED)
    assert result["parameters"]["bedding.1.shear_strength"]["value"] == approx(1e6 * COHESION, rel=0.1)
    assert result["parameters"]["bedding.1.friction"]["value"] == approx(FRICTION, rel=0.1)


@pytest.mark.long
def test_one_duvernay_shale_gives_its_peaks_at_three_dips(reference):
    result = json.loads(subprocess.check_output(
        [sys.executable, "-B", ROOT / "workflows/validation/duvernay.py", reference / "duvernay", "w9",
         "--weak-plane", "--json"], env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}))
    for dip in (0, 45, 90):
        rows = [row for row in result["rows"] if (row["dip"], row["use"]) == (dip, "fit")]
        measured = [row["measured"] for row in rows]
        assert rows[0]["simulated"] == approx(statistics.fmean(measured), abs=statistics.stdev(measured))
