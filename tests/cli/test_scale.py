"""mldpm-scale against SciPy's fits, on made-up studies."""
import csv
import itertools
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import optimize, stats

from conftest import ROOT, datasets, refused, run, summary
from synthetic import DISPLACEMENT, MATRIX_PERMEABILITY, MILLIDARCY, write_run

CONFINEMENTS = [2.8e6, 9.3e6, 14.5e6]


def post(name, **options):
    write_run(f"{name}-run.h5", **options)
    run("post", f"{name}-run.h5", "-o", f"{name}.h5")
    return f"{name}.h5"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The files of a scattered study, and each one's radius, confinement, peak and final permeability."""
    folder = tmp_path_factory.mktemp("study")
    random = np.random.default_rng(1)
    files, rows = [], []
    for diameter, seed, confinement in itertools.product([0.5e-3, 0.8e-3, 1.6e-3], [1, 2], CONFINEMENTS):
        peak = (25e6 + 1.9 * confinement) * random.uniform(0.9, 1.1)
        permeability = 1e-9 / confinement / diameter * random.uniform(0.6, 1.4)
        files.append(post(folder / str(len(files)), diameter=diameter, seed=seed, confinement=confinement,
                          peak=peak, permeability=permeability))
        rows.append([diameter / 2, confinement, peak, permeability])
    return files, *np.array(rows).T


@pytest.mark.parametrize("option, core", [([], 12.7e-3), (["--predict-radius", "2 in"], 50.8e-3)])
def test_scaling_law_agrees_with_scipy(study, option, core):
    files, radius, confinement, _, final = study
    fits = summary("scale", *files, *option)["fits"]
    assert len(fits) == 6
    for fit, (level, displacement) in zip(fits, itertools.product(CONFINEMENTS, [16e-6, 24e-6])):
        x = 1 / radius[confinement == level]
        y = final[confinement == level] * (displacement / 24e-6)**3
        unit = 1e-16  # SciPy's iteration needs numbers near 1
        [slope], [[variance]] = optimize.curve_fit(lambda x, b: b * x, x, (y - MATRIX_PERMEABILITY) / unit)
        slope, error = slope * unit, np.sqrt(variance) * unit
        low, high = MATRIX_PERMEABILITY + np.array(stats.t.interval(0.95, 5, slope, error)) / core
        law = stats.linregress(np.log(2 / x), np.log(y - MATRIX_PERMEABILITY))
        assert fit == pytest.approx({
            "size_exponent": law.slope, "size_exponent_error": law.stderr, "predict_radius": core,
            "effective_confinement": level, "displacement": displacement, "runs": 6, "slope": slope,
            "slope_error": error, "predicted": MATRIX_PERMEABILITY + slope / core,
            "r_squared": 1 - np.mean((y - MATRIX_PERMEABILITY - slope * x)**2) / np.var(y),
            "predicted_low": low, "predicted_high": high, "transmissivity": np.pi / 2 * slope,
            "hydraulic_aperture": np.cbrt(6 * np.pi * slope)}, rel=1e-6, abs=0)


def test_intercept_is_the_matrix_permeability():
    file = post("a", permeability=5e-13, case='pores.permeability = "1e-13 m2"')
    fit = summary("scale", file, "--predict-radius", "1mm")["fits"][-1]
    assert [fit["slope"], fit["predicted"]] == pytest.approx([4e-13 * 0.25e-3, 2e-13], rel=1e-12, abs=0)


def test_mohr_coulomb_line_agrees_with_scipy(study):
    files, _, confinement, peak, _ = study
    line = stats.linregress(confinement, peak)
    assert summary("scale", *files)["mohr_coulomb"] == pytest.approx(
        {"friction_angle_deg": np.degrees(np.arctan(line.slope)), "cohesion": line.intercept}, rel=1e-12)


def test_order_of_the_files_changes_no_bit(study):
    assert summary("scale", *study[0]) == summary("scale", *reversed(study[0]))


