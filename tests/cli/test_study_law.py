"""Studies that measure the fracture's law, and those that start from a laboratory's table."""
import os
import tomllib
from pathlib import Path

import pytest
from pytest import approx

from studies import ENGINES, ENGINES_WITH_LONG, FOLDER, ONE_RUN, study, written

import mldpm

FITS = {"scale.h5", "scale.csv", "law.csv", "fracture.xml"}
TABLE = "test,confinement (MPa),peak stress (MPa)\ndirect-shear,2.8,{}\n"


def redone(engine, goal, **settings):
    before = written()
    study(engine, goal, **settings)
    return {name for name, time in written().items()
            if before.get(name) != time and not name.startswith("inputs/")}


@pytest.mark.parametrize("engine", ENGINES_WITH_LONG)
def test_a_closure_gives_the_law_and_its_files(engine):
    settings = {**ONE_RUN, "closure": "20MPa 1MPa 10MPa", "slip_past_peak": "6um"}
    assert FITS < redone(engine, "law.csv", **settings) and not Path("results/rock.inc").exists()
    stages = mldpm.read(f"results/{FOLDER}/post.h5").summary["stages"]
    assert [stage["effective_confinement"] / 1e6 for stage in stages] == approx([2.8] * 3 + [10, 20, 10, 2.8])
    assert mldpm.read("results/scale.h5").fracture_law.slip_range == approx([2e-6, 6e-6], rel=0.05)

    assert redone(engine, "law.csv", **settings | {"closure": "10000kPa 20MPa"}) == set()
    settings |= {"normal_stress": "35 MPa", "fracture_spacing": "2m", "slip": "5um"}
    assert redone(engine, "rock.inc", **settings) == FITS | {"rock.inc"}
    assert all(words in Path("results/rock.inc").read_text() for words in ["35 MPa", "2 m apart", "by 5 um"])
    assert f"{FOLDER}/run.h5" in redone(engine, "rock.inc", **settings | {"closure": "10MPa"})


def test_a_closure_has_small_defaults_that_follow_the_grains():
    Path("rock.toml").write_text('[grains]\nmin_diameter = "30 um"\nmax_diameter = "70 um"\n')
    text = study("make", "-n", case="rock.toml", closure="10MPa")
    assert {word for word in text.split() if word.endswith("run.h5")} == {
        f"{size}/seed-{seed}/2.8MPa/run.h5" for size in ["1mm", "1.6mm"] for seed in "123"}
    stages = tomllib.loads(Path("results/.requested/2.8MPa-test.toml").read_text())["stage"]
    assert stages[0]["slip_past_peak"] == ["10 um", "20 um", "30 um"]


def test_each_run_steps_through_the_confinements_above_its_own():
    study("make", "-n", **ONE_RUN | {"confinements": "15MPa 25MPa"}, closure="10MPa 20MPa")
    for own, steps in [("15MPa", [["20 MPa", "15 MPa"]]), ("25MPa", [])]:
        stages = tomllib.loads(Path(f"results/.requested/{own}-test.toml").read_text())["stage"]
        assert [stage["effective_confinement"] for stage in stages[1:]] == steps


@pytest.mark.parametrize("settings, case, message", [
    ({"closure": "10 MPa"}, "", "cannot be one of the closure's"),
    ({"closure": "2.8MPa"}, "", "Add a higher entry"),
    ({"closure": "10MPa"}, '[[stage]]\ndisplacement = "16 um"', "has stages"),
    ({"closure": "10MPa"}, '[test]\nkind = "tension"', "not a cylinder in direct shear"),
    ({"closure": "10MPa"}, '[test]\ndrainage = "dry"', "not drained"),
    ({"closure": "10MPa"}, '[test]\ndisplacement = "30 um"', "sets test.displacement"),
    ({"closure": "10MPa", "past_peak": "20um"}, "", "the runs end 15 um past"),
    ({"closure": "10MPa", "normal_stress": "40MPa"}, "", "needs both"),
    ({"closure": "10MPa", "slip": "$(touch x)"}, "", "such as 15um"),
    ({"normal_stress": "40MPa", "fracture_spacing": "1m"}, "", "Add closure="),
    ({"table": "absent.csv"}, "", "there is no table")])
def test_bad_settings_are_refused_before_any_work(settings, case, message):
    Path("rock.toml").write_text(case)
    assert message in study("make", status=2, case="rock.toml", **settings)
    assert os.listdir() == ["rock.toml"]


@pytest.mark.parametrize("name", ["law.csv", "fracture.xml", "fitted.toml", "fit.html"])
def test_a_users_file_is_not_replaced(name):
    Path("tests.csv").write_text(TABLE.format(30))
    Path("results").mkdir()
    Path("results", name).write_text("mine")
    assert f"would replace results/{name}" in study("make", status=2, table="tests.csv", closure="10MPa")
    assert os.listdir("results") == [name] and Path("results", name).read_text() == "mine"


@pytest.mark.parametrize("engine", ENGINES)
def test_a_dry_run_starts_no_fit(engine):
    Path("tests.csv").write_text(TABLE.format(30))
    text = study(engine, "-n", table="tests.csv", closure="10MPa", **ONE_RUN)
    assert "would first be calibrated" in text and "law.csv" in text
    assert not Path("results/.fit").exists() and not written()


@pytest.mark.parametrize("engine", ENGINES_WITH_LONG)
def test_the_jobs_take_the_fitted_case_which_is_fitted_again_only_after_a_change(engine):
    table = Path("-it's $(a) #table.csv")
    table.write_text(TABLE.format(30))
    Path("rock.toml").write_text('[specimen]\ndiameter = "0.15 mm"\n')
    settings = {"case": "rock.toml", "table": table, "confinements": "2.8MPa"}

    def fitted_rock():
        assert redone(engine, "inputs/test.toml", **settings) == {"fitted.toml", "fit.html"}
        fitted, used = (tomllib.loads(Path("results", name).read_text())["solid"]
                        for name in ["fitted.toml", "inputs/test.toml"])
        assert used == fitted
        return fitted

    first = fitted_rock()
    table.touch()
    assert redone(engine, "inputs/test.toml", **settings, seeds="4") == set()
    table.write_text(TABLE.format(36))
    assert fitted_rock() != first
