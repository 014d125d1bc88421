"""Broken rock stays rock, its cracks hold no more than there is room for, and a sample says if not."""
import h5py
import numpy as np
import pytest

from conftest import summary
from pipeline import make_lattice, simulate, within

DRY = {"test.drainage": "dry"}
# A core of Berea sandstone in triaxial compression. At this confinement it is pressed by a tenth.
SANDSTONE = {
    "specimen.diameter": "1.6mm", "specimen.height": "3.2mm",
    "grains.min_diameter": "100um", "grains.max_diameter": "250um",
    "solid.youngs_modulus": "21GPa", "solid.poissons_ratio": 0.15, "solid.tensile_strength": "4MPa",
    "solid.shear_strength": "22MPa", "solid.characteristic_length": "10mm",
    "test.kind": "compression", "test.ends": "fixed", "test.effective_confinement": "40MPa", **DRY,
}
long = pytest.mark.long


def stress_of(result):
    return result.history["force"] * result.post["peak_stress"] / result.post["peak_force"]


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_sheared_specimen_slides_on_its_crack(tmp_path, seed):
    lattice = make_lattice(tmp_path, {"specimen.diameter": "0.35mm", "specimen.seed": seed})
    result = simulate(lattice, {"test.effective_confinement": "14.5MPa", "test.displacement": "80um"})
    sliding = result.history["displacement"] >= 32e-6
    friction, aperture = stress_of(result)[sliding] / 14.5e6, result.history["aperture"][sliding]
    print(f"\n  stress over confinement {friction.min():.2f} to {friction.max():.2f}, "
          f"least aperture {aperture.min() * 1e6:.1f} um", end="")
    assert 0.5 < friction.min() and friction.max() < 2.5 and aperture.min() > 10e-6
    assert result.history["contacts"][result.history["force"].argmax()] == 0 < result.history["contacts"][-1]
    within("energy balance", result.run["energy_error"], 0, 0.03, relative=False)


@pytest.mark.parametrize("confinement", [2.8e6, 14.5e6])
def test_the_smallest_specimen_stays_whole(small_lattice, confinement):
    result = simulate(small_lattice, {"test.effective_confinement": f"{confinement}Pa"})
    past_peak = slice(result.history["force"].argmax(), None)
    assert result.post["last"]["displacement"] == pytest.approx(24e-6)
    assert result.history["force"][past_peak].min() > 0 and result.history["aperture"][-1] > 0
    within("loose cells", result.history["debris_share"][-1], 0, 0.02, relative=False)


def test_small_strains_make_no_contacts(small_lattice):
    result = simulate(small_lattice, DRY, {"solver.kinematics": "small-strain", "solver.steps": 2000})
    assert not result.history["contacts"].any()


@pytest.fixture(scope="module")
def sandstone(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("sandstone"), SANDSTONE)


@pytest.fixture(scope="module")
def crushed(sandstone):
    return simulate(sandstone)


@pytest.mark.long
def test_a_confined_sandstone_levels_off_at_a_stress_set_by_friction(sandstone, crushed):
    less_confined = simulate(sandstone, {"test.effective_confinement": "10MPa",
                                         "test.displacement": "0.32mm"})
    smoother = simulate(sandstone, {"solid.contact_friction": 0.25})
    for result in [crushed, less_confined, smoother]:
        print(f"\n  peak {result.post['peak_stress'] / 1e6:.0f} MPa, "
              f"residual {result.post['residual_stress'] / 1e6:.0f} MPa", end="")
        assert 0 < result.post["residual_stress"] < result.post["peak_stress"]
        within("loose cells", result.history["debris_share"][-1], 0, 0.02, relative=False)
        within("energy balance", result.run["energy_error"], 0, 0.03, relative=False)
    assert less_confined.post["residual_stress"] < smoother.post["residual_stress"]
    assert smoother.post["residual_stress"] < crushed.post["residual_stress"]


