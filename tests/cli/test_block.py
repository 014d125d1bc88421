"""A block with a bore, under unequal stresses. The longer comparisons are in workflows/validation."""
import os
import subprocess

import h5py
import numpy as np
import pytest

from conftest import BIN, ROOT, refused, run, summary
from pipeline import make_lattice, sets, simulate, within

BLOCK = sets(specimen__shape="box", test__kind="injection")
SMALL = [*BLOCK, *sets(specimen__size="[0.45mm,0.45mm,0.07mm]", specimen__bore_diameter="0.06mm")]


def stresses(along_x, along_y):
    return sets(test__effective_confinement=f"{along_x}MPa", test__intermediate_confinement=f"{along_y}MPa")


def ovalling(bore, half_side, ratio):
    """The radial displacement of a hole's wall on the x axis, over (1 + nu) S / E, in a square in plane
    strain that is pulled along x and pressed along y by S. Muskhelishvili's two series are fitted to the
    tractions."""
    across, wall = np.linspace(-1, 1, 81), np.exp(1j * np.linspace(0, np.pi, 162))
    faces = half_side / bore * np.concatenate([1 + 1j * across, across + 1j])
    z, powers = np.concatenate([faces, wall])[:, None], np.arange(-21, 22, 2)
    sizes = np.minimum((half_side / bore)**-powers.astype(float), 1)
    forces = np.hstack([sizes * (z**powers + z * np.conj(powers * z**(powers - 1))),
                        sizes * np.conj(z**powers)])
    wanted = np.concatenate([-np.conj(faces), 0 * wall])
    found = np.linalg.lstsq(np.vstack([forces.real, forces.imag]), np.r_[wanted.real, wanted.imag],
                            rcond=None)[0]
    return bore * 4 * (1 - ratio) * (sizes @ found[:len(powers)])


def test_the_bore_turns_oval_as_kirsch_found(tmp_path):
    assert ovalling(1, 1e3, 0.2) == pytest.approx(4 * (1 - 0.2), rel=1e-4), "Kirsch's solution"
    side, radius, young, ratio = 1e-3, 0.1e-3, 60e9, 0.18
    lattice = make_lattice(tmp_path, *BLOCK,
                           *sets(specimen__size="[1mm,1mm,0.1mm]", specimen__bore_diameter="0.2mm",
                                 solid__youngs_modulus=f"{young}Pa",
                                 solid__poissons_ratio=ratio))
    result = simulate(lattice, *sets(pores__biot_coefficient=0, solver__steps=3000, solver__flow_steps=4,
                                     stage='[{intermediate_confinement="2 MPa", flow_rate="0 uL/s"}, '
                                     '{duration="1 s"}]'))
    with h5py.File(result.path) as file:
        nodes, moved = file["mesh/nodes"][()], file["frames/1/node_displacement"][()]
    place, shift = (points[:, 0] + 1j * points[:, 1] for points in (nodes, moved))
    on_wall = abs(place) < 1.001 * radius
    angle = np.angle(place[on_wall])
    radial = (shift[on_wall] * np.exp(-1j * angle)).real
    modes = np.transpose([np.cos(2 * angle), np.ones_like(angle), np.cos(angle), np.sin(angle)])
    expected = 1e6 * (1 + ratio) / young * ovalling(radius, side / 2, ratio)
    within("the change of shape", np.linalg.lstsq(modes, radial, rcond=None)[0][0], expected, 0.05)


def test_an_axial_confinement_acts_on_free_ends(tmp_path):
    young, ratio = 60e9, 0.18
    lattice = make_lattice(tmp_path, *SMALL, *sets(
        specimen__size="[0.25mm,0.25mm,0.3mm]", solid__youngs_modulus=f"{young}Pa",
        solid__poissons_ratio=ratio))
    result = simulate(lattice, *sets(
        test__axial_confinement="6MPa", test__flow_rate="1e-25m3/s", test__duration="1s",
        solver__flow_steps=2,
        solver__kinetic_energy_tolerance=1, pores__biot_coefficient=0))
    with h5py.File(result.path) as file:
        height, rise = file["mesh/nodes"][:, 2], file["frames/0/node_displacement"][:, 2]
    stretch = rise[height == height.max()].mean() - rise[height == 0].mean()
    within("the axial strain", stretch / height.max(), -6e6 / young, 0.05)


