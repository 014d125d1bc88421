"""Cavitation, gas, fluids from tables, and a matrix that feels the stress."""
import math
import tomllib
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import refused, run, summary
from mldpm.units import to_si
from pipeline import BIOT_COEFFICIENT, PERMEABILITY, make_lattice, sets, simulate, within

FLUIDS = Path(__file__).parents[2] / "data" / "fluids"
ATMOSPHERE = 101325
VAPOUR = 3200 - ATMOSPHERE
GAS_VISCOSITY = 1.8e-5


def frame_pressures(path):
    with h5py.File(path) as file:
        return np.concatenate([frame["pressure"][()] for frame in file["frames"].values()])


@pytest.fixture(scope="module")
def plug(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("plug"),
                        *sets(specimen__diameter="0.15mm", test__kind="hydrostatic"))


def steady(plug, inlet, outlet, **keys):
    result = simulate(plug, *sets(test__inlet_pressure=f"{inlet}Pa", test__outlet_pressure=f"{outlet}Pa",
                                  stage='[{duration="1 min"}]', **keys))
    assert result.run["mass_error"] < 1e-6
    return result


def test_an_undrained_core_stops_at_the_vapour_pressure_and_has_the_drained_strength(tmp_path):
    core = make_lattice(tmp_path,
                        *sets(specimen__diameter="0.15mm", test__kind="compression", test__ends="sliding"))
    wet = simulate(core, *sets(test__drainage="undrained", test__effective_confinement="10MPa",
                               test__inlet_pressure="5MPa", test__outlet_pressure="5MPa"))
    assert wet.post["peak_passed"] and wet.run["mass_error"] < 1e-6
    within("the lowest pressure", frame_pressures(wet.path).min(), VAPOUR, 1e-9)
    peak = wet.history["force"].argmax()
    within("the mean pressure at the peak", wet.history["mean_pressure"][peak], VAPOUR, 0.1e6, relative=False)
    effective = 10e6 + BIOT_COEFFICIENT * (5e6 - VAPOUR)
    drained = simulate(core, *sets(test__effective_confinement=f"{effective}Pa"))
    within("the strength", wet.post["peak_stress"], drained.post["peak_stress"], 0.05)


def test_the_tip_of_a_driven_crack_cavitates(tmp_path):
    ring = make_lattice(tmp_path, *sets(specimen__shape="hollow-cylinder", specimen__diameter="0.25mm",
                                        specimen__height="0.1mm", test__kind="injection"))
    result = simulate(ring, *sets(test__effective_confinement="2MPa", test__outlet_pressure="1MPa",
                                  output__frames=30))
    within("the lowest pressure", frame_pressures(result.path).min(), VAPOUR, 1e-9)
    assert result.run["mass_error"] < 1e-6 and "warning" not in result.messages


@pytest.mark.parametrize("ratio, slip", [(1.5, 0), (50, 0), (50, 1e6), (5, 3e6)])
def test_steady_gas_follows_the_law_of_squares_with_klinkenbergs_term(plug, ratio, slip):
    inlet = ratio * ATMOSPHERE
    result = steady(plug, inlet - ATMOSPHERE, 0, fluid__phase="gas", pores__klinkenberg_pressure=f"{slip}Pa")
    apparent = PERMEABILITY * (1 + 2 * slip / (inlet + ATMOSPHERE))
    discharge = (apparent * result.run["flow_area"] * (inlet**2 - ATMOSPHERE**2)
                 / (2 * GAS_VISCOSITY * result.run["height"] * ATMOSPHERE))
    within("the discharge at one atmosphere", result.history["outflow"][-1], discharge, 0.01)
    within("the apparent permeability", result.post["last"]["apparent_permeability"], apparent, 0.01)
    within("the liquid's permeability", result.post["last"]["permeability"], PERMEABILITY, 1e-4)


def ideal_rows():
    return [(float(pressure), float(pressure) * 1.1e-5, GAS_VISCOSITY)
            for pressure in np.geomspace(5e4, 1e7, 12)]


