"""What mldpm-fit makes of a laboratory's table, and what it refuses before any run."""
from pathlib import Path

import pytest
from pytest import approx

from conftest import BIN, refused

from mldpm.case import Case
from mldpm.fit import calibration, free_keys, table_rows, trials

HEAD = "test,confinement (MPa),peak stress (MPa),Young's modulus (GPa),use\n"
TABLE = HEAD + "compression,0,99,24,fit\ncompression,15.9,186,,check\nbrazilian,,8.1,,\n"
CORE = "time (s),displacement (mm),stress (MPa)\n10,0.1,1\n20,0.2,2\n30,0.3,3\n40,0.4,4\n"
EXPECTED = [("compression", 0, "youngs_modulus", True, 24e9), ("compression", 0, "peak_stress", True, 99e6),
            ("compression", 15.9e6, "peak_stress", False, 186e6),
            ("brazilian", 0, "peak_stress", True, 8.1e6)]


@pytest.fixture(autouse=True)
def tools_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", str(BIN), prepend=":")


def read(text, *columns, case="", encoding="utf-8"):
    Path("tests.csv").write_text(text, encoding=encoding)
    return table_rows.read("tests.csv", list(columns), Case("-", text=case)).targets


@pytest.mark.parametrize("text, columns, encoding", [
    (TABLE, [], "utf-8"),
    ("Well 9\r\n\r\n" + TABLE.replace(",", ";").replace(".", ",").replace("\n", "\r\n") + ";;;;\r\n", [],
     "utf-16"),
    ("Use\tCell pressure\tPeak σ1\tYoung’s modulus\tTest type\n\tMPa\tMPa\tMPa\t\n"
     "FIT\t0\t99\t24000\tCompression\n"
     "Check\t15.9\t201.9\tn/a\tCompression\n\t0\t8.1\t-\tBrazilian\n", [], "utf-8-sig"),
    (TABLE.replace("peak stress (MPa)", "SigD").replace("test,", "what,"), [
        "SigD=peak stress (MPa)", "1=test"], "utf-8")])
def test_a_table_is_read_however_it_was_saved(text, columns, encoding):
    assert [(one.kind, one.confinement, one.quantity, one.is_fitted, approx(one.measured))
            for one in read(text, *columns, encoding=encoding)] == EXPECTED


def test_a_curve_loses_its_unloading_loops_and_its_confinement():
    Path("curve.csv").write_text(
        "axial strain (%),total axial stress (MPa)\n0,10\n0.1,30\n0.2,50\n0.1,25\n0.3,70\n0.4,40\n")
    [target] = read("confinement (MPa),curve\n10,curve.csv\n", case='test.kind = "compression"')
    assert target.curve.x == approx([0, 0.001, 0.002, 0.003, 0.004])
    assert target.curve.y == approx([0, 20e6, 40e6, 60e6, 30e6])


@pytest.mark.parametrize("rows, expected", [
    ("compression,0,99,,\n", ["shear_strength"]),
    ("compression,0,99,24,\ncompression,20,186,,check\n", ["youngs_modulus", "shear_strength"]),
    ("compression,10,99,,\ncompression,10.1,101,,\ntension,,5,,\n", ["tensile_strength", "shear_strength"]),
    ("direct-shear,3,30,,\ndirect-shear,10,40,,\n", ["shear_strength", "friction"])])
def test_the_free_keys_follow_from_the_fitted_rows(rows, expected):
    choice = free_keys.choose([], Case(), read(HEAD + rows))
    assert [key.name for key in choice.free] == [f"solid.{name}" for name in expected]
    assert "solid.contact_friction" in choice.left_alone


def test_a_cores_displacement_is_scaled_by_its_height():
    Path("core.csv").write_text(CORE)
    [target] = trials.Bench(Case(), read("test,curve,height (mm)\ncompression,core.csv,60\n"), 1).targets
    assert target.curve.x[-1] == approx(0.4e-3 * 0.6 / 60)


def test_a_key_that_the_moduli_do_not_determine_is_fitted_to_all_rows():
    found = read(TABLE)
    for keys, phases in [(["solid.youngs_modulus"], 2), (["solid.poissons_ratio"], 1),
                         (["pores.biot_modulus"], 1)]:
        assert len(calibration.split(free_keys.choose([*keys, "solid.friction"], Case(), found),
                                     Case(), found)) == phases


def test_a_free_modulus_leaves_the_drained_ratio_of_an_undrained_case():
    case = Case("-", text="pores.skempton_coefficient = 0.6")
    choice = free_keys.choose(["solid.youngs_modulus"], case, read(TABLE))
    changed = case.changed(choice.fixed | {"solid.youngs_modulus": 30e9})
    assert changed.poissons_ratio == approx(0.21, rel=1e-3)


