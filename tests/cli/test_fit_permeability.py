"""mldpm-fit on tables of permeability against the confinement and the pore pressure."""
import math
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

from conftest import ROOT, refused, run, summary
from fits import free
from pages import Page

KEYS = ["pores.permeability", "pores.stress_sensitivity", "pores.klinkenberg_pressure"]
BIOT = "pores.biot_coefficient"
NANODARCY, PSI, ATMOSPHERE = 9.869233e-22, 6894.757, 0.101325
GAS = 'fluid.phase = "gas"\n'
HEADINGS = "pore pressure (MPa),confining pressure (MPa),permeability (nD)"
STATES = [(1, 10), (1, 30), (4, 15), (4, 35), (15, 25), (15, 45)]


def law(pore, confining, matrix=200, sensitivity=0.06, slip=3, biot=0.6):
    """In nD, from pressures in MPa."""
    return matrix * np.exp(-sensitivity * (confining - biot * pore)) * (1 + slip / (pore + ATMOSPHERE))


def table_of(states=STATES, **constants):
    return "".join([f"{HEADINGS}\n", *(f"{p},{c},{law(p, c, **constants)}\n" for p, c in states)])


def files(table, case=GAS):
    Path("rock.toml").write_text(case)
    Path("tests.csv").write_text(table)
    return "rock.toml", "tests.csv"


def values_in(result):
    return {name: entry["value"] for name, entry in result["parameters"].items()}


def test_a_gas_gives_its_three_keys_and_predicts_another_row():
    table = table_of().replace("(nD)", "(nD),use") + f"8,50,{law(8, 50)},check\n"
    result = summary("fit", *files(table), "-o", "fitted.toml", "--report", "fit.html")
    assert values_in(result) == approx(dict(zip(KEYS, [200 * NANODARCY, 6e-8, 3e6])), rel=0.02, abs=0)
    assert result["converged"]
    assert not [text for text in result["warnings"] if "effective confinement" not in text]
    predicted = result["rows"][-1]
    assert [predicted[key] for key in ("use", "pore_pressure", "confining_pressure")] == ["check", 8e6, 50e6]
    assert predicted["simulated"] == approx(law(8, 50) * NANODARCY, rel=0.02, abs=0)
    assert summary("gen", "fitted.toml", {"specimen.diameter": "0.15mm"}, "-o", "mesh.h5")
    page = Page("fit.html")
    expected = sorted(law(*state) for state in [*STATES, (8, 50)])
    assert sorted(page.numbers("Simulated")) == approx(expected, rel=0.02)
    stress, permeability = page.curves("fit-permeability", log_y=True)[0]
    assert stress == approx([9.4, 29.4], rel=0.01)
    assert permeability == approx([law(1, 10), law(1, 30)], rel=0.02)


def test_a_free_biot_coefficient_is_found_and_moves_the_effective_confinements():
    result = summary("fit", *files(table_of(biot=0.85)), *free(*KEYS, BIOT), "-o", "fitted.toml")
    expected = dict(zip([*KEYS, BIOT], [200 * NANODARCY, 6e-8, 3e6, 0.85]))
    assert values_in(result) == approx(expected, rel=0.03, abs=0)
    assert result["rows"][-1]["effective_confinement"] == approx(45e6 - values_in(result)[BIOT] * 15e6)


def test_a_tabled_fluid_and_effective_confinements_leave_a_short_case():
    shutil.copy(ROOT / "data/fluids/nitrogen.csv", "gas.csv")
    rows = "".join(f"pulse decay,{p},{s},{law(p, s, biot=0) / 1e6}\n"
                   for p, s in [(1, 5), (1, 25), (10, 5), (10, 25)])
    inputs = files("test,Pp (MPa),effective confinement (MPa),k (mD)\n" + rows,
                   'fluid.table = "gas.csv"\ntest.kind = "pulse-decay"\ntest.inlet_volume = "1 nL"\n')
    assert "same file as the input" in refused("fit", *inputs, "-o", "fitted.toml", "--report", "gas.csv")
    result = summary("fit", *inputs, "-o", "fitted.toml")
    assert values_in(result) == approx(dict(zip(KEYS, [200 * NANODARCY, 6e-8, 3e6])), rel=0.02, abs=0)
    assert list(tomllib.loads(Path("fitted.toml").read_text())["fluid"]) == ["table"]


