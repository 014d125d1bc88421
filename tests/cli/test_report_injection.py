"""mldpm-report's pressure record, plan and crack length of a block with a bore, from synthetic runs."""
import h5py
import numpy as np
from pytest import approx

from conftest import run
from pages import Page, make_post
from synthetic import DISPLACEMENT

TIME = np.linspace(0, 10, len(DISPLACEMENT))
BLOCK = ('specimen.shape = "box"\nspecimen.size = ["2 mm", "2 mm", "0.5 mm"]\n'
         'specimen.bore_diameter = "0.2 mm"\ntest.kind = "injection"\ntest.outlet_pressure = "4 MPa"\n'
         'pores.biot_coefficient = 0.5\n')


def block(name, case="", seed=1, opening=1e-6, **results):
    """The pump runs for 5 s. The effective stresses are 20 MPa along x and 10 MPa along y."""
    pressure = np.interp(TIME, [0, 2, 5, 10], [4e6, 40e6, 20e6, 10e6])
    held = np.ones_like(TIME)
    history = {"time": TIME, "bore_pressure": pressure, "force": pressure * 0.25e-6,
               "inflow": 3e-12 * (TIME <= 5), "leak_off": 1e-12 * held, "outlet_pressure": 4e6 * held,
               "effective_confinement": 20e6 * held, "intermediate_confinement": 10e6 * held,
               "fracture_length": np.interp(TIME, [2, 5], [0, 1.2e-3]), "fracture_azimuth": 0.1 * held}
    make_post(name, confinement=20e6, seed=seed, case=BLOCK + case, history=history)
    with h5py.File(name, "r+") as file:
        file["summary"].attrs.update(results)
        centres = np.linspace(-0.95e-3, 0.95e-3, 20)
        file.pop("plan", None)
        plan = file.create_group("plan")
        plan.attrs.update(time=5.0, displacement=0.0)
        plan.update(x=centres, y=centres, crack_opening=opening * np.outer(abs(centres) < 1e-4, np.ones(20)))
    return name


def report(*files):
    return Page(run("report", *files).stdout)


def test_the_record_the_plan_and_the_length_come_first_with_total_stresses():
    page = report(block("post.h5", closure_pressure=13e6, penetration=0.4))
    assert list(page.figures)[:3] == ["injection-pressure", "injection-plan-run1", "injection-length-run1"]
    _, (_, least), breakdown, closure = page.curves("injection-pressure")
    assert least == approx(10 + 0.5 * 4, abs=0.01)
    assert np.ravel(breakdown) == approx([2, 40], rel=0.02)
    assert np.ravel(closure) == approx([8.5, 13], abs=0.01)
    assert "Pump on" in page.labels("injection-pressure")
    assert {r"$\sigma_\mathrm{H}$ = 22.0 MPa", r"$\sigma_\mathrm{h}$ = 12.0 MPa"} <= {
        *page.labels("injection-plan-run1")}
    assert page.curves("injection-length-run1")[0][1][-1] == approx(1.2, abs=0.001)
    headings = ["Pump rate (nL/s)", "Closure pressure (MPa)", "Crack azimuth (°)", "Crack length (mm)"]
    assert [page.numbers(heading) for heading in headings] == [[3], [13], [5.73], [1.2]]
    assert "The pump was fast" in page.texts["results"] and "was slow" not in page.texts["results"]


def test_joints_are_drawn_where_they_cut_the_section():
    joints = ('joint = [{dip = 30, strike = 90, offset = "0.2 mm", radius = "0.5 mm"}, {dip = 0},\n'
              '         {dip = 90, strike = 0, offset = "0.1 mm", spacing = "0.8 mm"}]')
    # Without a crack there is no colour bar, whose ticks would be read as those of y.
    page = report(block("post.h5", joints, opening=0))
    (x, y), *planes = page.curves("injection-plan-run1")
    # The section cuts the disc 0.2 mm / tan 30° down its dip from its centre.
    assert y == approx([0.4, 0.4], abs=0.001)
    assert sorted(x) == approx(np.array([-1, 1]) * np.sqrt(0.5**2 - 3 * 0.2**2), abs=0.001)
    assert [x.mean() for x, _ in planes] == approx([-0.7, 0.1, 0.9], abs=0.001)
    assert "Joint 2 does not cross" in page.texts["injection-plan-run1"]


def test_seeds_on_either_side_of_x_average_to_x_and_each_has_its_pumps_speed():
    page = report(block("a.h5", fracture_azimuth_deg=2.0, penetration=0.5),
                  block("b.h5", seed=2, fracture_azimuth_deg=179.0, penetration=3.0))
    assert page.column("Crack azimuth (°)")[0].startswith("0.500 ± 2.1")
    for speed, number in [("fast", 1), ("slow", 2)]:
        assert f"The pump was {speed} against the rock's diffusion in run {number}:" in page.texts["results"]
