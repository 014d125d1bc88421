"""The permeability is a property of the rock and its cracks, whatever the test's water does."""
import csv

import h5py
import numpy as np
import pytest

from conftest import ROOT, SMALL, run
from pipeline import PERMEABILITY, VISCOSITY, make_lattice, simulate, within
from synthetic import MILLIDARCY

import mldpm

CORE = {"specimen.diameter": "0.2mm", "test.kind": "compression", "test.ends": "sliding",
        "test.effective_confinement": "10MPa", "test.inlet_pressure": "1.01MPa",
        "test.outlet_pressure": "1MPa", "test.displacement": "0.1um"}
PRESSED = {"test.kind": "hydrostatic", "test.inlet_pressure": "1MPa", "solver.flow_scheme": "steady",
           "solver.steps": 100, "solver.flow_steps": 2}


def all_results(post):
    return [*post["samples"], *post["stages"], post["last"]]


def assert_conducts_what_it_was_given(lattice):
    post = simulate(lattice, PRESSED).post
    within("intact", post["intact_permeability"], PERMEABILITY, 0.02)
    within("by the test's own discharge", post["last"]["apparent_permeability"], PERMEABILITY, 0.02)


@pytest.mark.parametrize("specimen", [
    SMALL, {"specimen.shape": "box", "specimen.size": "[0.15mm,0.25mm,0.2mm]"},
    {"specimen.diameter": "0.4mm", "grains.fine_width": "auto"}], ids=["cylinder", "box", "graded"])
def test_an_intact_specimen_conducts_what_it_was_given(tmp_path, specimen):
    assert_conducts_what_it_was_given(make_lattice(tmp_path, specimen))


def test_so_does_an_imported_mesh(tmp_path, reference):
    assert_conducts_what_it_was_given(make_lattice(tmp_path, {
        "specimen.shape": "ldpm-mesh", "specimen.file": reference / "box50" / "LDPMgeo000",
        "grains.min_diameter": "4mm"}))


def test_a_specimen_that_is_no_prism_conducts_it_too(tmp_path):
    """A gently tapered bar with square ends of sides a and b conducts as a prism of section a b."""
    ends = [(0, 0.125), (0.45, 0.09)]
    corners = [f"v {x * half} {y * half} {z}" for z, half in ends for y in (-1, 1) for x in (-1, 1)]
    faces = ["f 1 3 4 2", "f 5 6 8 7", "f 1 2 6 5", "f 3 7 8 4", "f 1 5 7 3", "f 2 4 8 6"]
    (tmp_path / "bar.obj").write_text("\n".join(corners + faces) + "\n")
    bar = {"specimen.shape": "surface", "specimen.file": "bar.obj"}
    result = simulate(make_lattice(tmp_path, bar), PRESSED)
    assert "permeability" not in result.post["last"]
    within("discharge", result.history["outflow"][0],
           PERMEABILITY * 0.25e-3 * 0.18e-3 / 0.45e-3 * 1e6 / VISCOSITY, 0.02)


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("core"), CORE)


@pytest.mark.parametrize("change", [{}, {"test.velocity": "1um/s"}, {"test.kind": "tension"},
                                    {"test.inlet_pressure": "1MPa"}, {"test.drainage": "dry"},
                                    {"test.drainage": "undrained"}], ids=str)
def test_an_elastic_core_keeps_its_permeability_whatever_its_water_does(core, change):
    post = simulate(core, change).post
    has_drop = not {"test.inlet_pressure", "test.drainage"} & change.keys()
    for result in all_results(post):
        within("permeability", result["permeability"], PERMEABILITY, 0.02)
        assert ("apparent_permeability" in result) == has_drop and "transmissivity" not in result
    if has_drop:
        assert abs(post["last"]["apparent_permeability"] / PERMEABILITY - 1) > 1


@pytest.fixture(scope="module")
def sheared(tmp_path_factory):
    """The pore pressure is low, since water in an open crack takes (1 - b) of it off the confinement."""
    lattice = make_lattice(tmp_path_factory.mktemp("sheared"),
                           {"specimen.diameter": "0.3mm", "test.effective_confinement": "9.3MPa",
                            "test.inlet_pressure": "0.1MPa", "test.outlet_pressure": "0MPa"})
    return {drainage: simulate(lattice, {"test.drainage": drainage}) for drainage in ["drained", "dry"]}


