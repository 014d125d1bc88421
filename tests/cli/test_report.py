"""mldpm-report's page and figures, against the curves that went in."""
import html
import itertools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import BIN, ROOT, datasets, run, summary
from pages import Page, make_post
from synthetic import MILLIDARCY

SIZES, SEEDS, CONFINEMENTS = [0.5, 0.8, 1.2, 1.6], [1, 2, 3], [2.8, 9.3, 14.5]
TRICKY = "<img src=x onerror=alert(1)>&amp; $\\frac{ \"'é"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """36 runs with tau = 20 MPa + 2 sigma and, at 24 um, K = (254 mD mm) (2.8 MPa / sigma) / R +- 10 %."""
    folder = tmp_path_factory.mktemp("study")
    posts = [make_post(folder / f"{size}-{seed}-{level}.h5", diameter=size / 1e3, seed=seed,
                       confinement=level * 1e6, peak=(20 + 2 * level + seed - 2) * 1e6,
                       permeability=254 * 2.8 / level / (size / 2) * (0.8 + seed / 10) * MILLIDARCY)
             for size, seed, level in itertools.product(SIZES, SEEDS, CONFINEMENTS)]
    run("scale", *posts, "-o", folder / "scale.h5")
    result = summary("report", folder / "scale.h5", *posts, "-o", folder / "report.html",
                     "--compare", ROOT / "data/paper_experiments.csv")
    return Page(folder / "report.html"), result, folder


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    """A small run of each kind, and their page."""
    folder = tmp_path_factory.mktemp("real")
    lattice = run("dual", input=run("gen", {"specimen.diameter": "0.15mm", "specimen.seed": 4}).stdout).stdout
    for kind, drainage in [("direct-shear", "drained"), ("tension", "dry"), ("compression", "dry"),
                           ("hydrostatic", "undrained"), ("consolidation", "drained")]:
        done = run("run", {"test.kind": kind, "test.drainage": drainage}, input=lattice)
        run("post", "-o", folder / f"{kind}.h5", input=done.stdout)
    run("report", *folder.glob("*.h5"), "-o", folder / "report.html")
    return Page(folder / "report.html"), folder


def test_page_opens_with_the_answer(study):
    page, _, _ = study
    sections = [attributes["id"] for tag, attributes in page.elements if tag == "section"]
    assert sections == ["results", "figures", "comparisons", "checks", "case", "commands"]
    assert "Conductivity (mD·m)" in page.tables[0][0]
    expected = [20 * 2.8 / level * (u / 24)**3 for level in CONFINEMENTS for u in (16, 24)]
    assert page.numbers("Predicted (mD)") == approx(expected, rel=5e-3)
    assert page.numbers("Laboratory (mD)") == [6.6, 6.6, 3.4, 3.4, 0.57, 0.57]
    assert page.numbers("Cohesion (MPa)") == [20]
    assert page.numbers("Friction angle (°)") == [round(np.degrees(np.arctan(2)), 1)]


def test_36_runs_stay_readable(study):
    page, result, _ = study
    assert result["runs"] == 36, "a run that is also inside the study counts once"
    assert sorted(result["figures"]) == sorted(page.figures) and len(page.open_figures) <= 8
    assert page.column("Peak stress (MPa)") == [f"{20 + 2 * level:.1f} ± 1.0" for level in CONFINEMENTS
                                                for _ in SIZES]
    legend = [label for label in page.labels("direct-shear-stress-9.3MPa") if label.startswith("D =")]
    assert legend == [f"D = {size} mm" for size in SIZES]
    assert page.texts["checks"].count("suction of 3 MPa") == 1 and "Runs 1–36" in page.texts["checks"]


