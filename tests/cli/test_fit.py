"""mldpm-fit, on tables that the tools made from a known rock."""
import contextlib
import json
import os
import resource
import shlex
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import solids
from conftest import BIN, ROOT, command, run, summary
from elasticity import along_the_axis
from fits import ROCK, free, whole_test, write_case, write_table
from pages import Page
from studies import wait_for

DIAMETER = 0.15
TESTS = [("compression", 0, "fit"), ("compression", 10, "fit"), ("compression", 20, "check"),
         ("compression", 40, "fit"), ("brazilian", 0, "fit")]
OFF_BY_TWO = {key: value * factor for (key, value), factor in zip(ROCK.items(), [2, 0.5, 0.5, 2, 0.5])}
TENSION = "test,peak stress (MPa)\ntension,7.5\n"


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    """The folder of a fit with no --free, and its summary."""
    folder = tmp_path_factory.mktemp("fit")
    table = write_table(folder / "tests.csv", write_case(folder / "true.toml", DIAMETER), DIAMETER, TESTS)
    start = write_case(folder / "rock.toml", DIAMETER, OFF_BY_TWO)
    return folder, summary("fit", start, table, "-o", folder / "fitted.toml", "--report", folder / "fit.html",
                           "--work", folder / "runs", "--threads", 2)


def fit(table, *arguments, values=ROCK, more="", **options):
    Path("tests.csv").write_text(table)
    return summary("fit", write_case("rock.toml", DIAMETER, values, more), "tests.csv", "-o", "fitted.toml",
                   *arguments, **options)


def test_it_recovers_known_values_from_a_start_that_is_off_by_two(fitted):
    _, result = fitted
    # The table's ratio is taken as the rock's, though the platens raise a core's by up to 0.01.
    found = {key: entry["value"] for key, entry in result["parameters"].items()}
    assert found == approx(ROCK, rel=0.05, abs=0.01)
    assert result["runs"] < 60 and not result["warnings"]
    assert "solid.contact_friction" in result["left_alone"]


def test_an_error_takes_more_measurements_than_keys(fitted):
    parameters = fitted[1]["parameters"]
    assert [key for key, entry in parameters.items() if "error" not in entry] == list(ROCK)[:2]


def test_the_fitted_case_gives_the_rows_that_are_reported(fitted):
    folder, result = fitted
    assert [(row["test"], row["effective_confinement"] / 1e6, row["use"]) for row in result["rows"]
            if row["quantity"] == "peak_stress"] == TESTS
    for row in result["rows"]:
        if row["use"] == "check" or not row["effective_confinement"]:
            whole = whole_test(folder / "fitted.toml", DIAMETER, row["test"],
                               row["effective_confinement"] / 1e6)
            assert row["simulated"] == approx(whole[row["quantity"]], rel=0.01, abs=0.01)
            assert row["simulated"] == approx(row["measured"], rel=0.02)
    assert "test" not in tomllib.loads(
        (folder / "fitted.toml").read_text()), "the case's own test is not made dry"


def test_the_fitted_cases_comments_repeat_each_row(fitted):
    folder, result = fitted
    lines = (folder / "fitted.toml").read_text().splitlines()
    options = dict(line.removeprefix("#   ").split(": ") for line in lines if line.startswith("#   "))
    for row in result["rows"][-2:]:
        stream = run("gen", folder / "fitted.toml", *shlex.split(options[row["test"]]),
                     {"test.effective_confinement": f"{row['effective_confinement']}Pa"}).stdout
        for tool in ["dual", "run"]:
            stream = run(tool, input=stream).stdout
        assert summary("post", input=stream)["peak_stress"] == approx(row["simulated"], rel=0.01)


def test_the_report_tells_fitted_rows_from_predicted_ones(fitted):
    page = Page(fitted[0] / "fit.html")
    assert page.column("Use") == ["fitted"] * 6 + ["predicted"]
    assert page.column("σ′c (MPa)")[-1] == "20.0"
    assert {"Peak, measured", "Peak, fitted", "Peak, predicted"} <= set(
        page.labels("fit-compression-strength"))


def test_a_checked_row_moves_nothing_and_kept_runs_are_not_repeated(fitted):
    folder, result = fitted
    rows = [line.split(",") for line in (folder / "tests.csv").read_text().splitlines()]
    rows[3][2] = str(0.9 * float(rows[3][2]))
    Path("tests.csv").write_text("\n".join(map(",".join, rows)))
    again = summary("fit", folder / "rock.toml", "tests.csv", "-o", "again.toml", "--work", folder / "runs")
    assert again["parameters"] == result["parameters"]
    assert again["reused_runs"] == again["runs"] - 1