def test_a_dry_and_a_drained_crack_conduct_alike(sheared):
    for dry, drained in zip(*(sheared[name].post["samples"] for name in ["dry", "drained"]), strict=True):
        within("dry", dry["permeability"], drained["permeability"], 0.15)
        within("the momentary discharge", drained["apparent_permeability"], drained["permeability"], 1e-3)


@pytest.mark.parametrize("drainage", ["drained", "dry"])
def test_the_cracks_transmissivity_and_hydraulic_aperture(sheared, drainage):
    post = sheared[drainage].post
    for result in all_results(post):
        transmissivity = (result["permeability"] - PERMEABILITY) * np.pi * post["diameter"] / 4
        within("transmissivity", result["transmissivity"], transmissivity, 1e-6)
        within("cubic law", result["hydraulic_aperture"]**3 / 12, transmissivity, 1e-6)


def test_only_a_pressure_drop_gives_a_curve_and_it_never_falls_below_the_intact_rock(sheared):
    curves = {}
    for drainage, result in sheared.items():
        run("post", result.path, "-o", "post.h5")
        with h5py.File("post.h5") as file:
            curves[drainage] = {name: column[()] for name, column in file["curves"].items()}
    assert not {"permeability", "apparent_permeability", "transmissivity"} & curves["dry"].keys()
    assert curves["drained"]["permeability"].min() >= (1 - 1e-6) * PERMEABILITY


def test_a_frames_rotations_give_its_crack_openings(small_lattice):
    """With small strains, a broken facet's opening is the normal jump between its two rigid cells."""
    result = simulate(small_lattice, {"test.kind": "tension", "test.drainage": "dry",
                                      "test.displacement": "1um", "solver.kinematics": "small-strain"})
    centroids = mldpm.read(result.path).facets().mean(axis=2)
    with h5py.File(result.path) as file:
        nodes, tets, frame = file["mesh/nodes"][()], file["mesh/tets"][()], file["frames/0"]
        moved, turned, opening = (frame[name][()]
                                  for name in ["node_displacement", "node_rotation", "crack_opening"])
    ends = tets[:, np.repeat([[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]], 2, axis=0)]
    edge = np.diff(nodes[ends], axis=2)[:, :, 0]

    def normal_jump(rotation):
        motion = moved[ends] + np.cross(rotation[ends], centroids[:, :, None] - nodes[ends])
        return (np.diff(motion, axis=2)[:, :, 0] * edge).sum(axis=2) / np.linalg.norm(edge, axis=2)

    is_broken = opening > 0.3e-6
    assert is_broken.sum() > 100
    errors = [np.abs(normal_jump(rotation) - opening)[is_broken].mean() for rotation in [turned, 0 * turned]]
    assert errors[0] < 1e-9 < errors[1] / 10


@pytest.mark.long
@pytest.mark.parametrize("confinement", [2.8, 9.3, 14.5])
def test_the_papers_formulas_give_what_release_1_1_gave(tmp_path, confinement):
    """Each mean must lie within the standard deviation of that release's seeds."""
    with open(ROOT / "tests/releases/1.1/shear.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if float(row["effective_confinement_MPa"]) == confinement]
    posts = [simulate(make_lattice(tmp_path, ROOT / "data" / "paper.toml", {"specimen.seed": row["seed"]}),
                      {"test.effective_confinement": f"{confinement}MPa"}).post for row in rows]
    assert len(posts) == 3
    found = {"peak_stress_MPa": [post["peak_stress"] / 1e6 for post in posts]}
    for k, sample in enumerate([16, 24]):
        found[f"permeability_at_{sample}um_mD"] = [post["samples"][k]["permeability"] / MILLIDARCY
                                                   for post in posts]
    for name, values in found.items():
        old = np.array([float(row[name]) for row in rows])
        within(name, np.mean(values), old.mean(), old.std(ddof=1) / old.mean())