def test_table_csv_and_file_hold_the_same_fits(study):
    files, radius, confinement, _, final = study
    found = summary("scale", *files)
    table = run("scale", *files, "--all-fits", "-o", "scale.h5", "--csv", "scale.csv").stdout.decode()

    first = found["fits"][0]
    past_peak, at_displacement, _ = table.split("\n\n")[-3:]
    printed = [float(word) for word in past_peak.splitlines()[3].split()]

    def shown(fit):
        return np.array([value for name, value in fit.items() if name != "predict_radius"])

    units = [1e6, 1e-6, 1, *[MILLIDARCY] * 3, 1, 1, 1, 1e-6]
    assert printed == pytest.approx(shown(found["fits_past_peak"][0]) / units, rel=5e-4, abs=0)
    printed = [float(word) for word in at_displacement.splitlines()[3].split()]
    units = [1e6, 1e-6, 1, *[MILLIDARCY * 1e-3] * 2, 1, *[MILLIDARCY] * 3, 1, 1, 1, 1e-6]
    assert printed == pytest.approx(shown(first) / units, rel=5e-4, abs=0)
    assert f"{found['mohr_coulomb']['friction_angle_deg']:.4g} deg" in table

    header, *rows = csv.reader(Path("scale.csv").read_text().splitlines())
    assert header[:12] == ["effective_confinement_Pa", "displacement_m", "runs", "slope_m3", "slope_error_m3",
                           "r_squared", "predicted_m2", "predicted_low_m2", "predicted_high_m2",
                           "size_exponent", "size_exponent_error", "predict_radius_m"]
    names = [re.sub(r"_(Pa|m[23]?)$", "", heading) for heading in header]
    kinds = [("displacement", found["fits"]), ("past-peak", found["fits_past_peak"]),
             ("strength", [peak | found["mohr_coulomb"] for peak in found["peaks"]])]
    assert [{name: cell if name == "fit" else float(cell) for name, cell in zip(names, row) if cell}
            for row in rows] == [fit | {"fit": kind} for kind, fits in kinds for fit in fits]

    with h5py.File("scale.h5") as file:
        assert file.attrs["stage"] == "scale"
        assert len(file.attrs["commands"]) == 4 * len(files) + 1
        for name in first:
            assert list(file["fits"][name]) == [fit[name] for fit in found["fits"]]
        assert file["summary"].attrs["cohesion"] == found["mohr_coulomb"]["cohesion"]
        assert file["summary"].attrs["predict_radius"] == 12.7e-3
        assert list(file["points/1/radius"]) == list(radius[confinement == 2.8e6])
        assert np.allclose(file["points/1/permeability"], final[confinement == 2.8e6], rtol=1e-12, atol=0)


def test_file_holds_a_whole_copy_of_each_run(study):
    files = study[0][:3]
    run("scale", *files, "-o", "scale.h5")
    copies = datasets("scale.h5")
    for index, name in enumerate(files):
        for key, dataset in datasets(name).items():
            assert copies[f"runs/{index}/{key}"] == dataset
        with h5py.File("scale.h5") as file, h5py.File(name) as source:
            copy = file[f"runs/{index}"]
            assert copy.attrs["file"] == name
            assert copy.attrs["case"] == source.attrs["case"]
            assert copy["summary"].attrs["peak_stress"] == source["summary"].attrs["peak_stress"]
            assert list(copy["run/summary"].attrs["warnings"]) == ["suction of 3 MPa"]


def test_one_run_from_a_pipe_predicts_without_an_interval():
    found = summary("scale", "--csv", "scale.csv", input=Path(post("a")).read_bytes())
    assert list(found) == ["fits", "fits_past_peak", "warnings", "peaks"]
    assert "the size law is untested" in found["warnings"][-1]
    assert list(found["fits"][0]) == ["effective_confinement", "displacement", "runs", "slope", "predicted",
                                      "predict_radius", "transmissivity", "hydraulic_aperture"]
    assert ",,0.0127," in Path("scale.csv").read_text().splitlines()[1]


def test_dry_runs_give_the_strength_line_alone():
    dry = 'test.drainage = "dry"'
    files = [post("a", confinement=1e6, peak=11e6, case=dry), post("b", confinement=5e6, peak=15e6, case=dry)]
    assert summary("scale", *files, "-o", "scale.h5") == {
        "fits": [], "fits_past_peak": [], "warnings": [],
        "peaks": [pytest.approx({"effective_confinement": level, "runs": 1, "peak_stress": 10e6 + level})
                  for level in [1e6, 5e6]],
        "mohr_coulomb": pytest.approx({"friction_angle_deg": 45, "cohesion": 10e6})}
    assert "nothing to fit" in refused("scale", files[0])


def test_a_fit_has_the_confinement_that_a_programme_has_reached():
    raised = {"effective_confinement": np.where(DISPLACEMENT > 0, 14.5e6, 2.8e6)}
    found = summary("scale", post("a", history=raised))
    assert {fit["effective_confinement"] for fit in found["fits"] + found["fits_past_peak"]} == {14.5e6}