def test_curves_are_drawn_in_the_units_of_their_axes(study):
    page, _, _ = study
    members = list(itertools.product(SIZES, SEEDS))
    names = ["direct-shear-stress-2.8MPa", "direct-shear-aperture-2.8MPa", "direct-shear-permeability-2.8MPa"]
    for name, label in zip(names, ["Shear stress (MPa)", "Aperture (µm)", "Permeability (mD)"]):
        assert label in page.labels(name)
    for (size, seed), (strain, stress), (u, aperture), (v, permeability) in zip(
            members, *(page.curves(name, log_y="permeability" in name) for name in names), strict=True):
        slip = strain / 100 * size * 1e3
        assert stress == approx((23.6 + seed) * slip / 3 * np.exp(1 - slip / 3), abs=0.01)
        assert aperture == approx(0.8 * u, abs=0.01)
        assert permeability == approx(508 / size * (0.8 + seed / 10) * (v / 24)**3, abs=0.1)


def test_fits_and_laboratory_points_are_drawn(study):
    page, _, _ = study
    (x, y), *peaks = page.curves("direct-shear-strength")
    assert [len(levels) for levels, _ in peaks] == [9] * len(SIZES)
    assert y == approx(20 + 2 * x, abs=0.01)
    _, late, measured = page.curves("core-permeability", log_y=True)
    assert late[1] == approx([20 * 2.8 / level for level in CONFINEMENTS], abs=0.01)
    assert np.array(measured) == approx(np.array([CONFINEMENTS, [6.6, 3.4, 0.57]]), abs=0.01)
    assert {"1/R (1/mm)", "Core, R = 12.7 mm", "Laboratory"} <= set(page.labels("scaling-24um"))
    assert page.figures["scaling-24um"].count("PolyCollection_") == 3, "an interval for each confinement"


def test_each_kind_has_its_figures(real):
    page, folder = real
    assert {"direct-shear-discharge", "direct-shear-together", "direct-shear-section-crack-opening-run1",
            "direct-shear-section-pressure-run1", "tension-stress", "compression-lateral-strain",
            "consolidation-settlement", "ledger-energy", "ledger-fluid"} <= set(page.figures)
    assert not [name for name in page.figures if re.match("tension.*(pressure|permeability)", name)]
    assert len(page.open_figures) == 8
    [(pressure, pore_pressure)] = page.curves("hydrostatic-pore-pressure")
    assert pore_pressure[-1] / pressure[-1] == approx(0.6, abs=0.01), "the shale's Skempton coefficient"
    [(compaction, pressure)] = page.curves("hydrostatic-compaction")
    assert pressure[-1] / compaction[-1] * 100 == approx(118600 / 3 + 0.36 * 61670, rel=0.15)
    with h5py.File(folder / "direct-shear.h5") as file:
        width = file["sections/1"].attrs["band_width"]
    assert page.numbers("Crack band width (µm)") == approx([width * 1e6], rel=5e-3)


def test_an_unknown_kind_gets_curves_against_time():
    with h5py.File(make_post("post.h5"), "r+") as file:
        del file.attrs["text_checksum"]
        file.attrs["resolved_case"] = '[test]\nkind = "../creep"\n'
    assert "creep-stress" in summary("report", "post.h5", "-o", "report.html")["figures"]


def test_the_pages_script_makes_the_same_run_again(real):
    _, folder = real
    script = Page(run("report", input=(folder / "tension.h5").read_bytes()).stdout).texts["script"]
    subprocess.run(["sh", "-ec", script], check=True, capture_output=True,
                   env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})
    assert datasets("post-1.h5") == datasets(folder / "tension.h5")
    assert Path("report.html").is_file()


