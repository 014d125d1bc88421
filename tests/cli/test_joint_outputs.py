"""What mldpm-post, the reader and the report make of a run with a joint."""
import csv
import math

import h5py
import numpy as np
import pytest
from pytest import approx

import mldpm
from conftest import run, summary
from pages import Page, make_post
from pipeline import make_lattice, simulate
from synthetic import DISPLACEMENT, write_run
from vtk_files import grids

# A made-up joint, each of whose columns is this multiple of the displacement.
SLOPES = {"joint_slip": 1.2, "joint_dilation": 0.1, "joint_shear_stress": 1e12, "joint_normal_stress": 2e12,
          "joint_hydraulic_aperture": 0.3}
MADE_UP = {name: slope * DISPLACEMENT for name, slope in SLOPES.items()}
CORE = {"specimen.diameter": "0.15mm", "specimen.height": "0.3mm", "test.kind": "compression",
        "test.effective_confinement": "10MPa", "test.ends": "sliding"}
DIP, FRICTION_ANGLE = 50, 25


def test_a_joint_reaches_the_curves_the_samples_and_the_stages():
    history = write_run("run.h5", case='test.sample_at = ["7.33 um"]', history=MADE_UP)
    result = summary("post", "run.h5", "-o", "post.h5", "--csv", "curves.csv")
    stored = mldpm.read("post.h5")
    for source in [result, stored.summary]:
        for row, u in [(source["samples"][0], 7.33e-6), (source["stages"][0], DISPLACEMENT[-1]),
                       (source["last"], DISPLACEMENT[-1])]:
            assert [row[name] for name in SLOPES] == approx([u * one for one in SLOPES.values()], 1e-9, 0)
            assert row["outflow"] == approx(np.interp(u, DISPLACEMENT, history["outflow"]), 1e-9, 0)
    with open("curves.csv", newline="") as file:
        headings, *rows = csv.reader(file)
    assert headings[-5:] == ["joint_slip_m", "joint_dilation_m", "joint_shear_stress_Pa",
                             "joint_normal_stress_Pa", "joint_hydraulic_aperture_m"]
    for column, (name, values) in enumerate(MADE_UP.items(), -5):
        assert [float(row[column]) for row in rows] == list(values) == list(stored.curves[name])
    # The slip is 1.2 times 7.33 um.
    assert "8.796" in run("post", "run.h5").stdout.decode().partition("joint's slip")[2]


def test_a_run_without_a_joint_has_none_of_its_columns():
    write_run("run.h5")
    assert b"joint" not in run("post", "run.h5", "--json").stdout + run("post", "run.h5").stdout


def test_the_report_draws_the_joint():
    run("report", make_post("post.h5", history=MADE_UP), "-o", "report.html")
    page = Page("report.html")
    for name, slopes in [("slip", [1.2, 0.1]), ("stress", [1, 2]), ("aperture", [0.3])]:
        curves = page.curves(f"direct-shear-joint-{name}-run1")
        assert [y[-1] / x[-1] for x, y in curves] == approx(slopes, rel=0.01)
    assert "direct-shear-port-flow-run1" in page.figures


def test_the_report_tells_the_dip_of_a_joint_from_that_of_the_bedding():
    layers = '[[bedding]]\nspacing = "0.2 mm"\nthickness = "0.1 mm"\ndip = 10\n'
    files = [make_post(f"{dip}.h5", case=f"{layers}[[joint]]\ndip = {dip}", peak=dip * 1e6)
             for dip in (30, 60)]
    run("report", *files, "-o", "report.html")
    page = Page("report.html")
    assert "Dip of joint 1 (°)" in page.labels("direct-shear-joint-dip1-strength")
    [(dips, peaks)] = page.curves("direct-shear-joint-dip1-strength")
    assert list(dips) == approx([30, 60], rel=0.01) and list(peaks) == approx([30, 60], rel=0.01)


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("core"), CORE)


@pytest.fixture(scope="module")
def slipped(core):
    """A joint that has no aperture, and does not dilate."""
    return simulate(core, {"joint.dip": DIP, "joint.friction_angle": FRICTION_ANGLE, "test.drainage": "dry",
                           "test.displacement": "2um"}, "--threads", 1)


def test_a_slipping_joint_reports_coulombs_stresses(slipped):
    last = slipped.post["last"]
    assert last["joint_shear_stress"] / last["joint_normal_stress"] == approx(
        math.tan(math.radians(FRICTION_ANGLE)), rel=0.03)
    assert last["outflow"] == 0


def test_the_pictures_show_a_slipped_joint_that_has_no_aperture(slipped):
    run("post", slipped.path, "-o", "post.h5")
    # The walls are all but rigid, so the end's displacement is the slip's part along the axis.
    slip = 2e-6 / math.sin(math.radians(DIP))
    with h5py.File("post.h5") as file:
        assert np.isfinite(file["view/crack_opening"][()]).mean() > 0.05
    section = mldpm.read("post.h5").frames[-1]
    rows, columns = np.nonzero(np.nan_to_num(section["crack_slip"]) > slip / 2)
    assert np.ptp(section["x"][columns]) > 0.13e-3
    rise = np.polyfit(section["x"][columns], section["z"][rows], 1)[0]
    assert math.degrees(math.atan(-rise)) == approx(DIP, abs=5)
    run("report", "post.h5", "-o", "report.html")
    assert {"compression-crack-3d-run1", "compression-section-crack-slip-run1",
            "compression-joint-slip-run1"} <= Page("report.html").figures.keys()


def test_the_vtk_has_a_slipped_joint_that_has_no_aperture(slipped):
    run("post", slipped.path, "--vtk", "fields")
    cracks = grids("fields", "cracks")[-1]
    assert np.median(cracks.crack_slip) == approx(2e-6 / math.sin(math.radians(DIP)), rel=0.15)


def test_boreholes_give_a_discharge_but_no_apparent_permeability(core):
    holes = {f"borehole.{number}.{key}": value
             for number, port, x in [(1, "inlet", "-0.04mm"), (2, "outlet", "0.04mm")]
             for key, value in {"port": port, "x": x, "depth": "0.17mm", "diameter": "0.01mm"}.items()}
    result = simulate(core, holes, {"joint.hydraulic_aperture": "1um", "test.displacement": "0.05um",
                                    "test.inlet_pressure": "2MPa", "test.outlet_pressure": "1MPa"},
                      "--threads", 1)
    last = result.post["last"]
    assert last["outflow"] == result.history["outflow"][-1] > 0
    run("post", result.path, "-o", "post.h5")
    curves = mldpm.read("post.h5").curves
    assert list(curves["inflow"]) == list(result.history["inflow"])
    assert "apparent_permeability" not in {*last, *curves}
    run("report", "post.h5", "-o", "report.html")
    assert "compression-port-flow-run1" in Page("report.html").figures
