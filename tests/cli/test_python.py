"""mldpm.read, on the file of every stage."""
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import ROOT, SMALL, run, summary
from synthetic import DISPLACEMENT, write_run

import mldpm
from mldpm import units


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """Each stage's file and its --json."""
    folder, found, source = tmp_path_factory.mktemp("stages"), {}, SMALL
    for stage in ["gen", "dual", "run", "post", "scale"]:
        found[stage] = folder / f"{stage}.h5", summary(stage, source, "-o", folder / f"{stage}.h5")
        source = found[stage][0]
    return found


@pytest.mark.parametrize("stage", ["gen", "dual", "run", "post", "scale"])
def test_a_file_has_its_case_and_the_summary_that_its_tool_printed(stages, stage):
    path, printed = stages[stage]
    file = mldpm.read(path)
    assert file.stage == stage
    assert (file.case["specimen"]["diameter"], file.case["solid"]["shear_strength"]) == (2e-4, 24e6)
    assert file.case["test"]["sample_at"] == [16e-6, 24e-6] and file.case["test"]["kind"] == "direct-shear"
    shared = printed.keys() & file.summary.keys() - {"samples", "stages", "last"}
    assert len(shared) >= 2 and all(file.summary[key] == printed[key] for key in shared)


def test_curves_and_frames(stages):
    done, post, mesh = (mldpm.read(stages[stage][0]) for stage in ["run", "post", "gen"])
    assert done.curves["stress"] == approx(post.curves["stress"])
    assert post.curves["stress"].max() == stages["post"][1]["peak_stress"]
    assert [frame["displacement"] for frame in done.frames] == approx([16e-6, 24e-6])
    assert done.frames[-1]["crack_opening"].shape == done.facets().shape[:2]
    for key in ["samples", "stages"]:
        assert post.summary[key] == stages["post"][1][key]
    assert post.summary["last"].items() <= stages["post"][1]["last"].items(
    ) and "doubts" in post.summary["last"]
    assert len(post.frames[:1]) == 1 and not mesh.frames and not mesh.curves


@pytest.mark.parametrize("case", [SMALL, {"specimen.diameter": "0.4mm", "grains.fine_width": "80um"}])
def test_the_facets_have_the_areas_that_the_mesher_found(case):
    run("gen", case, "-o", "mesh.h5")
    with h5py.File("mesh.h5") as file:
        corners, expected = file["mesh/nodes"][()][file["mesh/tets"][()]], file["mesh/facet_area"][()]
    first, second = np.repeat(np.triu_indices(4, 1), 2, axis=1)
    edges = corners[:, second] - corners[:, first]
    a, b, c = np.moveaxis(mldpm.read("mesh.h5").facets(), 2, 0)
    areas = abs((np.cross(b - a, c - a) * edges).sum(axis=-1)) / 2 / np.linalg.norm(edges, axis=-1)
    assert abs(areas - expected).max() < 1e-9 * expected.mean()


def test_what_cannot_be_read_is_a_value_error(stages):
    for path, words in [("absent.h5", "cannot read"), (ROOT / "README.md", "not an HDF5 file")]:
        with pytest.raises(ValueError, match=words):
            mldpm.read(path)
    with pytest.raises(ValueError, match="keeps no mesh"):
        mldpm.read(stages["post"][0]).facets()


@pytest.mark.parametrize("key, kind",
                         [("specimen.height", "tension"), ("test.velocity", "tension"),
                          ("test.ramp_time", "tension"), ("solid.shear_strength", "tension"),
                          ("solid.density", "tension"), ("fluid.viscosity", "tension"),
                          ("pores.permeability", "tension"), ("solid.fracture_energy", "tension"),
                          ("solid.fracture_toughness", "tension"), ("test.flow_rate", "injection"),
                          ("test.pump_volume", "injection")])
def test_python_knows_every_unit_that_the_tools_print(key, kind):
    unit = summary("gen", "--describe")["keys"][key]["unit"]
    for value in 10.0**(np.arange(-3, 10, 3) if "fracture" in key else np.arange(-18, 10, 3)):
        text = summary("gen", "--describe",
                       {"test.kind": kind, key: f"{value:g} {unit}"})["keys"][key]["text"]
        assert units.to_si(text.strip('"')) == approx(value, rel=1e-12, abs=0)


def post_with_crack(stress, width):
    """A made-up run whose hydraulic aperture is in proportion to `width`, and grows with the displacement."""
    settings = {"confinement": stress, "permeability": 1e-15}
    outflow = write_run("run.h5", **settings)["outflow"][-1] * (width * DISPLACEMENT / DISPLACEMENT[-1])**3
    write_run("run.h5", **settings, history={"outflow": outflow})
    run("post", "run.h5", "-o", f"{stress}.h5")
    return f"{stress}.h5"


@pytest.mark.parametrize("widths, form_fits", [([1, 0.8, 0.65], True), ([1, 0.3, 0.28], False)])
def test_the_law_is_a_function_that_gives_the_exported_values(widths, form_fits):
    posts = map(post_with_crack, [3e6, 15e6, 30e6], widths)
    printed = summary("scale", *posts, "-o", "scale.h5", "--geos", "law.xml")["fracture_law"]
    file = mldpm.read("scale.h5")
    law, slip = file.fracture_law, printed["slip"]
    assert file.summary["fracture_law"] == printed and law.form_fits is form_fits
    assert (law.closure_stress, law.stress_range) == (printed["closure_stress"], (3e6, 30e6))

    table = ElementTree.parse("law.xml").find("Functions/TableFunction")
    stresses, apertures = (np.array(table.get(name).strip("{}").split(","), dtype=float)
                           for name in ["coordinates", "values"])
    assert law(slip, stresses) == approx(apertures, rel=1e-7, abs=0)
    assert law([[slip / 2], [slip]], stresses)[1] == approx(apertures, rel=1e-7, abs=0)
    with h5py.File("scale.h5") as root:
        points = root["fracture_law/points"]
        assert law(points["slip"], points["effective_stress"]) == approx(points["law"][()], rel=1e-7, abs=0)
    value = law.transmissivity(slip, 3e6)
    assert isinstance(value, float)
    assert value == approx(printed["answer"][0]["transmissivity"], abs=0, rel=1e-9)


def test_a_file_without_a_law_has_none(stages):
    assert all(mldpm.read(path).fracture_law is None for path, _ in stages.values())
