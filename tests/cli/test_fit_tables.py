"""Every row and column of a laboratory's table is used or named, and a doubtful one is refused."""
import datetime
import json
import math
import tomllib
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

from conftest import BIN, run, summary
from pages import Page, make_post

from mldpm.case import Case
from mldpm.fit import table_rows, trials
from mldpm.laboratory import curves, headings, sheet
from mldpm.messages import InputError
from mldpm.report import measurements

CORES = 'test.kind = "compression"'
HEAD = "test,confinement (MPa),peak stress (MPa)\n"
THREE = [("compression", 0, 64), ("compression", 5, 91), ("compression", 25, 172)]


@pytest.fixture(autouse=True)
def tools_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", str(BIN), prepend=":")


def read(content, *columns, case=CORES):
    Path("lab.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return table_rows.read("lab.csv", list(columns), Case("-", text=case))


def peaks(measured):
    """Each test, with its confinement and its peak in MPa."""
    return sorted((one.kind, round(one.confinement / 1e6, 6), round(one.measured / 1e6, 6))
                  for one in measured.targets if one.quantity == "peak_stress")


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    if change:
        change(book)
    book.save("book.xlsx")
    return Path("book.xlsx").read_bytes()


@pytest.mark.parametrize("table, named", [
    ("core,σ3 (MPa),deviator (MPa)\n#1,0,64\n#b,5,91\nc,25,172\n", "lines 2-3"),
    ("core,σ3 (MPa),deviator (MPa)\na,0,64\n# b,1,1\nc,5,91\nd,25,172\n", "line 3"),
    (HEAD + "UCS,,64\n#triaxial,1,1\nTriaxial compression,5,91\nTX-3,25,172\n", "line 3"),
    ("Sigma_3 [MPa];Sigma_1 [MPa]\n0;64\n5;96\n25;197\nAverage;119\n", "line 5"),
    ("S3 (MPa),S1 at failure (MPa),UCS (MPa)\n5,96,64\n25,197,64\n", "counts once"),
    ("σ3 (MPa),σ1 (MPa),σ1-σ3 (MPa),depth (m)\n0,64,64,9\n5,96,,9\n25,,172,9\n,,,9\n", "line 5"),
    ("Pc (MPa),Max. deviator stress (MPa)\n0,64¹\n5,91 (a)\n25,172 ± 8\n* chipped\n", "lines 2-4"),
    ("Cell,Peak\npressure,strength\nMPa,MPa\n0,64\n5,91\n25,172\n", ""),
    ("Conditions,Results,Dynamic\nσ3 (MPa),q (MPa),E (GPa)\n0,64,50\n5,91,50\n25,172,50\n",
     '"Dynamic E (GPa)"'),
    ("Uniaxial tests\ncore,strength (MPa)\na,64\n\nTriaxial tests\nσ3 (MPa),strength (MPa)\n5,91\n25,172\n",
     '"core"'),
    ("core,UCS (MPa)\na,64\nCell pressure: 5 MPa\ncore,q (MPa)\nb,91\nAt 25 MPa confinement\nc,172\n", ":6:"),
    ("core,σ3 (MPa),q (MPa)\n1,2,3\nSD,0,64\nb,5,91\nc,25,172\nMean (n=3),10,109\nCoV (%),9,9\nRate "
     "(MPa/s),1\n",
     "lines 2, 6-7"),
    ("diameter (mm),max load (kN),UCS (MPa)\n50,126,64\n,At 5 MPa\n,core,q (MPa)\n,a,91\n"
     ",Cell pressure (MPa),25\n,b,172\n* failed in tension\n\n,core,Is50 (MPa)\n,c,3\n", "lines 10-11"),
    ("Test type,UCS\nDiameter,50\n\n" + HEAD + "ucs,0,64\ntriaxial,5,91\ntriaxial,25,172\n", "lines 1-2"),
    ("Test,σ3 (MPa),q (MPa),Failure mode\n1,0,64,tension\n2,5,91,tension\n3,25,172,tension\n",
     "Failure mode")])
def test_forms_of_three_cores(table, named):
    measured = read(table)
    assert peaks(measured) == THREE and len(measured.targets) == 3
    assert named in "\n".join(measured.warnings)


@pytest.mark.parametrize("table, cause", [
    *((HEAD + f"compression,5,91\ncompression,{gap},93\n", "lab.csv:3: the confinement .* is missing")
      for gap in ["", "#N/A", "-", "NaN"]),
    ("Cell pressure (MPa),pore pressure (MPa),q (MPa)\n9,2,91\n9,,93\n",
     ":3: the pore pressure .* is missing"),
    ("test,peak stress (MPa)\ntriaxial,91\n", "confinement of this triaxial test is missing"),
    ("Pconf (MPa),q (MPa)\n5,91\n", 'could be in the column "Pconf .MPa.", or be the case\'s 0 MPa'),
    ("σ1 (MPa),E (GPa)\n96,30\n", "includes the confinement"),
    ("σ3 (MPa),σ2 (MPa),σ1 (MPa)\n5,,96\n", "σ2 is missing"),
    (HEAD + "brazilian,,7\n,,8\n", ":3: .* could be brazilian, as above, or compression"),
    ("σ3 (MPa),σ1 (MPa),residual (MPa)\n5,96,40\n", "could include the confinement or not"),
    ("test,UCS (MPa)\nBrazilian,7\n", "could be the peak of the row's own test"),
    ("σ3 (MPa),peak shear stress (MPa)\n5,12\n", "could be direct-shear"),
    ("Point load tests\ncore,strength (MPa)\na,3\n", '"point-load" is not one of the choices'),
    ("σ3 (MPa),σ1 (MPa),strain (%),E (GPa)\n5,96,1,20\n", "or the peaks of many tests"),
    ("dip,q (MPa)\n0,91\n,93\n", "the dip is missing"),
    (HEAD + "UCS,5,91\n", "cannot have an effective confinement"),
    ("σ3 (MPa),UCS (MPa)\n5,91\n", "under this row's confinement, or under none"),
    ("σ3 (MPa),σ1 (MPa),peak stress (MPa)\n5,96,96\n", "could be 96 MPa.* or 91 MPa"),
    ("σ3 (MPa),q (MPa),E (GPa),E (GPa)\n5,91,30,41\n", 'two columns give youngs_modulus.*\n.*"4=ignore"'),
    ("σ3 (kPa);q (kPa)\n5.000;91.000\n", "could be 5 or 5000"),
    ("σ3 (kPa)\tq (kPa)\n500\t91,250\n", "could be 91.25 or 91250"),
    ("σ3(MPa) q(MPa) E(GPa)\n5 91 30\n93 31\n", ":3: there are fewer cells"),
    (HEAD.replace("\n", ",note\n") + 'compression,0,64,"rough\ncompression,5,91,\n', ":2: a quote opens"),
    (HEAD.replace("\n", ",note\n") + 'compression,0,64,"\ncompression,5,91,"\n', ":2: a quote opens"),
    ("σ3 (MPa),failure load (kN)\n5,40\n", "a force needs an area"),
    ("test,diameter (mm),max force (kN)\nBTS,50,9\n", "thickness"),
    ("σ3 (psi),strength (lbf)\n700,9000\n", "lbf, which is a force and no stress"),
    ("strain (%),stress (MPa)\n0,0\n1,50\n", "points of one curve, or the peaks of many tests")])
def test_what_is_missing_or_could_be_read_two_ways_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        read(table)


@pytest.mark.parametrize("heading, name", [
    *((text, "youngs_modulus")
      for text in ["E (GPa)", "E_static [GPa]", "Young’s Modulus, E (GPa)", "E50 (MPa)"]),
    *((text, "poissons_ratio") for text in ["ν", "nu", "v", "Poisson's ratio (ν)", "PR"]),
    *((text, "ucs") for text in ["UCS_MPa", "Uniaxial compressive strength (UCS) (MPa)", "σci (MPa)"]),
    *((text, "brazilian_strength") for text in ["BTS (MPa)", "Indirect tensile strength (psi)"]),
    *((text, "peak_stress")
      for text in ["Triaxial (MPa)", "Deviator at failure (MPa)", "PeakDeviatorStress"]),
    ("sigma_t (MPa)", "tensile_strength"), ("σ₂ (MPa)", "intermediate_confinement"),
    ("Sig1 peak (MPa)", "peak_total_stress"),
    *((text, None) for text in ["e (%)", "V (cm3)", "E dynamic (GPa)", "Strain at failure (%)",
                                "UCS max (MPa)", "Sample"])])
def test_the_words_of_the_trade(heading, name):
    assert getattr(headings.recognise(heading), "name", None) == name


def test_a_row_of_many_strengths_is_many_tests():
    measured = read("σ3 (MPa),q (MPa),E (GPa),ν,Tensile (MPa),UCS (MPa)\n5,91,21,0.2,6,64\n", case="")
    assert peaks(measured) == [("brazilian", 0, 6), *THREE[:2]]
    assert [one.measured for one in measured.targets[:2]] == approx([21e9, 0.2])
    assert peaks(read("Tensile (MPa)\n6\n", "Tensile (MPa)=direct tensile strength")) == [("tension", 0, 6)]
    assert peaks(read("σ3 (MPa),σ1 (MPa)\n-6,0\n0,64\n")) == [THREE[0], ("tension", 0, 6)]


def test_total_stresses_lose_the_whole_cell_pressure():
    measured = read("Pore pressure: 10 MPa\n,σ1 (MPa),σ1 (MPa),Dynamic,\nσ3 (MPa),Peak,Residual,E (GPa),ν\n"
                    "30,130,70,50,0.3\n")
    assert [(one.confinement, one.measured) for one in measured.targets] == [(24e6, 100e6), (24e6, 40e6)]
    Path("curve.csv").write_text("strain (%),σ1 (MPa)\n0,30\n1,60\n2,90\n3,120\n4,130\n")
    assert read("σ3 (MPa),pore pressure (MPa),curve\n30,10,curve.csv\n").targets[0].measured == 100e6


def test_a_column_of_tests_is_known_by_its_cells():
    assert peaks(read("Method,strength (MPa)\nuniaxial,64\nBrazilian disc,6\n")) == [("brazilian", 0, 6),
                                                                                     THREE[0]]


def test_a_force_is_divided_by_its_own_area():
    measured = read("test,diameter (mm),length (mm),peak load (kN)\nUCS,50,100,200\nBTS,50,25,10\n")
    assert [one.measured for one in measured.targets] == approx(
        [200e3 / (math.pi * 0.025**2), 2 * 10e3 / (math.pi * 0.05 * 0.025)])


def test_what_the_table_leaves_out_comes_from_the_case():
    confined = CORES + '\ntest.effective_confinement = "12 MPa"\ntest.drainage = "undrained"'
    measured = read("test,peak stress (MPa)\ncompression,130\nUCS,64\nbrazilian,6\ntension,4\n",
                    case=confined)
    assert peaks(measured) == [("brazilian", 0, 6), THREE[0], ("compression", 12, 130), ("tension", 0, 4)]
    specimens = trials.Bench(Case("-", text=confined), measured.targets, 1).specimens
    assert [specimens[kind]["test.drainage"].plain for kind in ["compression", "brazilian"]] == ["undrained",
                                                                                                 "dry"]


def test_the_written_case_has_the_specimen_that_its_own_test_was_given():
    case = Case("-", text='test.kind = "brazilian"\nspecimen.diameter = "0.4 mm"')
    assert trials.Bench(case, read("BTS (MPa)\n6\n").targets, 1).written.number("specimen.height") == 2e-4


def test_a_workbook_is_read_whole():
    def change(book):
        book["Draft"].sheet_state = "hidden"
        book["Cores"].row_dimensions[7].hidden = True
        for cells in ["A1:B1", "A2:B2", "A5:A6"]:
            book["Cores"].merge_cells(cells)

    content = workbook(change, Draft=[["UCS (MPa)"], [1]], Depths=[["well", "depth"], [1, 900]],
                       Cores=[["UCS"], ["Stress (MPa)"], ["σ3", "σ1"], [0, 64], [5, 96], [None, 98], [9, 9]],
                       Brazilian=[["disc", "strength (MPa)"], ["a", 6]])
    measured = read(content)
    assert peaks(measured) == [("brazilian", 0, 6), *THREE[:2], ("compression", 5, 93)]
    for words in ["[Draft] is a hidden sheet", "[Depths] is not used", "hidden is not used: line 7"]:
        assert words in "\n".join(measured.warnings)
    assert measurements.read(["lab.csv"], [], 1).rows == 4


@pytest.mark.parametrize("cell, cause",
                         [("=A2*5", r'\[Cores\]:3: .*"=A2\*5" is a formula without a saved value'),
                          ("2,500", "could be 2.5 or 2500")])
def test_a_workbooks_cell_without_one_value_is_refused(cell, cause):
    with pytest.raises(InputError, match=cause):
        read(workbook(Cores=[["σ3 (MPa)", "q (MPa)"], [5.5, 91], [cell, 172]]))


@pytest.mark.parametrize("form", ["[h]:mm:ss", "h:mm:ss", "[mm]:ss"])
def test_a_duration_of_days(form):
    def change(book):
        for cell in book["Log"]["A"]:
            cell.number_format = form

    hours = [0, 18, 24, 60]
    rows = [[datetime.timedelta(hours=each), 1] for each in hours]
    Path("log.xlsx").write_bytes(workbook(change, Log=[["time", "pore pressure (MPa)"], *rows]))
    assert measurements.read(["log.xlsx"], [], 1).tables[0].columns["time"] == approx(3600 * np.array(hours))


STRAINS = np.linspace(0, 5e-3, 51)
# A modulus of 20 GPa up to 60 MPa, a rounded peak, and a brittle fall.
STRESSES = np.interp(STRAINS, [0, 3e-3, 4e-3, 4.1e-3, 5e-3], [0, 60e6, 72e6, 20e6, 18e6])


def curve_of(strains, stresses, more="", row=""):
    np.savetxt("curve.csv", np.c_[strains, stresses], delimiter=",", header=f"{more}strain,stress (Pa)",
               comments="")
    measured = read(f"test,curve{',confinement (MPa)' * bool(row)}\ncompression,curve.csv{row}\n")
    return measured.targets[0], "\n".join(measured.warnings)


@pytest.mark.parametrize("rows, stress, strain, named", [
    ([], 0, 0, ""), ([12], 2e8, 0, "line 14"), ([20, 21], -4e7, 0, "lines 22-23"),
    ([20, 22], 2e8, 0, "lines 22, 24"), ([50], 2e8, 0, "line 52"),
    ([12], 0, 0.1, "line 14")])
def test_a_spike_is_left_out_and_a_sharp_peak_is_none(rows, stress, strain, named):
    is_spike = np.isin(np.arange(51), rows)
    target, warnings = curve_of(STRAINS + strain * is_spike, STRESSES + stress * is_spike)
    assert target.curve.x == approx(STRAINS[~is_spike]) and target.curve.y == approx(STRESSES[~is_spike])
    assert warnings == f"curve.csv: a spike is left out: {named}." * bool(named)
    assert not curves.spikes(np.array([0, 30, 60, 110, 40, 30, 28.0])).any()


def test_a_seating_offset_and_a_toe_are_taken_off():
    toe = 1e-3 * np.minimum(STRESSES / 15e6, 1)**0.5
    for strains, offset in [(STRAINS + 2e-3, "0.2 %"), (STRAINS - 1e-3, "-0.1 %"), (STRAINS + toe, "0.1 %")]:
        target, warnings = curve_of(strains, STRESSES)
        assert np.interp(STRAINS, target.curve.x, target.curve.y) == approx(STRESSES, abs=1e3)
        assert f"a seating offset of {offset}" in warnings


def test_a_curves_file_may_give_its_confinement():
    assert curve_of(STRAINS, STRESSES, "Cell pressure: 8 MPa\n")[0].confinement == 8e6
    with pytest.raises(InputError, match="could be the row's 3 MPa, or the 8 MPa in curve.csv"):
        curve_of(STRAINS, STRESSES, "Cell pressure: 8 MPa\n", ",3")


def test_a_table_past_the_limit_is_refused():
    with pytest.raises(InputError, match="more than 1,048,576 lines"):
        read(HEAD + "compression,5,91\n" * sheet.MOST_LINES)


def test_a_dry_run_shows_what_an_ordinary_fit_prints_first():
    Path("rock.toml").write_text('specimen.diameter = "0.15 mm"')
    Path("lab.csv").write_text("σ3 (MPa),σ2 (MPa),E (GPa)\n5,5,21\n5,30,23\n")
    dry = summary("fit", "rock.toml", "lab.csv", "--dry-run")
    assert list(dry["parameters"]) == ["solid.youngs_modulus"] and not list(Path().glob("*.h5"))
    assert [(row["intermediate_confinement"], row["measured"], "simulated" in row)
            for row in dry["rows"]] == [
        (5e6, 21e9, False), (30e6, 23e9, False)]
    shown = run("fit", "rock.toml", "lab.csv", "--dry-run").stdout.decode()
    fitted = run("fit", "rock.toml", "lab.csv")
    assert "lines 2-3" in shown and shown in fitted.stderr
    assert tomllib.loads(fitted.stdout.decode())["solid"]["youngs_modulus"]


def test_the_report_draws_a_shear_boxs_curve_and_no_other_test():
    Path("box.csv").write_text("Displacement (um),Shear stress (MPa),Time (s)\n0,0,0\n1,15,1\n3,24,2\n")
    Path("cores.csv").write_text(HEAD + "triaxial,2.8,91\n")
    result = run("report", make_post("post.h5"), "--compare", "box.csv", "--compare", "cores.csv", "-o",
                 "page.html",
                 "--json")
    assert np.allclose(Page("page.html").curves("direct-shear-stress")[-1], [[0, 1, 3], [0, 15, 24]],
                       atol=0.02)
    assert json.loads(result.stdout)["drawn_points"] == 3
    assert '"Time (s)" is not used' in result.stderr and "cores.csv: no figure" in result.stderr
