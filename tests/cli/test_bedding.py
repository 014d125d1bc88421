"""Layered rock: its permeability along and across the layers, and its agreement with a uniform rock."""
import pytest

from conftest import ROOT, datasets
from pipeline import make_lattice, simulate, within

INTACT = {"test.kind": "hydrostatic", "test.load": "1kPa", "solver.steps": 2, "solver.flow_steps": 1}


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("cube"), {"specimen.shape": "box"})


@pytest.mark.parametrize("contrast", [10, 0.1])
@pytest.mark.parametrize("dip", [0, 90])
def test_permeability_along_and_across_the_layers(cube, dip, contrast):
    host = simulate(cube, INTACT).post["intact_permeability"]
    layers = {"bedding.dip": dip, "bedding.spacing": "250um", "bedding.thickness": "100um",
              "bedding.permeability": f"{contrast * 1e-20}m2"}
    share = 0.4
    mean = 1 - share + share * contrast if dip == 90 else 1 / (1 - share + share / contrast)
    within("permeability", simulate(cube, INTACT, layers).post["intact_permeability"], host * mean, 0.15)


def test_layers_that_fill_the_specimen_are_a_uniform_rock(small_lattice):
    values = {"normal_modulus": "60GPa", "tensile_strength": "5MPa", "shear_coupling": 0.2,
              "density": "2g/cm3"}
    pores = {"biot_coefficient": 0.9, "biot_modulus": "20GPa", "permeability": "1e-19m2"}
    case = {"test.kind": "tension", "test.drainage": "undrained", "test.displacement": "0.1um",
            "solver.inertia": "dynamic", "test.velocity": "0.1m/s"}
    uniform = simulate(small_lattice, case, {f"solid.{key}": value for key, value in values.items()},
                       {f"pores.{key}": value for key, value in pores.items()})
    layered = simulate(small_lattice, case, {"bedding.spacing": "1mm", "bedding.thickness": "1mm"},
                       {f"bedding.{key}": value for key, value in {**values, **pores}.items()})
    for key in ["peak_force", "intact_permeability"]:
        within(key, layered.post[key], uniform.post[key], 0.001)
    within("pressure", layered.history["mean_pressure"][-1], uniform.history["mean_pressure"][-1], 0.01)


def test_layers_outside_the_specimen_change_nothing(small_lattice):
    case = {"solver.steps": 300, "solver.flow_steps": 3}
    far = {"bedding.spacing": "10mm", "bedding.thickness": "1mm", "bedding.offset": "3mm",
           "bedding.friction": 1}
    assert datasets(simulate(small_lattice, case, far).path) == datasets(simulate(small_lattice, case).path)


def test_a_softened_specimen_does_not_swing_its_pore_pressure(tmp_path):
    """Without confinement, the wedges above a weak layer give way to any pressure at all.

    The water's whole pressure would exceed the confining pressure here, and blow them away.
    """
    core = make_lattice(tmp_path, {"specimen.diameter": "0.2mm", "specimen.height": "0.6mm"})
    result = simulate(core, "--case", ROOT / "data" / "bedding.toml",
                      {"specimen.diameter": "0.2mm", "test.effective_confinement": "0MPa",
                       "test.displacement": "0.4um", "pores.biot_law": "constant"})
    assert 0 < result.history["mean_pressure"].min() and result.history["mean_pressure"].max() < 2e6
    within("energy balance", result.run["energy_error"], 0, 0.01, relative=False)
