"""Real cores have imperfect ends, and some specimens have no uniform section."""
import dataclasses

import numpy as np
import pytest

import solids
from conftest import refused, run
from meshes import export, imported, read_mesh
from pipeline import PERMEABILITY, make_lattice, simulate, within

RADIUS, HEIGHT = 0.11, 0.4  # mm
SEGMENTS = 30
SECTION = SEGMENTS / 2 * np.sin(2 * np.pi / SEGMENTS) * RADIUS ** 2 * 1e-6
PRESSED = {"test.kind": "compression", "test.displacement": "0.2um", "test.inlet_pressure": "1kPa",
           "solver.flow_steps": 2}


def core(*top, base=((RADIUS, 0),)):
    return solids.turned([*base, *(top or [(RADIUS, HEIGHT)])], None, SEGMENTS)


def moved(solid, change):
    return dataclasses.replace(solid, points=change(solid.points))


def lattice_of(folder, solid, **more):
    specimen = {"shape": "surface", "file": solids.obj(folder / "part.obj", solid), **more}
    return make_lattice(folder, {f"specimen.{key}": value for key, value in specimen.items()})


def area_of(result):
    return result.post["peak_force"] / result.post["peak_stress"]


@pytest.fixture(scope="module")
def upright(tmp_path_factory):
    return simulate(lattice_of(tmp_path_factory.mktemp("upright"), core()), PRESSED)


def bevelled(width):
    return core((RADIUS, HEIGHT - width), (RADIUS - width, HEIGHT),
                base=[(RADIUS - width, 0), (RADIUS, width)])


IMPERFECT = {
    "domed": core(*[(RADIUS * r, HEIGHT + 0.002 * (1 - r * r)) for r in (1, 0.7, 0.4)]),
    "out of square": moved(core(), lambda p: p
                           + np.outer(p[:, 0] * p[:, 2] / HEIGHT, [0, 0, np.radians(0.5)])),
    "finely bevelled": bevelled(0.003),
    "rough": moved(solids.turned([(RADIUS, z) for z in np.linspace(0, HEIGHT, 41)], None, 2 * SEGMENTS),
                   lambda p: p * (1 + np.outer(np.random.default_rng(1).uniform(-0.03, 0.03, len(p)),
                                               [1, 1, 0]))),
}


def mean_constants(folder, solid):
    """Over six seeds, since two meshes of one shape differ by a percent. Every seed must mesh and run."""
    results = [simulate(lattice_of(folder, solid, seed=seed), PRESSED) for seed in range(1, 7)]
    for result in results:
        within("section", area_of(result), SECTION, 0.02)
        assert not result.run["warnings"]
    return {key: np.mean([result.post[key] for result in results])
            for key in ["youngs_modulus", "intact_permeability"]}


@pytest.fixture(scope="module")
def perfect(tmp_path_factory):
    return mean_constants(tmp_path_factory.mktemp("perfect"), core())


@pytest.mark.long
@pytest.mark.parametrize("flaw", IMPERFECT)
def test_an_imperfect_core_gives_the_rocks_own_constants(tmp_path, perfect, flaw):
    for key, value in mean_constants(tmp_path, IMPERFECT[flaw]).items():
        within(key, value, perfect[key], 0.03)


@pytest.mark.parametrize("seed", range(2, 8))
def test_roughness_is_smoothed_with_every_seed(tmp_path, seed):
    nodes = read_mesh(lattice_of(tmp_path, IMPERFECT["rough"], seed=seed))[0]
    assert np.ptp(nodes[:, 2]) == pytest.approx(HEIGHT * 1e-3)


def test_an_import_whose_end_nodes_are_rounded_is_the_same_specimen(tmp_path, upright):
    export(upright.path, change=lambda nodes: nodes
           + np.random.default_rng(1).uniform(-2e-8, 2e-8, nodes.shape))
    result = simulate(make_lattice(tmp_path, imported("rock")), PRESSED)
    for key in ["youngs_modulus", "peak_stress", "intact_permeability"]:
        within(key, result.post[key], upright.post[key], 0.003)
    within("permeability", result.post["intact_permeability"], PERMEABILITY, 0.15)


@pytest.mark.parametrize("axis, order", [("x", [2, 0, 1]), ("y", [1, 2, 0])])
def test_a_core_on_its_side_is_refused_until_it_is_stood_up(tmp_path, upright, axis, order):
    lying = moved(core(), lambda points: points[:, order])
    assert f'specimen.axis = "{axis}"' in refused("run", lattice_of(tmp_path, lying), PRESSED, "-o", "run.h5")
    stood = read_mesh(lattice_of(tmp_path, lying, axis=axis))[0]
    assert np.ptp(stood, axis=0) == pytest.approx(np.ptp(read_mesh(upright.path)[0], axis=0), rel=0.01)


@pytest.mark.parametrize("solid, square_mm, words", [
    (solids.notched_prism(), 0.3 * 0.15, "is notched"),
    (solids.dog_bone(), np.pi * 0.12 ** 2, "its smallest section"),
    (solids.flat_dog_bone(), 0.16 * 0.12, "its smallest section"),
    (bevelled(0.025), SECTION * 1e6, "has an end of only"),
    (core((RADIUS, 0.52), (0.07, 0.55), (RADIUS, 0.58), (RADIUS, 0.61)), SECTION * 1e6, "is notched"),
    (core((0.8 * RADIUS, HEIGHT)), 0.8 ** 2 * SECTION * 1e6, "its smallest section"),
    (moved(core(), lambda p: p + np.outer(p[:, 2], [0.15, 0, 0])), SECTION * 1e6, "leans"),
])
def test_a_shape_that_is_no_prism_has_no_modulus_and_no_permeability(tmp_path, solid, square_mm, words):
    result = simulate(lattice_of(tmp_path, solid), PRESSED)
    within("section", area_of(result), square_mm * 1e-6, 0.02)
    assert not {"youngs_modulus", "poissons_ratio", "intact_permeability"} & result.post.keys()
    assert "permeability" not in result.post["last"]
    assert words in result.messages and words in run("post", result.path).stderr


def test_a_ball_has_no_ends(tmp_path):
    assert "flat ends" in refused("run", lattice_of(tmp_path, solids.ball()), PRESSED, "-o", "run.h5")
