"""The view of the cracks and the maps of the shear plane, against what the run itself measured."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import run, summary
from pages import Page
from pipeline import make_lattice, simulate, within

SIZE = 0.25e-3


@pytest.fixture(scope="module")
def sheared(tmp_path_factory):
    result = simulate(make_lattice(tmp_path_factory.mktemp("pictures"), {"specimen.diameter": f"{SIZE}m"}))
    run("post", result.path, "-o", result.path.with_name("post.h5"))
    return result, result.path.with_name("post.h5")


def test_the_maps_hold_the_cracks_volume_and_the_discharge(sheared):
    result, post = sheared
    with h5py.File(post) as file:
        plane = {name: values[()] for name, values in file["shear_plane"].items()}
    within("crack volume", plane["opening"].mean() * SIZE**2, result.history["crack_volume"][-1], 0.005)
    # The water runs down, and the map leaves out the boundary elements at the two ends.
    middle = abs(plane["z"] - SIZE / 2) < SIZE / 4
    within("discharge", -plane["flow_z"][middle].mean() * SIZE, result.history["outflow"][-1], 0.02)


def test_the_view_shows_a_plane_crack_in_a_cylinder(sheared):
    with h5py.File(sheared[1]) as file:
        pixel_area = file["view"].attrs["pixel_size"]**2
        wall, opening = file["view/near_wall"][()], file["view/crack_opening"][()]
    x, _, z = np.array([0.77, -0.5, 0.4]) / np.linalg.norm([0.77, -0.5, 0.4])  # towards the viewer
    within("outline", (wall > 0).sum() * pixel_area, SIZE**2 * (np.sqrt(1 - z * z) + np.pi / 4 * z), 0.01)
    assert x * SIZE**2 < np.isfinite(opening).sum() * pixel_area < 0.9 * (wall > 0).sum() * pixel_area
    assert np.nanmedian(opening) == approx(sheared[0].history["aperture"][-1], rel=0.5)


def test_the_report_has_the_pictures_and_no_figure_has_a_title(sheared):
    figures = summary("report", sheared[1], "-o", "report.html")["figures"]
    assert {f"direct-shear-{name}-run1" for name in ["crack-3d", "map-opening", "map-flow"]} <= set(figures)
    page = Page("report.html")
    assert "Run 1: D = 0.25 mm" in page.texts["direct-shear-map-flow-run1"]
    assert not [label for figure in figures for label in page.labels(figure) if "Run 1" in label]


def test_the_page_holds_light_pictures_and_the_files_hold_full_ones(sheared):
    run("report", sheared[1], "-o", "report.html", "--figures", "figures")
    page = Page("report.html")
    for name in [f"direct-shear-{name}-run1" for name in ["crack-3d", "map-opening", "map-flow"]]:
        assert len(page.figures[name]) < 80e3 < Path("figures", f"{name}.svg").stat().st_size


def test_a_study_keeps_the_pictures_compressed(sheared):
    run("scale", sheared[1], "-o", "scale.h5")
    with h5py.File("scale.h5") as study, h5py.File(sheared[1]) as post:
        assert study["runs/0/view/inside"].compression == "gzip"
        assert np.array_equal(study["runs/0/view/inside"], post["view/inside"])
