"""The total confinement, which holds while the pore pressures change."""
import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import datasets, refused, run
from pipeline import BIOT_COEFFICIENT, make_lattice, simulate, within

SHORT = {"test.kind": "compression", "test.displacement": "0.01um", "solver.steps": 100}
TOTAL = {"test.confining_pressure": "10MPa", "test.inlet_pressure": "6MPa", "test.outlet_pressure": "2MPa"}


def stages(*tables):
    return {"stage": "[" + ",".join("{" + table + "}" for table in tables) + "]"}


def at_stage_ends(result, column):
    history = result.history
    return [history[column][history["stage"] == stage][-1] for stage in np.unique(history["stage"])]


def write_resolved_case(result):
    with h5py.File(result.path) as file, open("resolved.toml", "w") as case:
        case.write(file.attrs["resolved_case"])
    return "--case=resolved.toml"


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("confining"), {"specimen.diameter": "0.2mm"})


@pytest.mark.parametrize("drainage, pore_pressure", [("drained", 4e6), ("undrained", 4e6), ("dry", 0)])
def test_it_is_the_effective_confinement_plus_the_pores_share(lattice, drainage, pore_pressure):
    result = simulate(lattice, SHORT, TOTAL, {"test.drainage": drainage})
    assert result.history["effective_confinement"] == approx(10e6 - BIOT_COEFFICIENT * pore_pressure)


def test_injection_starts_at_the_outlet_pressure(tmp_path):
    tube = make_lattice(tmp_path, {"specimen.shape": "hollow-cylinder", "specimen.diameter": "0.25mm",
                                   "specimen.bore_diameter": "0.08mm", "specimen.height": "0.1mm"})
    result = simulate(tube, {"test.kind": "injection", "test.confining_pressure": "10MPa",
                             "test.outlet_pressure": "2MPa", "test.duration": "1us", "solver.steps": 100})
    assert result.history["effective_confinement"] == approx(10e6 - BIOT_COEFFICIENT * 2e6)


def test_it_holds_until_a_stage_names_the_effective_one(lattice):
    result = simulate(lattice, TOTAL, {"test.kind": "compression", "solver.steps": 600},
                      stages("inlet_pressure=10MPa", "effective_confinement=5MPa", "inlet_pressure=2MPa",
                             "confining_pressure=[8MPa,9MPa]", "outlet_pressure=8MPa"))
    b = BIOT_COEFFICIENT
    assert at_stage_ends(result, "effective_confinement") == approx(
        1e6 * np.array([10 - b * 6, 5, 5, 8 - b * 2, 9 - b * 2, 9 - b * 5]))


def test_a_rise_of_pore_pressure_swells_the_rock(lattice):
    result = simulate(lattice, {"test.kind": "hydrostatic", "test.confining_pressure": "10MPa"},
                      {"solid.youngs_modulus": "36GPa", "solid.poissons_ratio": 0.2},
                      stages("inlet_pressure=5MPa,outlet_pressure=5MPa,duration=1h"))
    within("strain", result.history["axial_strain"][-1], BIOT_COEFFICIENT * 5e6 / (3 * 20e9), 0.02)


def test_a_dry_stage_can_change_it(lattice):
    result = simulate(lattice, {"test.kind": "hydrostatic", "test.drainage": "dry", "solver.steps": 200},
                      stages("confining_pressure=3MPa"))
    assert result.history["effective_confinement"][-1] == approx(3e6)


def test_the_resolved_case_gives_the_same_run(lattice):
    first = simulate(lattice, SHORT, TOTAL)
    assert datasets(simulate(lattice, write_resolved_case(first)).path) == datasets(first.path)


@pytest.mark.parametrize("change, effective", [
    ({"test.effective_confinement": "3MPa"}, 3e6),
    ({"test.confining_pressure": "20MPa"}, 20e6 - BIOT_COEFFICIENT * 4e6),
    ({"test.inlet_pressure": "8MPa"}, 10e6 - BIOT_COEFFICIENT * 5e6),
    ({"pores.biot_coefficient": 1}, 6e6),
    ({"test.drainage": "dry"}, 10e6)])
def test_a_later_layer_replaces_what_it_contradicts(lattice, change, effective):
    case = write_resolved_case(simulate(lattice, SHORT, TOTAL))
    assert simulate(lattice, case, change).history["effective_confinement"] == approx(effective)


def test_a_later_layer_replaces_a_stages_confinement(lattice):
    with open("case.toml", "w") as case:
        case.write('[test]\nkind = "hydrostatic"\n[[stage]]\nconfining_pressure = "3 MPa"\n')
    run("run", lattice, "--case=case.toml", {"stage.1.effective_confinement": "2MPa", "solver.steps": 200},
        "-o", "run.h5")
    with h5py.File("run.h5") as file:
        assert file["history/effective_confinement"][-1] == approx(2e6)


@pytest.mark.parametrize("case, words", [
    ({"test.effective_confinement": "10MPa"}, "Give only one"),
    ({"test.confining_pressure": "1MPa"}, "would be negative"),
    (stages("duration=1s", "inlet_pressure=40MPa"), "stage 2: the confining_pressure of 10 MPa"),
    (stages("confining_pressure=5MPa,effective_confinement=5MPa"), "cannot go with"),
    ({"test.kind": "hydrostatic", **stages("confining_pressure=5MPa,stress=5MPa")}, "one pressure"),
    ({"test.wall": "rigid", **stages("confining_pressure=5MPa")}, "rigid"),
    ({"test.kind": "brazilian"}, "test.confining_pressure")])
def test_what_cannot_be_is_refused(lattice, case, words):
    assert words in refused("run", lattice, {"test.kind": "compression", **TOTAL, **case}, "-o", "run.h5")
