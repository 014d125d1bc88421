"""From another rock's laboratory values to a sensible test, with defaults that follow the rock."""
import re

import h5py
import pytest

from conftest import refused, run
from pipeline import BIOT_COEFFICIENT, make_lattice, simulate, within


def rock(modulus, ratio, tensile, smallest, diameter):
    return {"solid.youngs_modulus": modulus, "solid.poissons_ratio": ratio,
            "solid.tensile_strength": f"{tensile}MPa",
            "solid.shear_strength": f"{3 * tensile}MPa", "grains.min_diameter": f"{smallest}mm",
            "grains.max_diameter": f"{2 * smallest}mm", "specimen.diameter": f"{diameter}mm"}


ROCKS = {"sandstone": rock("21GPa", 0.2, 4, 0.1, 1.5), "granite": rock("60GPa", 0.2, 9, 1, 15),
         "concrete": rock("35GPa", 0.18, 3.5, 4, 60)}


def offers(*case):
    """The values that --print-case offers, by key."""
    found, section = {}, ""
    for line in run("gen", *case, "--print-case").stdout.decode().splitlines():
        section = line.strip("[]") if line.startswith("[") else section
        if offer := re.fullmatch(r"## Try: (\w+) = (.*)", line):
            found[f"{section}.{offer[1]}"] = offer[2]
    return found


@pytest.mark.parametrize("name", ROCKS)
def test_the_defaults_shear_any_rock_past_its_peak(tmp_path, name):
    assert not offers(ROCKS[name])
    result = simulate(make_lattice(tmp_path, ROCKS[name]))
    grain = 1e-3 * float(ROCKS[name]["grains.min_diameter"].removesuffix("mm"))
    in_grains = [sample["displacement"] / grain for sample in result.post["samples"]]
    assert in_grains == pytest.approx([16 / 15, 24 / 15])
    assert result.post["peak_passed"] and result.post["last"]["stress"] < 0.9 * result.post["peak_stress"]
    assert "Set " not in result.messages
    assert result.post["last"]["aperture"] > 0 and result.post["last"]["permeability"] > 1e-17


@pytest.mark.parametrize("kind", ["compression", "direct-shear"])
def test_scaling_every_length_keeps_the_strength(tmp_path, kind):
    def strength(factor):
        lengths = {"specimen.diameter": 200, "grains.min_diameter": 15, "grains.max_diameter": 35}
        return simulate(make_lattice(tmp_path, {key: f"{factor * um}um" for key, um in lengths.items()},
                                     {"test.kind": kind, "test.drainage": "dry"})).post["peak_stress"]

    shale = strength(1)
    for factor in [2, 100]:
        within(f"times {factor}", strength(factor), shale, 0.01)


@pytest.mark.parametrize("modulus", [3e9, 36e9])
def test_a_soft_rock_has_skemptons_coefficient_of_poroelasticity(small_lattice, modulus):
    result = simulate(small_lattice, {"solid.youngs_modulus": f"{modulus}Pa", "solid.poissons_ratio": 0.2,
                                      "test.kind": "hydrostatic", "test.drainage": "undrained",
                                      "test.load": "10MPa"})
    # By the compliances of the rock, its grains and the water (Bishop 1973).
    drained = 3 * (1 - 2 * 0.2) / modulus
    grains = (1 - BIOT_COEFFICIENT) * drained
    expected = (drained - grains) / (drained - grains + 0.0223 * (1 / 2.15e9 - grains))
    within("B", result.history["mean_pressure"][-1] / 10e6, expected, 0.03)
    assert result.history["mean_pressure"][-1] < 10e6 and "Set " not in result.messages


def test_a_ratio_near_the_plain_lattices_limit_is_warned_of_and_recorded(small_lattice):
    near_limit = {"solid.normal_modulus": "40GPa", "solid.shear_coupling": 0.032}
    assert offers(near_limit)["solid.poissons_ratio"] == "0.24"
    result = simulate(small_lattice, near_limit, {"solver.steps": 200, "solver.flow_steps": 2})
    for text in [result.messages, "".join(result.run["warnings"])]:
        assert "solid.poissons_ratio = 0.24" in text


def test_a_length_that_the_run_will_refuse_is_warned_of_before_meshing():
    brittle = ROCKS["granite"] | {"solid.characteristic_length": "1mm"}
    assert not offers(brittle, offers(brittle))
    first_line = run("gen", brittle, "-o", "mesh.h5").stderr.splitlines()[0]
    assert "warning: solid.characteristic_length" in first_line
    run("dual", "mesh.h5", "-o", "lattice.h5")
    length = re.search(r"Raise that length, to (\S+) mm", refused("run", "lattice.h5", "-o", "run.h5"))[1]
    run("run", "lattice.h5", {"solid.characteristic_length": f"{length}mm", "solver.steps": 100}, "-o",
        "run.h5")


def test_the_built_in_shale_needs_no_advice():
    assert not offers()


@pytest.mark.parametrize("height, ends", [(0.15, "sliding"), (0.3, "platens")])
def test_an_imported_core_stands_between_platens_if_it_is_tall(tmp_path, height, ends):
    corners = [f"v {x} {y} {z}" for z in (0, height) for y in (0, 0.15) for x in (0, 0.15)]
    faces = ["f 1 3 4 2", "f 5 6 8 7", "f 1 2 6 5", "f 3 7 8 4", "f 1 5 7 3", "f 2 4 8 6"]
    (tmp_path / "prism.obj").write_text("\n".join(corners + faces) + "\n")
    prism = {"specimen.shape": "surface", "specimen.file": "prism.obj", "test.kind": "compression"}
    with h5py.File(simulate(make_lattice(tmp_path, prism), {"solver.steps": 50}).path) as file:
        assert f'ends = "{ends}"' in file.attrs["resolved_case"]


@pytest.mark.parametrize("case, words", [
    ({"test.cell_pressure": "10MPa"}, "test.effective_confinement"),
    ({"test.kind": "triaxial"}, '"compression"'),
    ({"solid.youngs_modulus": "20GPa", "solid.poissons_ratio": 0.47}, "at most 0.45"),
    ({"pores.porosity": 0.7}, "pores.biot_coefficient"),
])
def test_a_hint_names_what_the_user_meant(case, words):
    assert words in refused("gen", case, "-o", "mesh.h5")