def test_a_killed_fit_resumes_to_the_same_answer():
    whole = fit(TENSION, "--seeds", 2, "--threads", 2)
    words = command("fit", "rock.toml", "tests.csv", "-o", "resumed.toml", "--work", "runs", "--seeds", 2,
                    "--json")
    with open("log", "w") as log, subprocess.Popen(words, stdout=log, stderr=log,
                                                   start_new_session=True) as job:
        wait_for(lambda: list(Path("runs").glob("post-*.h5")), job)
        os.killpg(job.pid, signal.SIGKILL)
    assert not Path("resumed.toml").exists()
    resumed = json.loads(subprocess.check_output(words))
    assert resumed["reused_runs"] > 0 and resumed["parameters"] == whole["parameters"]
    assert Path("resumed.toml").read_text() == Path("fitted.toml").read_text()


def test_a_fit_that_is_killed_leaves_no_solver_and_no_scratch():
    def solvers():
        found = []
        for path in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                found += [int(path.parent.name)] * path.read_bytes().startswith(
                    f"mldpm-run\0{scratch}".encode())
        return found

    (scratch := Path("scratch").absolute()).mkdir()
    Path("tests.csv").write_text("test,peak stress (MPa)\ncompression,90\n")
    with subprocess.Popen(command("fit", write_case("rock.toml", 0.6), "tests.csv", "--quiet"),
                          env=os.environ | {"TMPDIR": str(scratch)}) as job:
        [solver] = wait_for(solvers, job)
        # Stopped, it cannot end by itself.
        os.kill(solver, signal.SIGSTOP)
        job.kill()
    for _ in range(600):
        if not (solvers() or list(scratch.iterdir())):
            return
        time.sleep(0.1)
    os.kill(solver, signal.SIGKILL)
    pytest.fail("the solver or its files are still there")


def test_a_fit_that_cannot_write_its_runs_writes_no_case():
    fit(TENSION, "--work", "runs")
    Path("fitted.toml").unlink()
    for kept in sorted(Path("runs").glob("post-*"), key=os.path.getmtime)[1:]:
        kept.unlink()
    result = run("fit", "rock.toml", "tests.csv", "-o", "fitted.toml", "--work", "runs", status=1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**4, 10**4)))
    assert "nothing is fitted: cannot write" in result.stderr and not Path("fitted.toml").exists()


def test_kept_runs_are_not_those_of_an_edited_surface():
    def reused(width):
        solids.obj("core.obj", solids.block(width))
        return summary("fit", "core.toml", "tests.csv", "-o", "fitted.toml", "--work", "runs")["reused_runs"]

    Path("core.toml").write_text('specimen.shape = "surface"\nspecimen.file = "core.obj"\ntest.kind = '
                                 '"tension"')
    Path("tests.csv").write_text(TENSION)
    assert [bool(reused(width)) for width in (0.15, 0.15, 0.18)] == [False, True, False]


def test_the_error_of_repeats_is_that_of_their_mean():
    result = fit("test,Young's modulus (GPa)\n" + "".join(f"compression,{value}\n"
                                                          for value in [27, 30, 33, 30]))
    entry = result["parameters"]["solid.youngs_modulus"]
    assert result["rows"][0]["simulated"] == approx(30e9, rel=0.005)
    # The modulus is in proportion to the key.
    assert entry["error"] / entry["value"] == approx((18 / 3 / 4)**0.5 / 30, rel=0.03)


def test_a_bound_and_a_target_beyond_it_are_warned_of():
    result = fit(TENSION, *free("solid.tensile_strength=1MPa..0.005GPa"))
    assert result["parameters"]["solid.tensile_strength"]["value"] == 5e6
    for words in ["outside its bounds", "at its upper bound", "cannot reach the peak stress in tension"]:
        assert any(words in warning for warning in result["warnings"])


def test_constants_that_the_table_gives_cost_no_runs():
    result = fit("test,Young's modulus (GPa),Poisson's ratio\ncompression,21,0.31\n")
    assert [entry["value"] for entry in result["parameters"].values()] == approx([21e9, 0.31], rel=0.003)
    assert result["runs"] == 0 and not result["warnings"]


