"""mldpm-report's prediction past the peak, on a made-up study whose law is known."""
import itertools
import math
import shlex
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import refused, run, summary
from pages import Page, make_post
from synthetic import DISPLACEMENT, MILLIDARCY, PRESSURE_DROP, VISCOSITY

CORE_RADIUS = 12.7  # mm
# The displacement at the peak in um, by the diameter in mm.
PEAKS = {0.5: 4, 0.8: 6}
# The core's permeability at the peak in mD, by the confinement in MPa. It grows as exp(slip / GROWTH_SLIP).
AT_PEAK, GROWTH_SLIP = {2.8: 0.4, 14.5: 0.05}, 3
# By the seed. Their geometric mean is 1.
SCATTER = {1: 1 / 1.2, 2: 1.2}
# Lines 2 and 3 meet their curves, lines 4 and 5 lie beside theirs, and line 6 is of another core.
LABORATORY = ("confinement_MPa,radius_mm,permeability_mD\n"
              "2.8,12.7,6.6\n14.5,12.7,0.57\n14.5,12.7,0.001\n2.8,12.7,9000\n2.8,50,2\n")
FIGURE = "core-permeability-slip"


def core_permeability(confinement, slip):
    return AT_PEAK[confinement] * np.exp(slip / GROWTH_SLIP)


def slip_at(confinement, permeability):
    return GROWTH_SLIP * math.log(permeability / AT_PEAK[confinement])


def lawful_post(folder, size, seed, confinement):
    """A run whose force falls from its peak as it rose, and whose K R depends only on the slip from there."""
    slip, diameter = DISPLACEMENT * 1e6 - PEAKS[size], size / 1e3
    permeability = core_permeability(confinement, slip) * CORE_RADIUS / (size / 2) * SCATTER[seed]
    outflow = permeability * MILLIDARCY * (np.pi * diameter / 4) * PRESSURE_DROP / VISCOSITY
    force = 40e6 * diameter**2 * np.maximum(1 - abs(slip) / PEAKS[size], 0.5 * (slip > 0))
    return make_post(folder / f"{size}-{seed}-{confinement}.h5", diameter=diameter, seed=seed,
                     confinement=confinement * 1e6, history={"force": force, "outflow": outflow},
                     case='test.sample_at = ["16 um", "24 um"]')


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The page, the report's JSON and the folder."""
    folder = tmp_path_factory.mktemp("lawful")
    posts = [lawful_post(folder, *members) for members in itertools.product(PEAKS, SCATTER, AT_PEAK)]
    run("scale", *posts, "--past-peak", "5um,10um", "-o", folder / "scale.h5")
    (folder / "lab.csv").write_text(LABORATORY)
    result = summary("report", folder / "scale.h5", "--compare", folder / "lab.csv",
                     "-o", folder / "report.html")
    return Page(folder / "report.html"), result, folder


def test_the_prediction_past_the_peak_is_tabled(study):
    page, result, _ = study
    assert result["figures"][2:8] == [FIGURE, "past-peak-scaling-5um", "past-peak-scaling-10um",
                                      "core-permeability", "scaling-16um", "scaling-24um"]
    assert (result["fits_past_peak"], result["fits"]) == (4, 4)
    assert page.numbers("Slip past the peak (µm)") == [5, 10, 5, 10]
    assert page.numbers("Core permeability (mD)") == approx(
        [core_permeability(confinement, slip) for confinement in AT_PEAK for slip in (5, 10)], rel=5e-3)


def test_each_table_of_fits_has_its_size_exponents(study):
    page, _, _ = study
    # Each size has two points ln 1.2 off the line, which leaves two degrees of freedom.
    error = math.sqrt(2) * math.log(1.2) / math.log(0.8 / 0.5)
    assert page.column("Size exponent") == [f"−1.00 ± {error:.2f}"] * 4
    # At equal displacement the larger specimen has slipped 2 um less.
    exponent = 1 + 2 / GROWTH_SLIP / math.log(0.8 / 0.5)
    assert page.column("Size exponent", beside="Predicted (mD)") == [f"−{exponent:.2f} ± {error:.2f}"] * 4


