"""The table of --compare, in the forms that spreadsheets save and people type."""
import datetime
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

from conftest import ROOT, refused, run
from pages import Page, make_post
from synthetic import MILLIDARCY

from mldpm import messages, units
from mldpm.laboratory import headings
from mldpm.report import measurements as laboratory

PLAIN = "effective_confinement_MPa,displacement_um,permeability_mD\n2.8,16,6.6\n14.5,1250,0.57\n"
GERMAN = "Confinement [MPa];Displacement [µm];Permeability [mD]\r\n2,8;16;6,6\r\n14,5;1.250;5,7E-01\r\n;;\r\n"


def read(content, *options):
    Path("lab.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return laboratory.read(["lab.csv"], list(options), biot_coefficient=0.6)


@pytest.mark.parametrize("content", [
    PLAIN, PLAIN.encode("utf-8-sig"), PLAIN.replace(",", "\t").encode("utf-16"), PLAIN.encode("utf-16-be"),
    PLAIN.replace("\n", "\r"), PLAIN.upper(), PLAIN.replace(",", " , "), PLAIN.replace("1250", '"1,250"'),
    "Shale, batch 2\n\n" + PLAIN + "# checked\n", PLAIN.replace("2.8", '="2.8"'),
    "Sample diameter 25,4 mm\nSample height 50,8 mm\nRate 0,01 mm/min\nDate 3 May 2020\n" + GERMAN,
    GERMAN.encode("cp1252"), GERMAN.upper(), "sep=;\n" + GERMAN.replace("1.250", "1\N{NO-BREAK SPACE}250"),
    "Confinement,Displacement,Permeability\nkPa,mm,D\n2800,0.016,0.0066\n14500,1.25,0.00057\n",
    "confinement,displacement,permeability\n28 bar,16 um,6.6mD\n14.5 MPa,1.25 mm,570 µD\n",
    'Note,Confinement (MPa),Displacement (µm),Permeability (m²)\n"a; b,\nc",2.8,16,6.51369e-15\n'
    "#2,14.5,1250,5.62546×10⁻¹⁶\nTotal,17.3,1266,\n"])
def test_forms_of_one_table(content):
    columns = read(content).tables[0].columns
    assert columns["effective_confinement"] == approx([2.8e6, 14.5e6])
    assert columns["displacement"] == approx([16e-6, 1250e-6])
    assert columns["permeability"] / MILLIDARCY == approx([6.6, 0.57], rel=1e-5)


@pytest.mark.parametrize("content, cause", [
    ("", "two known headings"), (b"PK\x03\x04", "save the sheet as CSV"), (PLAIN.split()[0], "no values"),
    ("Ram,Travel\n1,2\n", 'does not know "Ram", "Travel".\n.*--column'), ("1,2\n3,4\n", "by number"),
    ("strain,stress_MPa\n0.5,1\n2.5,3\n", "too large for a fraction"),
    (PLAIN.replace("_mD", ""), 'lab.csv:2: permeability "6.6" has no unit'),
    (PLAIN.replace("_mD", " (kg)"), "unknown unit"),
    (PLAIN.replace("2.8", "#DIV/0!"), "lab.csv:2: .* not a number"),
    (PLAIN.replace("0.57", "<0.1"), "lab.csv:3: .* not a number"),
    (PLAIN.replace("0.57", "1e999"), "out of range"), (PLAIN.replace(".", ","), "more cells than headings"),
    ("radius_mm;permeability_mD\n12;1,250\n", "could be 1.25 or 1250"),
    ("radius_mm,permeability_mD,permeability_D\n1,2,3\n", "two columns")])
def test_what_cannot_be_read_is_refused(content, cause):
    with pytest.raises(messages.InputError, match=cause):
        read(content)


def test_a_point_goes_only_where_its_conditions_hold():
    table = read("confinement_MPa,diameter_in,permeability_mD\n2.82,1,5\n9.3,1,6\n,1,7\n2.8,2,8\n2.8,,9\n")
    _, chosen = table.points("permeability", "permeability", effective_confinement=2.8e6, radius=12.7e-3)
    assert chosen / MILLIDARCY == approx([5, 9])


def test_points_are_drawn_and_those_without_a_figure_are_reported():
    Path("lab.csv").write_text("Core;Confinement (MPa);Strain (%);Stress (MPa)\nA;2,8;0,5;21\nB;40;1;90\n")
    result = run("report", make_post("post.h5"), "--compare", "lab.csv")
    assert np.ravel(Page(result.stdout).curves("direct-shear-stress")[-1]) == approx([0.5, 21], abs=0.01)
    assert '"Core" is not used' in result.stderr and "of line 3." in result.stderr
    assert "absent.csv" in refused("report", "post.h5", "--compare", "absent.csv")


CURVE = ([0, 1e-3, 2e-3], [0, 60e6, 110e6])


@pytest.mark.parametrize("content, options", [
    ("Axial strain (%),Axial stress (MPa)\n0,0\n0.1,60\n0.2,110\n", []),
    ("Strain (%),Axial stress (MPa)\n0,10\n0.1,70\n0.2,120\n", []),
    ("Confinement (MPa),Strain (%),Axial stress (MPa)\n10,0,10\n10,0.1,70\n10,0.2,120\n", []),
    ("Confinement (MPa),Strain (%),Axial stress (MPa)\n10,0,0\n10,0.1,60\n10,0.2,110\n", []),
    ("σ3 (MPa),ε1 (mm/m),σ1 (MPa)\n10,0,10\n10,1,70\n10,2,120\n40,3,300\n", []),
    ("Cell pressure (bar),Pore pressure (bar),Axial strain (µε),\"Deviator stress, q (N/mm²)\"\n"
     "130,50,0,0\n130,55,1000,60\n130,70,2000,110\n", []),
    ("εa (%)\t(σ1 − σ3) [kN/m2]\n0\t0\n-0,1\t-60000\n-0,2\t-110000\n", []),
    ("Diameter,50,Time,12:00\n" + "Operator,none\n" * 300 + "Strain,Deviatoric stress,Time\n-,MPa,\n"
     "0,0,1:00\n0.001,60,1:01\n0.002,110,1:02\n", []),
    ("e (%),SigD (ksi)\n0,0\n0.1,8.70226\n0.2,15.95415\n", ["SigD (ksi)=differential stress", "1=strain"]),
    ("0,0,7\n0.1,60000,7\n0.2,110000,7\n", ["1=axial strain (%)", "2=stress (kPa)"]),
    ("  0    0\n  0.1  60\n  0.2  110\n", ["1=strain (%)", "2=stress (MPa)"]),
    ("strain,stress_MPa,stress_psi\n0,0,1\n0.001,60,1\n0.002,110,1\n", ["stress_psi=ignore"]),
])
def test_forms_of_one_triaxial_curve_at_10_mpa(content, options):
    found = read(content, *options).points("strain", "stress", effective_confinement=10e6)
    assert np.allclose(found, CURVE, rtol=1e-5, atol=0)


@pytest.mark.parametrize("line", ["Confining pressure: 40 MPa", "Cell pressure (kPa),40000",
                                  "Core 7; σ3 = 40MPa", "Effective confinement,400,bar"])
def test_a_confinement_in_the_preamble_holds_for_all_rows(line):
    table = read(f"{line}\nAxial strain (%),Axial stress (MPa)\n0,40\n0.1,100\n")
    assert table.points("strain", "stress", effective_confinement=40e6)[1] == approx([0, 60e6])
    assert not table.points("strain", "stress", effective_confinement=10e6)[1].size


@pytest.mark.parametrize("axial, radial",
                         [("Effective axial stress", "Effective confinement"), ("σ1'", "σ3'")])
def test_effective_principal_stresses(axial, radial):
    table = read(f"Axial strain (%),{axial} (MPa),{radial} (MPa)\n0,10,10\n0.1,72,10\n")
    assert table.points("strain", "stress", effective_confinement=10e6)[1] == approx([0, 62e6])


@pytest.mark.parametrize("heading, peak, warns", [("Peak axial stress", 156e6, True),
                                                  ("Peak total stress", 146e6, False)])
def test_a_peak_with_or_without_the_confinement(heading, peak, warns):
    table = read(f"Confining pressure (MPa),{heading} (MPa)\n10,156\n")
    assert table.points("effective_confinement", "peak_stress")[1] == approx([peak])
    assert bool(table.warnings()) == warns


def test_an_axial_stress_that_could_be_either_gets_a_warning():
    table = read("Confinement (MPa),Strain (%),Axial stress (MPa)\n10,0.1,70\n10,0.2,120\n")
    assert table.points("strain", "stress", effective_confinement=10e6)[1] == approx([60e6, 110e6])
    assert "taken to include the confinement" in table.warnings()[0]


@pytest.mark.parametrize("times", [
    "23:59:58 23:59:59.5 00:01:00", "2024-02-28T23:59:58 2024-02-28T23:59:59.5 2024-02-29T00:01:00",
    "11:59:58AM 11:59:59.5AM 12:01:00PM"])
def test_clock_times(times):
    content = "Time,Stress (MPa)\n" + "".join(f"{time},1\n" for time in times.split())
    assert read(content).points("time", "stress")[0] == approx([0, 1.5, 62])


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the sample"])
    sheet = book.create_sheet()
    sheet.append(["Time", "Strain", "Differential stress (MPa)"])
    for minute, (strain, stress) in enumerate(zip(*CURVE)):
        sheet.append([datetime.datetime(2024, 1, 2, 3, minute), strain, stress / 1e6])
        sheet.cell(sheet.max_row, 2).number_format = "0.00%"
    book.save("lab.xlsx")
    table = read(Path("lab.xlsx").read_bytes())
    assert np.allclose(table.points("strain", "stress"), CURVE)
    assert table.points("time", "stress")[0] == approx([0, 60, 120])


def test_every_label_that_the_report_prints_is_a_known_heading():
    source = "".join(path.read_text() for path in (ROOT / "libs/python").rglob("*.py"))
    quantities = re.findall(r'Quantity\("(\w+)", "([^"]+)", "([^"]+)"\)', source)
    measurable = [entry for entry in quantities if entry[0] in headings.MEASURES]
    assert len(measurable) > 15
    for name, label, unit in measurable:
        column = headings.recognise(f"{label} ({unit})")
        assert column.name == name
        assert headings.unit_size(name, column.unit) == approx(units.size_of(unit), rel=1e-9, abs=0)
    assert not [label for label in re.findall(r'\.called\("([^"]+)"', source)
                if not headings.recognise(label)]


def test_several_files_and_a_log_as_a_line():
    Path("log.txt").write_text("".join(f"{k / 10}\t{k}\n" for k in range(30)))
    Path("$few$.csv").write_text("Stress (MPa),Strain (%)\n5,1\n6,2\n")
    options = [make_post("post.h5"), "--compare", "log.txt", "--compare", "$few$.csv", "-o", "page.html",
               "--column", "1=strain (%)", "--column", "2=stress (MPa)"]
    assert json.loads(run("report", *options, "--json").stdout)["drawn_points"] == 32
    log, few = Page(Path("page.html").read_bytes()).curves("direct-shear-stress")[-2:]
    assert np.allclose(few, [[1, 2], [5, 6]], atol=0.01) and np.allclose(log[1], 10 * log[0], atol=0.01)
    assert "fits no column" in refused("report", *options, "--column", "Load=stress")


@pytest.mark.parametrize("name, options, x, y, count, largest", [
    ("sample_triaxial_1.csv",
     ["axial_stress=axial stress (MPa)", "confining_pressure=confining pressure (MPa)"],
     "strain", "stress", 21, 44.2e6),
    ("cd_100kpa.csv", ["1=strain (%)", "3=stress (kPa)"], "strain", "stress", 28, 60e3),
    ("Permeability data Pp 250-750 psi.txt", [], "effective_confinement", "permeability", 12,
     86.818756e-6 * MILLIDARCY),
    ("TRIAX10m.xls.xlsx", ["Axial Strain=strain (%)", "Deviator Stress=stress (kPa)"], "strain", "stress",
     1268,
     None),
])
def test_files_as_laboratories_publish_them(reference, name, options, x, y, count, largest):
    content = (reference / "laboratory" / name).read_bytes()
    if options:
        with pytest.raises(messages.InputError, match="--column"):
            read(content)
    _, values = read(content, *options).points(x, y)
    assert len(values) == count and (largest is None or values.max() == approx(largest, rel=1e-9, abs=0))
