"""Envelopes and moduli hold however a programme has loaded the specimen."""
import csv
import io

import numpy as np
import pytest

from conftest import SMALL, refused, run, summary
from pipeline import BIOT_COEFFICIENT, make_lattice, simulate, within

CORE = {"specimen.diameter": "0.2mm", "test.kind": "compression", "test.ends": "sliding",
        "test.drainage": "dry"}
BOX = {"specimen.shape": "box", "specimen.size": "[0.2mm,0.2mm,0.3mm]", "test.kind": "compression",
       "test.ends": "sliding", "test.drainage": "dry", "test.effective_confinement": "10MPa"}


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("core"), CORE)


def posted(lattice, megapascals, more=None):
    """mldpm-post's file and its summary."""
    result = simulate(lattice, {"test.effective_confinement": f"{megapascals}MPa"}, more or {})
    run("post", result.path, "-o", result.path.with_name("post.h5"))
    return result.path.with_name("post.h5"), result.post


def unloaded(lattice, megapascals, stress):
    return posted(lattice, megapascals, {"stage": f"[{{stress={stress}MPa}},{{effective_confinement=0MPa}}]"})


@pytest.fixture(scope="module")
def plain(core):
    """Ordinary triaxial tests, by their confinement in MPa."""
    return {level: posted(core, level) for level in [0, 10, 20]}


@pytest.fixture(scope="module")
def envelope(plain):
    return summary("scale", *(file for file, _ in plain.values()))["mohr_coulomb"]


def test_a_peak_that_was_not_passed_is_flagged_and_stays_out_of_the_envelope(core, plain):
    short, post = posted(core, 20, {"test.displacement": "0.7um"})
    assert post["peak_passed"] is False and plain[20][1]["peak_passed"] is True
    assert str(short) in refused("scale", short, plain[0][0])
    with_it, without = (summary("scale", plain[0][0], plain[10][0], *more) for more in [[short], []])
    assert str(short) in with_it.pop("warnings")[0] and not without.pop("warnings")
    assert with_it == without


def test_the_csv_holds_the_peaks_and_the_envelopes(plain, envelope):
    text = run("scale", *(file for file, _ in plain.values()), "--csv", "-").stdout.decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    for row, (level, (_, post)) in zip(rows, plain.items(), strict=True):
        assert (row["fit"], float(row["effective_confinement_Pa"])) == ("strength", 1e6 * level)
        assert float(row["peak_stress_Pa"]) == pytest.approx(post["peak_stress"])
    slope = np.polyfit([0, 10e6, 20e6], [post["peak_stress"] for _, post in plain.values()], 1)[0]
    for row in rows:
        assert float(row["friction_angle_deg"]) == pytest.approx(np.degrees(np.arcsin(slope / (slope + 2))))
        assert float(row["cohesion_Pa"]) == envelope["cohesion"] and float(row["hoek_brown_m"]) > 0


def test_failures_under_a_falling_confinement_lie_on_the_ordinary_envelope(core, envelope):
    first, post = unloaded(core, 20, 120)
    same_point, second = unloaded(core, 30, 120)[0], unloaded(core, 30, 180)[0]
    assert post["peak_passed"] and 3e6 < post["peak_confinement"] < 7e6
    assert "only one confinement" in refused("scale", first, same_point)
    found = summary("scale", first, second)["mohr_coulomb"]
    within("friction angle", found["friction_angle_deg"], envelope["friction_angle_deg"], 2, relative=False)


def test_a_stress_that_a_higher_confinement_bore_does_not_hide_the_failure(core, plain):
    stages = "[{stress=100MPa},{stress=0MPa},{effective_confinement=0MPa},{displacement=2um}]"
    _, post = posted(core, 30, {"stage": stages})
    assert post["peak_passed"] and post["peak_confinement"] == 0
    within("strength", post["peak_stress"], plain[0][1]["peak_stress"], 0.05)


def test_a_stress_that_relaxes_at_a_held_end_is_no_strength(core):
    _, post = posted(core, 20, {"stage": "[{displacement=1.2um},{effective_confinement=0MPa}]"})
    assert post["last"]["stress"] < 0.8 * post["peak_stress"] and not post["peak_passed"]


