"""From another rock's laboratory values to a sensible test, by following the warnings."""
import re

import pytest

from conftest import refused, run
from pipeline import make_lattice, simulate


def rock(modulus, ratio, tensile, smallest, diameter):
    return {"solid.youngs_modulus": modulus, "solid.poissons_ratio": ratio,
            "solid.tensile_strength": f"{tensile}MPa",
            "solid.shear_strength": f"{3 * tensile}MPa", "grains.min_diameter": f"{smallest}mm",
            "grains.max_diameter": f"{2 * smallest}mm", "specimen.diameter": f"{diameter}mm"}


ROCKS = {"sandstone": rock("21GPa", 0.24, 4, 0.1, 1.5), "granite": rock("60GPa", 0.2, 9, 1, 15),
         "concrete": rock("35GPa", 0.18, 3.5, 4, 60)}


def offers(case):
    """The values that --print-case offers, by key."""
    found, section = {}, ""
    for line in run("gen", case, "--print-case").stdout.decode().splitlines():
        section = line.strip("[]") if line.startswith("[") else section
        if offer := re.fullmatch(r"## Try: (\w+) = (.*)", line):
            found[f"{section}.{offer[1]}"] = offer[2]
    return found


@pytest.mark.parametrize("name", ROCKS)
def test_the_offered_values_give_a_test_that_passes_its_peak(tmp_path, name):
    offered = offers(ROCKS[name])
    assert {"solid.characteristic_length", "test.displacement", "test.sample_at"} <= offered.keys()
    assert ("solid.poissons_ratio" in offered) == (name == "sandstone")
    assert not offers({**ROCKS[name], **offered})
    result = simulate(make_lattice(tmp_path, ROCKS[name]), offered)
    assert result.post["last"]["stress"] < 0.9 * result.post["peak_stress"]
    assert "Set " not in result.messages
    assert result.post["last"]["aperture"] > 0 and result.post["last"]["permeability"] > 1e-17


def test_the_run_warns_of_each_trap_and_records_it(tmp_path):
    result = simulate(make_lattice(tmp_path, ROCKS["sandstone"]),
                      {"solver.steps": 200, "solver.flow_steps": 2})
    for key, value in offers(ROCKS["sandstone"]).items():
        assert f"{key} = {value}" in result.messages and f"{key} = {value}" in "".join(result.run["warnings"])


def test_a_length_that_the_run_will_refuse_is_warned_of_before_meshing():
    first_line = run("gen", ROCKS["granite"], "-o", "mesh.h5").stderr.splitlines()[0]
    assert "warning: solid.characteristic_length" in first_line
    run("dual", "mesh.h5", "-o", "lattice.h5")
    length = re.search(r"Raise that length, to (\S+) mm", refused("run", "lattice.h5", "-o", "run.h5"))[1]
    run("run", "lattice.h5", {"solid.characteristic_length": f"{length}mm", "solver.steps": 100}, "-o",
        "run.h5")


def test_the_built_in_shale_needs_no_advice():
    assert not offers({})


@pytest.mark.parametrize("case, words", [
    ({"test.confining_pressure": "10MPa"}, "test.effective_confinement"),
    ({"test.kind": "triaxial"}, '"compression"'),
    ({"solid.youngs_modulus": "20GPa", "solid.poissons_ratio": 0.27}, "give 0.2"),
    ({"pores.porosity": 0.1}, "pores.biot_modulus"),
])
def test_a_hint_names_what_the_user_meant(case, words):
    assert words in refused("gen", case, "-o", "mesh.h5")
