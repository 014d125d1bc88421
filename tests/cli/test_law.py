"""The fracture's law, from runs to the files that hand it over."""
import csv
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from conftest import refused, run, summary
from pipeline import BIOT_COEFFICIENT, BULK_MODULUS, make_lattice, sets, simulate, within
from synthetic import DISPLACEMENT, write_run

INITIAL, PER_SLIP, CLOSURE = 1e-6, 0.3, 50e6
EXPORT = ["--slip", "15um", "--normal-stress", "40MPa", "--fracture-spacing", "0.5m"]


def aperture(slip, stress):
    return (INITIAL + PER_SLIP * slip) / (1 + stress / CLOSURE)


def made_up(name, stress, diameter=0.5e-3, seed=1):
    """A post-processed run whose crack follows the law above."""
    def post(**history):
        plain = write_run("run.h5", diameter=diameter, seed=seed, confinement=stress, permeability=1e-15,
                          history=history)
        return plain["outflow"][-1] / 1e-15, summary("post", "run.h5", "-o", name)

    per_permeability, first = post()
    slip = np.maximum(DISPLACEMENT - first["slip_origin"], 0)
    post(outflow=per_permeability * (first["intact_permeability"]
                                     + aperture(slip, stress)**3 / 12 * 4 / (math.pi * diameter)))
    return name


@pytest.fixture
def posts():
    return [made_up("a, =1 -- &.h5", 3e6), made_up("b.h5", 20e6), made_up("c.h5", 3e6, 0.8e-3),
            made_up("d\n.h5", 20e6, 0.8e-3)]


def test_made_up_runs_give_their_law_back_in_every_file(posts):
    law = summary("scale", *posts, "--law", "law.csv", "--geos", "law.xml", "--rocktab", "law.inc",
                  *EXPORT)["fracture_law"]
    for key, value in [("initial_aperture", INITIAL), ("aperture_per_slip", PER_SLIP),
                       ("closure_stress", CLOSURE)]:
        within(key, law[key], value, 1e-4)
    assert law["stress_range"] == [3e6, 20e6] and law["specimens"] == 2 and law["misfit"] < 1e-5

    rows = list(csv.DictReader(line for line in Path("law.csv").read_text().splitlines() if line[0] != "#"))
    assert len(rows) == 8
    for row in rows:
        within("the law", float(row["law_m"]),
               aperture(float(row["slip_m"]), float(row["effective_stress_Pa"])), 1e-4)

    model = ElementTree.parse("law.xml").find("Constitutive/WillisRichardsPermeability")
    within("GEOS's closure", float(model.get("refClosureStress")), 9 * CLOSURE, 1e-4)

    def permeability(stress):
        return 1e-20 + aperture(15e-6, stress)**3 / 12 / 0.5

    text = Path("law.inc").read_text()
    bar, volume, multiplier = np.loadtxt(text.partition("\nROCKTAB\n")[2].splitlines()[:-1], comments="--").T
    stress = 40e6 - 1e5 * bar
    assert (bar[0], bar[-1]) == (0, 400)
    assert np.all(np.diff(bar) > 0) and max(map(len, text.splitlines())) <= 132
    assert np.allclose(multiplier, permeability(stress) / permeability(3e6), rtol=1e-4)
    swelling = (BIOT_COEFFICIENT**2 + (BIOT_COEFFICIENT - 0.0223) * (1 - BIOT_COEFFICIENT)) / BULK_MODULUS
    porosity = 0.0223 * np.exp(swelling / 0.0223 * (3e6 - stress)) + 2 * aperture(15e-6, stress)
    assert np.allclose(volume, porosity / (0.0223 + 2 * aperture(15e-6, 3e6)), rtol=1e-6)
    too_low = run("scale", *posts, "--rocktab", "low.inc", *EXPORT[-2:], "--normal-stress", "40psi")
    assert "whole table is extrapolated" in too_low.stderr
    assert all(line.startswith("-- ") for line in text.partition("\nROCKTAB\n")[0].splitlines())
    assert b"\n  5801.5" in run("scale", *posts, "--rocktab", "-", "--deck-units", "field", *EXPORT).stdout


@pytest.mark.parametrize("options, words", [(["--rocktab", "x.inc"], "--normal-stress 40MPa"),
                                            (["--law", "b.h5"], "b.h5"),
                                            (["--law", "x", "--geos", "x"], "x"),
                                            (["--slip", "0um"], "above 0"),
                                            (["--rocktab", "x.inc", *EXPORT, "--deck-units", "SI"],
                                             "METRIC, FIELD or LAB")])
def test_an_export_that_cannot_be_made_is_refused(posts, options, words):
    before = set(Path().iterdir())
    assert words in refused("scale", *posts, *options)
    assert set(Path().iterdir()) == before


def test_one_stress_gives_no_law(posts):
    assert "fracture_law" not in summary("scale", posts[0], posts[2])
    assert "two effective confinements" in refused("scale", posts[0], posts[2], "--law", "law.csv")


def post_of(lattice, name, confinement, stages):
    run("post", simulate(lattice, *sets(test__effective_confinement=confinement, stage=stages)).path, "-o",
        name)
    return name


def test_two_programmes_on_one_mesh_are_one_specimen(small_lattice):
    posts = [post_of(small_lattice, "short.h5", "3MPa", '[{slip_past_peak="3 um"}]'),
             post_of(small_lattice, "long.h5", "3MPa",
                     '[{slip_past_peak="6 um"}, {effective_confinement=["20 MPa", "3 MPa"]}]')]
    scale = summary("scale", *posts)
    law = scale["fracture_law"]
    assert law["specimens"] == 1 and "closure_stress_low" not in law and 0.5 < law["hysteresis"] < 1
    assert {fit["runs"] for fit in scale["fits_past_peak"]} == {1}
    again = post_of(small_lattice, "again.h5", "3MPa",
                    '[{slip_past_peak="6 um"}, {effective_confinement=["20 MPa", "3 MPa"]}]')
    assert "the same run twice" in refused("scale", posts[1], again)


@pytest.mark.long
def test_the_shales_law_holds_at_two_sizes_and_predicts_a_run_that_was_left_out(tmp_path):
    def lattice(size, seed):
        return make_lattice(tmp_path, *sets(specimen__diameter=size, specimen__seed=seed))

    stages = ('[{slip_past_peak=["5 um", "10 um", "15 um"]}, '
              '{effective_confinement=["10 MPa", "20 MPa", "30 MPa", "3 MPa"]}]')
    posts = [[post_of(lattice(size, seed), f"{size}-{seed}.h5", "3MPa", stages) for seed in (1, 2, 3)]
             for size in ("0.3mm", "0.5mm")]
    small, large = (summary("scale", *names)["fracture_law"]["answer"] for names in posts)
    for one, other in zip(small, large):
        assert one["transmissivity_low"] < other["transmissivity"] < one["transmissivity_high"]
    law = summary("scale", *posts[0], *posts[1])["fracture_law"]
    left_out = summary("post", simulate(lattice("0.4mm", 4), *sets(test__effective_confinement="7MPa",
                                                                   test__slip_past_peak="12um")).path)
    predicted = (law["initial_aperture"] + law["aperture_per_slip"] * 12e-6) / (1
                                                                                + 7e6 / law["closure_stress"])
    within("the transmissivity's logarithm", math.log(predicted**3 / 12 / left_out["last"]["transmissivity"]),
           0, math.log(1.5), relative=False)
