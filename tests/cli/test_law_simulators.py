"""The exported law in the simulators that it is written for: OPM Flow runs it, and GEOS's schema takes it."""
import os
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from conftest import REFERENCE, run

import mldpm

NORMAL_STRESS, SPACING, SLIP = 40e6, 0.5, 10e-6
# A row of cells with a well at each end. They are wide, since Flow's wells lose accuracy at tiny rates.
CELLS, LENGTH, WIDTH, VISCOSITY, PRESSURE_DROP = 11, 1.0, 1000.0, 1e-3, 10e5
MILLIDARCY, CENTIPOISE = 9.869233e-16, 1e-3
# Each system's units of pressure, length, liquid volume and time, in SI.
UNITS = {"METRIC": (1e5, 1, 1, 86400), "FIELD": (6894.757293, 0.3048, 0.158987295, 86400),
         "LAB": (101325, 0.01, 1e-6, 3600)}
# The oil cannot move, and the wells' connections are so open that each well's cell has the well's pressure.
DECK = """\
RUNSPEC
DIMENS
 {cells} 1 1 /
OIL
WATER
{units}
ROCKCOMP
 REVERS 1 /
TABDIMS
 1 1 20 {nodes} /
WELLDIMS
 2 1 1 2 /
UNIFOUT
START
 1 JAN 2020 /
GRID
DX
 {cells}*{length} /
DY
 {cells}*{width} /
DZ
 {cells}*{width} /
TOPS
 {cells}*0 /
PERMX
 {cells}*{permeability} /
PERMY
 {cells}*{permeability} /
PERMZ
 {cells}*{permeability} /
PORO
 {cells}*{porosity} /
PROPS
INCLUDE
 'rock.inc' /
PVTW
 {low} 1 1e-9 {centipoise} 0 /
PVCDO
 {low} 1 1e-9 {centipoise} 0 /
DENSITY
 1 1 1 /
SWOF
 0 0 1 0
 1 1 0 0 /
SOLUTION
PRESSURE
 {cells}*{low} /
SWAT
 {cells}*1 /
SUMMARY
FWPR
FWIR
SCHEDULE
WELSPECS
 IN G 1 1 1* WATER /
 OUT G {cells} 1 1* WATER /
/
COMPDAT
 IN 1 1 1 1 OPEN 1* {connection} /
 OUT {cells} 1 1 1 OPEN 1* {connection} /
/
WCONINJE
 IN WATER OPEN BHP 2* {high} /
/
WCONPROD
 OUT OPEN BHP 5* {low} /
/
TSTEP
 5*{step} /
END
"""


@pytest.fixture(scope="module")
def post(small_lattice):
    stages = '[{slip_past_peak=["5 um", "10 um"]}, {effective_confinement=["15 MPa", "30 MPa"]}]'
    folder = small_lattice.parent
    run("run", small_lattice, {"stage": stages}, "-o", folder / "closure-run.h5")
    run("post", folder / "closure-run.h5", "-o", folder / "closure-post.h5")
    return folder / "closure-post.h5"


def export(post, *options):
    run("scale", post, "-o", "scale.h5", "--slip", f"{SLIP}m", *options)
    return mldpm.read("scale.h5")


