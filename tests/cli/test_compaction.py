"""Pore collapse and fading friction through the tools. test_against_oas.py holds them to another code."""
import pytest

from conftest import datasets, refused, run
from pipeline import BIOT_COEFFICIENT, BIOT_MODULUS, BULK_MODULUS, make_lattice, simulate, within

YIELD = 150e6
POROUS = {"solid.compressive_yield_strength": "150MPa"}
SQUEEZE = {"test.kind": "hydrostatic", "test.drainage": "dry", "test.load": "300MPa",
           "solver.kinematics": "small-strain"}
# The closed forms assume uniform strain, and even an elastic lattice is 7 % softer than that. Without
# collapse the loss of volume would be 43 % less.
TOLERANCE = 0.1
COMPACTION = (YIELD + (300e6 - YIELD) / 0.4) / BULK_MODULUS


def compaction(result):
    return -(result.history["axial_strain"] + 2 * result.history["lateral_strain"])[-1]


@pytest.mark.parametrize("densification", [1, 4])
def test_a_specimen_follows_its_facets_curve(small_lattice, densification):
    result = simulate(small_lattice, SQUEEZE, POROUS, {"solid.densification_ratio": densification})
    within("loss of volume", compaction(result), COMPACTION, TOLERANCE)
    within("energy balance", result.run["energy_error"], 0, 0.01, relative=False)


def test_layers_compact_by_their_own_keys(small_lattice):
    def layers(thickness):
        return compaction(simulate(small_lattice, SQUEEZE, {
            "bedding.spacing": "0.1mm", "bedding.thickness": thickness,
            "bedding.compressive_yield_strength": "150MPa"}))

    within("layers that fill the rock", layers("0.1mm"), COMPACTION, TOLERANCE)
    assert 1.2 * 300e6 / BULK_MODULUS < layers("0.05mm") < 0.9 * COMPACTION


def test_collapsing_pores_squeeze_their_water(small_lattice):
    result = simulate(small_lattice, SQUEEZE, {"test.drainage": "undrained", "test.load": "40MPa",
                                               "solid.compressive_yield_strength": "15MPa"})
    # The skeleton bears 15 MPa + 0.4 (K v - 15 MPa), and the water b^2 M v.
    # Without collapse p would be 24 MPa.
    loss = (40e6 - 0.6 * 15e6) / (0.4 * BULK_MODULUS + BIOT_COEFFICIENT ** 2 * BIOT_MODULUS)
    pressure = result.history["mean_pressure"][-1]
    within("pore pressure", pressure, BIOT_COEFFICIENT * BIOT_MODULUS * loss, TOLERANCE)
    within("energy balance", result.run["energy_error"], 0, 0.01, relative=False)


def test_fading_friction_alone_weakens_a_confined_specimen(small_lattice):
    triaxial = {"test.kind": "compression", "test.drainage": "dry", "test.effective_confinement": "50MPa",
                "test.displacement": "2um"}
    constant, far, near = (simulate(small_lattice, triaxial, change).post["peak_force"] for change in (
        {}, {"solid.transitional_stress": "1e9MPa"}, {"solid.transitional_stress": "100MPa"}))
    within("with a transition out of reach", far, constant, 0.005)
    assert near < 0.9 * constant


def test_threads_do_not_change_a_bit(tmp_path):
    lattice = make_lattice(tmp_path, {"specimen.diameter": "0.25mm"})
    for threads in (1, 2):
        run("run", lattice, SQUEEZE, POROUS, {"solid.transitional_stress": "600MPa", "solver.steps": 100},
            "-o", f"{threads}.h5", "--threads", threads)
    assert datasets("1.h5") == datasets("2.h5")


@pytest.mark.parametrize("change, words", [
    ({"solid.densification_ratio": 2}, "does nothing without solid.compressive_yield_strength"),
    ({"solid.asymptotic_friction": 0.1}, "does nothing without solid.transitional_stress"),
    ({"bedding.spacing": "1mm", "bedding.thickness": "1mm", "bedding.deviatoric_damage": 1},
     "does nothing without bedding.1.compressive_yield_strength"),
    ({**POROUS, "solid.final_hardening_ratio": 0.5}, "exceeds the default solid.initial_hardening_ratio"),
    ({"solid.transitional_stress": "1GPa", "solid.asymptotic_friction": 0.3},
     "exceeds the default solid.friction"),
])
def test_keys_that_make_no_sense_are_refused(change, words):
    assert words in refused("gen", change, "--print-case")
