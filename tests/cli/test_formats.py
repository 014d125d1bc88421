"""The files that each release wrote stay readable, and give the values that are stored in them."""
import lzma
import shutil
import tomllib
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import ROOT, datasets, run, summary
from pages import Page
from synthetic import DENSITY_RATIO, MILLIDARCY
from vtk_files import grids

FORMATS = ROOT / "tests" / "formats"
STAGES = ["gen", "dual", "run", "post", "scale"]
RELEASES = {"1.0": FORMATS / "1", "1.1": ROOT / "tests" / "releases" / "1.1" / "files"}


@pytest.fixture(autouse=True, params=RELEASES)
def release(request, in_own_folder):
    """Unpacks one release's files into the working folder."""
    for packed in RELEASES[request.param].glob("*.h5.xz"):
        Path(packed.stem).write_bytes(lzma.decompress(packed.read_bytes()))
    return request.param


def stored(stage, group):
    """A group's datasets and attributes."""
    with h5py.File(f"{stage}.h5") as file:
        return {name: item[()] for name, item in file[group].items()} | dict(file[group].attrs)


def stored_case(path):
    with h5py.File(path) as file:
        return file.attrs["resolved_case"]


def assert_holds(group, stage):
    """new.h5 has all that the stage's file has in the group, to rounding. It may have more."""
    new, old = stored("new", group), stored(stage, group)
    old.pop("warnings", None)
    assert old
    # A corrected result: release 1.0, which has no revision, took the discharge as a volume at zero pressure.
    if stage == "post" and "permeability" in old and "physics_revision" not in stored("post", "run/summary"):
        old["permeability"] = old["permeability"] / DENSITY_RATIO
    for name, values in old.items():
        if np.asarray(values).dtype.kind in "fiu":
            np.testing.assert_allclose(new[name], values, rtol=1e-9, err_msg=f"{group}/{name}")
        else:
            assert list(new[name]) == list(values), f"{group}/{name}"


def test_the_files_are_of_their_stage_and_the_newest_format_has_a_folder():
    for stage in STAGES:
        with h5py.File(f"{stage}.h5") as file:
            assert (file.attrs["stage"], file.attrs["format_version"]) == (stage, 1)
    run("dual", "gen.h5", "-o", "new.h5")
    with h5py.File("new.h5") as file:
        assert (FORMATS / str(file.attrs["format_version"])).is_dir()


def test_dual_reads_the_mesh():
    run("dual", "gen.h5", "-o", "new.h5")
    assert_holds("mesh", "gen")
    assert_holds("dual", "dual")


def test_run_reads_the_lattice():
    """With the defaults of its day, by the changelog's steps. Cracking amplifies rounding past the peak."""
    result = summary("run", "dual.h5", "--case", ROOT / "data" / "paper.toml",
                     {"solid.characteristic_length": "1mm"}, "-o", "new.h5")
    assert datasets("dual.h5").items() <= datasets("new.h5").items()
    old = stored("run", "summary")
    for name in ["facets", "diameter", "height", "loaded_area", "flow_area"]:
        assert result[name] == approx(old[name], rel=1e-6, abs=0), name
    assert result["intact_permeability"] / result["matrix_factor"] == approx(
        old["intact_permeability"], rel=1e-5, abs=0)
    peak = stored("run", "history")["force"].max()
    assert stored("new", "history")["force"].max() == approx(peak, rel=0.01)


@pytest.mark.parametrize("release", ["1.1"], indirect=True)
def test_a_graded_compression_keeps_its_height_and_its_results():
    run("post", "graded_run.h5", "-o", "new.h5", "--vtk", "fields")
    for group in ["summary", "curves", "samples", "stages", "sections/0", "run/history", "run/summary"]:
        assert_holds(group, "graded_post")
    # At the frame the flow is steady, so the elements that cross any level carry what leaves the base.
    [flow] = grids("fields", "flow")
    frame, mesh = stored("graded_run", "frames/0"), stored("graded_run", "mesh")
    is_above = mesh["nodes"][mesh["tets"], 2].mean(axis=1) > mesh["nodes"][:, 2].mean()
    first, second = stored("graded_run", "dual")["elements"].T
    assert "opening_share" in frame
    assert (flow.discharge * (1.0 * is_above[first] - is_above[second])).sum() == approx(
        stored("graded_run", "history")["outflow"][-1], rel=0.01, abs=0)

    elastic = {"test.displacement": "0.01um", "test.sample_at": "[]"}
    assert summary("run", "graded_dual.h5", elastic, "-o", "run.h5")["height"] == approx(0.2e-3)
    assert tomllib.loads(stored_case("run.h5"))["test"]["ends"] == "sliding"


def test_post_reads_the_run():
    run("post", "run.h5", "-o", "new.h5")
    for group in ["summary", "curves", "samples", "sections/0", "run/history", "run/summary"]:
        assert_holds(group, "post")


def test_scale_reads_the_results():
    # The study's second input is kept only inside it. It is moved up, as h5py's copy crashes in HDF5 1.10.
    with h5py.File(shutil.copy("scale.h5", "other.h5"), "r+") as other:
        other.attrs.update(other["runs/1"].attrs)
        del other["summary"]
        for name in list(other["runs/1"]):
            other.move(f"runs/1/{name}", name)
    run("scale", "post.h5", "other.h5", "-o", "new.h5")
    for group in ["summary", "fits", "points/0", "points/1"]:
        assert_holds(group, "scale")


def test_report_reads_the_results():
    page = Page(run("report", "post.h5").stdout)
    peak = stored("post", "summary")["peak_stress"]
    assert page.numbers("Peak stress (MPa)") == approx([peak / 1e6], rel=5e-3)
    curves = stored("post", "curves")
    [(displacement, aperture)] = page.curves("direct-shear-aperture")
    assert aperture == approx(np.interp(displacement, curves["displacement"] * 1e6, curves["aperture"] * 1e6),
                              abs=1e-3)


def test_report_reads_the_study():
    page = Page(run("report", "scale.h5").stdout)
    predicted = stored("scale", "fits")["predicted"]
    assert page.numbers("Predicted (mD)") == approx(predicted / MILLIDARCY, rel=5e-3)
    assert page.numbers("Cohesion (MPa)") == approx([stored("scale", "summary")["cohesion"] / 1e6], rel=5e-3)


@pytest.mark.parametrize("stage", ["gen", "dual", "run"])
def test_vtk_reads_each_file_that_has_a_mesh(stage):
    run("post", f"{stage}.h5", "--vtk", "fields")
    mesh = stored(stage, "mesh")
    frame = stored(stage, "frames/0") if stage == "run" else {"node_displacement": 0}
    [tetrahedra] = grids("fields", "tetrahedra")
    assert np.array_equal(np.sort(tetrahedra.cells), np.sort(mesh["tets"]))
    assert tetrahedra.points == approx(mesh["nodes"] + frame["node_displacement"], abs=1e-10)
    if stage != "gen":
        [flow] = grids("fields", "flow")
        assert len(flow.cells) == len(stored(stage, "dual")["elements"])
    if stage == "run":
        assert tetrahedra.pressure == approx(frame["pressure"], rel=1e-6)