def test_strengths_and_permeabilities_share_a_table():
    table = ("test,confinement (MPa),peak stress (MPa),permeability (nD)\nbrazilian,,9,\n"
             + "".join(f",{stress},,{law(0, stress, slip=0)}\n" for stress in (0, 20)))
    result = summary("fit", *files(table, 'specimen.diameter = "0.2 mm"'), "-o",
                     "fitted.toml", "--report", "fit.html")
    assert list(result["parameters"]) == [*KEYS[:2], "solid.tensile_strength"]
    assert [row["simulated"] / row["measured"] for row in result["rows"]] == approx([1, 1, 1], rel=0.03)


@pytest.mark.parametrize("case, states, expected", [
    (GAS, STATES, KEYS), ("", STATES, KEYS[:2]), (GAS, STATES[:1], KEYS[:1]), (GAS, STATES[:2], KEYS[:2]),
    (GAS, [(1, 20.6), (10, 26)], KEYS[::2]), (GAS, [(1, 10), (4, 35)], KEYS[:2]),
    (GAS + 'pores.stress_sensitivity = "0 1/MPa"', STATES, KEYS)])
def test_only_the_keys_that_the_rows_determine_are_free(case, states, expected):
    result = summary("fit", *files(table_of(states), case), "--dry-run")
    assert list(result["parameters"]) == expected
    assert sorted(expected + result["left_alone"]) == sorted(KEYS)


@pytest.mark.parametrize("case, slip, is_told", [("", 3, True), ("", 0, False), (GAS, 3, False),
                                                 ('fluid.phase = "liquid"', 3, False)])
def test_slip_in_the_default_liquid_asks_for_a_gas(case, slip, is_told):
    messages = run("fit", *files(table_of(slip=slip), case), "--dry-run").stderr
    assert ('fluid.phase = "gas"' in messages) == is_told


@pytest.mark.parametrize("row, words", [
    ("1,10,0", "above 0"), (",10,5", "pore pressure of this permeability"),
    ("1,,5", "confinement of this permeability"), ("12,10,5", "at least the pore")])
def test_a_row_that_cannot_be_run_is_refused(row, words):
    message = refused("fit", *files(f"{table_of()}{row}\n"), "--dry-run")
    assert "tests.csv:8" in message and words in message


def test_a_permeability_beside_a_peak_is_left_out_with_a_warning():
    table = "test,confinement (MPa),peak stress (MPa),permeability (mD)\ncompression,5,90,2\n"
    result = summary("fit", *files(table), "--dry-run")
    assert [row["quantity"] for row in result["rows"]] == ["peak_stress"]
    assert "loaded or broken" in " ".join(result["warnings"])


@pytest.mark.parametrize("name, count", [("closure/eagle_ford_helium.csv", 28),
                                         ("laboratory/Permeability data Pp 250-750 psi.txt", 12)])
def test_published_tables_are_read_as_they_are(reference, name, count):
    result = summary("fit", files("")[0], reference / name, "--dry-run")
    first = result["rows"][0]
    assert len(result["rows"]) == count and list(result["parameters"]) == KEYS and "simulated" not in first
    assert [first["pore_pressure"], first["confining_pressure"], first["measured"]] == approx(
        [250 * PSI, 1250 * PSI, 86.82 * NANODARCY], rel=1e-4, abs=0)


def test_eagle_ford_is_fitted_as_well_as_the_law_allows(reference):
    path = reference / "closure/eagle_ford_helium.csv"
    pore, confining, measured = np.loadtxt(path, delimiter=",", skiprows=1).T
    pore, confining = pore * PSI / 1e6, confining * PSI / 1e6
    best = least_squares(lambda logs: np.log(law(pore, confining, *np.exp(logs)) / measured),
                         np.log([50, 0.05, 1]))
    result = summary("fit", files("")[0], path, "-o", "fitted.toml")
    squares = sum(math.log(row["simulated"] / row["measured"])**2 for row in result["rows"])
    # One measurement's variance is what a standard error of the keys adds to the sum of squares.
    assert squares == approx(2 * best.cost, rel=1 / (len(measured) - len(KEYS)))
    assert sum("misses" in text for text in result["warnings"]) == 1
