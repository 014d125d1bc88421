"""Terzaghi's consolidation, with the lattice's own modulus and permeability."""
import numpy as np
import pytest

from pipeline import (BIOT_COEFFICIENT, BIOT_MODULUS, BULK_MODULUS, VISCOSITY, make_lattice, simulate, within)

LOAD = {"test.kind": "consolidation", "test.load": "1MPa"}
SHAPES = {
    "cylinder": {"specimen.diameter": "0.2mm", "specimen.height": "0.3mm"},
    "box": {"specimen.shape": "box", "specimen.size": "[0.15mm,0.15mm,0.3mm]"},
}


def mean_pressure_series(time_factor):
    odd = np.arange(1, 4000, 2)[:, None] * np.pi / 2
    return np.sum(2 / odd ** 2 * np.exp(-odd ** 2 * time_factor), axis=0)


@pytest.mark.parametrize("shape, scheme, biot_modulus", [
    ("cylinder", "backward-euler", BIOT_MODULUS),
    ("box", "crank-nicolson", BIOT_MODULUS),
    ("box", "backward-euler", 5.6 * BULK_MODULUS / BIOT_COEFFICIENT ** 2),
])
def test_terzaghi(tmp_path, shape, scheme, biot_modulus):
    lattice = make_lattice(tmp_path, SHAPES[shape])
    # With b = 0 the water carries nothing, so the first row is the drained state.
    drained = simulate(lattice, LOAD, {"pores.biot_coefficient": 0, "solver.flow_steps": 1})
    modulus = -1e6 / drained.history["axial_strain"][0]
    result = simulate(lattice, LOAD, {"solver.flow_scheme": scheme,
                                      "pores.biot_modulus": f"{biot_modulus}Pa"})

    storage = 1 / biot_modulus + BIOT_COEFFICIENT ** 2 / modulus
    diffusivity = result.post["intact_permeability"] / VISCOSITY / storage
    pressure = result.history["mean_pressure"]
    expected = mean_pressure_series(diffusivity * result.history["time"] / 0.3e-3 ** 2)
    assert expected[-1] < 0.15
    within("mean pressure", np.max(np.abs(pressure / pressure[0] - expected)), 0, 0.03, relative=False)
    within("fluid balance", result.run["mass_error"], 0, 0.01, relative=False)