def steady_rates(units, pressure):
    """Flow's injection and production in m3/s about a pore pressure, in the deck that rock.inc asks for."""
    comment = " ".join(re.findall(r"(?m)^-- (.*)", Path("rock.inc").read_text()))
    permeability, porosity = re.search(r"permeability of (\S+) mD .*?porosity of (\S+\d)", comment).groups()
    per_pressure, per_length, per_volume, per_time = UNITS[units]
    between_cells = float(permeability) * MILLIDARCY * WIDTH**2 / LENGTH
    Path("ROW.DATA").write_text(DECK.format(
        cells=CELLS, units=units, nodes=re.search(r"(\d+) pressure nodes", comment)[1],
        length=LENGTH / per_length, width=WIDTH / per_length, permeability=permeability, porosity=porosity,
        low=(pressure - PRESSURE_DROP / 2) / per_pressure, high=(pressure + PRESSURE_DROP / 2) / per_pressure,
        connection=1e3 * between_cells * per_pressure * per_time / (CENTIPOISE * per_volume),
        centipoise=VISCOSITY / CENTIPOISE, step=86400 / per_time))
    done = subprocess.run(["flow", "ROW.DATA", "--threads-per-process=1"], capture_output=True, text=True,
                          timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    table = subprocess.check_output(["summary", "ROW", "FWIR", "FWPR"], text=True)
    return np.array(table.split()[-2:], dtype=float) * per_volume / per_time


@pytest.mark.long
@pytest.mark.skipif(not (shutil.which("flow") and shutil.which("summary")),
                    reason="needs OPM Flow: libopm-simulators-bin and libopm-common-bin")
@pytest.mark.parametrize("units", UNITS)
def test_opm_flow_has_the_steady_rate_of_the_law_at_two_pressures(post, units):
    scale = export(post, "--rocktab", "rock.inc", "--deck-units", units,
                   "--normal-stress", f"{NORMAL_STRESS}Pa", "--fracture-spacing", f"{SPACING}m")
    expected = {}
    for pressure in [12e6, 35e6]:
        permeability = (scale.case["pores"]["permeability"]
                        + scale.fracture_law.transmissivity(SLIP, NORMAL_STRESS - pressure) / SPACING)
        expected[pressure] = permeability * WIDTH**2 * PRESSURE_DROP / (VISCOSITY * LENGTH * (CELLS - 1))
        rates = steady_rates(units, pressure)
        print(f"{units}, {pressure:g} Pa: Flow {rates} m3/s, by hand {expected[pressure]:.6g} m3/s")
        assert rates == approx(expected[pressure], rel=0.05, abs=0)
    assert expected[35e6] > 1.25 * expected[12e6], "or else a Flow that ignored the table could pass"


def test_geos_formula_with_our_attributes_gives_our_values(post):
    answer = export(post, "--geos", "fracture.xml").summary["fracture_law"]["answer"]
    problem = ElementTree.parse("fracture.xml")
    model = problem.find("Constitutive/WillisRichardsPermeability")
    a0, tan_psi, sigma90 = (float(model.get(name))
                            for name in ["maxFracAperture", "dilationCoefficient", "refClosureStress"])
    stresses, apertures = (np.array(problem.find("Functions/TableFunction").get(name).strip("{}").split(","),
                                    dtype=float) for name in ["coordinates", "values"])
    assert len(answer) == 3 and np.all(np.diff(stresses) > 0)
    for row in answer:
        ours, stress = approx(row["hydraulic_aperture"], rel=1e-7, abs=0), row["effective_stress"]
        assert (a0 + SLIP * tan_psi) / (1 + 9 * stress / sigma90) == ours
        assert np.interp(stress, stresses, apertures) == ours


@pytest.mark.skipif(not shutil.which("xmllint"), reason="needs xmllint, of libxml2-utils")
def test_the_xml_is_valid_against_the_schema_of_geos(request):
    schema = os.environ.get("MLDPM_GEOS_SCHEMA") or (REFERENCE and REFERENCE / "geos/schema.xsd")
    if not schema or not ("MLDPM_GEOS_SCHEMA" in os.environ or schema.exists()):
        pytest.skip("needs GEOS's schema.xsd, as MLDPM_GEOS_SCHEMA or as geos/schema.xsd in MLDPM_REFERENCE")

    def validate(name):
        return subprocess.run(["xmllint", "--noout", "--nonet", "--schema", schema, name],
                              capture_output=True, text=True)

    export(request.getfixturevalue("post"), "--geos", "fracture.xml")
    assert (done := validate("fracture.xml")).returncode == 0, done.stderr
    Path("wrong.xml").write_text(Path("fracture.xml").read_text().replace("refClosureStress=", "closure="))
    assert "refClosureStress" in validate("wrong.xml").stderr
