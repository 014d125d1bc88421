"""The scripts behind docs/validation.md, on runs whose laws are known."""
import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import BIN, ROOT, run
from synthetic import MILLIDARCY, write_run

SCRIPTS = ROOT / "workflows" / "validation"


@pytest.fixture(autouse=True)
def tree(in_own_folder):
    Path("docs/images").mkdir(parents=True)
    Path("data").mkdir()
    shutil.copy(ROOT / "docs/validation.md", "docs")
    shutil.copy(ROOT / "data/sensitivity.csv", "data")


def post(folder, diameter=0.5e-3, confinement=2.8e6, seed=1, stronger=1.0, leakier=1.0):
    """The peak is 20 MPa + 2 confinements. At 24 um, a core of R = 12.7 mm has 29 MPa mD / confinement."""
    path = Path(folder, f"seed-{seed}", f"{diameter}-{confinement}", "post.h5")
    path.parent.mkdir(parents=True)
    write_run("run.h5", diameter, confinement, seed, peak=stronger * (20e6 + 2 * confinement),
              permeability=leakier * 29e6 / confinement * MILLIDARCY * 25.4e-3 / diameter)
    run("post", "run.h5", "-o", path)
    return path


def update(*arguments, status=0):
    result = subprocess.run([sys.executable, SCRIPTS / "update_validation.py", "--root", ".", *arguments],
                            capture_output=True, text=True)
    assert result.returncode == status, result.stderr
    return result.stderr or Path("docs/validation.md").read_text()


def test_the_tables_recover_the_laws_of_a_study():
    posts = [post("study", diameter, confinement, seed)
             for diameter, seed in ((5e-4, 1), (5e-4, 2), (1e-3, 1)) for confinement in (2.8e6, 14.5e6)]
    run("scale", *posts, "-o", "scale.h5")
    for seed, factor in enumerate((0.9, 1, 1.1), 1):
        post("variants/default", seed=seed, stronger=factor, leakier=factor)
    post("variants/other", seed=3, stronger=1.1 * 1.05, leakier=1.1 * 2)
    post("others/larger", 3.2e-3, 14.5e6, stronger=0.9, leakier=1.5)
    post("others/paper", confinement=14.5e6, stronger=1.1, leakier=3)
    post("others/calibrated", 0.8e-3, 14.5e6, leakier=0.57 / 2 * (24 / 9)**3)
    page = update("scale.h5", "--variants", "variants", "--others", "others")

    for text in ["The defaults have 6 runs of", "at 0.5, 1 mm",
                 "| friction angle, ° | 63.4 |  | 62 |", "| cohesion, MPa | 20.0 |  | 27 |",
                 "| peak at 14.5 MPa, MPa | 49.0 ± 0.0 | 53.9 | 54 | 49 |",
                 "| 24 | 14.5 | 21.5 | 6.00 | 0.28 | 2.00 |",
                 # The slip counts from 3.0 um, so 10 um past the peak the core has 2 (13 / 24)^3 mD.
                 "| 3.2 | 14.5 | 49.0 | 44.1 | 0.32 (0.32–0.32) | 0.48 |",
                 # The measured 0.57 mD is met at 9 um.
                 "| slip that meets it from 0.8 mm, µm | 6.0 |",
                 "| n of the peak | near 0 | 0.00 ± 0.00 |",
                 # The curves have one shape in u, so their slope in u/D grows as D.
                 "| n of its slope | above 0 | 1.00 ± 0.00 |",
                 "| n at 24 µm | −1 | −1.00 ± 0.00 |", "| m | not 2 | 3.0 ± 0.0 |",
                 "| lowers the aperture | at 24 µm, µm | 19.2 | 19.2 | 0 of 3 |", "| 3 of 3 |",
                 "| its standard deviation | 10 % |",
                 "| other | +5 % | **+100 %** |"]:
        assert text in page
    with open("data/study.csv") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["peak_stress_MPa"]) for row in rows] == [25.6, 49] * 3
    assert float(rows[0]["permeability_10um_past_origin_mD"]) == pytest.approx(
        29 / 2.8 * 25.4 / 0.5 * ((3 + 10) / 24)**3, rel=1e-4)
    assert all(row["version"] and "mldpm-run" in row["commands"] for row in rows)
    assert len(list(Path("docs/images").glob("*.png"))) == 3
    # The runs now come from their CSV files.
    assert update() == page