def test_cores_at_three_dips_give_the_anisotropic_constants_and_predict_a_fourth():
    constants = {"youngs_modulus": 20e9, "poissons_ratio": 0.2, "youngs_modulus_along": 36e9,
                 "poissons_ratio_along": 0.15, "shear_modulus_across": 7e9}
    rows = [(dip, *along_the_axis(dip, **constants), "check" if dip == 30 else "fit")
            for dip in (0, 45, 90, 30)]
    result = fit("dip,E (Pa),ν,use\n" + "".join(",".join(map(str, row)) + "\n" for row in rows), values={})
    assert {key[6:]: entry["value"] for key, entry in result["parameters"].items()} == approx(constants,
                                                                                              rel=0.02)
    assert [row["dip"] for row in result["rows"][-2:]] == [30, 30]
    assert [row["simulated"] for row in result["rows"][-2:]] == approx(rows[-1][1:3], rel=0.01)


@pytest.mark.parametrize("ratio, ratio_along", [(0.36, 0.08), (0.3, 0.35)])
def test_a_core_along_the_bedding_gives_the_mean_of_two_ratios(ratio, ratio_along):
    result = fit("test,dip,E (GPa),ν\n"
                 f"compression,0,20,{ratio}\ncompression,90,50,{(2.5 * ratio + ratio_along) / 2}\n")
    assert result["parameters"]["solid.poissons_ratio_along"]["value"] == approx(ratio_along, abs=0.005)


def test_a_row_with_an_intermediate_stress_is_run_on_a_box():
    result = fit("σ3 (MPa),σ2 (MPa),σ1 (MPa),use\n5,5,110,fit\n5,40,130,check\n")
    assert [row["intermediate_confinement"] for row in result["rows"]] == [5e6, 40e6]
    stream = run("gen", "fitted.toml", {"specimen.shape": "box", "specimen.size": "[0.15mm,0.15mm,0.3mm]",
                                        "test.kind": "compression", "test.drainage": "dry",
                                        "test.effective_confinement": "5MPa",
                                        "test.intermediate_confinement": "40MPa"}).stdout
    for tool in ["dual", "run"]:
        stream = run(tool, input=stream).stdout
    conventional, true_triaxial = (row["simulated"] for row in result["rows"])
    assert true_triaxial == approx(summary("post", input=stream)["peak_stress"], rel=0.01)
    assert true_triaxial > 1.05 * conventional


@pytest.mark.long
def test_a_clay_rock_is_fitted_by_the_collapse_of_its_pores():
    """Coulomb's line for 22 degrees and 6 MPa."""
    slope = np.tan(np.radians(45 + 11))**2
    rows = "".join(f"{level},{12 * slope**0.5 + slope * level},6,0.3\n" for level in (0, 5, 10, 20))
    Path("tests.csv").write_text("σ3 (MPa),σ1 (MPa),E (GPa),ν\n" + rows)
    result = summary("fit", write_case("rock.toml", 0.2, {}), "tests.csv", "-o", "fitted.toml")
    assert "solid.compressive_yield_strength" in result["parameters"]
    assert [row["simulated"] for row in result["rows"]] == approx([row["measured"] for row in result["rows"]],
                                                                  rel=0.05)


def test_keys_that_the_data_leave_open_are_warned_of():
    result = fit("test,confinement (MPa),peak stress (MPa)\ncompression,10,150\n",
                 *free("solid.shear_strength", "solid.friction", "pores.permeability"))
    assert result["parameters"]["pores.permeability"] == {"value": 1e-20}
    for words in [
            "cannot tell apart solid.shear_strength and solid.friction",
            "cannot determine pores.permeability"]:
        assert any(words in warning for warning in result["warnings"])


def test_a_run_that_fails_is_a_bad_point():
    """A facet snaps back if the characteristic length is under the longest edge, about 60 um."""
    result = fit("test,peak stress (MPa)\ntension,2\n", *free("solid.characteristic_length"),
                 more='solid.characteristic_length = "40 um"')
    assert 50e-6 < result["parameters"]["solid.characteristic_length"]["value"] < 100e-6
    assert any("counted as bad" in text and "snap back" in text for text in result["warnings"])