def test_a_run_that_falls_short_of_a_default_slip_is_named():
    short = post("short", seed=2, history={"displacement": DISPLACEMENT / 2})
    found = summary("scale", post("a"), short)
    assert [fit["runs"] for fit in found["fits_past_peak"]] == [2, 2, 1]
    assert any("short" in text and "left out from 15 um" in text for text in found["warnings"])


def test_an_end_at_a_slip_past_the_peak_is_no_common_displacement():
    found = summary("scale", post("a", case='test.slip_past_peak = "21 um"  # no sample_at'))
    assert not found["fits"] and len(found["fits_past_peak"]) == 3


def test_runs_may_differ_in_how_far_they_go():
    files = [post("a"), post("b", seed=2, case='test.displacement = "20 um"\ntest.sample_at = ["0.016 mm"]')]
    assert [fit["runs"] for fit in summary("scale", *files)["fits"]] == [2, 1]


@pytest.mark.parametrize("case, cause", [
    ('solid.tensile_strength = "10 MPa"', "solid.tensile_strength is .*12 MPa.* against .*10 MPa"),
    ('grains.max_diameter = "40 um"', "grains.max_diameter"),
    ('test.velocity = "1 um/s"', "test.velocity"),
    ('test.kind = "tension"\ntest.displacement = "24 um"', "test.kind[^;]*$"),
    ('specimen.height = "1 mm"', "specimen.height"),
])
def test_runs_of_another_material_or_test_are_not_pooled(case, cause):
    message = refused("scale", post("a"), post("b", seed=2, case=case), "-o", "scale.h5", "--csv", "fits.csv")
    assert "a.h5 and b.h5" in message
    assert re.search(cause, message)


def test_a_copy_of_a_run_is_no_second_run():
    shutil.copy(post("a"), "b.h5")
    assert "the same run twice" in refused("scale", "a.h5", "b.h5")


def test_only_direct_shear_is_scaled():
    assert "direct-shear" in refused("scale", post("a", case='test.kind = "tension"'))


def test_a_run_that_never_failed_draws_a_warning():
    assert "a.h5 has not softened" in run("scale", post("a", history={"force": DISPLACEMENT}), "-q").stderr


def test_a_run_that_gave_way_draws_a_warning_for_the_samples_after_that():
    force = np.interp(DISPLACEMENT, [0, 3e-6, 20e-6, 24e-6], [0, 7, 0, -1])
    said = run("scale", post("a", history={"force": force}), "-q").stderr
    assert "a.h5 has given way under the platen by 24 um" in said and "by 16 um" not in said


@pytest.mark.parametrize("radius", ["12.7", "0mm", "-1mm", "3MPa", "wide"])
def test_a_bad_radius_is_refused(radius):
    assert "--predict-radius" in refused("scale", post("a"), f"--predict-radius={radius}", "-o", "scale.h5")


def test_a_file_of_the_stage_before_is_refused():
    write_run("run.h5")
    assert "mldpm-post" in refused("scale", "run.h5")


@pytest.mark.parametrize("name, value", [("peak_stress", np.nan), ("diameter", 0.0)])
def test_a_summary_that_cannot_be_true_is_refused(name, value):
    with h5py.File(post("a"), "r+") as file:
        file["summary"].attrs[name] = value
    assert "a.h5" in refused("scale", "a.h5")


def test_comparison_with_the_paper_lines_up_by_confinement_and_displacement():
    final = 10 * MILLIDARCY * 12.7 / 0.25
    files = [post("a", confinement=9.3e6, permeability=final), post("b", confinement=5e6, permeability=final)]
    run("scale", *files, "--csv", "scale.csv")
    text = subprocess.run([ROOT / "workflows" / "compare.sh", "scale.csv"], check=True, text=True,
                          stdout=subprocess.PIPE).stdout
    assert [line.split() for line in text.splitlines()[3:7]] == [
        ["5", "16", "2.96", "-", "-"], ["5", "24", "10", "-", "-"],
        ["9.3", "16", "2.96", "7.5", "3.4"], ["9.3", "24", "10", "28.1", "3.4"]]
    assert "paper 62 deg, experiments 58 +- 7 deg" in text

    run("scale", *files, "--predict-radius", "50mm", "--csv", "scale.csv")
    refused = subprocess.run([ROOT / "workflows" / "compare.sh", "scale.csv"], text=True, capture_output=True)
    assert (refused.returncode, refused.stdout) == (2, "") and "R = 50 mm" in refused.stderr
