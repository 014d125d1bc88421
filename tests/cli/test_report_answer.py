"""Which result mldpm-report leads with, and the fracture's law on made-up runs whose law is known."""
import itertools
import math
import shlex
import shutil

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import refused, run
from pages import Page, make_post
from synthetic import DISPLACEMENT, MILLIDARCY, PRESSURE_DROP, VISCOSITY

STRESSES = np.array([3, 20])  # MPa
PEAK, SLIP = 4, 15  # um
# Of the aperture, by the seed. Their geometric mean is 1.
SCATTER = {1: 1 / 1.02, 2: 1, 3: 1.02}


def conductivity(slip, stress):
    """In mD m, from um and MPa."""
    return ((1 + 0.3 * slip) * 1e-6 / (1 + stress / 50))**3 / 12 / MILLIDARCY


def lawful_post(folder, seed, stress):
    slip, diameter = DISPLACEMENT * 1e6 - PEAK, 0.5e-3
    transmissivity = conductivity(np.maximum(slip, 0), stress) * MILLIDARCY * SCATTER[seed]**3
    force = 40e6 * diameter**2 * np.maximum(1 - abs(slip) / PEAK, 0.5 * (slip > 0))
    return make_post(folder / f"{seed}-{stress}.h5", seed=seed, confinement=float(stress * 1e6),
                     history={"force": force, "outflow": transmissivity * PRESSURE_DROP / VISCOSITY})


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("law")
    posts = [lawful_post(folder, *members) for members in itertools.product(SCATTER, STRESSES)]
    run("scale", *posts, "--slip", f"{SLIP}um", "-o", folder / "scale.h5")
    return Page(run("report", folder / "scale.h5").stdout), folder


def test_the_law_is_the_answer_and_the_other_fits_are_folded(study):
    page, _ = study
    expected = conductivity(SLIP, STRESSES)
    assert page.numbers("Conductivity (mD·m)") == approx(expected, rel=5e-3)
    assert page.numbers("Conductivity (mD·ft)") == approx(expected / 0.3048, rel=5e-3)
    assert page.numbers("Core (mD)") == approx(2 * expected / (math.pi * 12.7e-3), rel=5e-3)
    assert "(1.00 µm + 0.300 × slip) / (1 + effective stress / 50.0 MPa)" in page.texts["formula"]
    value, interval = page.column("Conductivity (mD·m)")[0], page.column("95 % interval (mD·m)")[0]
    assert (f"{value} mD·m at an effective stress of 3 MPa. The 95 % interval, from 3 specimens, is "
            f"{interval} mD·m.") in page.texts["answer"]
    assert page.open_figures[:2] == ["conductivity-stress", "conductivity-slip"]
    assert {"core-permeability", "core-permeability-slip"} <= page.figures.keys() - set(page.open_figures)
    assert "Li et al." in page.texts["comparisons"] and "Li et al." not in page.texts["results"]
    words = shlex.split(page.texts["script"])
    assert float(words[words.index("--slip") + 1].removesuffix("m")) == approx(SLIP * 1e-6)


def test_the_laws_figures_agree_with_its_table(study):
    page, _ = study
    tabled = page.numbers("Conductivity (mD·m)")
    line, dots = page.curves("conductivity-stress")
    assert np.interp(STRESSES, *line) == approx(tabled, rel=5e-3) and dots[1] == approx(tabled, rel=5e-3)
    lines = page.curves("conductivity-slip", log_y=True)[::2]
    assert [np.interp(SLIP, *line) for line in lines] == approx(tabled, rel=5e-3)


def test_one_specimen_has_no_interval_and_the_doubts_stand_beside_the_answer(study):
    _, folder = study
    run("scale", folder / "1-3.h5", folder / "1-20.h5", "-o", "scale.h5")
    with h5py.File("scale.h5", "r+") as file:
        file["fracture_law"].attrs["form_fits"] = 0
    page = Page(run("report", "scale.h5").stdout)
    answer = page.texts["answer"]
    assert "One specimen gives no interval" in answer and "95 %" not in answer
    assert "size law is untested" in answer and "1-3.h5 is doubtful at 16 um" in answer
    assert "formula" not in page.texts and "follows the simulated points" in answer


def test_without_a_law_the_fit_past_the_peak_leads_and_without_a_study_the_runs_do(study):
    _, folder = study
    posts = [folder / f"{seed}-3.h5" for seed in SCATTER]
    run("scale", *posts, "-o", "scale.h5")
    page = Page(run("report", "scale.h5").stdout)
    assert page.open_figures[0] == "core-permeability-slip"
    assert (f"{page.column('Core permeability (mD)')[-1]} mD at an effective stress of 3 MPa. The 95 % "
            f"interval is {page.column('95 % interval (mD)')[-1]} mD.") in page.texts["answer"]
    page = Page(run("report", posts[0], make_post("weak.h5", peak=30e6)).stdout)
    assert "Peak stress: 30.0 to 40.0 MPa" in page.texts["answer"]
    assert page.open_figures[0] == "direct-shear-stress"


def test_a_law_that_lacks_a_column_is_refused(study):
    with h5py.File(shutil.copy(study[1] / "scale.h5", "scale.h5"), "r+") as file:
        del file["fracture_law/answer/transmissivity"]
    assert "scale.h5" in refused("report", "scale.h5", "-o", "report.html")