@pytest.mark.long
def test_a_curve_gives_back_its_strength_and_its_softening():
    true = write_case("true.toml", DIAMETER, more='solid.characteristic_length = "0.5 mm"')
    Path("my curves").mkdir()
    whole_test(true, DIAMETER, "tension", 0, "--csv", "my curves/<b>$(1).csv")
    result = fit("test,curve\ntension,my curves/<b>$(1).csv\n", "--report", "fit.html",
                 values=ROCK | {"solid.tensile_strength": 5e6, "solid.youngs_modulus": 45e9})
    assert {key: entry["value"] for key, entry in result["parameters"].items()} == approx(
        {"solid.youngs_modulus": 30e9, "solid.tensile_strength": 8e6, "solid.characteristic_length": 5e-4},
        rel=0.05)
    assert result["rows"][0]["misfit"] < 0.01
    assert "my curves/<b>$(1).csv" in Page("fit.html").texts["fit-curve-line2"]


@pytest.mark.long
def test_a_consolidation_curve_of_a_tall_sample_gives_its_permeability():
    """Terzaghi's series for 20 mm, with the formulas' modulus, which is some 6 % too high."""
    modulus = 30e9 * (1 - 0.15) / ((1 + 0.15) * (1 - 2 * 0.15))
    diffusivity = 3e-19 / 8.9e-4 / (1 / 61670e6 + 0.6**2 / modulus)
    factors = np.linspace(0.02, 0.6, 30)
    modes = np.pi * (np.arange(50)[:, None] + 0.5)
    undrained = 1e6 * 0.6 * 61670e6 / (modulus + 0.6**2 * 61670e6)
    pressure = undrained * (2 / modes**2 * np.exp(-modes**2 * factors)).sum(axis=0)
    np.savetxt("curve.csv", np.c_[factors * 0.02**2 / diffusivity, pressure], delimiter=",", comments="",
               header="time (s),pore pressure (Pa)")
    result = fit("test,curve,height (mm)\nconsolidation,curve.csv,20\n", *free("pores.permeability"),
                 more='test.load = "1 MPa"\npores.permeability = "1e-19 m2"\n'
                      'pores.biot_modulus = "61670 MPa"')
    # A softer lattice stores more.
    assert result["parameters"]["pores.permeability"]["value"] == approx(3e-19, rel=0.2, abs=0)


@pytest.mark.long
def test_a_residual_stress_gives_back_the_friction_of_the_contacts():
    true = write_case("true.toml", 0.24, more='solid.contact_friction = 0.3\ntest.slip_past_peak = "48 um"')
    residual = whole_test(true, 0.24, "compression", 10)["last"]["stress"]
    Path("tests.csv").write_text(f"test,confinement (MPa),residual stress (Pa)\ncompression,10,{residual}\n")
    result = summary("fit", write_case("rock.toml", 0.24), "tests.csv", "-o", "fitted.toml")
    assert list(result["parameters"]) == ["solid.contact_friction"]
    assert result["rows"][0]["simulated"] == approx(residual, rel=0.05)
    assert result["parameters"]["solid.contact_friction"]["value"] < 0.45


@pytest.mark.long
def test_the_calibrated_marcellus_has_the_measured_strength():
    """On a seed that the fit did not see. The experiments give 58 +- 7 degrees and 26 +- 2 MPa."""
    lattice = run("dual", input=run("gen", ROOT / "data/marcellus_calibrated.toml",
                                    {"specimen.seed": 4}).stdout).stdout
    for level in [2.8, 9.3, 14.5]:
        done = run("run", {"test.effective_confinement": f"{level}MPa"}, input=lattice)
        run("post", "-o", f"{level}.h5", input=done.stdout)
    line = summary("scale", *Path().glob("*.h5"))["mohr_coulomb"]
    assert line["friction_angle_deg"] == approx(58, abs=7) and line["cohesion"] == approx(26e6, abs=2e6)


@pytest.mark.long
def test_duvernay_is_fitted_to_some_rows_and_predicts_the_others(reference):
    result = json.loads(
        subprocess.check_output([
            sys.executable, "-B", ROOT / "workflows/validation/duvernay.py", reference / "duvernay", "w9",
            "--json"], env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}))
    peaks = [
        row for row in result["rows"] if (row["test"], row["quantity"]) == ("compression", "peak_stress")]
    assert {round(row["effective_confinement"] / 1e6): row["use"] for row in peaks} == {
        0: "fit", 16: "check", 32: "fit", 52: "check"}
    assert all("simulated" in row for row in result["rows"])
