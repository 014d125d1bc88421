"""The paper's test on its smallest specimen, with the paper's formulas."""
import functools

import h5py
import numpy as np
import pytest

from conftest import ROOT
from pipeline import PERMEABILITY, make_lattice, simulate, within
from synthetic import MILLIDARCY

DIAMETER = 0.5e-3
# The means of eight seeds of an unpublished prototype, which guard against change and prove nothing.
# By confinement in MPa: the peak in MPa, then at 16 and 24 um the aperture in um and K R / 12.7 mm in mD.
PROTOTYPE = {
    2.8: (24.0, [19.5, 24], [4.4, 13.8]),
    9.3: (40.9, [16, 20], [1.3, 5.4]),
    14.5: (53.2, [14.5, 18], [0.7, 3.5]),
}
every_level = pytest.mark.parametrize(
    "level", [2.8, *(pytest.param(level, marks=pytest.mark.long) for level in [9.3, 14.5])])


@pytest.fixture(scope="module")
def sheared(tmp_path_factory):
    """Gives the run at a confinement in MPa, which it makes when it is first asked for."""
    lattice = make_lattice(tmp_path_factory.mktemp("shear"), ROOT / "data" / "paper.toml")
    return functools.cache(lambda level: simulate(lattice, {"test.effective_confinement": f"{level}MPa"}))


@every_level
def test_peak_aperture_and_permeability(sheared, level):
    post = sheared(level).post
    peak, apertures, permeabilities = PROTOTYPE[level]
    # Seeds scatter by under 2 %, and the paper's misprinted strength formula takes 10 % off at 2.8 MPa.
    within("peak", post["peak_stress"], peak * 1e6, 0.05)
    for sample, aperture, permeability in zip(post["samples"], apertures, permeabilities, strict=True):
        within("aperture", sample["aperture"], aperture * 1e-6, 0.15)
        scaled = sample["permeability"] * DIAMETER / 2 / 12.7e-3 / MILLIDARCY
        within(f"log of {scaled:.2f} mD", np.log(scaled), np.log(permeability), np.log(2.5), relative=False)
    assert post["samples"][-1]["stress"] < 0.55 * post["peak_stress"]


@pytest.mark.long
def test_confinement_raises_strength_and_lowers_permeability(sheared):
    posts = [sheared(level).post for level in PROTOTYPE]
    assert np.all(np.diff([post["peak_stress"] for post in posts]) > 0)
    assert np.all(np.diff([[s["permeability"] for s in post["samples"]] for post in posts], axis=0) < 0)


@every_level
def test_balances_close_and_the_run_is_quasi_static(sheared, level):
    result = sheared(level)
    within("energy balance", result.run["energy_error"], 0, 2e-4, relative=False)
    within("fluid balance", result.run["mass_error"], 0, 1e-5, relative=False)
    assert result.run["kinetic_energy_ratio"] < 0.01 and not result.run["warnings"]
    assert np.all(np.diff(result.history["dissipated_energy"]) > -1e-6 * result.history["external_work"][-1])


def test_intact_specimen(sheared):
    result = sheared(2.8)
    within("intact permeability", result.post["intact_permeability"], PERMEABILITY, 0.02)
    within("inflow", result.history["inflow"][0], result.history["outflow"][0], 1e-6)
    assert 0 < result.history["force"][0] / DIAMETER ** 2 <= 1e6


@every_level
def test_one_band_along_the_shear_plane_and_no_flying_cells(sheared, level):
    with h5py.File(sheared(level).path, "r") as file:
        frame = file["frames/1"]
        assert frame.attrs["displacement"] == pytest.approx(24e-6)
        centres = file["mesh/nodes"][()][file["mesh/tets"][()]].mean(axis=1)
        cracks = np.sum(file["mesh/facet_area"][()] * frame["crack_opening"][()], axis=1)
        motion = np.linalg.norm(frame["node_displacement"][()], axis=1)
        pressure = frame["pressure"][()]
    in_band = np.abs(centres[:, 0]) < 100e-6
    within("crack volume within 100 um of the plane", cracks[in_band].sum() / cracks.sum(), 1, 0.1)
    by_height, _ = np.histogram(centres[in_band, 2], bins=5, weights=cracks[in_band])
    assert by_height.min() > 0.2 * by_height.mean()
    within("largest motion over the platen's", motion.max() / 24e-6, 1, 3, relative=False)
    assert sheared(level).run["debris_cells"] < 0.01 * len(motion)
    assert 0.49e6 < pressure.min() and pressure.max() < 1.51e6