def test_the_curves_and_the_measured_values_are_drawn(study):
    page, _, _ = study
    lines = page.curves(FIGURE, log_y=True)
    curves = [(slip, permeability) for slip, permeability in lines if len(slip) > 2]
    for confinement, (slip, permeability) in zip(AT_PEAK, curves, strict=True):
        assert permeability == approx(core_permeability(confinement, slip), rel=5e-3)
    levels = np.array([permeability for slip, permeability in lines if len(slip) == 2])
    assert levels == approx(np.array([[level] * 2 for level in (6.6, 9000, 0.001, 0.57)]), rel=1e-3)
    diamonds = np.array([np.ravel(line) for line in lines if len(line[0]) == 1])
    assert diamonds == approx(np.array([[slip_at(2.8, 6.6), 6.6], [slip_at(14.5, 0.57), 0.57]]), rel=2e-3)
    assert page.figures[FIGURE].count("PolyCollection_") == 2, "a band for each confinement"


def test_the_curve_passes_through_the_table_where_a_run_ends(study):
    _, _, folder = study
    # The more permeable specimen slips only 18 um, so the curve steps down between two of its samples.
    run("scale", folder / "0.5-1-2.8.h5", folder / "0.8-2-2.8.h5", "--past-peak", "5um,18.1um,20um",
        "-o", "scale.h5")
    page = Page(run("report", "scale.h5").stdout)
    assert page.numbers("Runs") == [2, 1, 1]
    [(slip, permeability)] = page.curves(FIGURE, log_y=True)
    drawn = np.exp(np.interp(page.numbers("Slip past the peak (µm)"), slip, np.log(permeability)))
    assert drawn == approx(page.numbers("Core permeability (mD)"), rel=5e-3)


def test_a_warning_about_the_papers_fit_does_not_stand_beside_the_answer(study):
    _, _, folder = study
    run("scale", *folder.glob("0.?-1-2.8.h5"), "-o", "scale.h5")
    page = Page(run("report", "scale.h5").stdout)
    assert "does not hold at 2.8 MPa and 16 um" in page.texts["checks"]
    assert "does not hold" not in page.texts["answer"]


def test_the_slip_at_which_the_curve_meets_each_measured_value(study):
    page, _, folder = study
    assert page.numbers("Measured (mD)") == [6.6, 9000, 0.001, 0.57]
    first, too_high, too_low, second = page.column("Curve meets it at (µm)")
    assert [float(first), float(second)] == approx([slip_at(2.8, 6.6), slip_at(14.5, 0.57)], abs=0.01)
    assert (too_high, too_low) == ("stays below", "stays above")

    # The scatter is the same factor at every slip, and so is the band's width.
    with h5py.File(folder / "scale.h5") as file:
        factor = file["fits_past_peak/predicted_high"][0] / file["fits_past_peak/predicted"][0]
    first, *beside, _ = page.column("Band holds it at (µm)")
    assert [float(limit) for limit in first.split(" to ")] == approx(
        [slip_at(2.8, 6.6 / factor), slip_at(2.8, 6.6 * factor)], abs=0.01)
    assert beside == ["–", "–"]


def test_the_pages_script_asks_for_the_same_slips(study):
    page, _, _ = study
    words = shlex.split(page.texts["script"])
    slips = words[words.index("--past-peak") + 1].split(",")
    assert [float(slip.removesuffix("m")) for slip in slips] == approx([5e-6, 10e-6])


def test_one_run_has_no_band_and_no_exponent_and_the_warning_is_repeated(study):
    _, _, folder = study
    fitted = run("scale", folder / "0.5-1-2.8.h5", "--past-peak", "5um", "-o", "scale.h5")
    page = Page(run("report", "scale.h5").stdout)
    assert page.tables[0][0] == ["σ′c (MPa)", "Slip past the peak (µm)", "Core permeability (mD)", "Runs"]
    assert "leaves the size law untested" in page.texts["answer"]
    assert "bands" not in page.texts[FIGURE] and "Laboratory" not in page.labels(FIGURE)
    warning = fitted.stderr.partition("warning: ")[2].partition("\n")[0]
    assert warning and f"scale.h5: {warning}" in page.texts["checks"]


def test_a_curve_that_is_out_of_order_is_refused(study):
    _, _, folder = study
    with h5py.File(shutil.copy(folder / "scale.h5", "scale.h5"), "r+") as file:
        file["core_curve/slip"][0] = 1
    assert "not in order" in refused("report", "scale.h5", "-o", "report.html")


def test_of_many_measured_values_the_least_and_the_greatest_are_shown(study):
    _, _, folder = study
    Path("lab.csv").write_text("confinement_MPa,permeability_mD\n"
                               + "".join(f"2.8,{value}\n" for value in range(10)))
    page = Page(run("report", folder / "scale.h5", "--compare", "lab.csv").stdout)
    assert page.numbers("Measured (mD)") == [1, 9], "a logarithmic axis has no place for 0"
