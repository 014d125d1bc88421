"""What mldpm-report says of how far a run can be trusted: its doubts, its flow steps and its solver."""
import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import run
from pages import Page, make_post
from synthetic import DISPLACEMENT

MARKUP = "<b>a gauge</b> &amp; a loose cell"
ROWS_PER_FLOW_STEP = 8


def edited_post(name, seed, doubts, solver):
    """A post file with these doubts by sample, and with these entries in its run's summary."""
    make_post(name, seed=seed, case='test.sample_at = ["16 um", "24 um"]')
    with h5py.File(name, "r+") as file:
        for sample in ["0", "1", "last"]:
            file.require_group("doubts").attrs[sample] = np.array(doubts.get(sample, []),
                                                                  dtype=h5py.string_dtype())
        for key in ["instruction_set", "physics_revision"]:
            file["run/summary"].attrs.pop(key, None)
        file["run/summary"].attrs.update(solver)
        file["summary"].attrs["residual_stress"] = (10 + seed) * 1e6
    return name


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("doubts")
    current = {"instruction_set": "<i>avx2", "physics_revision": 2}
    posts = [edited_post(folder / "1.h5", 1, {"0": [MARKUP], "1": ["turned"], "last": ["turned"]}, current),
             edited_post(folder / "2.h5", 2, {"0": [MARKUP], "last": ["apart"]}, current),
             edited_post(folder / "3.h5", 3, {}, {})]
    return Page(run("report", *posts).stdout)


def test_each_doubt_is_repeated_once_as_text_with_its_runs_and_its_sample(page):
    assert page.texts["doubts"] == "".join(["Doubts about the samples", f"Runs 1, 2 at 16 µm: {MARKUP}",
                                            "Run 1 at 24 µm: turned", "Run 2 at the end: apart"])
    assert not {"b", "i"} & {tag for tag, _ in page.elements}
    assert f"Runs 1, 2 at 16 µm: {MARKUP}." in page.texts["answer"] and "1 more" in page.texts["answer"]


def test_the_tables_of_results_name_the_doubted_samples(page):
    over_seeds, each_run = ([row[-1] for row in table] for table in page.tables[:2])
    assert over_seeds == ["Doubts at", "16 µm, 24 µm, the end"]
    assert each_run == ["Doubts at", "16 µm, 24 µm", "16 µm, the end", "–"]


def test_the_residual_stress_is_among_the_results(page):
    assert page.column("Residual stress (MPa)") == ["12.0 ± 1.0"]


def test_the_instruction_set_and_the_physics_are_listed(page):
    assert page.column("Runs", beside="Physics revision") == ["1, 2", "3"]
    assert page.column("Physics revision") == ["2", "1"]
    assert page.column("Instruction set") == ["<i>avx2", "not recorded"]


@pytest.mark.parametrize("recorded", [True, False])
def test_dots_mark_the_flow_steps_where_the_file_records_them(recorded):
    with h5py.File(make_post("post.h5"), "r+") as file:
        for group in ["curves", "run/history"]:
            file[group].pop("flow_interpolated", None)
            if recorded:
                file[group]["flow_interpolated"] = np.sign(np.arange(len(DISPLACEMENT)) % ROWS_PER_FLOW_STEP)
    page = Page(run("report", "post.h5").stdout)
    drawn_rows = slice(None, None, ROWS_PER_FLOW_STEP if recorded else 1)
    for figure in ["direct-shear-permeability", "direct-shear-together"]:
        displacement, _ = page.curves(figure)[0]
        first = figure.endswith("permeability")  # whose logarithmic axis lacks the 0 of the first row
        assert displacement == approx(DISPLACEMENT[drawn_rows][first:] * 1e6, abs=1e-3)
        assert ("Dots mark the flow steps" in page.texts[figure]) == recorded
    assert len(page.curves("direct-shear-aperture")[0][0]) == len(DISPLACEMENT)