def test_a_table_of_an_ideal_gas_is_that_gas_and_travels_in_the_files(plug):
    table = Path("ideal.csv")
    table.write_text("pressure,density,viscosity\n" + "".join(f"{p},{d},{v}\n" for p, d, v in ideal_rows()))
    slip = {"pores__klinkenberg_pressure": "1MPa"}
    tabled = steady(plug, 5e6, 0, fluid__table=table, **slip)
    ideal = steady(plug, 5e6, 0, fluid__phase="gas", **slip)
    within("the discharge", tabled.history["outflow"][-1], ideal.history["outflow"][-1], 1e-4)
    assert "is an input" in refused("run", plug, *sets(fluid__table=table), "-o", table)
    table.unlink()
    assert summary("post", tabled.path) == tabled.post


@pytest.mark.parametrize("name", ["nitrogen", "methane", "co2"])
def test_a_real_gas_flows_by_its_pseudo_pressure(plug, name):
    pressure, density, viscosity = np.loadtxt(FLUIDS / f"{name}.csv", delimiter=",",
                                              skiprows=2).T * [[1e6], [1], [1e-6]]
    between = np.linspace(2e6, 15e6, 20001) + ATMOSPHERE
    drive = np.interp(between, pressure, density / viscosity).mean() * 13e6 / np.interp(ATMOSPHERE, pressure,
                                                                                        density)
    result = steady(plug, 15e6, 2e6, fluid__table=FLUIDS / f"{name}.csv", test__effective_confinement="5MPa")
    within("the discharge", result.history["outflow"][-1],
           PERMEABILITY * result.run["flow_area"] * drive / result.run["height"], 0.01)


def test_carbon_dioxide_that_boils_inside_the_specimen_keeps_its_mass(plug):
    # NIST's layout, with round figures for 20 C: the vapour and the liquid share one pressure.
    rows = [(0.1, 1.8, 14.7), (3, 66, 15.2), (5.7, 194, 18), (5.7, 773, 66), (10, 856, 81)]
    Path("boiling.txt").write_text("Temperature (C)\tPressure (MPa)\tDensity (kg/m3)\tVolume "
                                   "(m3/kg)\tViscosity (uPa*s)\tPhase\n"
                                   + "".join(f"20\t{p}\t{d}\t{1 / d}\t{v}\tvapor\n" for p, d, v in rows))
    result = simulate(plug, *sets(fluid__table="boiling.txt", test__inlet_pressure="3MPa",
                                  test__outlet_pressure="3MPa",
                                  test__effective_confinement="5MPa",
                                  stage='[{inlet_pressure="9 MPa", duration="2 s"}, {duration="10 min"}]'))
    assert result.run["mass_error"] < 1e-6
    within("the apparent permeability", result.post["last"]["apparent_permeability"], PERMEABILITY, 0.01)


@pytest.mark.parametrize("heading, row, encoding", [
    ("P,Dmass,V", "{pa},{rho},{mu}", "ascii"),
    ('"Pressure [bar]";"Density [g/cm3]";"Viscosity [µPa·s]"', "{bar};{cc};{micro}", "utf-16"),
    ("Viscosity (cP),T (K),Pressure (bara),rho (kg/m^3),", "{cp},300,{bar},{rho},", "utf-8-sig")])
def test_a_table_as_people_save_it(heading, row, encoding):
    lines = [row.format(pa=p, bar=p / 1e5, rho=d, cc=d / 1e3, mu=v, micro=v * 1e6, cp=v * 1e3) for p, d,
             v in ideal_rows()]
    text = "\r\n".join(["My gas", heading, *reversed(lines), "", ""])
    Path("gas.csv").write_bytes((text.replace(".", ",") if ";" in row else text).encode(encoding))
    run("gen", *sets(specimen__diameter="0.15mm", fluid__table="gas.csv"), "-o", "mesh.h5")
    with h5py.File("mesh.h5") as file:
        fluid = tomllib.loads(file.attrs["resolved_case"])["fluid"]
    columns = [to_si(fluid[key]) for key in ("pressures", "densities", "viscosities")]
    assert np.allclose(np.transpose(columns), ideal_rows(), rtol=1e-12, atol=0)