def test_a_crack_runs_along_the_greater_stress_closes_at_the_lesser_and_opens_again(tmp_path):
    stages = ('[{fracture_length="0.17 mm"}, {flow_rate="0 uL/s", duration="0.2 s"}, '
              '{flow_rate="0.05 uL/min", duration="15 ms"}]')
    result = simulate(make_lattice(tmp_path, *SMALL), *stresses(30, 15), *sets(stage=stages))
    post, history = result.post, result.history
    within("the azimuth", (post["fracture_azimuth_deg"] + 90) % 180 - 90, 0, 15, relative=False)
    within("the closure pressure", post["closure_pressure"], 15e6, 0.1)
    stopped = history["fracture_length"][history["stage"] == 1][-1]
    assert 0.17e-3 <= stopped < 0.2e-3 and np.all(np.diff(history["fracture_length"]) >= 0)
    assert 15e6 < history["bore_pressure"][history["stage"] == 3].max() < post["breakdown_pressure"]
    assert result.run["mass_error"] < 1e-6 and result.run["energy_error"] < 0.01
    assert post["flow_rate"] == history["inflow"][1] and b"uL/min (slow" in run("post", result.path).stdout


def test_a_crack_that_cannot_get_so_long_and_vents_at_the_faces_says_so(tmp_path):
    lattice = make_lattice(tmp_path, *SMALL, *sets(specimen__size="[0.25mm,0.25mm,0.07mm]"))
    result = simulate(lattice, *stresses(10, 5), *sets(test__fracture_length="1mm"))
    assert "short of its fracture_length of 1 mm" in result.messages
    assert "reached the block's faces" in run("post", result.path).stderr


def test_graded_grains_stay_fine_along_the_expected_crack(tmp_path):
    graded = [*BLOCK, *sets(specimen__size="[0.8mm,0.8mm,0.2mm]", grains__fine_width="0.1mm"),
              *stresses(20, 10)]
    lattice = make_lattice(tmp_path, *graded)
    with h5py.File(lattice) as file:
        (x, y, _), scale = file["mesh/nodes"][()].T, file["mesh/scale"][()]
        tets = len(file["mesh/tets"])
    distance = np.minimum(abs(y), np.hypot(x, y) - 50e-6)
    assert np.all(scale[distance < 50e-6] == 1) and np.all(scale[distance > 0.1e-3] >= 2)
    within("the estimate", summary("gen", *graded, "--estimate")["facets"], 12 * tets, 0.15)
    assert 'grains.fine_normal = "x"' in refused("run", lattice, *stresses(10, 20), "-o", "run.h5")


@pytest.mark.parametrize("keys, words", [({"specimen__bore_diameter": "0.5mm"}, "does not fit"),
                                         ({"specimen__bore_diameter": "0.02mm"}, "too small for its grains"),
                                         ({"specimen__notch_depth": "0.03mm"}, "cannot go with")])
def test_a_bore_that_cannot_be_drilled_is_refused(keys, words):
    assert words in refused("gen", *SMALL, *sets(**keys), "-o", "mesh.h5")


def table_of(check):
    done = subprocess.run([ROOT / "workflows/validation/fracturing.py", "work", check], check=True, text=True,
                          capture_output=True, env=os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"})
    print(done.stdout)
    return [[cell.strip(" %°") for cell in line.split("|")[1:-1]] for line in done.stdout.splitlines()[2:]
            if line]


@pytest.mark.long
def test_the_direction_on_five_seeds():
    assert max(abs(float(cell)) for row in table_of("direction") for cell in row[1:]) <= 15


@pytest.mark.long
def test_the_closure_pressure():
    for least, _, found, _ in table_of("closure"):
        within("the closure pressure", float(found), float(least), 0.1)


@pytest.mark.long
def test_a_joint_without_strength_follows_the_viscous_solution():
    for _, length, expected_length, pressure, expected_pressure in table_of("viscous"):
        within("the length", float(length), float(expected_length), 0.15)
        within("the net pressure", float(pressure), float(expected_pressure), 0.15)
