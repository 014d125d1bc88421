"""Graded grains: the meshes, their keys, and the tests that run on them."""
import re
import tomllib

import h5py
import numpy as np
import pytest

from conftest import refused, run, summary
from pipeline import BULK_MODULUS, make_lattice, simulate, within

FINE = {"grains.fine_width": "80um"}
SLAB = {"specimen.diameter": "0.4mm", "specimen.height": "0.25mm", **FINE}
DRY = {"test.drainage": "dry"}
BORE = {"specimen.shape": "hollow-cylinder", "specimen.diameter": "0.4mm", "specimen.bore_diameter": "0.08mm",
        "specimen.height": "0.12mm", "grains.fine_width": "70um", "test.kind": "injection"}


def read(path):
    with h5py.File(path, "r") as file:
        mesh = {name: data[()] for name, data in file["mesh"].items()}
        return mesh, tomllib.loads(file.attrs["resolved_case"])


def meshed(*settings):
    run("gen", *settings, "-o", "mesh.h5")
    return read("mesh.h5")


@pytest.mark.parametrize("shape", [
    {"specimen.diameter": "1.5mm"},
    {"specimen.shape": "box", "specimen.size": "[1.5mm,0.8mm,0.8mm]"},
    {"specimen.shape": "box", "specimen.size": "[2mm,0.8mm,1mm]", "specimen.notch_depth": "0.3mm"},
    {"specimen.shape": "hollow-cylinder", "specimen.diameter": "2.2mm", "specimen.bore_diameter": "0.2mm",
     "specimen.height": "0.8mm"},
])
def test_the_grains_grow_with_their_distance(shape):
    case = {**shape, "grains.fine_width": "160um", "grains.growth_length": "70um", "grains.largest_scale": 5}
    mesh, _ = meshed(case)

    def scale_at(points):
        x, y, _ = points.T
        beyond = np.hypot(x, y) - 1e-4 - 160e-6 if "specimen.bore_diameter" in shape else abs(x) - 80e-6
        return np.clip(1 + beyond / 70e-6, 1, 5)

    scale = scale_at(mesh["nodes"])
    assert np.allclose(mesh["scale"], scale, rtol=1e-12) and scale.max() == 5
    grains = mesh["radius"] > 0
    diameter = 2 * mesh["radius"][grains]
    assert 15e-6 <= diameter[scale[grains] == 1].min() and diameter[scale[grains] == 1].max() <= 35e-6
    # Within a zone the scale changes by 8 %.
    assert 14.4e-6 < (diameter / scale[grains]).min() and (diameter / scale[grains]).max() < 36.5e-6

    corners = mesh["nodes"][mesh["tets"]]
    volume = abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 6
    tet_scale = scale_at(corners.mean(axis=1))
    for low, high in [(1, 2), (2, 4.5)]:
        filled = (np.pi / 6 * diameter**3)[(low <= scale[grains]) & (scale[grains] < high)].sum()
        within("volume fraction", filled / volume[(low <= tet_scale) & (tet_scale < high)].sum(),
               0.55 * (1 - (15 / 35)**0.5), 0.1)
    within("facets", summary("gen", case, "--estimate")["facets"], 12 * len(volume), 0.15)


def test_a_fine_zone_that_holds_the_whole_specimen_gives_the_uniform_mesh():
    uniform, _ = meshed({"specimen.diameter": "0.2mm"})
    done = run("gen", {"specimen.diameter": "0.2mm", "grains.fine_width": "0.2mm"}, "-o", "mesh.h5")
    assert "grains.fine_width has no effect" in done.stderr
    graded, _ = read("mesh.h5")
    assert graded.keys() == uniform.keys() and all(np.array_equal(graded[k], uniform[k]) for k in uniform)


def test_the_largest_scale_suits_the_rock_and_is_fixed_with_the_mesh(tmp_path):
    assert meshed(SLAB)[1]["grains"]["largest_scale"] == 8
    lattice = make_lattice(tmp_path, SLAB, {"solid.characteristic_length": "0.2mm"})
    mesh, case = read(lattice)
    corners = mesh["nodes"][mesh["tets"]]
    assert 1 < case["grains"]["largest_scale"] == mesh["scale"].max()
    assert np.linalg.norm(corners[:, :, None] - corners[:, None], axis=-1).max() < 0.2e-3
    result = simulate(lattice, DRY, {"solid.characteristic_length": "2mm", "solver.steps": 100})
    assert read(result.path)[1]["grains"] == case["grains"]
    brittle = {"solid.characteristic_length": "0.06mm"}
    assert "grains.largest_scale" in refused("run", lattice, brittle, "-o", "run.h5")