def test_runs_that_differ_in_another_key_are_told_apart_and_users_text_stays_text():
    first = make_post(f"{TRICKY}.h5", summary={"warnings": np.array([TRICKY], dtype=h5py.string_dtype())})
    second = make_post("second.h5", peak=40e6)
    for path, value in [(first, "$^<b>$"), (second, "plain")]:
        with h5py.File(path, "r+") as file:
            del file.attrs["text_checksum"]
            file.attrs["resolved_case"] = f"# </pre>{TRICKY}\n[specimen]\nfile = {json.dumps(value)}\n"
    page = Page(run("report", first, second).stdout)
    assert page.column("Specimen") == ["D = 0.5 mm, file = $^<b>$", "D = 0.5 mm, file = plain"]
    assert f"from {TRICKY}.h5" in page.texts["case"] and f"# </pre>{TRICKY}" in page.texts["case"]
    assert TRICKY in page.texts["checks"]
    for tag, attributes in page.elements:
        assert tag not in ("b", "script", "link")
        assert attributes.get("src", "data:").startswith("data:")
        assert attributes.get("href", "#").startswith("#")


def test_figures_come_in_three_formats_and_repeat_exactly():
    make_post("post.h5")
    names = summary("report", "post.h5", "-o", "a.html", "--figures", "a")["figures"]
    assert run("report", "post.h5", "-q", "-o", "b.html", "--figures", "b").stderr == ""
    assert len(os.listdir("a")) == 3 * len(names) > 0
    for name, (suffix, start) in itertools.product(names, [("png", b"\x89PNG"), ("svg", b"<?xml"),
                                                           ("pdf", b"%PDF")]):
        content = Path("a", f"{name}.{suffix}").read_bytes()
        assert content.startswith(start) and content == Path("b", f"{name}.{suffix}").read_bytes()
    assert Path("a.html").read_bytes() == Path("b.html").read_bytes()


# The page allows no script, so a frame around it measures it. A window cannot be as narrow as a telephone.
FRAME = """<!DOCTYPE html><body><script>
function measure(frame) {
    const page = frame.contentDocument;
    const answer = Math.max(...[".headline", ".alert", "img"].map(
        name => page.querySelector("#answer " + name).getBoundingClientRect().bottom));
    const fold = page.querySelector("#checks").closest("details"), wasOpen = fold.open;
    frame.contentWindow.location.replace("about:srcdoc" + page.querySelector(".alert a").hash);
    const linkOpens = !wasOpen && fold.open;
    page.querySelectorAll("details").forEach(details => details.open = true);
    const images = [...page.images].map(image => [image.naturalWidth, image.getBoundingClientRect()]);
    document.body.append(JSON.stringify({
        width: frame.clientWidth, overflow: page.documentElement.scrollWidth - frame.clientWidth,
        loaded: images.filter(([natural]) => natural > 0).length,
        narrowest: Math.min(...images.map(([, box]) => box.width)),
        columns: new Set([...page.querySelectorAll("#figures > .gallery img")].map(image => image.x)).size,
        answer, linkOpens,
        requests: frame.contentWindow.performance.getEntriesByType("resource").length}) + "\\n");
}
</script>
<iframe src="report.html" width="1300" height="800" onload="measure(this)"></iframe>
<iframe src="report.html" width="375" height="800" onload="measure(this)"></iframe>
"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_page_in_a_browser_wide_and_narrow(study):
    page, _, folder = study
    # As the frame's own content, the page has the frame's origin and can be measured.
    content = html.escape((folder / "report.html").read_text())
    Path("frame.html").write_text(FRAME.replace('src="report.html"', f'srcdoc="{content}"'))
    shown = subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         *(["--no-sandbox"] if os.geteuid() == 0 else []), f"--user-data-dir={Path('profile').resolve()}",
         "--dump-dom", Path("frame.html").resolve().as_uri()],
        check=True, capture_output=True, text=True, timeout=300).stdout
    views = {view["width"]: view for view in map(json.loads, re.findall(r'\{"width":.*?\}', shown))}
    assert {width: view["columns"] for width, view in views.items()} == {1300: 3, 375: 1}
    for view in views.values():
        assert view["loaded"] == len(page.figures) and view["requests"] == 0
        assert view["overflow"] <= 0 and view["narrowest"] >= 320 and view["answer"] < 800
        assert view["linkOpens"]