def test_the_pages_fits_are_those_of_mldpm_scale(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    from measured_run import read_study
    from pooled_study import Study
    factors = iter(np.random.default_rng(1).uniform(0.7, 1.4, 24))
    posts = [post("study", diameter, confinement, seed, next(factors), next(factors))
             for diameter in (5e-4, 8e-4, 16e-4) for seed in (1, 2) for confinement in (2.8e6, 14.5e6)]
    fitted = json.loads(run("scale", *posts, "--past-peak", "10um", "--json", "-o", "scale.h5").stdout)
    study, line = Study(read_study(Path("scale.h5"))), fitted["mohr_coulomb"]

    assert study.mohr_coulomb() == pytest.approx((line["friction_angle_deg"], line["cohesion"] / 1e6))
    assert (len(fitted["fits"]), len(fitted["fits_past_peak"])) == (4, 2)
    for fit in fitted["fits"] + fitted["fits_past_peak"]:
        confinement = round(fit["effective_confinement"] / 1e6, 1)
        if "slip" in fit:
            ours = study.core_past_peak(confinement)
        else:
            value, margin = study.core(confinement, round(1e6 * fit["displacement"]))
            ours = value, value - margin, value + margin
        expected = [fit[f"predicted{end}"] / MILLIDARCY for end in ("", "_low", "_high")]
        assert ours == pytest.approx(expected, rel=1e-4)


def test_runs_replace_a_table_unless_they_are_added():
    run("scale", post("first", seed=1), post("first", seed=2), "-o", "first.h5")
    run("scale", post("second", seed=2, stronger=2), post("second", seed=3), "-o", "second.h5")

    def peaks(*arguments):
        update(*arguments)
        with open("data/study.csv") as file:
            return [float(row["peak_stress_MPa"]) for row in csv.DictReader(file)]

    assert peaks("first.h5") == [25.6, 25.6]
    assert peaks("second.h5", "--add") == [25.6, 51.2, 25.6]
    assert peaks("second.h5") == [51.2, 25.6]


def test_a_kept_count_keeps_all_its_digits(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    from kept_runs import keep, read_kept
    table = Path("table.csv")
    table.write_text("seed,facets,peak_stress_MPa\n1,35865288,45.53712\n")
    keep(table, read_kept(table), with_curves=False)
    assert table.read_text() == "seed,facets,peak_stress_MPa\n1,35865288,45.537\n"


def test_a_refused_update_leaves_the_tables_alone():
    run("scale", post("study"), "-o", "scale.h5")
    post("variants/other")
    assert "no default runs" in update("scale.h5", "--variants", "variants", status=1)
    assert os.listdir("data") == ["sensitivity.csv"]
    assert Path("data/sensitivity.csv").read_bytes() == (ROOT / "data/sensitivity.csv").read_bytes()


def test_the_page_shows_the_runs_that_are_kept():
    for path in ROOT.glob("data/study*.csv"):
        shutil.copy(path, "data")
    assert update() == (ROOT / "docs/validation.md").read_text()


def test_one_run_is_enough_and_another_file_is_refused():
    path = post("study")
    before = Path("docs/validation.md").read_text()
    assert "does not come from mldpm-scale" in update(path, status=1)
    assert Path("docs/validation.md").read_text() == before
    run("scale", path, "-o", "scale.h5")
    page = update("scale.h5")
    assert "The defaults have 1 runs" in page and "nan" not in page.split()


@pytest.mark.parametrize("stress, slope", [([0, 10, 9, 7, 5, 4], 3 / 2), ([0, 10, 7, 9, 9, 6], 4 / 4),
                                           ([0, 10, 7, 9, 9, 9], 1 / 4), ([0, 1, 2, 3, 4, 5], np.nan)])
def test_a_passing_dip_is_not_softening(monkeypatch, stress, slope):
    monkeypatch.syspath_prepend(SCRIPTS)
    from measured_run import softening_slope
    assert softening_slope(np.arange(6.0), np.array(stress)) == pytest.approx(slope, nan_ok=True)


def test_a_variant_sets_its_keys_and_is_not_repeated():
    command = [SCRIPTS / "variants.sh", "my runs", "tiny", "specimen.diameter=0.2mm", "solver.damping=0.1",
               "test.displacement=0.2um"]
    env = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}
    subprocess.run(command, env=env, check=True)
    assert len(list(Path("my runs").glob("tiny/*/*/post.h5"))) == 6
    with h5py.File("my runs/tiny/seed-3/14.5MPa/post.h5") as file:
        for text in ('diameter = "0.2 mm"', "seed = 3", "damping = 0.1", 'confinement = "14.5 MPa"'):
            assert text in file.attrs["resolved_case"]
    assert subprocess.run(command, env=env, check=True, capture_output=True).stderr == b""