@pytest.mark.parametrize("settings, words", [
    ({"grains.growth_length": "50um"}, "does nothing without grains.fine_width"),
    ({"grains.largest_scale": 4}, "does nothing without grains.fine_width"),
    ({"grains.fine_width": "0.2um"}, "less than twice the default grains.max_diameter"),
    ({**FINE, "grains.growth_length": "5um"}, "grow more slowly"),
    ({**FINE, "grains.largest_scale": 0.5}, "grains.largest_scale"),
    ({**FINE, "specimen.shape": "surface", "specimen.file": "a.stl"}, "does not apply to the shape"),
])
def test_a_grading_that_cannot_be_meant_is_refused(settings, words):
    assert words in refused("gen", settings, "-o", "mesh.h5")


def test_a_wall_that_large_grains_cannot_follow_is_warned_of():
    assert "less volume" in run("gen", {"grains.fine_width": "70um"}, "-o", "mesh.h5").stderr


def test_a_run_cannot_grade_a_uniform_mesh(tmp_path):
    lattice = make_lattice(tmp_path, {"specimen.diameter": "0.15mm"})
    assert "whose grains are uniform" in refused("run", lattice, FINE, "-o", "run.h5")


def test_enlarged_grains_keep_the_bulk_modulus(tmp_path):
    box = {"specimen.shape": "box", "specimen.size": "[0.5mm,0.3mm,0.3mm]", **FINE}
    result = simulate(make_lattice(tmp_path, box), DRY,
                      {"test.kind": "hydrostatic", "test.load": "1MPa", "test.effective_confinement": "0Pa"})
    strain = result.history["axial_strain"][-1] + 2 * result.history["lateral_strain"][-1]
    # The formula assumes a uniform strain, which is the stiffest. True grains are 7 % softer than that.
    assert 0.93 < -1e6 / strain / BULK_MODULUS < 1
    assert not result.run["warnings"]


@pytest.mark.long
def test_a_crack_beyond_the_fine_zone_is_warned_of_with_a_width_that_holds_it(tmp_path):
    narrow = simulate(make_lattice(tmp_path, BORE))
    [warning] = [text for text in narrow.run["warnings"] if "fine" in text]
    width = re.search(r'grains.fine_width = "(\d+) um"', warning).group(1)
    wider = simulate(make_lattice(tmp_path, {**BORE, "grains.fine_width": f"{width}um"}))
    assert not [text for text in wider.run["warnings"] if "fine" in text]


def test_a_test_that_would_crack_the_enlarged_grains_is_refused(tmp_path):
    lattice = make_lattice(tmp_path, SLAB)
    for test in [{"test.kind": "tension"}, {"test.kind": "compression"},
                 {"test.kind": "compression", "stage": "[{stress=80MPa}]"},
                 {"test.kind": "compression", "test.slip_past_peak": "1um"}]:
        assert "grains.fine_width" in refused("run", lattice, test, "-o", "run.h5")
    elastic = simulate(lattice, DRY, {"test.kind": "compression", "test.displacement": "0.05um"})
    assert "youngs_modulus" in elastic.post and not elastic.post["peak_passed"]


def test_a_case_with_an_automatic_zone_serves_both_tools(tmp_path):
    (tmp_path / "case.toml").write_text('specimen.diameter = "0.4 mm"\ngrains.fine_width = "auto"\n')
    assert summary("gen", "case.toml", "--describe")["keys"]["grains.fine_width"]["value"] == 105e-6
    result = simulate(make_lattice(tmp_path, "case.toml"), "--case", "case.toml", {"solver.steps": 100})
    assert read(result.path)[1]["grains"]["fine_width"] == "0.105 mm"
    assert "contradicts" in refused("run", make_lattice(tmp_path, SLAB), {"grains.fine_width": "auto"},
                                    "-o", "run.h5")


@pytest.mark.long
@pytest.mark.parametrize("diameter", ["0.5mm", "0.8mm", "1.2mm"])
@pytest.mark.parametrize("confinement", ["2.8MPa", "14.5MPa"])
def test_an_automatic_zone_holds_the_crack(tmp_path, diameter, confinement):
    lattice = make_lattice(tmp_path, {"specimen.diameter": diameter, "grains.fine_width": "auto"})
    result = simulate(lattice, DRY, {"test.effective_confinement": confinement})
    assert "fine zone" not in result.messages


def test_a_sheared_crack_stays_in_the_fine_zone(tmp_path):
    result = simulate(make_lattice(tmp_path, SLAB), DRY, {"test.displacement": "4um"})
    assert result.post["last"]["stress"] < 0.9 * result.post["peak_stress"] and not result.run["warnings"]


def test_layers_that_the_large_grains_lose_are_warned_of(tmp_path):
    layers = {"bedding.1.dip": "0deg", "bedding.1.spacing": "0.1mm", "bedding.1.thickness": "0.02mm"}
    result = simulate(make_lattice(tmp_path, SLAB, layers), DRY, {"solver.steps": 100})
    assert any("grains.largest_scale = 1.4" in text for text in result.run["warnings"])