def test_an_undrained_peak_has_the_effective_confinement_of_that_moment(core):
    result = simulate(core, {"test.drainage": "undrained", "test.effective_confinement": "10MPa",
                             "test.inlet_pressure": "5MPa", "test.outlet_pressure": "5MPa",
                             "test.displacement": "0.3um"})
    cell_pressure = 10e6 + BIOT_COEFFICIENT * 5e6
    pore_pressure = result.history["mean_pressure"][result.history["force"].argmax()]
    assert pore_pressure > 10e6
    within("effective", result.post["peak_confinement"],
           cell_pressure - BIOT_COEFFICIENT * pore_pressure, 1e-9)


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    lattice = make_lattice(tmp_path_factory.mktemp("box"), BOX)
    return lattice, simulate(lattice, {"test.displacement": "0.1um"}).post


@pytest.mark.parametrize("stage", ["stress=30MPa,effective_confinement=30MPa",
                                   "displacement=0.1um,intermediate_confinement=20MPa",
                                   "displacement=0.05um,effective_confinement=0MPa"])
def test_the_moduli_allow_for_a_confinement_that_changes_with_the_load(box, stage):
    lattice, expected = box
    post = simulate(lattice, {"stage": f"[{{{stage}}}]"}).post
    within("E", post["youngs_modulus"], expected["youngs_modulus"], 0.02)
    within("nu", post["poissons_ratio"], expected["poissons_ratio"], 0.015, relative=False)


def test_an_envelope_does_not_pool_another_intermediate_stress(box):
    staged = {"stage": "[{intermediate_confinement=40MPa},{displacement=0.1um}]"}
    files = [posted(box[0], 0, {"test.displacement": "0.1um"})[0], posted(box[0], 10, staged)[0]]
    assert "not the same material and test" in refused("scale", *files)


def test_platens_give_the_moduli_of_a_core_whose_ends_are_free(core, plain):
    post = posted(core, 0, {"test.ends": "platens", "test.displacement": "0.2um"})[1]
    within("E", post["youngs_modulus"], plain[0][1]["youngs_modulus"], 0.02)
    within("nu", post["poissons_ratio"], plain[0][1]["poissons_ratio"], 0.01, relative=False)


@pytest.mark.parametrize("loading", [{"stage": "[{intermediate_confinement=40MPa},{stress=100MPa}]"},
                                     {"test.intermediate_confinement": "100MPa"}], ids=["staged", "seated"])
def test_a_box_that_its_intermediate_stress_has_cracked_gives_no_moduli(box, loading):
    result = simulate(box[0], loading)
    assert not {"youngs_modulus", "poissons_ratio"} & result.post.keys()
    assert "left out" in run("post", result.path).stderr


@pytest.mark.parametrize("first, kind", [("displacement=12um", "displacement"),
                                         pytest.param("slip_past_peak=11um", "past-peak",
                                                      marks=pytest.mark.long)])
def test_every_stage_past_the_peak_is_fitted(tmp_path, first, kind):
    programme = {"stage": f"[{{{first}}},{{effective_confinement=[10MPa,2.8MPa]}}]",
                 "test.sample_at": "[8um]"}
    lattices = [make_lattice(tmp_path, SMALL, {"specimen.seed": seed, "solver.steps": 4000})
                for seed in [1, 2]]
    files, posts = zip(*(posted(lattice, 2.8, programme) for lattice in lattices))
    fitted = summary("scale", *files, "--csv", "scale.csv", "-o", "scale.h5")
    with open("scale.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["predicted_m2"]) for row in rows] == [
        fit["predicted"] for fit in fitted["fits"] + fitted["fits_past_peak"]]
    assert min(float(row["predicted_low_m2"]) for row in rows) >= 1e-20
    slips = [float(row["slip_m"]) for row in rows if row["fit"] == "past-peak" and not row["stage"]]
    assert slips == pytest.approx([5e-6, 10e-6])
    later = [row for row in rows if row["stage"] in ("2", "3")]
    assert [(row["fit"], float(row["effective_confinement_Pa"])) for row in later] == [
        (kind, 10e6), (kind, 2.8e6)]
    for stage, row in enumerate(later, 1):
        own = np.array([post["stages"][stage]["transmissivity"] for post in posts])
        within("transmissivity", float(row["transmissivity_m3"]),
               own.mean() if kind == "displacement" else np.sqrt(own.prod()), 1e-6)
    run("report", "scale.h5", "-o", "report.html")
