"""The disc between two platens: its elastic field, its crack and its strength."""
import h5py
import numpy as np
import pytest

from conftest import ROOT, refused, run
from pages import Page
from pipeline import make_lattice, simulate, within

DRY = {"test.drainage": "dry"}
SPLIT = {"test.kind": "brazilian"}


def disc(folder, diameter, **more):
    return make_lattice(folder, {"specimen.diameter": f"{diameter}mm", "specimen.height": f"{diameter / 2}mm",
                                 **DRY, **more})


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The example's disc, split and also pulled along its axis."""
    lattice = make_lattice(tmp_path_factory.mktemp("disc"), ROOT / "data/brazilian.toml")
    return simulate(lattice), simulate(lattice, {"test.kind": "tension"})


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return disc(tmp_path_factory.mktemp("small"), 0.3, **SPLIT)


def test_elastic_strains_at_the_centre(example):
    split, direct = example
    modulus, ratio = direct.post["youngs_modulus"], direct.post["poissons_ratio"]
    stress = 2 * split.history["force"] / (np.pi * 0.6e-3 * 0.3e-3)
    within("stress", split.post["peak_stress"], stress.max(), 1e-6)
    # Hertz's disc in plane stress has that tension along x, and three times as much compression along y.
    row = np.argmax(stress > stress.max() / 4)
    for axis, factor in [("x", 1 + 3 * ratio), ("y", -3 - ratio)]:
        within(f"strain along {axis}", split.history[f"centre_strain_{axis}"][row],
               factor * stress[row] / modulus, 0.05)
    within("energy balance", split.run["energy_error"], 0, 0.01, relative=False)


def test_it_splits_along_the_loaded_diameter_and_ends_there(example):
    split, _ = example
    assert not split.run["warnings"] and split.post["last"]["stress"] < 0.95 * split.post["peak_stress"]
    with h5py.File(split.path, "r") as file:
        centres = file["mesh/nodes"][()][file["mesh/tets"][()]].mean(axis=1)
        cracks = np.sum(file["mesh/facet_area"][()] * file["frames/0/crack_opening"][()], axis=1)
    near = np.abs(centres[:, 0]) < 0.06e-3
    assert cracks[near].sum() > 0.8 * cracks.sum()
    along, _ = np.histogram(centres[near, 1], bins=5, weights=cracks[near])
    assert along.min() > 0.3 * along.mean()


def test_the_contact_grows_with_the_load(example):
    history = example[0].history
    share = history["force"] / history["force"].max()
    at = [history["displacement"][np.argmax(share > level)] for level in [0.05, 0.35, 0.4]]
    assert at[2] - at[1] < 0.7 * at[0]


def test_a_large_disc_fails_as_a_block_does_under_the_stresses_at_its_centre(example, tmp_path):
    """Three times as much compression across the tension takes a fifth off this shale's tensile strength."""
    split, direct = example
    block = make_lattice(tmp_path, {"specimen.shape": "box", "specimen.size": "[0.2mm,0.2mm,0.2mm]", **DRY})
    across = {"test.intermediate_confinement": f"{3 * split.post['peak_stress']}Pa"}
    strength = simulate(block, {"test.kind": "tension"}, across).post["peak_stress"]
    within("splitting strength", split.post["peak_stress"], strength, 0.05)
    assert strength < 0.9 * direct.post["peak_stress"]


@pytest.mark.parametrize("length", ["1mm", "5mm"])
def test_a_disc_shorter_than_its_fracture_zone_is_about_as_strong_as_a_bar(small, length):
    rock = {"solid.characteristic_length": length}
    split, direct = (simulate(small, rock, {"test.kind": kind}).post["peak_stress"]
                     for kind in ["brazilian", "tension"])
    within("splitting over direct strength", split / direct, 1.35, 0.45, relative=False)


def test_a_long_displacement_does_not_crush_the_halves(small):
    soft = {"solid.normal_modulus": "15GPa"}
    plain, long = simulate(small, soft), simulate(small, soft, {"test.displacement": "20um"})
    within("peak", long.post["peak_stress"], plain.post["peak_stress"], 0.01)
    assert long.post["last"]["displacement"] < 10e-6 and len(long.post["samples"]) == 1
    crushed = simulate(small, soft, {"stage.1.displacement": "10um"})
    assert crushed.post["peak_stress"] > 1.05 * plain.post["peak_stress"]
    assert "the higher peak after that is the strength of its pieces" in crushed.messages


def test_a_disc_too_tough_to_split_is_warned_of(small):
    assert "a strength in crushing" in simulate(small, {"solid.fracture_toughness": "1MPa m^0.5"}).messages


@pytest.mark.parametrize("shape", [{"specimen.shape": "box", "specimen.size": "[0.2mm,0.2mm,0.1mm]"},
                                   {"specimen.shape": "hollow-cylinder", "specimen.diameter": "0.4mm"}])
def test_other_shapes_are_refused(tmp_path, shape):
    assert "needs a solid round disc" in refused("run", make_lattice(tmp_path, shape), SPLIT, "-o", "run.h5")


def test_the_report_shows_the_curve_and_the_face(example):
    split, _ = example
    run("post", split.path, "-o", "post.h5")
    page = Page(run("report", "post.h5").stdout)
    (_, stress), _ = page.curves("brazilian-stress")
    within("drawn peak", stress.max(), split.post["peak_stress"] / 1e6, 0.005)
    assert "y (mm)" in page.labels("brazilian-section-crack-opening-run1")
    with h5py.File("post.h5", "r") as file:
        x, y, opening = (file[f"sections/0/{name}"][()] for name in ["x", "y", "crack_opening"])
    assert np.isnan(opening[np.hypot(*np.meshgrid(x, y)) > 0.301e-3]).all()
    within("the disc's share of the picture", np.isfinite(opening).mean(), np.pi / 4, 0.02)