@long
def test_the_residual_stress_does_not_depend_on_the_solver(sandstone, crushed):
    """It is read from the curve, since mldpm-post leaves it out where that happens to be still sinking."""
    def late_stress(result):
        travel = result.history["displacement"]
        return stress_of(result)[travel >= 0.75 * travel[-1]].mean()

    for change in [{"solver.steps": 2 * crushed.run["steps"]}, {"solver.contact_stiffness": 0.5},
                   {"solver.contact_stiffness": 2}]:
        within(f"{change}", late_stress(simulate(sandstone, change)), late_stress(crushed), 0.1)


def cracks_over_room(result):
    """From the peak on, at the flow steps. The room is what the surface has gained beyond the solid."""
    history = result.history
    rows = (history["flow_interpolated"] == 0) & (history["displacement"] >= 8e-6)
    return history["crack_volume"][rows] / (history["volume_gain"] - history["solid_volume_gain"])[rows]


def test_sliding_counts_as_opening_unless_volume_is_conserved(tmp_path):
    lattice = make_lattice(tmp_path, {"specimen.diameter": "0.3mm"})
    case = {"test.displacement": "40um", "test.sample_at": "[4um,40um]"}
    paper, conserved = simulate(lattice, case, {"pores.crack_opening": "facet"}), simulate(lattice, case)
    within("cracks over room", np.abs(cracks_over_room(conserved) - 1).max(), 0, 0.05, relative=False)
    within("fluid balance", conserved.run["mass_error"], 0, 1e-5, relative=False)
    assert conserved.post["last"]["permeability"] < paper.post["last"]["permeability"]

    early, late = (" ".join(sample["doubts"]) for sample in paper.post["samples"])
    assert cracks_over_room(paper)[-1] > 1.5 and "volume-conserving" in late and not early
    assert "cracks' volume" not in " ".join(conserved.post["last"]["doubts"])


@long
@pytest.mark.parametrize("confinement", ["2.8MPa", "14.5MPa"])
def test_volume_stays_conserved_through_a_slip_of_several_cells(tmp_path, confinement):
    result = simulate(make_lattice(tmp_path, {}), {
        "test.effective_confinement": confinement, "test.displacement": "100um",
        "test.sample_at": "[60um,100um]"})
    within("cracks over room", np.abs(cracks_over_room(result) - 1).max(), 0, 0.05, relative=False)
    within("fluid balance", result.run["mass_error"], 0, 1e-5, relative=False)


def test_an_unconfined_specimen_that_flies_apart_is_doubted(small_lattice):
    result = simulate(small_lattice, {"test.kind": "compression", "test.effective_confinement": "0Pa",
                                      "test.displacement": "20um"}, DRY)
    assert result.post["last"]["doubts"]


def test_only_the_flow_steps_rows_are_not_interpolated(small_lattice):
    result = simulate(small_lattice, {"test.displacement": "2um", "solver.steps": 500,
                                      "solver.flow_steps": 4})
    assert np.count_nonzero(result.history["flow_interpolated"] == 0) == 1 + 4
    with h5py.File(result.path, "r") as file:
        assert file["summary"].attrs["physics_revision"] == 3


@long
def test_sizes_agree_past_the_peak_but_not_at_one_displacement(tmp_path):
    case = {"test.effective_confinement": "14.5MPa", "test.displacement": "16um", "test.sample_at": "[16um]",
            "test.slip_past_peak": "10um"}
    posts = []
    for diameter in ["0.5mm", "0.8mm", "1.2mm"]:
        for seed in [1, 2, 3]:
            lattice = make_lattice(tmp_path, {"specimen.diameter": diameter, "specimen.seed": seed})
            posts.append(simulate(lattice, case, timeout=None).path.with_name("post.h5"))
            summary("post", posts[-1].with_name("run.h5"), "-o", posts[-1])
    study = summary("scale", *posts, "--past-peak", "10um")
    print("\n ", study["fits"], study["fits_past_peak"], study["warnings"], end="")
    [warning] = [text for text in study["warnings"] if "depends on the sizes" in text]
    assert "16 um" in warning and "past the peak" not in warning
    assert study["fits_past_peak"][0]["runs"] == 9