@pytest.mark.parametrize("text, words", [
    ("p (MPa),density,viscosity\n1,11,2e-5\n9,99,2e-5\n", "covers only 1 to 9 MPa"),
    ("pressure,density,viscosity\n0.1,1,2e-5\n9,99,2e-5\n", "check its units"),
    ("p (MPa),density,viscosity\n0.1,1,18\n9,99,20\n", "unit in the heading"),
    ("p (MPa),density,viscosity\n0.1,1,0.018\n9,99,0.02\n", "unit in the heading"),
    ("p (MPa),density,viscosity\n0.1,1,2e-5\n#N/A,50,2e-5\n9,99,2e-5\n", "gas.csv:3: the pressure"),
    ("p (MPa),density (mol/l),viscosity\n0.1,1,2e-5\n9,99,2e-5\n", "densities by mass"),
    ("p (MPa),density,viscosity\n0.1,1,2e-5\n5,50,2e-5\n9,40,2e-5\n", "both must rise"),
    ("p (MPa),density,viscosity\n0.1,1,2e-5\n9,,2e-5\n", "gas.csv:3: the density"),
    ("p (MPa),density,viscosity\n0,1,1,2e-5\n9,99,2e-5\n", "4 cells under 3 headings"),
    ("p (MPa),density\n0.1,1\n9,99\n", "no line has headings")])
def test_a_table_that_cannot_serve_is_refused(text, words):
    Path("gas.csv").write_text(text)
    assert words in refused("gen", *sets(fluid__table="gas.csv"), "-o", "mesh.h5")


def test_a_table_of_a_liquid_does_not_slip(plug):
    Path("water.csv").write_text("p (MPa),density,viscosity\n0.1,1000,1e-3\n10,1004.5,1e-3\n")
    result = steady(plug, 2e6, 1e6, fluid__table="water.csv", pores__klinkenberg_pressure="2MPa")
    within("the apparent permeability", result.post["last"]["apparent_permeability"], PERMEABILITY, 0.01)
    assert "does not slip" in result.messages


def test_a_pressure_that_leaves_the_table_during_the_run_is_an_error(plug):
    Path("water.csv").write_text("p (MPa),density,viscosity\n0.1,1000,1e-3\n2,1001,1e-3\n")
    message = refused("run", plug, *sets(fluid__table="water.csv", test__drainage="undrained",
                                         test__load="30MPa"), "-o", "run.h5")
    assert "a pore pressure in the run" in message and "0.1 to 2 MPa" in message


@pytest.mark.parametrize("keys", [{}, {"test__drainage": "dry"},
                                  {"solid__youngs_modulus": "20GPa", "solid__poissons_ratio": 0.3}])
def test_the_matrix_loses_permeability_with_the_effective_stress(plug, keys):
    stresses = [5e6, 40e6, 100e6]
    result = simulate(plug, *sets(pores__stress_sensitivity="0.02 1/MPa", test__inlet_pressure="11MPa",
                                  test__outlet_pressure="10MPa",
                                  stage='[{effective_confinement=["5 MPa", "40 MPa", "100 MPa"]}, '
                                  '{duration="1 min"}]', **keys))
    within("the intact permeability", result.post["intact_permeability"], PERMEABILITY, 1e-4)
    for stage, stress in zip(result.post["stages"], stresses):
        within(f"the permeability at {stress / 1e6:g} MPa", stage["permeability"],
               PERMEABILITY * math.exp(-2e-8 * stress), 0.02)
    if "test__drainage" not in keys:
        within("the apparent one", result.post["last"]["apparent_permeability"], PERMEABILITY * math.exp(-2),
               0.02)
        assert result.run["mass_error"] < 1e-6