def test_the_yield_strength_starts_among_the_measured_pressures():
    Path("curve.csv").write_text("stress (MPa),volumetric strain (%)\n50,0.1\n100,0.2\n200,0.6\n300,1\n")
    [key] = free_keys.choose(["solid.compressive_yield_strength"], Case(),
                             read("test,curve\nhydrostatic,curve.csv\n")).free
    assert key.start == 150e6


def test_the_cases_own_loads_hold_for_its_own_test_alone():
    case = Case(
        "-", text='specimen.shape = "box"\n[test]\nkind = "compression"\nintermediate_confinement = "9 MPa"')
    specimens = trials.Bench(case, read(HEAD + "compression,1,99,,\ntension,,9,,\n"), 1).specimens
    assert [one["test.intermediate_confinement"].set for one in specimens.values()] == [True, False]


def test_each_kind_gets_its_specimen():
    case = Case("-",
                text='specimen.diameter = "0.4 mm"\ngrains.fine_width = "0.1 mm"\nspecimen.height = "1 mm"')
    kinds = ["compression", "brazilian", "direct-shear", "bending", "injection"]
    bench = trials.Bench(case, read("test,peak stress (MPa)\n" + "".join(f"{kind},9\n" for kind in kinds)), 1)
    core, disc, sheared, beam, hollow = bench.specimens.values()
    assert [one.number("specimen.height") for one in (core, disc, sheared)] == [8e-4, 2e-4, 1e-3]
    assert beam["specimen.size"].xyz == {"x": 1.8e-3, "y": 2e-4, "z": 4e-4}
    assert hollow["specimen.shape"].plain == "hollow-cylinder"
    assert [one["grains.fine_width"].set for one in (core, disc)] == [False, True]
    assert [one["test.drainage"].plain for one in (core, hollow)] == ["dry", "drained"]


@pytest.mark.parametrize("table, arguments, words", [
    (HEAD + "creep,5,99,,\n", [], 'tests.csv:2: test.kind: "creep"'),
    (HEAD + ",5,99,,\n", [], "names no test"),
    (HEAD + "compression,5,99,,chek\n", [], 'the use is "chek"'),
    (HEAD + "compression,5,99,,check\n", [], "nothing to fit"),
    (HEAD + "compression,5,99,2o,\n", [], '"2o" has the unknown unit'),
    (HEAD + "compression,5,0,,\n", [], "cannot be 0 MPa"),
    (HEAD + "brazilian,5,9,,\n", [], "cannot have an effective confinement"),
    (HEAD + "brazilian,,9,24,\n", [], "gives no youngs modulus"),
    ("test,peak stress\ntension,9\n", [], "has no unit"),
    ("test,curve\ntension,absent.csv\n", [], "absent.csv"),
    ("test,curve\ntension,core.csv\n", [], "against strain"),
    ("test,curve\nconsolidation,core.csv\n", [], "the load and on the sample's height"),
    (HEAD + "ten\0sion,,9,,\n", [], '"ten?sion"'),
    (TABLE, ["--free", "solid.youngs_modulus", "--free", "pores.skempton_coefficient"], "undrained ones"),
    (TABLE, ["--free", "solid.frictoin"], "solid.friction"),
    (TABLE, ["--free", "grains.min_diameter"], "only a number in solid or pores"),
    (TABLE, ["--free", "pores.biot_law"], "only a number in solid or pores"),
    (TABLE, ["--free", "solid.friction=0.3"], "has no range"),
    (TABLE, ["--free", "solid.friction=0.8..0.1"], "bounds must rise"),
    (TABLE, ["--free", "solid.shear_strength=10..80"], "unit"),
    (TABLE, ["--free", "solid.friction", "--free", "Solid.Friction"], "twice"),
    (TABLE, ["--free", "solid.youngs_modulus", "--free", "solid.normal_modulus"], "cannot be given together"),
    (TABLE, ["--column", "SigD=peak stress (MPa)"], "fits no column"),
    (TABLE, ["--seeds", "0"], "--seeds"),
    (TABLE, ["--report", "fitted.toml"], "must all differ"),
    (TABLE, ["--report", "tests.csv"], "same file as the input"),
    (TABLE, ["--work", "tests.csv"], "cannot keep the runs")])
def test_bad_input_is_refused(table, arguments, words):
    Path("rock.toml").write_text("")
    Path("tests.csv").write_text(table)
    Path("core.csv").write_text(CORE)
    assert words in refused("fit", "rock.toml", "tests.csv", "-o", "fitted.toml", *arguments)


def test_a_specimen_that_cannot_be_made_ends_the_fit():
    Path("rock.toml").write_text('specimen.diameter = "50 mm"')
    Path("tests.csv").write_text(TABLE)
    assert "too large" in refused("fit", "rock.toml", "tests.csv", "-o", "fitted.toml")
